"""Global maximum likelihood for any family and any recording, a batch of tables at once.

Each table is climbed from a start that its moments suggest. The family then proposes other shapes
at the means just found, and those that are not hopeless are climbed as well. Whenever that finds a
higher peak, it is done again from there.

A table of few cells can have peaks in far corners of the parameter space, which no list of shapes
foresees. It is also fitted by each model that this one contains, so as to end below none of them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions.formulas import Formulas
from bhgof.distributions.recorded import Recorded
from bhgof.fitting import newton
from bhgof.fitting.surface import Surface
from bhgof.fitting.table_batch import Batch

_ROUNDS = 3
# In units of log-likelihood: how far below the peak a start is hopeless, and what counts as higher.
_HOPELESS = 12.0
_GAIN = 1e-4
_SAME = 1e-5
# A table has few cells if it has no more than this many for each coordinate of the search.
_FEW_CELLS = 2

_LEAST_MEAN, _MOST_MEAN, _LOG_UNIT = 1e-10, 1e4, 5
#: The range of a coordinate that sets a mean; see `mean_at`.
MEAN_RANGE = (0.0, float(np.log(_MOST_MEAN / _LEAST_MEAN)) / _LOG_UNIT)


def mean_at(coordinate: Any) -> Any:
    """The mean at a search coordinate. The scale is logarithmic, but 0 gives exactly 0."""
    return _LEAST_MEAN * np.expm1(_LOG_UNIT * coordinate)


def mean_coordinate(mean: Floats) -> Floats:
    return np.log1p(mean / _LEAST_MEAN) / _LOG_UNIT


def share(part: Floats, whole: Floats) -> Floats:
    """`part` divided by `whole`, or 0 where both are 0."""
    return part / np.maximum(whole, 1e-300)


def odd_rate(batch: Batch, values: Ints) -> Floats:
    """The Poisson rate that would make these values odd as often as they are, up to about 2.

    Where nearly all events come in pairs, the likelihood has a narrow peak at this many singles.
    """
    n = batch.sums[0]
    return -np.log(np.clip(1 - 2 * batch.total(values % 2) / n, 0.03, 1 - 0.1 / n)) / 2


class Estimates(NamedTuple):
    """A column of `theta` for each table, and its log-likelihood."""

    theta: Floats
    loglik: Floats

    def take(self, tables: Any) -> Estimates:
        return Estimates(self.theta[:, tables], self.loglik[tables])

    def or_higher(self, other: Estimates) -> Estimates:
        """For each table, the better of two fits."""
        gains = other.loglik > self.loglik
        return Estimates(*(np.where(gains, b, a) for a, b in zip(self, other, strict=True)))


class Estimator(Protocol):
    def __call__(self, batch: Batch) -> Estimates: ...


class Chart(ABC):
    """Coordinates in which a family's parameter space is a box, for the search to move in.

    They are scaled so that a step of 0.2 changes the law a good deal.
    """

    @property
    def means(self) -> tuple[int, ...]:
        """The coordinates that set the size of the counts rather than the law's shape."""
        return 0, 2

    @abstractmethod
    def theta(self, point: Any) -> Any:
        """The laws at some points. Formulas must hold for complex numbers too."""

    @abstractmethod
    def point(self, theta: Floats) -> Floats:
        """Where some laws lie in the box: the inverse of `theta`."""

    @abstractmethod
    def box(self, batch: Batch) -> tuple[Floats, Floats]:
        """The bounds, a column for each table. Where the two are equal, a coordinate is fixed."""

    @abstractmethod
    def start(self, batch: Batch) -> Floats:
        """The point at which each table's search begins, worked out from its moments."""

    @abstractmethod
    def rivals(self, peak: Floats, batch: Batch, truncated: bool) -> Floats:
        """Further starts that may lead above `peak`, as ``point[rival, coordinate, table]``.

        A truncated table may show only a small corner of its law, so it needs many more.
        """


