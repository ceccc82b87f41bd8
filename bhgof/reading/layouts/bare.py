"""A two-way table with labels on at most one axis; the other counts from 0."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bhgof.arrays import Floats, Ints
from bhgof.reading.cells import BLANK, NUMERIC, PAIR, TEXT, TOTAL
from bhgof.reading.grid import Grid
from bhgof.reading.layouts import twoway
from bhgof.reading.layouts.header import find_header
from bhgof.reading.layouts.locate import Located
from bhgof.reading.layouts.proposal import Clue, Proposal
from bhgof.reading.options import ReadError, Reading, ReadOptions
from bhgof.reading.preview import Preview
from bhgof.reading.wording import Remarks
from bhgof.table import MAX_VALUE, shapes


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    if options.layout == "table":
        clues: list[Clue] = []
    elif options.layout or options.picks or options.header or not _only_numbers(found):
        return
    else:
        clues = _evidence(np.nan_to_num(found.matrix.value[~found.matrix.rows_with(TOTAL)]))
    down, across = one_sided_labels(found.matrix)
    if (down or across) and options.header is not False:
        side = "column" if down else "row"
        yield Proposal(
            f"a two-way table whose first {side} holds labels",
            [*clues, (True, 0.25, f"that {side} counts up from 0")],
            partial(read, found, options, (down, across)),
            {"layout": "table", "header": True},
            'set the layout to "table"',
        )
        if options.header:
            return
    yield unlabelled(found, options, clues)


def unlabelled(found: Located, options: ReadOptions, clues: list[Clue]) -> Proposal:
    return Proposal(
        "a two-way table without labels",
        clues,
        partial(read, found, options, (False, False)),
        {"layout": "table", "header": False},
        'set the layout to "table", with no header',
    )


def one_sided_labels(cells: Grid) -> tuple[bool, bool]:
    """Whether the first column alone, or the first row alone, counts up from 0."""
    if min(cells.codes.shape) <= 2:
        return False, False
    down, across = shapes.consecutive(cells.value[:, 0], 0), shapes.consecutive(cells.value[0], 0)
    return down and not across, across and not down


def _only_numbers(found: Located) -> bool:
    """Whether the numbers make a rectangle with no names above it, and at most one beside it."""
    if find_header(found) is not None or found.data.sum() > MAX_VALUE + 2:
        return False
    body, beside = found.matrix, found.grid.take(found.data, ~found.numeric)
    words = len(np.unique(beside.codes[beside.has(TEXT)]))
    sizes = body.width, int((~body.rows_with(TOTAL)).sum())
    fits = min(sizes) >= 2 and max(sizes) <= MAX_VALUE + 2
    if not fits or body.has(PAIR).any() or words > (beside.origin == "aligned"):
        return False
    filled = body.has(NUMERIC).sum(axis=1)
    return not filled[0] == 2 == np.median(filled) < body.width


def _evidence(cells: Floats) -> list[Clue]:
    cells = cells.clip(0, 1e12)
    if 2 in cells.shape:
        cells = cells if cells.shape[1] == 2 else cells.T
        return [
            (True, -6, "two columns or two rows are usually pairs"),
            (len(cells) <= 12 and cells.max() >= 10, 4, "the numbers are few and large"),
            (shapes.falls_away(cells), 4, "they fall away as frequencies do"),
        ]
    (height, width), sums, first = cells.shape, cells.sum(axis=1), cells[:, 0]
    thins = 4 * sums[-2:].mean() <= sums.max() and sums[-2:].mean() < np.median(sums)
    tapers = thins and cells.max() >= 10 and 2 * cells[:, -1].sum() <= cells.sum() / width
    numbered = height > 3 and shapes.consecutive(first, 1) and not shapes.consecutive(cells[0], 1)
    # The columns that would be X and Y if this were a frequency list.
    splits = {3: [(0, 1), (1, 2), (0, 2)], 4: [(1, 2)] * shapes.is_index(first)}.get(width, [])
    lists = [cells[:, split].T for split in splits] + [cells[:2]] * (height == 3)
    listed = any(
        len(x) >= 7 or shapes.sorted_pairs(x, y) or cells.max() > 3 * max(*x, *y)
        for x, y in lists
        if shapes.lists_cells(x, y)
    )
    return [
        (True, 2, "the numbers fill a rectangle"),
        (tapers and width > 3, 2, "they thin out towards its far corner"),
        (height > (5 * width if thins else width + 3), -9, "it is as long as a list"),
        (height == 3 and width > 12, -9, "its three rows are as long as a list"),
        (numbered or (width == 3 and shapes.is_index(first)), -5, "a column numbers the rows"),
        (listed, -9, "two columns run through the cells of a table"),
    ]


def read(
    found: Located, options: ReadOptions, labelled: tuple[bool, bool], remarks: Remarks
) -> Reading:
    whole = found.matrix
    if found.top and whole.width > 2 and shapes.consecutive(whole.value[:, 0], 1):
        heads = found.grid.take([found.top - 1], np.isin(found.grid.columns, whole.columns))
        if heads.has(TEXT)[0, 1:].all() and heads.has(BLANK)[0, 0]:
            remarks.notes.append("The first column numbers the rows and was left out.")
            whole = whole.take(columns=slice(1, None))
    if not whole.width or max(whole.codes.shape) > MAX_VALUE + 3:
        raise ReadError(
            f"A two-way table has 1 to {MAX_VALUE + 1} rows and columns of numbers; these data "
            f"have {whole.height:,} by {whole.width:,}.",
            "layout",
        )
    if options.where:
        raise twoway.no_rows_to_choose()
    cells = whole.take(slice(int(labelled[1]), None), slice(int(labelled[0]), None))
    is_row, is_column = np.ones(cells.height, dtype=bool), np.ones(cells.width, dtype=bool)
    by_row, by_column = twoway.agreement(cells), twoway.agreement(cells.transpose())
    both = min(by_row, by_column) > 0.5
    is_row[-1] = not (both or (by_row == 1 and cells.width > 2))
    is_column[-1] = not (both or (by_column == 1 and cells.height > 2))
    if last := [side for side, kept in (("row", is_row), ("column", is_column)) if not kept[-1]]:
        remarks.warnings.append(
            f"The last {' and the last '.join(last)} matched the sums of the others and counted "
            "as totals. If that is wrong, label the rows and columns."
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
    remarks.notes.append(f"Read as a two-way table that starts at 0, 0. {axes.describe()}")
    preview = Preview.of(whole, marks=axes.marks(inner, *edges))
    return Reading(table=table, layout="table", header=any(labelled), preview=preview)


def _positions(cells: Grid, remarks: Remarks) -> Ints:
    """Values for unlabelled rows. Where blanks stand for zeros, so may a wholly blank row."""
    steps = np.diff(cells.rows)
    if len(steps) and steps.min() == 1 < steps.max():
        as_zeros = cells.has(BLANK).any() and cells.origin in ("delimited", "sheet")
        remarks.warnings.append(
            f"The gap before {cells.line(int(steps.argmax()) + 1)} was "
            f"{'read as zeros' if as_zeros else 'skipped'}. Label the rows and columns to be sure."
        )
        if as_zeros:
            return cells.rows - cells.rows[0]
    return np.arange(cells.height)
