"""The parametric bootstrap: tables drawn from the fit, each one refitted."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from bhgof.base import randomness
from bhgof.base.arrays import Floats
from bhgof.base.lazy import lazy
from bhgof.distributions.formulas import Formulas
from bhgof.fitting.result import FitResult
from bhgof.fitting.search import Estimates
from bhgof.fitting.table_batch import Batch
from bhgof.regression.along import Part
from bhgof.testing import pvalues
from bhgof.testing.overall import Measurer, Overall
from bhgof.testing.progress import Progress, no_progress
from bhgof.testing.shapes import Shape, shapes_of
from bhgof.testing.statistic import PAPER_WEIGHTS, Weight, integrals, node_count, spread
from bhgof.testing.unseen import Unseen, count_unseen, scatter

#: The overall test and the diagnostics use no more replicates than this.
MOST_CHECKED = 9_999

# Tables past this many bytes are not kept, and are drawn again from the seed when needed.
_KEPT_BYTES = 32_000_000


class Replicates:
    """B tables drawn from a fit, with their own fits. No weight enters them.

    Each block of tables has its own random stream and a size that does not depend on B, so a
    larger B starts with the same replicates.
    """

    #: Twice a gain in log-likelihood that is no more than the error of a refit.
    precision = 1e-6

    def __init__(self, fit: FitResult, size: int, seed: int, progress: Progress) -> None:
        self.fit, self.size, self.seed = fit, size, seed
        self.observed = Batch.of(fit.table)
        #: The data's fit, in the rows that `theta` has for each replicate's own fit.
        self.own = fit.distribution.theta
        # Which tables their fits reproduce, the data first.
        self._exact = np.repeat(fit.is_saturated, 1 + size)
        self._spread = spread(fit.distribution)
        self._kept: dict[int, Batch] = {}
        self._kept_bytes = 0
        self._along: Sequence[tuple[Part, float, Floats]] = ()
        self._overall: Overall | None = None
        self._refit_all(progress)

    def _refit_all(self, progress: Progress) -> None:
        hypothesis = self.fit.hypothesis
        self.theta, self.loglik = np.empty((len(self.own), self.size)), np.empty(self.size)
        self._resampler = hypothesis.sampler(self.own, self.fit.table.n)
        self._block, estimator = self._resampler.block, hypothesis.estimator()
        for rows, batch in self.blocks(progress=progress):
            self.theta[:, rows], self.loglik[rows] = estimator(batch)
            self._exact[1:][rows] = hypothesis.reproduces(batch, self.loglik[rows])
            self._keep(rows, batch)

    def _draw(self, block: int) -> Batch:
        return self._resampler.draw(self._block, randomness.stream(self.seed, block))

    def _keep(self, rows: slice, batch: Batch) -> None:
        if self._kept_bytes < _KEPT_BYTES:
            self._kept[rows.start] = batch
            self._kept_bytes += 12 * batch.counts.nnz + 16 * len(batch.x) + 28 * len(batch)

    def blocks(
        self, limit: int | None = None, progress: Progress = no_progress
    ) -> Iterator[tuple[slice, Batch]]:
        """The first `limit` tables, a block at a time, each with its place among the replicates."""
        size = self.first(limit)
        for index, start in enumerate(range(0, size, self._block)):
            rows = slice(start, min(start + self._block, size))
            batch = self._kept[start] if start in self._kept else self._draw(index)
            yield rows, batch if len(batch) == rows.stop - start else batch[: rows.stop - start]
            progress(rows.stop, size)

    def laws(self, at: Any = None, complete: bool = False) -> tuple[Formulas, Floats]:
        """The formulas and the `theta` of the data's fit, followed by up to 9,999 refits.

        With covariates, `at` describes one unit. `complete` gives the laws before any recording.
        """
        every = np.hstack([self.own, self.theta[:, :MOST_CHECKED]])
        hypothesis, theta = self.fit.hypothesis.at(every, at)
        law = hypothesis.family.law if complete else hypothesis.law
        return law(theta[:, :1]).formulas, theta

    def logliks_under(self, other: FitResult, progress: Progress = no_progress) -> Floats:
        """Each replicate's greatest log-likelihood under the model of another fit to the data."""
        estimator = other.hypothesis.estimator()
        return np.concatenate([estimator(batch).loglik for _, batch in self.blocks(None, progress)])

    def one(self, index: int) -> FitResult:
        """One replicate, as a table with its own fit."""
        rows, batch = next(block for block in self.blocks() if index < block[0].stop)
        table = batch.table(index - rows.start, self.fit.table)
        law = self.fit.hypothesis.law(self.theta[:, [index]])
        return FitResult(table, self.fit.model, law, float(self.loglik[index]))

    def first(self, limit: int | None) -> int:
        return self.size if limit is None else min(limit, self.size)

    def statistics(
        self,
        weights: Sequence[Weight],
        *,
        limit: int | None = None,
        refit: bool = True,
        progress: Progress = no_progress,
    ) -> Floats:
        """V with a row for each weight: the data's in column 0, then each replicate's.

        ``refit=False`` measures the replicates against the data's fit instead of their own. That
        is a mistake, offered so that it can be shown.
        """
        law, nodes = self.fit.distribution, node_count(self.observed, self._spread)
        own = integrals(self.observed, law.formulas, law.theta, weights, nodes)
        out = np.hstack([own, self._of_replicates(weights, limit, refit, progress)])
        exact = np.flatnonzero(self._exact[: out.shape[1] if refit else 1])
        out[:, exact] = 0
        return out

    def _of_replicates(
        self, weights: Sequence[Weight], limit: int | None, refit: bool, progress: Progress
    ) -> Floats:
        formulas, out = self.fit.distribution.formulas, np.empty((len(weights), self.first(limit)))
        theta = self.theta if refit else np.broadcast_to(self.own, self.theta.shape)
        for rows, batch in self.blocks(limit, progress):
            nodes = node_count(batch, self._spread)
            out[:, rows] = integrals(batch, formulas, theta[:, rows], weights, nodes)
        return out

    @lazy
    def at_paper_weights(self) -> Floats:
        return self.statistics(PAPER_WEIGHTS)

    @lazy
    def combined_pvalue(self) -> float:
        return pvalues.combined_pvalue(self.at_paper_weights)

    @lazy
    def unseen(self) -> Unseen | None:
        return count_unseen(self.fit, self.theta, self.seed) if self.fit.table.truncated else None

    @lazy
    def shapes(self) -> list[Shape]:
        law = self.fit.distribution
        refitted = ((batch, self.theta[:, rows]) for rows, batch in self.blocks(MOST_CHECKED))
        return shapes_of(law, self.fit.table.n, chain([(self.observed, law.theta)], refitted))

    @lazy
    def warnings(self) -> tuple[str, ...]:
        return self.fit.warnings + scatter(self.fit, self.theta) + self._own_warnings()

    def _own_warnings(self) -> tuple[str, ...]:
        return ()

    def overall(self, progress: Progress = no_progress) -> Overall:
        """The overall test and its parts, computed once."""
        if self._overall is None:
            fit = self.fit
            measurer = Measurer(fit.distribution, fit.table.n)
            data = Estimates(self.own, np.array([fit.loglik]))
            refits = Estimates(self.theta, self.loglik)
            readings = [measurer.read(self.observed, data)]
            for rows, batch in self.blocks(MOST_CHECKED, progress):
                readings.append(measurer.read(batch, refits.take(rows)))
            v = self.statistics(Overall.WEIGHTS, limit=MOST_CHECKED)
            self._overall = Overall(measurer, readings, v, self._along)
        return self._overall
