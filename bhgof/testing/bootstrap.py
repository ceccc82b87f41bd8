"""The parametric bootstrap: tables drawn from the fit, each one refitted."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from bhgof.base import randomness
from bhgof.base.arrays import Floats
from bhgof.base.lazy import lazy
from bhgof.fitting.result import FitResult
from bhgof.fitting.search import Estimates
from bhgof.fitting.table_batch import Batch
from bhgof.testing import pvalues
from bhgof.testing.overall import Gauge, Overall
from bhgof.testing.progress import Progress, no_progress
from bhgof.testing.shapes import Shape, shapes_of
from bhgof.testing.statistic import PAPER_WEIGHTS, Weight, integrals, node_count, spread
from bhgof.testing.unseen import Unseen, count_unseen, scatter

#: The overall test and the diagnostics use no more replicates than this.
MOST_GAUGED = 9_999

# Tables past this many bytes are not kept, and are drawn again from the seed when needed.
_KEPT_BYTES = 32_000_000


class Replicates:
    """B tables drawn from a fit, with their own fits. No weight enters them.

    Each block of tables has its own random stream and a size that does not depend on B, so a
    larger B starts with the same replicates.
    """

    def __init__(self, fit: FitResult, size: int, seed: int, progress: Progress) -> None:
        self.fit, self.size, self.seed = fit, size, seed
        self.observed = Batch.of(fit.table)
        hypothesis, theta = fit.hypothesis, fit.distribution.theta
        #: Each replicate's own fit.
        self.theta, self.loglik = np.empty((len(theta), size)), np.empty(size)
        # Which tables their fits reproduce, the data first.
        self._exact = np.repeat(
            hypothesis.reproduces(self.observed, np.array([fit.loglik])), 1 + size
        )
        self._resampler = hypothesis.sampler(theta, fit.table.n)
        self._spread = spread(fit.distribution)
        self._kept: dict[int, Batch] = {}
        self._overall: Overall | None = None

        estimator, kept_bytes = hypothesis.estimator(), 0
        for rows, batch in self.blocks(progress=progress):
            self.theta[:, rows], self.loglik[rows] = estimator(batch)
            self._exact[1:][rows] = hypothesis.reproduces(batch, self.loglik[rows])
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
                batch = self._resampler.draw(block, randomness.stream(self.seed, index))
            yield rows, batch if len(batch) == rows.stop - start else batch[: rows.stop - start]
            progress(rows.stop, size)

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
        formulas, fitted = self.fit.distribution.formulas, self.fit.distribution.theta
        theta = self.theta if refit else np.broadcast_to(fitted, self.theta.shape)
        out = np.empty((len(weights), 1 + self.first(limit)))
        nodes = node_count(self.observed, self._spread)
        out[:, :1] = integrals(self.observed, formulas, fitted, weights, nodes)
        for rows, batch in self.blocks(limit, progress):
            nodes = node_count(batch, self._spread)
            out[:, 1:][:, rows] = integrals(batch, formulas, theta[:, rows], weights, nodes)
        exact = np.flatnonzero(self._exact[: out.shape[1] if refit else 1])
        out[:, exact] = 0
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
        refitted = ((batch, self.theta[:, rows]) for rows, batch in self.blocks(MOST_GAUGED))
        return shapes_of(law, self.fit.table.n, chain([(self.observed, law.theta)], refitted))

    @lazy
    def warnings(self) -> tuple[str, ...]:
        return self.fit.warnings + scatter(self.fit, self.theta)

    def overall(self, progress: Progress = no_progress) -> Overall:
        """The overall test and its parts, computed once."""
        if self._overall is None:
            fit = self.fit
            gauge = Gauge(fit.distribution, fit.table.n)
            data = Estimates(fit.distribution.theta, np.array([fit.loglik]))
            refits = Estimates(self.theta, self.loglik)
            readings = [gauge.read(self.observed, data)]
            for rows, batch in self.blocks(MOST_GAUGED, progress):
                readings.append(gauge.read(batch, refits.take(rows)))
            v = self.statistics(Overall.WEIGHTS, limit=MOST_GAUGED)
            self._overall = Overall(gauge, readings, v)
        return self._overall
