"""The rows behind the table of a list, as a data frame with all their columns."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from bhgof.base.arrays import Bools, Ints
from bhgof.data.clues import shapes
from bhgof.data.units import MAX_UNITS
from bhgof.reading.cells import BLANK
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, Rows
from bhgof.reading.parts import selection
from bhgof.reading.parts.columns import Choice, Columns
from bhgof.reading.tabulate.typed import Typist


def rows_of(
    columns: Columns,
    choice: Choice,
    rows: Grid,
    kept: Bools,
    counts: Sequence[tuple[str, Ints]],
    decimal: str | None,
    required: bool,
) -> Rows | None:
    """The frame of those of the `rows` that were `kept` as observations.

    `counts` has the name and the values of X, of Y and of any frequency. Unless the rows are
    `required`, there are none for a list that is too long, or that has no other columns.
    """
    if (height := int(kept.sum())) > MAX_UNITS:
        if required:
            raise ReadError(f"There are {height:,} rows; the limit is {MAX_UNITS:,} units.")
        return None
    others = [
        j for j in range(rows.width) if j not in choice.used and not _is_filler(columns, rows, j)
    ]
    if not required and not {*others} - {*columns.derived}:
        return None
    titles = _distinct([*(name for name, _ in counts), *(columns.titles[j] for j in others)])
    data = {
        title: values.astype(np.int32) for title, (_, values) in zip(titles, counts, strict=False)
    }
    cells = rows.take(kept)
    typist = Typist(cells, decimal)
    for j, title in zip(others, titles[len(counts) :], strict=True):
        column = rows.take(columns=[j])
        # A grouped list of frequencies shows each value of its outer columns only once.
        if choice.count is not None and j < min(choice.used) and column.has(BLANK).sum() > 2:
            column = selection.filled_down(column) or column
        data[title] = typist.column(column.take(kept), title)
    index = pd.Index(cells.rows.copy(), name=cells.line(0).partition(" ")[0])
    count = None if choice.count is None else titles[2]
    frame = pd.DataFrame(data, index, copy=False)
    return Rows(frame, titles[0], titles[1], count, tuple(typist.doubts))


def _is_filler(columns: Columns, rows: Grid, j: int) -> bool:
    """Whether a column without a name is empty, or holds the row names that R and pandas write."""
    if columns.given[j]:
        return False
    cells = rows.take(columns=[j])
    row_names = j == 0 and bool(columns.header) and shapes.distinct(cells.codes[:, 0])
    return row_names or bool(cells.has(BLANK).all())


def _distinct(titles: Iterable[str]) -> list[str]:
    """The titles, with a mark added to any that came before."""
    found: dict[str, None] = {}
    for title in titles:
        while title in found:
            title += "′"
        found[title] = None
    return list(found)
