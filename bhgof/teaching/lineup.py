"""The line-up: the data's residual map hidden among those of its replicates."""

import zlib
from typing import NamedTuple

import numpy as np

from bhgof.base import randomness
from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.diagnosis.frequencies import freeman_tukey
from bhgof.fitting.result import FitResult
from bhgof.testing.decision import Decision
from bhgof.testing.expected import margin_pmfs
from bhgof.testing.gof import GofResult

#: With twenty maps, a blind guess is right at the usual 5% level.
SIZE = 20
_MOST_CLASSES = 8


class LineUp(NamedTuple):
    #: ``residuals[map, x, y]``, each against the table's own fit; NaN where a cell cannot appear.
    residuals: Floats
    #: Which map is the data's, counted from 1 as the maps are labelled.
    answer: int


def line_up(result: GofResult, turn: int = 0) -> LineUp:
    """Each turn has other replicates, for as long as there are any, and another order."""
    if result.n_resamples < SIZE - 1:
        raise InputError(f"A line-up needs {SIZE - 1} replicates. Raise B.")
    fit = result.fit_result
    first = turn % (result.n_resamples // (SIZE - 1)) * (SIZE - 1)
    fits = [result.replicates.one(index) for index in range(first, first + SIZE - 1)]
    # The counts and the model enter the stream, so that the data do not stand in one place for all.
    subject = zlib.crc32(fit.table.cells().tobytes() + fit.model.encode())
    rng = randomness.stream(result.seed, turn, subject)
    place = int(rng.integers(SIZE))
    fits.insert(place, fit)
    starts = [_class_starts(fit, axis) for axis in (0, 1)]
    return LineUp(np.array([_residuals(one, starts) for one in fits]), place + 1)


def outcome(result: GofResult, answer: int, pick: int | None, level: float) -> str:
    """What a pick shows, beside what the tests say."""
    decision, start = Decision(result, level), f"The data are map {answer}."
    tests = {
        (True, True): "Both V and the overall test reject the model",
        (True, False): "V rejects the model, and the overall test does not",
        (False, True): "The overall test rejects the model, and V does not",
        (False, False): "Neither V nor the overall test rejects the model",
    }[decision.by_v, decision.by_overall]
    seen, then = "", f", so the data {'may' if decision.rejected else 'should not'} have stood out"
    if pick == answer:
        seen = (
            f"You found them. If the model were right, that would happen one time in {SIZE}: by "
            f"eye, p = {1 / SIZE:g}. "
        )
        then = "" if decision.rejected else ", so this may be that one time"
    elif pick:
        seen = f"You picked {pick}, a replicate: by eye, no evidence of a misfit. "
        then = ". A sum over all cells can see what the eye does not" * decision.rejected
    return f"{start} {seen}{decision.impossible or f'{tests}{then}.'}"


def _class_starts(fit: FitResult, axis: int) -> list[int]:
    """A few classes of equal width, from the fit alone: the data's range would give them away."""
    law, n = fit.distribution, fit.table.n
    below = margin_pmfs(law, law.theta, axis, law.reach(0.01 / n)[axis] + 1)[0].cumsum()
    low, high = np.searchsorted(below, [min(1 / n, 0.1), 1 - min(0.5 / n, 0.1)]).tolist()
    width = 1 if high - low < 1.5 * _MOST_CLASSES else -(-(high - low) // _MOST_CLASSES)
    return [0, *range(low + width, max(high, 1) + 1, width)]


def _residuals(fit: FitResult, starts: list[list[int]]) -> Floats:
    rows, columns = starts
    expected = fit.table.n * fit.distribution.grid((rows[-1] + 1, columns[-1] + 1))
    expected = np.add.reduceat(np.add.reduceat(expected, rows), columns, axis=1)
    x, y, count = fit.table.cells().T
    observed = np.zeros_like(expected)
    places = np.searchsorted(rows, x, "right") - 1, np.searchsorted(columns, y, "right") - 1
    np.add.at(observed, places, count)
    ends = (np.append(side[1:], side[-1] + 2) - 1 for side in starts)
    impossible = fit.table.recording.unseen(*np.meshgrid(*ends, indexing="ij"))
    return np.where(impossible, np.nan, freeman_tukey(observed, expected))
