"""Two-way tables from Python: a DataFrame by its labels, an array by position."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bhgof.base.arrays import Bools, Floats
from bhgof.base.errors import InputError
from bhgof.data import classes
from bhgof.data.clues import percentages, shapes, surprise
from bhgof.data.clues.percentages import NEEDS_COUNTS
from bhgof.data.remarks import Remark
from bhgof.data.values import MAX_VALUE, floats, snapped

_DISAGREE = Remark(
    "The margins of the crosstab disagree with its cells. The cells were used.", "wrong-totals"
)


def is_label(label: object) -> bool:
    """Whether a row or a column of a crosstab could be called this."""
    text = classes.in_digits(str(label))
    if text.removesuffix(".0").isdecimal():
        return float(text) <= MAX_VALUE
    is_class = classes.top_class(text) is not None or classes.is_grouped(text)
    return is_class or classes.is_total(text) or text in ("nan", "<na>", "null", "true", "false")


def unpack(frame: pd.DataFrame) -> tuple[Floats, pd.Index, pd.Index, list[Remark]]:
    """The cells and labels of a crosstab without its margins and missing classes, and any doubt."""
    if isinstance(frame.index, pd.MultiIndex):
        raise InputError(
            f"The crosstab has a third variable: its rows go by {list(frame.index.names)}. Choose "
            "one of its values, or add up over it."
        )
    down, across = frame.index, frame.columns.get_level_values(-1)
    if frame.columns.nlevels > 1 and frame.columns.droplevel(-1).nunique() > 1:
        raise InputError("The columns of the crosstab go by two variables. Keep one.")
    cells = floats(frame, "frequency", ndim=2)
    rounded = not np.isnan(cells).any() and all(dtype.kind == "f" for dtype in frame.dtypes)
    cells[np.isnan(cells)] = 0
    rows, columns = ~_margins(down, cells), ~_margins(across, cells.T)
    inner, warnings = cells[rows][:, columns], []
    sums = (inner.sum(axis=0), cells[~rows][:, columns]), (inner.sum(1), cells[rows][:, ~columns].T)
    if not all(np.allclose(printed, added) for added, printed in sums):
        warnings.append(_DISAGREE)
    down, across = down[rows], across[columns]
    known = inner[~down.isna()][:, ~across.isna()]
    if dropped := inner.sum() - known.sum():
        said = f"Observations dropped for a missing value: {dropped:,.0f}."
        warnings.append(Remark(said, "missing-rows"))
    if (snapped(known) % 1).any() and np.isclose(known.sum(), [1, 100, *known.shape]).any():
        raise InputError(f"The crosstab holds proportions or percentages. {NEEDS_COUNTS}")
    if doubt := percentages.doubt(known, called_counts=not rounded):
        warnings.append(doubt)
    return known, down.dropna(), across.dropna(), warnings


def without_margins(columns: Sequence[Any], count: Any) -> tuple[Sequence[Any], Any, list[Remark]]:
    """The two labels and the frequency of each cell of a stacked crosstab, and any doubt."""
    labels = [np.asarray(column) for column in columns]
    alike = all(side.ndim == 1 and side.shape == np.shape(count) for side in labels)
    if not alike or all(side.dtype != object for side in labels):
        return columns, count, []
    down, across = map(_called_totals, labels)
    if not (down | across).any():
        return columns, count, []
    inner, times = ~down & ~across, floats(count, "frequency")
    sums = [
        np.nansum(times[part]) for part in (inner, down & ~across, across & ~down) if part.any()
    ]
    return [side[inner] for side in labels], times[inner], [_DISAGREE] * (len({*sums}) > 1)


def _called_totals(labels: Iterable[object]) -> Bools:
    return np.array([classes.is_total(str(label).strip().lower()) for label in labels], dtype=bool)


def _margins(labels: pd.Index, cells: Floats) -> Bools:
    """Which rows are margins: those called totals, and a last one that holds the sums."""
    marks = _called_totals(labels)
    if len(labels) > 1 and isinstance(labels[-1], str) and not is_label(labels[-1]):
        marks[-1] = np.array_equal(cells[:-1].sum(axis=0), cells[-1])
    return marks


def pairs_over_table(cells: Floats) -> float:
    """How much likelier two columns are pairs than frequencies, in points of `surprise`."""
    cells = cells[: surprise.ROWS]
    return surprise.of_matrix(cells) - surprise.of_sample(cells)


def doubts(grid: Any) -> list[Remark]:
    """Warnings for an array that was taken for a two-way table but may be something else."""
    said = f"The {grid.shape[0]:,} by {grid.shape[1]:,} array was taken for a two-way table, but"
    found = [
        Remark(f"{said} it looks like {other}", "other-reading") for other in _other_readings(grid)
    ][:1]
    summed = [
        side
        for cells, side in ((grid, "row"), (grid.T, "column"))
        if len(cells) > 2
        and np.count_nonzero(cells[-1]) > 1
        and cells[-1].sum() >= 10
        and np.array_equal(cells[:-1].sum(axis=0), cells[-1])
    ]
    if summed:
        said = (
            f"The sums of the other cells stand in the last {' and the last '.join(summed)}, and "
            "were counted as observations. If they are totals, leave them out."
        )
        found.append(Remark(said, "maybe-totals"))
    return found


def _other_readings(grid: Any) -> Iterator[str]:
    for cells, side in ((grid, "row"), (grid.T, "column")):
        if cells.shape[1] == 2 and len(cells) >= 8 and pairs_over_table(cells) > 0:
            yield f"one pair a {side}. For pairs, use CountTable.from_pairs(x, y)."
    if len(grid) < 4:
        return
    values, times = grid[: surprise.ROWS, :-1], grid[: surprise.ROWS, -1]
    listed = grid.shape[1] in (2, 3) and shapes.distinct(shapes.keys(*values.T))
    if listed and surprise.of_list(values, times) + surprise.MARGIN < surprise.of_matrix(grid):
        if grid.shape[1] == 2:
            yield "the value_counts of one variable. The test needs pairs."
        yield "a frequency list. For that, use CountTable.from_pairs(x, y, count)."
    if shapes.consecutive(grid[:, 0], 0):
        yield "one with its labels in the first column. If so, leave them out."
