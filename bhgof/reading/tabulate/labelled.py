"""A two-way table with labels on both axes."""

import re

import numpy as np

from bhgof.base.arrays import Bools, Ints
from bhgof.data.clues import names, shapes
from bhgof.data.values import MAX_VALUE
from bhgof.reading.cells import (
    BLANK,
    DASH,
    FILLED,
    MISSING,
    NUMBER,
    NUMERIC,
    PAIR,
    PERCENT,
    TEXT,
    TOTAL,
)
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, Reading, ReadOptions
from bhgof.reading.parts import selection
from bhgof.reading.parts.labels import Frame, agreement
from bhgof.reading.parts.locate import Located
from bhgof.reading.tabulate import lookalikes, twoway
from bhgof.reading.tabulate.values import Variable
from bhgof.reading.wording import LAYOUT, Remarks, quote

_DECIMALS = re.compile(r"[.,]\d\d?\b|\b0[.,]\d|^(?:\d+\.000 ?){2,}$")


def read(found: Located, frame: Frame, options: ReadOptions, remarks: Remarks) -> Reading:
    grid = frame.grid
    rows = _rows(frame, remarks)
    columns = _columns(frame, rows, remarks)
    if not len(rows) or not len(columns):
        raise ReadError(f"The two-way table that starts in {grid.line(frame.header)} has no cells.")
    rows, layers, groups = _layers(frame, rows, options, remarks)
    cells, down, across = (
        grid.take(rows, columns),
        grid.take(rows, [frame.stub]),
        grid.take([frame.header], columns).transpose(),
    )
    total_rows = grid.take(rows, slice(frame.first)).rows_with(TOTAL)
    total_columns = grid.take(slice(max(frame.header - 1, 0), frame.header + 1), columns)
    is_total = total_columns.columns_with(TOTAL) & ~across.has(NUMERIC)[:, 0]
    is_row = ~total_rows & ~_unnamed_total(cells, down)
    is_column = ~is_total & ~_unnamed_total(cells.transpose(), across)

    given = frame.names()
    axes = twoway.Axes(given, options)
    down, across = down.take(is_row), across.take(is_column)
    sides = axes.labels(down, 0, remarks), axes.labels(across, 1, remarks)
    _check_once(down, sides[0], layers[is_row], "row")
    _check_once(across, sides[1], np.zeros(across.height, dtype=int), "column")
    table = axes.table(found, cells, (is_row, is_column), sides, remarks)
    remarks.warn("labels", *_label_doubts(given, sides, options))
    remarks.warn("not-pairs", *lookalikes.margins(cells.take(is_row, is_column).value, given))
    if grid.kind[frame.header, frame.stub] == TOTAL and is_column.all():
        remarks.warn(
            "labels",
            f"{grid.cite(frame.header, frame.stub)} stands above the row labels. If it heads a "
            "column of totals, the labels have slipped: put an empty cell before it.",
        )
    remarks.note(LAYOUT, f"Read as a two-way table. {axes.describe()}")
    marks = axes.marks(cells.take(is_row, is_column), down, across)
    preview = grid.take(np.r_[frame.header, rows]).preview(marks=marks)
    return Reading(table=table, layout="table", header=True, groups=groups, preview=preview)


def _label_doubts(
    given: tuple[str, str], sides: tuple[Variable, Variable], options: ReadOptions
) -> list[str]:
    found, labels = [], [side.values[side.known] for side in sides]
    if all(side.values.min() == 1 for side in sides) and not options.truncated:
        found.append(
            "Neither axis has the label 0. The labels were taken as the counts themselves; if "
            "they only number the rows and columns, relabel them from 0."
        )
    falling = all(not shapes.rising(side) and side[0] > 2 * side[1:].mean() + 2 for side in labels)
    if falling and not given[1] and any(np.median(abs(np.diff(s))) > 1 for s in labels):
        found.append(
            "The labels fall away as frequencies do. If the first row and the first column hold "
            "frequencies, correct the cell in the corner."
        )
    for name, side in zip(given, sides, strict=True):
        if names.is_group(name) or (names.is_label(name) and side.values.min() > 0):
            found.append(
                f"{quote(name)} was taken for one of the two counts. If it names groups, the table "
                "holds the frequencies of one variable in each, and no pairs to test."
            )
    return found


def _layers(
    frame: Frame, rows: Ints, options: ReadOptions, remarks: Remarks
) -> tuple[Ints, Ints, dict[str, tuple[str, ...]]]:
    """For a table with a third variable left of its labels, the rows that were chosen.

    With them come the layer of each, and the values of that variable.
    """
    grid = frame.grid
    labels = grid.take(rows, [frame.stub])
    repeat = not shapes.distinct(labels.value[labels.has(NUMERIC)])
    for j in range(frame.stub if repeat else 0):
        outer = grid.take(rows, [j])
        outer = selection.filled_down(outer) or outer
        if outer.has(FILLED).all() and len(np.unique(outer.codes)) > 1:
            title = grid.text(rows[0] - 1, j) or grid.text(frame.header, j) or "layer"
            chosen = selection.choose(outer, [title], options.where or {}, every_row=True)
            remarks.notes += chosen.remarks.notes
            layers = outer.codes[chosen.rows, 0]
            if len(np.unique(layers)) > 1 and not options.where:
                remarks.warn(
                    "third-variable",
                    f"The table goes by a third variable, {quote(title)}, and was added up over "
                    "it. To test one group, choose its rows.",
                )
            return rows[chosen.rows], layers, {title: selection.values_of(outer)}
    if options.where:
        raise twoway.no_rows_to_choose()
    return rows, np.zeros(len(rows), dtype=int), {}


