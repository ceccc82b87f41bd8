"""The law of a unit picked at random from units that each have a law of their own.

Everything that is asked of it is linear in the units' laws, so a few weighted laws can stand in for
thousands. Some of those weights may be slightly negative.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy.special import logsumexp

from bhgof.base.arrays import Floats, Ints
from bhgof.data.recording import Top
from bhgof.distributions.formulas import Formulas, Moments, Scored, turns
from bhgof.distributions.law import FormulaLaw

_VALUES_AT_ONCE = 1 << 17


class Population(Protocol):
    def stand_ins(self, theta: Floats) -> tuple[Floats, Floats]:
        """``laws[row, law, k]`` and ``weights[law, k]``, which stand in for each law's units."""

    def members(self, theta: Floats) -> tuple[Floats, Floats]:
        """The distinct laws of one population's units, as columns, and the share with each."""


@dataclass(frozen=True)
class Averaged(Formulas):
    """The formulas of a law that is the average of many units' laws.

    `unit` computes single laws, and `population` says which of them a column of `theta` averages.
    """

    unit: Formulas
    population: Population

    @property
    def top(self) -> Top:
        return self.unit.top

    def laws_in(self, theta: Floats) -> int:
        return self.population.stand_ins(theta[:, :1])[1].size

    def joint(self, theta: Floats, owner: Ints, x: Ints, y: Ints, scores: bool = False) -> Scored:
        """Log-probabilities of cells, from the stand-ins, and so inexact in the far tails."""
        if scores:
            raise ValueError("Each unit has its own score, and their average has none.")
        mass = np.zeros(len(x))
        cost = max(len(x) // theta.shape[1], int((x + y).max()) + 1)
        for some, laws, weights in self._parts(theta, cost):
            cells = np.flatnonzero((owner >= some.start) & (owner < some.stop))
            if len(cells):
                size = weights.shape[1]
                own = (size * (owner[cells, None] - some.start) + np.arange(size)).ravel()
                log = self.unit.joint(laws, own, x[cells].repeat(size), y[cells].repeat(size)).log
                mass[cells] += (np.exp(log) * weights.take(own)).reshape(-1, size).sum(axis=1)
        return Scored(np.log(np.maximum(mass, 1e-300)), np.empty((0, len(x))))

    def grids(self, theta: Floats, shape: tuple[int, int]) -> Floats:
        return self._average(theta, shape, lambda laws: self.unit.grids(laws, shape)).clip(0)

    def covering_grids(self, theta: Floats, shape: tuple[int, int]) -> Floats:
        found = self._average(theta, shape, lambda laws: self.unit.covering_grids(laws, shape))
        return found.clip(0)

    def totals(self, theta: Floats, size: int) -> Floats:
        return self._average(theta, (size,), lambda laws: self.unit.totals(laws, size)).clip(0)

    def pgfs(self, theta: Floats, t1: Floats, t2: Floats) -> Iterable[Floats]:
        shape = t1.shape[1], t2.shape[1]
        out = np.zeros((len(t1), theta.shape[1], *shape), np.result_type(t1, t2, float))
        for some, laws, weights in self._parts(theta, len(t1) * shape[0] * shape[1]):
            for total, pgf in zip(out, self.unit.pgfs(laws, t1, t2), strict=True):
                total[some] += _weighted(weights, pgf)
        return out

    def moments(self, theta: Floats) -> Moments:
        def raw(laws: Floats) -> Floats:
            mean, variance, covariance = self.unit.moments(laws)
            return np.vstack([mean, variance + mean**2, covariance + mean.prod(axis=0)]).T

        found = self._average(theta, (5,), raw).T
        mean = np.maximum(found[:2], 0)
        return Moments(mean, np.maximum(found[2:4] - mean**2, 0), found[4] - mean.prod(axis=0))

    def mean_and_variance(self, theta: Floats) -> Floats:
        def raw(laws: Floats) -> Floats:
            mean, variance = self.unit.mean_and_variance(laws)
            return np.array([mean, variance + mean**2]).T

        mean, square = self._average(theta, (2, 2), raw).T
        return np.maximum([mean, square - mean**2], 0)

    def reach(self, theta: Floats, tail: Any) -> Ints:
        laws, weights = self.population.stand_ins(theta)
        shares = np.maximum(weights.shape[1] * np.abs(weights), 1e-300)
        tails = np.minimum(np.reshape(tail, (-1, 1)), shares / 2) / shares
        found = self.unit.reach(laws.reshape(len(laws), -1), np.maximum(tails.ravel(), 1e-320))
        return found.reshape(2, *weights.shape).max(axis=2)

    def draw(self, theta: Floats, size: int, rng: np.random.Generator) -> Ints:
        out = np.empty((size, 2), int)
        for law in range(turns(theta, size)[1]):
            rows = out[law :: theta.shape[1]]
            if len(rows):
                members, shares = self.population.members(theta[:, [law]])
                picked = members[:, rng.choice(len(shares), len(rows), p=shares)]
                rows[:] = self.unit.draw(picked, len(rows), rng)
        return out

    def _average(self, theta: Floats, shape: tuple[int, ...], of: Any) -> Floats:
        out = np.zeros((theta.shape[1], *shape))
        for some, laws, weights in self._parts(theta, int(np.prod(shape))):
            out[some] += _weighted(weights, of(laws))
        return out

    def _parts(self, theta: Floats, cost: int) -> Iterator[tuple[slice, Floats, Floats]]:
        """Some of the laws, with as many of their stand-ins as fit in memory, and their weights."""
        laws, weights = self.population.stand_ins(theta)
        room = max(1, _VALUES_AT_ONCE // cost)
        step = max(1, room // weights.shape[1])
        for first in range(0, len(weights), step):
            some = slice(first, first + step)
            for start in range(0, weights.shape[1], room):
                part = slice(start, start + room)
                yield some, laws[:, some, part].reshape(len(laws), -1), weights[some, part]


def _weighted(weights: Floats, values: Floats) -> Floats:
    summed = weights[:, None] @ values.reshape(*weights.shape, -1)
    return summed.reshape(len(weights), *values.shape[1:])


class AveragedLaw(FormulaLaw):
    """An averaged law whose pmf is summed over all the units, and so is accurate in the tails."""

    formulas: Averaged

    def _log_cells(self, x: Ints, y: Ints) -> Floats:
        members, shares = self.formulas.population.members(self.theta)
        step = max(1, _VALUES_AT_ONCE // max(len(x), int((x + y).max()) + 1))
        out = np.full(len(x), -np.inf)
        for first in range(0, len(shares), step):
            laws, part = members[:, first : first + step], shares[first : first + step]
            owner = np.repeat(np.arange(len(part)), len(x))
            log = self.formulas.unit.joint(laws, owner, *np.tile([x, y], len(part))).log
            out = np.logaddexp(out, logsumexp(log.reshape(len(part), -1), 0, part[:, None]))
        return out
