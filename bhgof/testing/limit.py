"""The limit law of V as n grows (the paper's Theorem 1): a weighted sum of χ² variables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.testing.expected import pmf_grid
from bhgof.testing.gof import GofResult
from bhgof.testing.statistic import node_count, quadrature, spread

_MOST_VALUES = 1 << 27
_CONTOUR_POINTS = 24


@dataclass(frozen=True, eq=False)
class LimitLaw:
    """The law of Σ λj χ²(1), where the λj are `eigenvalues`, beside the data's V."""

    eigenvalues: Floats
    statistic: float

    @property
    def pvalue(self) -> float:
        """P(limit ≥ V), to about 1e-10."""
        return float(self.sf(self.statistic))

    def sf(self, v: ArrayLike) -> Any:
        """P(limit > v), by Talbot's inversion of the Laplace transform."""
        angle = np.arange(1, _CONTOUR_POINTS) * np.pi / _CONTOUR_POINTS
        cot, radius = 1 / np.tan(angle), 0.4 * _CONTOUR_POINTS
        path = radius * np.append(1, angle * (cot + 1j))
        weight = np.exp(path) * np.append(0.5, 1 + 1j * (angle + (angle * cot - 1) * cot))
        at = np.maximum(np.asarray(v, float), 1e-30 * self.eigenvalues[0])[..., None]
        s = path / at
        transform = np.exp(-np.log(1 + 2 * s[..., None] * self.eigenvalues).sum(axis=-1) / 2)
        return np.clip(1 - 0.4 * (weight * transform / path).real.sum(axis=-1), 0, 1)

    def __repr__(self) -> str:
        first = ", ".join(f"{value:.4g}" for value in self.eigenvalues[:3])
        return f"Limit law with eigenvalues {first}, …: p-value = {self.pvalue:.3g}"


def limit_law(result: GofResult) -> LimitLaw:
    """The limit law at the result's fit and weight.

    Raises
    ------
    InputError
        If the theorem does not hold, as on a boundary, or the law is too wide to tabulate.

    Examples
    --------
    >>> from bhgof import example, gof_test
    >>> round(limit_law(gof_test(example("accidents"), a1=1, a2=0)).pvalue, 3)
    0.405
    """
    fit, law = result.fit_result, result.fit_result.distribution
    if fit.conditions:
        raise InputError(
            "The limit law is withheld: the theorem is about units that are all alike, so it takes "
            "no covariates and no exposure. The bootstrap p-value allows for them."
        )
    if fit.boundaries:
        raise InputError(
            f"The limit law is withheld: the fit lies on a boundary ({'; '.join(fit.boundaries)}), "
            "where the estimates are not asymptotically normal and the theorem does not hold."
        )
    pmf = pmf_grid(law)
    x, y = np.nonzero(pmf > 1e-14)
    if fit.table.recording and (len(x) <= fit.n_params + 1 or fit.undetermined):
        raise InputError(
            "The limit law is withheld: the theorem needs a table that determines the parameters, "
            "and has something left over to test them with."
        )
    root = np.sqrt(pmf[x, y])[:, None]
    nodes = node_count(result.replicates.observed, spread(law))
    of_x = _powers(pmf.sum(axis=1), result.a1, nodes)[x]
    of_y = _powers(pmf.sum(axis=0), result.a2, nodes)[y]
    if len(x) * of_x.shape[1] * of_y.shape[1] > _MOST_VALUES:
        raise InputError("The limit law is withheld: the fitted law spreads over too many cells.")
    powers = root * (of_x[:, :, None] * of_y[:, None, :]).reshape(len(x), -1)

    # What is left of t1^X t2^Y after its mean and its projection on the scores. A parameter that
    # the family holds at zero is moved a hair inside, where scores exist.
    theta = np.where(law.theta == 0, 1e-12, law.theta)
    score = law.formulas.joint(theta, np.zeros_like(x), x, y, scores=True).score
    scores = np.column_stack([np.ones(len(x)), *score[list(fit.family.free)]])
    basis = np.linalg.qr(root * scores)[0]
    powers -= basis @ (basis.T @ powers)
    values = np.linalg.eigvalsh(powers.T @ powers)[::-1]
    return LimitLaw(values[values >= 1e-10 * values[0]], result.statistic)


def _powers(margin: Floats, a: float, nodes: int) -> Floats:
    """The functions t^x at the quadrature's nodes, reduced to their few principal components."""
    t, weight = quadrature(a, nodes)
    powers = np.sqrt(weight) * t ** np.arange(len(margin))[:, None]
    _, size, directions = np.linalg.svd(np.sqrt(margin)[:, None] * powers, full_matrices=False)
    return powers @ directions[: max(6, np.count_nonzero(size > 1e-8 * size[0]))].T
