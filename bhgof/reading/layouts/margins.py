"""The frequencies of one variable, or of two side by side. They hold no pairs, and are refused."""

from collections.abc import Iterator
from functools import partial
from typing import NoReturn

import numpy as np

from bhgof.arrays import Floats
from bhgof.reading.cells import PAIR, TEXT, TOTAL
from bhgof.reading.grid import Grid
from bhgof.reading.layouts.columns import derived
from bhgof.reading.layouts.locate import Located
from bhgof.reading.layouts.proposal import Clue, Proposal
from bhgof.reading.layouts.rewrite import worded_run
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.wording import Remarks
from bhgof.table import shapes

_LONGEST = 60


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    if options.layout or options.count is not None or max(found.body.codes.shape) > _LONGEST:
        return
    grid = found.grid
    rows = found.data & ~grid.has(TOTAL)[:, 0]
    columns = found.numeric & ~grid.take(slice(found.top + 1)).columns_with(TOTAL)
    for turned in (False, True):
        whole = grid.transpose() if turned else grid
        down, across = (columns, rows) if turned else (rows, columns)
        body = whole.take(down, across)
        if body.height < 3 or not 2 <= body.width <= 6 or body.has(PAIR).any():
            continue
        body = body.take(columns=~np.isin(np.arange(body.width), list(derived(body))))
        sides = whole.take(down, ~across).transpose()
        worded = any(worded_run(sides.take([k])) for k in range(min(sides.height, 9)))
        for many, clues in _evidence(body, worded, whole.take(~down, across).columns_with(TEXT)):
            # Columns that were asked for by name are read, with a warning.
            excess = sum(weight for holds, weight, _ in clues if holds) + 1
            clues.append((options.picks and excess > 0, -excess, "the columns were chosen"))
            what = "each variable by itself" if many else "one variable"
            summary = f"the frequencies of {what}, which do not say how X and Y are paired"
            yield Proposal(summary, clues, partial(_refuse, summary), {}, objection=True)


def _evidence(body: Grid, worded: bool, named: np.ndarray) -> Iterator[tuple[bool, list[Clue]]]:
    """Whether there are two margins, and the clues. Each column is values or their frequencies."""
    cells = body.value
    first, rest = cells[:, 0], cells.T[1:]
    if body.width in (4, 6) and all(map(_runs_from_zero, cells.T[::2])):
        yield True, [(all(map(shapes.is_histogram, cells.T[1::2])), 18, ""), (True, -9, "")]
    if body.width == 2 and (worded or body.height >= 4) and all(map(shapes.is_histogram, cells.T)):
        yield True, [(True, -1, ""), (worded, 5, "they are labelled 0, 1, 2 and so on")]
    parts = np.split(cells, np.flatnonzero(np.diff(first) <= 0) + 1)
    if body.width == 2 == len(parts) and all(_runs_from_zero(part[:, 0]) for part in parts):
        yield True, [(True, -1, ""), (all(_has_a_peak(part[:, 1]) for part in parts), 5, "")]
    if not _are_values(first) or not 1 <= len(rest) <= 2:
        return
    peaked = all(_has_a_peak(column[first.argsort()]) for column in rest)
    from_zero = first.min() == 0
    if len(rest) == 1:
        in_order = shapes.rising(first) or (np.diff(rest[0]) <= 0).all()
        yield False, [
            (True, -5, "two columns are usually pairs"),
            (in_order and (rest > 0).all(), 4, "each value comes once, with a number above 0"),
            (in_order and from_zero and np.nanmax(rest) >= 8, 4, "the values start from 0"),
            (peaked, 4, "the numbers fall away"),
        ]  # fmt: skip
    elif peaked and shapes.rising(first):
        yield True, [
            (True, -1, "three columns may be an id and a pair"),
            (from_zero and named[1:].all(), 4, "two named columns fall away from the value 0"),
            (np.nansum(rest[0]) == np.nansum(rest[1]), 5, "both add up to the same n"),
        ]  # fmt: skip


def _has_a_peak(frequencies: Floats) -> bool:
    """The last of them may be that of a top class, which holds a whole tail."""
    return shapes.is_histogram(np.r_[frequencies[:-1], frequencies[-1] / 2])


def _are_values(column: Floats) -> bool:
    """Whether a column lists the values of a count, each once."""
    return shapes.distinct(column) and column.min() in (0, 1) and column.max() <= 3 * len(column)


def _runs_from_zero(column: Floats) -> bool:
    known = column[~np.isnan(column)]
    return len(known) > 2 and known[0] == 0 and shapes.rising(known)


def _refuse(summary: str, remarks: Remarks) -> NoReturn:
    raise ReadError(
        f"These look like {summary}. The test needs both counts of every observation, or their "
        "two-way table. If the numbers are pairs after all, set the layout.",
        "layout",
    )
