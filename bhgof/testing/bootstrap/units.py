"""The bootstrap with covariates: every unit keeps its own, and draws its counts from its law."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from bhgof.base import randomness
from bhgof.base.arrays import Floats, Ints
from bhgof.base.errors import InputError
from bhgof.fitting.result import FitResult
from bhgof.fitting.sampling import LONGEST_TAIL, TOO_LONG
from bhgof.fitting.table_batch import Batch
from bhgof.regression.along import Along
from bhgof.regression.result import RegressionFit
from bhgof.regression.search import REFIT_TOLERANCE, Refitter, search
from bhgof.regression.stand_ins import Accuracy
from bhgof.testing.bootstrap.tables import MOST_CHECKED, Replicates
from bhgof.testing.progress import Progress, no_progress
from bhgof.testing.statistic import Weight, gaps, quadrature

# Times 1/√n, what a replicate's stand-ins may get wrong in its pgf and in its margins' cdfs.
_PGF_ERROR, _CDF_ERROR = 5e-4, 2e-2
# Above this exponent V depends on a corner of the square that the kept gaps do not resolve.
_STEEPEST = 30
_WORK = 1 << 18


class ConditionalReplicates(Replicates):
    """B samples drawn from a fit with covariates, each with its own fit.

    To save memory, a replicate's rows are drawn again from the seed when needed. Its table is kept,
    and so is the gap between its two pgfs on a small grid, which gives V for any weight.
    """

    fit: RegressionFit
    precision = 5 * REFIT_TOLERANCE

    def _refit_all(self, progress: Progress) -> None:
        fit, regression, done = self.fit, self.fit.regression, 0

        def tick() -> None:
            progress(done, self.size)

        reach = fit.distribution.reach(1e-14)
        if max(reach) > LONGEST_TAIL:
            raise InputError(TOO_LONG)
        # These samples are the same for every seed. They set up the refits and their stand-ins.
        size = int(np.clip(20_000 // fit.table.n, 1, 32))
        typical = regression.draw(fit.distribution.theta, size, randomness.stream(0, 0, 1))
        refit = Refitter(regression.likelihood(tick), fit.point, typical)
        probes, root = np.vstack([fit.point, refit(typical[:, :3]).point]), np.sqrt(fit.table.n)
        rule = regression.rule(
            probes, Accuracy(_PGF_ERROR / root, _CDF_ERROR / root, (4, 1), 300), tick
        )
        self.own = fit.family.theta(fit.point[None], rule)
        stand_ins = fit.distribution.formulas.laws_in(self.own)
        work = fit.table.n * (1 + fit.table.mean().sum() / 4) + stand_ins * sum(reach) / 4
        self._block = int(np.clip(_WORK / work / (4 if fit.table.recording else 1), 1, 128))

        self._grid = _Grid(max(*fit.distribution.reach(0.1 / fit.table.n), 2))
        self._gaps = np.empty((self.size, *2 * self._grid.nodes.shape), np.float32)
        self.theta, self.loglik = np.empty((len(self.own), self.size)), np.empty(self.size)
        #: How many refits did not converge. They are used like all others.
        self.unconverged, along = 0, Along(fit, tick)
        readings = [along.read(fit.pairs, self.own)]
        for rows, pairs in self.samples():
            points, self.loglik[rows], converged = refit(pairs)
            self.unconverged += int(np.count_nonzero(~converged))
            self.theta[:, rows] = theta = fit.family.theta(points, rule)
            self._keep(rows, batch := Batch.from_samples(np.moveaxis(pairs, 0, 2)))
            grids = [(self._grid.nodes, self._grid.nodes)]
            for _, some, gap in gaps(batch, fit.distribution.formulas, theta, grids):
                self._gaps[rows][some] = gap
            if rows.start < MOST_CHECKED:
                readings.append(along.read(pairs, theta)[: MOST_CHECKED - rows.start])
            done = rows.stop
            tick()
        self._along = along.parts(readings)

    def samples(
        self, limit: int | None = None, progress: Progress = no_progress
    ) -> Iterator[tuple[slice, Ints]]:
        """As `blocks`, with each unit's counts: ``pairs[count, replicate, unit]``."""
        size = self.first(limit)
        for index, start in enumerate(range(0, size, self._block)):
            rows = slice(start, min(start + self._block, size))
            yield rows, self._pairs(index)[:, : rows.stop - start]
            progress(rows.stop, size)

    def one(self, index: int) -> FitResult:
        pairs = self._pairs(index // self._block)[:, [index % self._block]]
        table = Batch.from_samples(np.moveaxis(pairs, 0, 2)).table(0, self.fit.table)
        law, loglik = self.fit.regression.law(self.theta[:, [index]]), float(self.loglik[index])
        return replace(self.fit, table=table, distribution=law, loglik=loglik, pairs=pairs)

    def logliks_under(self, other: FitResult, progress: Progress = no_progress) -> Floats:
        assert isinstance(other, RegressionFit)
        out, done = np.empty(self.size), 0
        surface = other.regression.likelihood(lambda: progress(done, self.size))
        typical = self._pairs(0)
        refit = Refitter(surface, search(surface, typical[:, :1]).point[0], typical[:, :32])
        for rows, pairs in self.samples():
            out[rows], done = refit(pairs).height, rows.stop
        return out

    def _pairs(self, block: int) -> Ints:
        rng = randomness.stream(self.seed, block)
        return self.fit.regression.draw(self.own, self._block, rng)

    def _draw(self, block: int) -> Batch:
        return Batch.from_samples(np.moveaxis(self._pairs(block), 0, 2))

    def _of_replicates(
        self, weights: Sequence[Weight], limit: int | None, refit: bool, progress: Progress
    ) -> Floats:
        if not refit or np.max(weights) > _STEEPEST:
            return super()._of_replicates(weights, limit, refit, progress)
        out = np.empty((len(weights), self.first(limit)))
        for index, (a1, a2) in enumerate(weights):
            of_x, of_y = self._grid.factor(a1), self._grid.factor(a2)
            for first in range(0, out.shape[1], 1000):
                kept = self._gaps[first : min(first + 1000, out.shape[1])]
                weighted = of_x @ kept @ of_y.T
                out[index, first : first + 1000] = np.einsum("bij,bij->b", weighted, weighted)
            progress(index + 1, len(weights))
        return out * self.fit.table.n

    def _own_warnings(self) -> tuple[str, ...]:
        if not self.unconverged:
            return ()
        return (
            f"{self.unconverged:,} of the {self.size:,} refits did not converge. Each was kept at "
            "the best point that it reached, so the p-values may be a little too large.",
        )


class _Grid:
    """Chebyshev points in log(1 − t + 1/largest), in which every power t^x is smooth."""

    def __init__(self, largest: int) -> None:
        self._largest, self._span = largest, np.log1p(largest)
        self._points = chebpts2(int(6 + 3.5 * self._span))
        self.nodes = 1 - np.expm1(self._span * (self._points + 1) / 2) / largest

    def factor(self, a: float) -> Floats:
        """The matrix F such that ∫ f² t^a dt is the squared length of F times f at the nodes."""
        t, weight = quadrature(a, int(12 + 4 * np.sqrt(self._largest)))
        at, degree = 2 * np.log1p((1 - t) * self._largest) / self._span - 1, len(self.nodes) - 1
        between = np.linalg.solve(chebvander(self._points, degree).T, chebvander(at, degree).T).T
        return np.asarray(np.linalg.qr(np.sqrt(weight)[:, None] * between, mode="r"))
