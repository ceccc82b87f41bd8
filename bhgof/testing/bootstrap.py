"""The parametric bootstrap: tables drawn from the fit, each one refitted."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from bhgof import checks
from bhgof.arrays import Floats
from bhgof.fitting.families.mixed.estimator import Estimates, Estimator
from bhgof.fitting.families.mixed.resampling import Resampler
from bhgof.fitting.models import MODELS
from bhgof.fitting.result import FitResult
from bhgof.fitting.table_batch import Batch
from bhgof.testing import pvalues
from bhgof.testing.statistic import PAPER_WEIGHTS, Weight, integrals, node_count, theta_of

#: Called with the pieces of work done and their total.
Progress = Callable[[int, int], object]

# Tables past this many bytes are not kept, and are drawn again from the seed when needed.
_KEPT_BYTES = 128_000_000


def no_progress(done: int, total: int) -> None:
    """The callback for work that nobody watches."""


class Replicates:
    """B tables drawn from a fit, with their own fits. No weight enters them.

    Each block of tables has its own random stream and a size that does not depend on B, so a
    larger B starts with the same replicates.
    """

    def __init__(self, fit: FitResult, size: int, seed: int, progress: Progress) -> None:
        self.fit, self.size, self.seed = fit, size, seed
        self.observed = Batch.of(fit.table)
        #: Columns of (σ², λ1, λ2, λ3), and the log-likelihoods.
        self.theta, self.loglik = np.empty((4, size)), np.empty(size)
        self._resampler = Resampler(fit.distribution, fit.table.n)
        self._kept: dict[int, Batch] = {}

        estimator, kept_bytes = Estimator(MODELS[fit.model]), 0
        for rows, batch in self.blocks(progress=progress):
            self.theta[:, rows], self.loglik[rows] = estimator(batch)
            if kept_bytes < _KEPT_BYTES:
                self._kept[rows.start] = batch
                kept_bytes += 12 * batch.counts.nnz + 16 * len(batch.x) + 28 * len(batch)

    def blocks(
        self, limit: int | None = None, progress: Progress = no_progress
    ) -> Iterator[tuple[slice, Batch]]:
        """The first `limit` tables, a block at a time, each with its place among the replicates."""
        size, block = self.first(limit), self._resampler.block
        for index, start in enumerate(range(0, size, block)):
            rows = slice(start, min(start + block, size))
            batch = self._kept.get(start)
            if batch is None:
                batch = self._resampler.draw(block, checks.stream(self.seed, index))
            yield rows, batch if len(batch) == rows.stop - start else batch[: rows.stop - start]
            progress(rows.stop, size)

    def one(self, index: int) -> FitResult:
        """One replicate, as a table with its own fit."""
        rows, batch = next(block for block in self.blocks() if index < block[0].stop)
        table = batch.table(index - rows.start, self.fit.table.names)
        law = Estimates(self.theta, self.loglik).law(MODELS[self.fit.model], index)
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
        law = self.fit.distribution
        fitted = theta_of(law)
        theta = self.theta if refit else np.broadcast_to(fitted, self.theta.shape)
        out = np.empty((len(weights), 1 + self.first(limit)))
        nodes = node_count(self.observed, law)
        out[:, :1] = integrals(self.observed, law.mixing, fitted, weights, nodes)
        for rows, batch in self.blocks(limit, progress):
            nodes = node_count(batch, law)
            out[:, 1:][:, rows] = integrals(batch, law.mixing, theta[:, rows], weights, nodes)
        return out

    @cached_property
    def at_paper_weights(self) -> Floats:
        return self.statistics(PAPER_WEIGHTS)

    @cached_property
    def combined_pvalue(self) -> float:
        return pvalues.combined_pvalue(self.at_paper_weights)
