"""The overall test: several statistics of each table, calibrated together on one bootstrap.

Every table, the data and each replicate alike, gets a p-value from each part. Its statistic is the
weighted sum of their reciprocals, and the overall p-value is the data's rank by that sum.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.distributions.law import Law
from bhgof.fitting.search import Estimates
from bhgof.fitting.table_batch import Batch
from bhgof.regression.along import Part
from bhgof.testing import pvalues, residuals
from bhgof.testing.expected import Frequencies
from bhgof.testing.pearson import Pooling

#: For each part, the weight of its being too small and of its being too large. They were chosen on
#: other laws and seeds than those that the manual measures them on.
PARTS: dict[str, tuple[float, float]] = {
    "V(1,1)": (0, 10),
    "V(5,5)": (0, 1),
    "pearson": (0, 1.5),
    "rarest": (0, 1),
    "dispersion-x": (0.25, 0.25),
    "dispersion-y": (0.25, 0.25),
    "correlation": (1.5, 0.1),
    "zeros": (0.25, 0.25),
    "ties": (0.1, 1),
    "largest": (1, 0.1),
}

# χ² needs a grid for every replicate. It is left out where that would cost more than the whole
# bootstrap: beyond so many cells for each observation, within these bounds.
_CELLS_EACH, _CELLS = 30, (1 << 13, 1 << 16)


class Measurer:
    """Computes the overall test's statistics, other than V, for tables against their own fits.

    The classes for χ² are chosen once, from the data's fit, and serve every replicate.
    """

    def __init__(self, law: Law, n: int, *, always_pearson: bool = False) -> None:
        self._formulas, self._n = law.formulas, n
        self._implied, self._grids = residuals.Implied(law, n), Frequencies(law, n)
        self.narrow = np.prod(self._grids.shape) <= np.clip(_CELLS_EACH * n, *_CELLS)
        pooled = self.narrow or always_pearson
        self._pooling = Pooling(self._grids.expected(law.theta)[0]) if pooled else None

    def read(self, batch: Batch, fits: Estimates) -> dict[str, Floats]:
        """Each table's statistics by name, and the size of its misfit."""
        seen, due, out = residuals.observed(batch), self._implied(fits.theta), {}
        for key, scale in residuals.SCALES.items():
            # Rounded far below the spread, so that what a fit matches by design gives exactly 0.
            unit = 1e-3 if key == "largest" else 1e-3 / np.sqrt(self._n)
            out[key] = np.rint((scale.to(seen[key]) - scale.to(due[key])) / unit) * unit

        owner, x, y, count = batch.entries()
        log, starts = self._formulas.joint(fits.theta, owner, x, y).log, batch.counts.indptr[:-1]
        out["rarest"] = np.round(fits.loglik / self._n - np.minimum.reduceat(log, starts), 6)
        out["misfit"] = np.add.reduceat(np.maximum(count / self._n - np.exp(log), 0), starts)
        if self._pooling:
            pairs = self._grids.of(batch, fits.theta)
            out["pearson"] = np.concatenate([self._pooling.statistic(*pair) for pair in pairs])
        return out


class Evidence(NamedTuple):
    """The p-value of one part of the overall test, for its being too large or too small."""

    part: str
    too_large: bool
    #: Below 1/(B + 1) it is extrapolated, and serves only to set the parts in order.
    pvalue: float


class Overall:
    """The outcome of the overall test. In each array of `values`, the data come first."""

    WEIGHTS = ((1, 1), (5, 5))

    def __init__(
        self,
        measurer: Measurer,
        readings: Sequence[dict[str, Floats]],
        v: Floats,
        along: Sequence[tuple[Part, float, Floats]] = (),
    ) -> None:
        self.values = {key: np.concatenate([r[key] for r in readings]) for key in readings[0]}
        # As square roots, these sums of squares have tails like those of the other parts.
        parts = self.values | {"V(1,1)": np.sqrt(v[0]), "V(5,5)": np.sqrt(v[1])}
        parts["pearson"] = np.sqrt(np.round(parts["pearson"], 4)) if measurer.narrow else 0 * v[0]

        #: With covariates, the further parts that look along them.
        self.along: dict[str, Part] = {}
        sides = dict(PARTS)
        for index, (check, weight, values) in enumerate(along):
            key = f"along-{index}"
            self.along[key], sides[key], parts[key] = check, (0, weight), values

        total, evidence = np.zeros(v.shape[1]), []
        for part, weights in sides.items():
            for too_large, weight in zip((False, True), weights, strict=True):
                if weight:
                    p = pvalues.tail_probabilities(parts[part] if too_large else -parts[part])
                    total += weight / p
                    evidence.append(Evidence(part, too_large, float(p[0])))
        # A table that is its own fit has nothing against it.
        total[v[0] == 0] = 0
        self.pvalue = float(pvalues.pvalue(total))
        #: The strongest first.
        self.evidence = sorted(evidence, key=lambda found: found.pvalue)

    @property
    def n_resamples(self) -> int:
        return len(self.values["misfit"]) - 1
