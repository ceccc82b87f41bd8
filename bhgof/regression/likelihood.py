"""The log-likelihood of many samples on the same units, with its derivatives.

A *point* is a row of X's coefficients on the basis, then Y's, then the coordinates of the shape.
Samples are ``pairs[count, sample, unit]``. The family gives each unit's derivatives in its own two
log-means and in the shape, and one chain rule serves all.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.base.lazy import lazy
from bhgof.data.recording import Recording
from bhgof.distributions.formulas import Scored
from bhgof.distributions.recorded import Recorded
from bhgof.fitting.link import Link, alike
from bhgof.fitting.surface import LEAST_SEEN

#: Called often during long work, so that whoever waits can stop it.
Tick = Callable[[], object]

# A mean on its way to 0 or to infinity is held where products of a few still fit in a float.
_LOG_MEANS = (-60.0, 12.0)
_NUDGE = 1e-5
_UNITS_AT_ONCE = 1 << 15
_VALUES_AT_ONCE = 1 << 20


def no_tick() -> None:
    """The tick of work that nobody watches."""


def means_at(point: Floats, basis: Floats, offset: Floats | float) -> Floats:
    """``means[count, point, unit]``."""
    size = basis.shape[1]
    logs = np.stack([point[:, :size], point[:, size : 2 * size]]) @ basis.T
    logs += offset
    return np.exp(np.clip(logs, *_LOG_MEANS, out=logs), out=logs)


def gram(basis: Floats, weights: Floats, tick: Tick = no_tick) -> Floats:
    """For each row of weights, the weighted sum of the units' outer products."""
    size = basis.shape[1]
    out, step = np.zeros((len(weights), size, size)), _VALUES_AT_ONCE // (len(weights) * size) + 1
    for first in range(0, len(basis), step):
        part = basis[first : first + step]
        out += (weights[:, None, first : first + step] * part.T) @ part
        tick()
    return out


@dataclass(frozen=True)
class Likelihood:
    link: Link
    recording: Recording
    basis: Floats
    offset: Floats
    tick: Tick = no_tick

    @property
    def coefficients(self) -> int:
        return 2 * self.basis.shape[1]

    @lazy
    def ends(self) -> Floats:
        """The lowest and the highest coordinates of the shape."""
        return np.array([shape.ends for shape in self.link.shapes]).T

    @lazy
    def leverage(self) -> float:
        """The most that a log-mean can move when the coefficients move by 1."""
        return float(np.sqrt(np.einsum("ij,ij->i", self.basis, self.basis).max()))

    def scored(self, point: Floats, pairs: Ints) -> Scored:
        """``log[sample, unit]`` and ``score[derivative, sample, unit]``."""
        means = means_at(point, self.basis, self.offset)
        return self._units(means, point[:, self.coefficients :], pairs)

    def gradient(self, score: Floats) -> Floats:
        return np.hstack([*(score[:2] @ self.basis), score[2:].sum(axis=2).T])

    def curvature(self, point: Floats, pairs: Ints, score: Floats) -> Floats:
        """Minus the Hessian. Each unit's score is differenced, so the design's width is free."""
        means, shape = means_at(point, self.basis, self.offset), point[:, self.coefficients :]
        steps = np.where(shape > self.ends.mean(axis=0), -_NUDGE, _NUDGE)
        steps = np.hstack([np.full((len(point), 2), _NUDGE), steps])
        second = np.empty((len(score), *score.shape))
        for index, step in enumerate(np.eye(len(score))[:, None] * steps):
            moved = self._units(means * np.exp(step.T[:2, :, None]), shape + step[:, 2:], pairs)
            second[index] = (score - moved.score) / step[:, index, None]
        return self.assemble(lambda i, j: (second[i, j] + second[j, i]) / 2)

    def assemble(self, entry: Callable[[int, int], Floats]) -> Floats:
        """A matrix over the point for each sample, from the entries of one for each unit."""
        size, rows = self.basis.shape[1], range(2 + len(self.link.shapes))
        blocks = {}
        for i, j in combinations_with_replacement(rows, 2):
            values = entry(i, j)
            if j < 2:
                block = gram(self.basis, values, self.tick)
            else:
                block = values @ self.basis if i < 2 else values.sum(axis=1)
                block = block.reshape(len(values), size if i < 2 else 1, 1)
            blocks[i, j], blocks[j, i] = block, block.swapaxes(1, 2)
        return np.block([[blocks[i, j] for j in rows] for i in rows])

    def _units(self, means: Floats, shape: Floats, pairs: Ints) -> Scored:
        _, samples, n = means.shape
        out = Scored(np.empty((samples, n)), np.empty((2 + shape.shape[1], samples, n)))
        kernel = self._recorded if self.recording else self.link.scored
        step = max(1, _UNITS_AT_ONCE // n)
        for first in range(0, samples, step):
            some = slice(first, first + step)
            for start in range(0, n, _UNITS_AT_ONCE):
                part = slice(start, start + _UNITS_AT_ONCE)
                x, y = pairs[:, some, part]
                own = means[:, some, part], shape[some].T[:, :, None], x, y
                with np.errstate(all="ignore"):
                    out.log[some, part], out.score[:, some, part] = kernel(*own)
                self.tick()
        return out

    def _recorded(self, means: Floats, shape: Floats, x: Ints, y: Ints) -> Scored:
        formulas, laws = Recorded(self.link.formulas, self.recording), self.link.theta(means, shape)
        theta, x, y = laws.reshape(len(laws), -1), x.ravel(), y.ravel()
        log, score = np.empty(len(x)), np.empty_like(theta)
        for units in alike(np.where(self.recording.is_open(x, y), (x + 1) * (y + 1), x + y)):
            own = np.arange(len(units))
            cell, seen = formulas.joint_and_seen(theta[:, units], own, x[units], y[units], True)
            # As for a table, a penalty holds the fit back from where nothing is seen.
            penalty = (LEAST_SEEN * np.exp(-seen.log)) ** 2 / len(self.basis)
            log[units], score[:, units] = cell.log - penalty, cell.score + 2 * penalty * seen.score
            self.tick()
        pulled = self.link.pull(means, shape, laws, score.reshape(laws.shape))
        return Scored(log.reshape(laws.shape[1:]), pulled)