def _check_once(labels: Grid, side: Variable, layers: Ints, noun: str) -> None:
    seen = set()
    for index in np.flatnonzero(side.known).tolist():
        if (key := (side.values[index], labels.kind[index, 0], layers[index])) in seen:
            raise ReadError(
                f"The {noun} label {labels.cite(index, 0)} comes twice. Keep one two-way table, "
                "without a third variable, or set the layout if this is a list.",
                "layout",
            )
        seen.add(key)


def _rows(frame: Frame, remarks: Remarks) -> Ints:
    """The rows of cells and of totals, up to where the table ends."""
    grid = frame.grid
    cells = grid.take(columns=slice(frame.first, None))
    numbers = cells.rows_with(NUMERIC)
    rows: list[int] = []
    closed = False
    for row in range(frame.header + 1, grid.height):
        label = int(grid.kind[row, frame.stub])
        if not numbers[row] and not label & (NUMERIC | PAIR):
            continue
        margin = grid.take([row], slice(frame.first))
        under = rows and (label == BLANK or len({*grid.codes[[row, rows[-1]], frame.stub]}) == 1)
        derived = names.is_share(margin.words(0)) or names.is_fitted(margin.words(0))
        named = rows and (under or label == TEXT) and derived
        if named or (under and _holds_shares(cells, row, rows[-1])):
            remarks.note("left-out", "Rows of percentages or expected values were left out.")
            continue
        apart = bool(rows) and grid.rows[row] > grid.rows[rows[-1]] + 1
        is_total = bool(margin.has(TOTAL).any())
        is_total |= label == TEXT and agreement(cells.take([*rows, row])) > 0.5
        is_note = label == TEXT and any(
            map(names.is_summary, (grid.text(row, frame.stub), grid.words(row)))
        )
        unlike = not label & (NUMERIC | PAIR | MISSING) and not is_total
        repeated = np.array_equal(cells.codes[row], cells.codes[frame.header]) and unlike
        wordy = cells.has(TEXT)[row].any() or cells.has(NUMERIC)[row].sum() < 2
        if closed or repeated or (rows and unlike and (is_note or (apart and wordy))):
            rest = grid.has(NUMBER)[row:, frame.stub :]
            if max(rest.sum(axis=1).max(), rest[:, 0].sum()) >= 2:
                if closed and label & NUMERIC and grid.has(TEXT)[row, : frame.stub].any():
                    raise ReadError(
                        f"The table goes on in {grid.line(row)} under a third variable. Keep one "
                        "layer, or their total."
                    )
                remarks.warn(
                    "left-out",
                    f"The table ends before {grid.line(row)}; the numbers from there on were left "
                    "out.",
                )
            break
        closed = is_total and bool(rows)
        rows.append(row)
        if len(rows) > MAX_VALUE + 3:
            raise ReadError(
                f"A two-way table has at most {MAX_VALUE + 1} rows, as counts are limited to "
                f"{MAX_VALUE}; this one goes on past {grid.line(row)}.",
                "layout",
            )
    return np.array(rows, dtype=int)


def _holds_shares(cells: Grid, row: int, counted: int) -> bool:
    """Whether a row has percentages, or decimals that the row of counts above it lacks."""
    decimals = [bool(_DECIMALS.search(cells.words(k, limit=600))) for k in (row, counted)]
    line = cells.take([row])
    return bool(line.has(PERCENT).any() or line.fractional().any() or decimals == [True, False])


def _columns(frame: Frame, rows: Ints, remarks: Remarks) -> Ints:
    """The columns of cells and of totals, without remarks or other tables at the side."""
    grid = frame.grid
    label = grid.kind[frame.header]
    numbers = grid.take(slice(frame.header + 1, None)).columns_with(NUMERIC)
    columns: list[int] = []
    for column in range(frame.stub + 1, grid.width):
        if not numbers[column] and (column < frame.first or label[column] & (BLANK | TEXT)):
            continue
        name = grid.text(frame.header, column)
        cells = grid.take(rows, [column])
        shares = (cells.has(PERCENT) | cells.fractional()).any()
        if label[column] == PERCENT and not shares:
            remarks.warn("left-out", f"The column {quote(name)} was left out as percentages.")
            continue
        if columns and shares and label[column] in (BLANK, PERCENT):
            remarks.note("left-out", "Columns of percentages were left out.")
            continue
        if columns and (names.is_statistic(name) or name == "%"):
            remarks.note("left-out", f"The column {quote(name)} was left out.")
            continue
        apart = bool(columns) and grid.columns[column] > grid.columns[columns[-1]] + 1
        closed = len(columns) > 1 and label[columns[-1]] == TOTAL
        more = (label[column:] & NUMERIC).any() and grid.origin in ("aligned", "loose")
        if (closed and not more) or (
            apart and label[column] & (BLANK | TEXT) and column + 1 < grid.width
        ):
            remarks.warn(
                "left-out",
                f"The numbers to the right of the table, from column {grid.columns[column]} on, "
                "were left out.",
            )
            break
        columns.append(column)
    return np.array(columns, dtype=int)


def _unnamed_total(cells: Grid, labels: Grid) -> Bools:
    """Mark the last row, or the first, if it has no count for a label and sums the others."""
    marks, unnamed = np.zeros(cells.height, dtype=bool), labels.has(BLANK | TEXT | DASH)[:, 0]
    marks[-1] = unnamed[-1] and agreement(cells, fewest=1) > 0.5
    marks[0] |= unnamed[0] and agreement(cells.take(slice(None, None, -1))) > 0.5
    return marks
