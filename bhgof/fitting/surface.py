"""Log-likelihoods and their derivatives for the shared search, built from the cells' scores."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.distributions.formulas import Formulas
from bhgof.distributions.recorded import Recorded
from bhgof.fitting.derivatives import Jet
from bhgof.fitting.newton import Summit
from bhgof.fitting.table_batch import Batch

# Near a good fit the scores' outer product is almost the curvature, and costs nothing more. Climbs
# that it has not finished in this many steps go on with the curvature itself.
_CHEAP_STEPS = 7
# In squared standard errors.
_NEAR = 0.1
_VALUES_AT_ONCE = 1 << 16
# A truncated table's likelihood can rise for ever as less and less is seen. A penalty of
# (LEAST_SEEN / seen)² holds the fit back where the probabilities still have their digits.
LEAST_SEEN = 3e-10


@dataclass(frozen=True)
class Surface:
    """The log-likelihoods of several climbs at once. Climb i is on ``batch[table[i]]``."""

    formulas: Formulas
    theta: Callable[[Floats], Floats]
    batch: Batch
    table: Ints
    #: For each table of the batch: the centre of its box, and any peak that is already known.
    middle: Floats
    known: Summit | None = None

    @property
    def sums(self) -> Floats:
        return self.batch.sums[:, self.table]

    def __getitem__(self, keep: Bools) -> Surface:
        return replace(self, table=self.table[keep])

    def heights(self, point: Floats) -> Floats:
        return self._measure(point, self.table, 0).value

    def at(self, point: Floats, steps: int) -> Jet:
        jet = self._measure(point, self.table, 2)
        if self.known:
            # A climb that has all but reached the known peak can find nothing new, and ends here.
            gap = point - self.known.point[:, self.table]
            distance = -np.einsum("ib,ijb,jb->b", gap, jet.hessian, gap)
            near = (distance < _NEAR) & (np.abs(gap).max(axis=0) < 0.05)
            jet.gradient[:, near & (jet.value <= self.known.value[self.table])] = 0
        if steps < _CHEAP_STEPS:
            return jet
        # Differences of the gradient, over a ten-thousandth of a standard error.
        size = len(point)
        step = np.minimum(1e-4 / np.sqrt(1e-9 - np.diagonal(jet.hessian).T), 1e-5)
        step = np.where(point > self.middle[:, self.table], -step, step)
        moved = point[:, None] + np.eye(size)[:, :, None] * step
        slopes = self._measure(moved.reshape(size, -1), np.tile(self.table, size), 1).gradient
        hessian = (slopes.reshape(size, size, -1) - jet.gradient[:, None]) / step
        return Jet(jet.value, jet.gradient, (hessian + hessian.swapaxes(0, 1)) / 2)

    def _measure(self, point: Floats, table: Ints, order: int) -> Jet:
        """The log-likelihoods at some points.

        Order 1 adds their gradients, and order 2 also minus the scores' outer product, as the
        Hessian.
        """
        size, climbs = point.shape
        out = Jet(np.empty(climbs), np.zeros((size, climbs)), np.zeros((size, size, climbs)))
        theta = self.theta(point)
        if order:
            # An imaginary step gives the chart's derivatives to the last digit.
            nudged = point[:, None] + 1e-40j * np.eye(size)[:, :, None]
            chain = self.theta(nudged).imag.transpose(2, 1, 0) * 1e40
        for part, owner, x, y, count in self._parts(table):
            starts = np.flatnonzero(np.diff(owner, prepend=-1))
            with np.errstate(all="ignore"):
                log, score, penalty, pull = self._cells(theta[:, part], owner, x, y, order > 0)
                out.value[part] = np.add.reduceat(count * log, starts) - penalty
                if not order:
                    continue
                slope = np.add.reduceat(count * score, starts, axis=1) + 2 * penalty * pull
                out.gradient[:, part] = (chain[part] @ slope.T[:, :, None])[:, :, 0].T
                if order == 2:
                    place = np.arange(len(owner)) - starts[owner]
                    rows = np.zeros((len(starts), len(theta), place.max() + 2))
                    rows[owner, :, place] = (np.sqrt(count) * score).T
                    rows[:, :, -1] = (2 * np.sqrt(penalty) * pull).T
                    rows = chain[part] @ rows
                    out.hessian[:, :, part] = -(rows @ rows.swapaxes(1, 2)).transpose(1, 2, 0)
        broken = ~np.isfinite(out.value + out.gradient.sum(axis=0) + out.hessian.sum(axis=(0, 1)))
        out.value[broken], out.gradient[:, broken], out.hessian[:, :, broken] = -np.inf, 0, 0
        return out

    def _cells(
        self, theta: Floats, owner: Ints, x: Ints, y: Ints, scores: bool
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """The cells' log-probabilities and scores; the laws' penalties and scores of being seen."""
        if isinstance(self.formulas, Recorded):
            cells, seen = self.formulas.joint_and_seen(theta, owner, x, y, scores)
            return *cells, (LEAST_SEEN * np.exp(-seen.log)) ** 2, seen.score
        cells = self.formulas.joint(theta, owner, x, y, scores)
        return *cells, np.zeros(theta.shape[1]), np.zeros_like(theta)

    def _parts(self, table: Ints) -> Iterator[tuple[slice, Ints, Ints, Ints, Floats]]:
        """A few climbs at a time, with the owner, x, y and count of their cells."""
        batch, counts = self.batch, self.batch.counts
        first, filled = counts.indptr[table], np.diff(counts.indptr)[table]
        step = max(1, _VALUES_AT_ONCE // int(filled.max() + max(batch.x.max(), batch.y.max())))
        for start in range(0, len(table), step):
            part = slice(start, start + step)
            owner = np.repeat(np.arange(len(filled[part])), filled[part])
            offsets = first[part] - (filled[part].cumsum() - filled[part])
            entry = np.arange(len(owner)) + offsets[owner]
            cell = counts.indices[entry]
            yield part, owner, batch.x[cell], batch.y[cell], counts.data[entry]