class Search:
    """Finds the global maximum of the likelihood for every table in a batch.

    Each of `narrower` fits a model that this one contains, and returns this model's `theta`.
    """

    def __init__(
        self, formulas: Formulas, chart: Chart, narrower: Sequence[Estimator] = ()
    ) -> None:
        self._formulas, self._chart, self._narrower = formulas, chart, narrower
        self._truncated = isinstance(formulas, Recorded) and bool(formulas.recording.truncated)

    def __call__(self, batch: Batch) -> Estimates:
        found = self._from(batch, self._chart.start(batch))
        few = np.flatnonzero(np.diff(batch.counts.indptr) <= _FEW_CELLS * len(found.theta))
        for fit in self._narrower if len(few) else ():
            inner = fit(batch[few])
            behind = inner.loglik > found.loglik[few] + _SAME
            if behind.any():
                tables, inner = few[behind], inner.take(behind)
                again = self._from(batch[tables], self._chart.point(inner.theta))
                found.theta[:, tables], found.loglik[tables] = inner.or_higher(again)
        return found

    def _from(self, batch: Batch, start: Floats) -> Estimates:
        """The highest peak that these starts, and then their rivals, lead to."""
        # A coordinate can be a share of the units, such as that of zeros, and not of the events.
        chart, hair = self._chart, np.minimum(newton.hair(batch.sums), 0.05 / batch.sums[0])
        low, high = chart.box(batch)
        inner_low, inner_high = low + hair, np.maximum(high - hair, low + hair)

        everyone = moved = np.arange(len(batch))
        whole = Surface(self._formulas, chart.theta, batch, everyone, (inner_low + inner_high) / 2)
        known = newton.climb(whole, start, inner_low, inner_high)
        peak, height, _ = known
        for _ in range(_ROUNDS):
            rivals = chart.rivals(peak[:, moved], batch[moved], self._truncated)
            table = np.tile(moved, len(rivals))
            starts = np.clip(np.hstack(list(rivals)), inner_low[:, table], inner_high[:, table])
            starts, heights = self._sized(replace(whole, table=table), starts)
            hopeful = heights >= height[table] - _HOPELESS
            if not hopeful.any():
                break
            table = table[hopeful]
            surface, box = replace(whole, table=table, known=known), (inner_low, inner_high)
            found = newton.climb(surface, starts[:, hopeful], *(end[:, table] for end in box))
            best = highest(found.value, table)
            best = best[found.value[best] > height[table[best]] + 1e-7]
            moved = table[best][found.value[best] > height[table[best]] + _GAIN]
            peak[:, table[best]], height[table[best]] = found.point[:, best], found.value[best]
            if not len(moved):
                break

        # Step onto the bounds that are a hair away, unless the likelihood feels that.
        snapped = np.where(peak < inner_low + 0.001 * hair, low, peak)
        snapped = np.where(snapped > inner_high - 0.001 * hair, high, snapped)
        there = whole.heights(snapped)
        better = there >= height - 1e-6 - 1e-13 * np.abs(height)
        return Estimates(
            chart.theta(np.where(better, snapped, peak)), np.where(better, there, height)
        )

    def _sized(self, surface: Surface, starts: Floats) -> tuple[Floats, Floats]:
        """Adjust the starts' means to their shapes, and estimate their log-likelihoods.

        Under a recording, a law of another shape needs other means to give the same recorded ones.
        """
        if not isinstance(self._formulas, Recorded):
            return starts, surface.heights(starts)
        jet, rows = surface.at(starts, 0), list(self._chart.means)
        slope, curvature = jet.gradient[rows], 1e-9 - jet.hessian[rows, rows]
        step = np.clip(slope / curvature, -0.4, 0.4)
        starts[rows] += step
        return starts, jet.value + (step * (slope - step * curvature / 2)).sum(axis=0)


def highest(heights: Floats, table: Ints) -> Ints:
    """The index of each table's highest peak, in the order of the tables."""
    order = np.lexsort((-heights, table))
    return order[np.flatnonzero(np.diff(table[order], prepend=-1))]
