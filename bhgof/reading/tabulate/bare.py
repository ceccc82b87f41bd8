"""A two-way table with labels on at most one axis; the other counts from 0."""

import numpy as np

from bhgof.base.arrays import Bools, Ints
from bhgof.data.clues import shapes
from bhgof.data.values import MAX_VALUE
from bhgof.reading.cells import BLANK, TEXT
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, Reading, ReadOptions
from bhgof.reading.parts.labels import agreement
from bhgof.reading.parts.locate import Located
from bhgof.reading.tabulate import twoway
from bhgof.reading.wording import LAYOUT, Remarks


def read(
    found: Located, options: ReadOptions, labelled: tuple[bool, bool], remarks: Remarks
) -> Reading:
    whole = numbers(found)
    if whole.width < found.matrix.width:
        remarks.note("left-out", "The first column numbers the rows and was left out.")
    if not whole.width or max(whole.codes.shape) > MAX_VALUE + 3:
        raise ReadError(
            f"A two-way table has 1 to {MAX_VALUE + 1} rows and columns of numbers; these data "
            f"have {whole.height:,} by {whole.width:,}.",
            "layout",
        )
    if options.where:
        raise twoway.no_rows_to_choose()
    cells, (is_row, is_column) = split(whole, labelled)
    if last := [side for side, kept in (("row", is_row), ("column", is_column)) if not kept[-1]]:
        remarks.warn(
            "maybe-totals",
            f"The last {' and the last '.join(last)} matched the sums of the others and counted "
            "as totals. If that is wrong, label the rows and columns.",
        )
    inner = cells.take(is_row, is_column)
    axes = twoway.Axes(("", ""), options)
    edges = (
        whole.take(np.isin(whole.rows, inner.rows), [0]) if labelled[0] else None,
        whole.take([0], np.isin(whole.columns, inner.columns)).transpose() if labelled[1] else None,
    )
    down, across = (
        axes.labels(edge, side, remarks) if edge else axes.numbered(_positions(part, remarks), side)
        for side, (edge, part) in enumerate(zip(edges, (inner, inner.transpose()), strict=True))
    )
    table = axes.table(found, cells, (is_row, is_column), (down, across), remarks)
    remarks.note(LAYOUT, f"Read as a two-way table that starts at 0, 0. {axes.describe()}")
    preview = whole.preview(marks=axes.marks(inner, *edges))
    return Reading(table=table, layout="table", header=any(labelled), preview=preview)


def numbers(found: Located) -> Grid:
    """The rectangle of numbers, without any that only number the rows below a line of names."""
    whole = found.matrix
    if found.top and whole.width > 2 and shapes.consecutive(whole.value[:, 0], 1):
        heads = found.grid.take([found.top - 1], np.isin(found.grid.columns, whole.columns))
        if heads.has(TEXT)[0, 1:].all() and heads.has(BLANK)[0, 0]:
            return whole.take(columns=slice(1, None))
    return whole


def split(whole: Grid, labelled: tuple[bool, bool]) -> tuple[Grid, tuple[Bools, Bools]]:
    """The cells without their labels, and the rows and columns of them that are not totals."""
    cells = whole.take(slice(int(labelled[1]), None), slice(int(labelled[0]), None))
    is_row, is_column = np.ones(cells.height, dtype=bool), np.ones(cells.width, dtype=bool)
    by_row, by_column = agreement(cells), agreement(cells.transpose())
    both = min(by_row, by_column) > 0.5
    is_row[-1:] = not (both or (by_row == 1 and cells.width > 2))
    is_column[-1:] = not (both or (by_column == 1 and cells.height > 2))
    return cells, (is_row, is_column)


def _positions(cells: Grid, remarks: Remarks) -> Ints:
    """The values of rows without labels. Where blank cells are zeros, a blank row is too."""
    steps = np.diff(cells.rows)
    if len(steps) and steps.min() == 1 < steps.max():
        as_zeros = cells.has(BLANK).any() and cells.origin in ("delimited", "sheet")
        remarks.warn(
            "blanks",
            f"The gap before {cells.line(int(steps.argmax()) + 1)} was "
            f"{'read as zeros' if as_zeros else 'skipped'}. Label the rows and columns to be sure.",
        )
        if as_zeros:
            return cells.rows - cells.rows[0]
    return np.arange(cells.height)
