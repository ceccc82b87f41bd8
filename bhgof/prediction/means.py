"""The mean of each count at each value of the other, under the fit and in the data."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from bhgof.base.arrays import Floats
from bhgof.diagnosis.frequencies import Window
from bhgof.distributions.questions import Grid
from bhgof.prediction.chance import PICTURED, windows
from bhgof.prediction.events import Unit
from bhgof.prediction.refits import Refits, ratio
from bhgof.testing.gof import GofResult
from bhgof.testing.intervals import Interval
from bhgof.testing.progress import Progress, no_progress, stage

#: An observed mean gets an interval from this many observations on.
ENOUGH = 5
# In expected observations: the tail that the grids leave out, and a class that is still shown.
_TAIL, _LEAST_CLASS = 1e-5, 2e-3


@dataclass(frozen=True, eq=False)
class ConditionalMeans:
    """The mean of one count in each class of the other. NaN marks what is not known."""

    #: The names of the count whose value is given, and of the one whose mean is taken.
    given: str
    of: str
    #: Whether that mean takes a top class at its lowest value.
    capped: bool
    window: Window
    model: Interval
    #: The data's number of observations and their mean, with the half-width of its 95% t-interval.
    cases: Floats
    observed: Floats
    error: Floats


def conditional_means(
    result: GofResult, unit: Unit | None = None, *, progress: Progress = no_progress
) -> list[ConditionalMeans]:
    """The mean of Y at each X, and that of X at each Y. For one unit there are no data to add."""
    table, refits = result.fit_result.table, Refits.of(result, unit)
    n = table.n if unit is None else PICTURED
    reach, found = refits.reach(_TAIL / n), []
    for axis, window in enumerate(windows(result, refits.fitted, unit is None)):

        def read(grids: Floats, axis: int = axis, window: Window = window) -> Floats:
            mass, total, _ = _sums(grids, axis, window)
            return ratio(total, mass, _LEAST_CLASS / n)

        classes = (reach[0], window.high + 1) if axis else (window.high + 1, reach[1])
        grid = Grid.cheapest(classes, reach)
        model = Interval.of(refits.measure(grid, read, stage(progress, axis, 2)))
        cases, total, squares = _sums(table.counts * float(unit is None), axis, window)
        mean, free = ratio(total, cases), np.where(cases >= ENOUGH, cases - 1, np.nan)
        error = stdtrit(free, 0.975) * np.sqrt((ratio(squares, cases) - mean**2).clip(0) / free)
        names, capped = (table.names[axis], table.names[1 - axis]), bool(table.top[1 - axis])
        found.append(ConditionalMeans(*names, capped, window, model, cases, mean, error))
    return found


def _sums(grids: Floats, axis: int, window: Window) -> Floats:
    """In each class of the given count: the sums of 1, of the other count, and of its square."""
    rows = grids.swapaxes(-1, -2) if axis else grids
    return np.array([window.fold(rows @ np.arange(rows.shape[-1]) ** k) for k in (0.0, 1.0, 2.0)])
