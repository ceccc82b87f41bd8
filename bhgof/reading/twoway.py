"""Two-way tables, with labels or without."""

import re

import numpy as np

from bhgof.arrays import Bools, Ints
from bhgof.reading import checks, console, names, shapes
from bhgof.reading.cells import (
    ABSENT,
    BLANK,
    DASH,
    ELLIPSIS,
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
from bhgof.reading.labels import Frame, one_sided_labels
from bhgof.reading.locate import Located
from bhgof.reading.options import ReadError, Reading, ReadOptions
from bhgof.reading.wording import Remarks, listing, plural, quote
from bhgof.table import MAX_N, MAX_VALUE, CountTable


def read_labelled(frame: Frame, options: ReadOptions, remarks: Remarks) -> Reading:
    grid = frame.grid
    rows, columns = _rows(frame, remarks), _columns(frame, remarks)
    if not len(rows) or not len(columns):
        raise ReadError(f"The two-way table that starts in {grid.line(frame.header)} has no cells.")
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

    down, across = down.take(is_row), across.take(is_column)
    x, y = _labels(down, "row", options, remarks), _labels(across, "column", options, remarks)
    counts = _counts(cells.take(is_row, is_column), remarks)
    _check_percentages(grid, frame.header, cells.take(is_row, is_column), remarks)
    axes = _Axes(frame.names(), options)
    _check_totals(cells, is_row, is_column, counts, (x, y), axes, remarks)

    known = np.outer(~down.has(MISSING), ~across.has(MISSING))
    if dropped := int(counts[~known].sum()):
        remarks.warnings.append(f"Dropped {plural(dropped, 'observation')} with a missing value.")
    if grid.kind[frame.header, frame.stub] == NUMBER and options.header is None:
        remarks.warnings.append(
            "The first row and the first column count up from 0 and were taken for labels. If "
            "they hold frequencies, say that the table has no header."
        )
    if x.min() > 0 and y.min() > 0:
        remarks.warnings.append(
            "Neither axis has the label 0. The labels were taken as the counts themselves; if "
            "they only number the rows and columns, relabel them from 0."
        )
    remarks.notes.append(f"Read as a two-way table. {axes.describe()}")
    return Reading(table=axes.table(x, y, counts * known), layout="table", header=True)


def read_bare(found: Located, options: ReadOptions, remarks: Remarks) -> Reading:
    """A table with labels on at most one axis; the other counts from 0."""
    cells = found.matrix
    if found.top and cells.width > 2 and shapes.consecutive(cells.value[:, 0], 1):
        heads = found.grid.take([found.top - 1], np.isin(found.grid.columns, cells.columns))
        if heads.has(TEXT)[0, 1:].all() and heads.has(BLANK)[0, 0]:
            remarks.notes.append("The first column numbers the rows and was left out.")
            cells = cells.take(columns=slice(1, None))
    if not cells.width or max(cells.codes.shape) > MAX_VALUE + 3:
        raise ReadError(
            f"A two-way table has 1 to {MAX_VALUE + 1} rows and columns of numbers; these data "
            f"have {cells.height:,} by {cells.width:,}.",
            "layout",
        )
    labelled = (False, False) if options.header is False else one_sided_labels(cells)
    cells = cells.take(slice(int(labelled[1]), None), slice(int(labelled[0]), None))
    if any(labelled):
        remarks.warnings.append(
            f"The first {'column' if labelled[0] else 'row'} counts up from 0 and was taken for "
            "labels. If it holds frequencies, say that the table has no header."
        )

    is_row, is_column = np.ones(cells.height, dtype=bool), np.ones(cells.width, dtype=bool)
    by_row, by_column = _agreement(cells), _agreement(cells.transpose())
    both = min(by_row, by_column) > 0.5
    is_row[-1] = not (both or (by_row == 1 and cells.width > 2))
    is_column[-1] = not (both or (by_column == 1 and cells.height > 2))
    if not (is_row[-1] and is_column[-1]):
        last = [side for side, kept in (("row", is_row), ("column", is_column)) if not kept[-1]]
        remarks.warnings.append(
            f"The last {' and the last '.join(last)} matched the sums of the others and counted "
            "as totals. If that is wrong, label the rows and columns."
        )
    inner = cells.take(is_row, is_column)
    counts = _counts(inner, remarks)
    _check_percentages(found.grid, found.top, inner, remarks)
    x, y = _positions(inner, remarks), _positions(inner.transpose(), remarks)
    axes = _Axes(("", ""), options)
    _check_totals(cells, is_row, is_column, counts, (x, y), axes, remarks)
    remarks.notes.append(f"Read as a two-way table that starts at 0, 0. {axes.describe()}")
    return Reading(table=axes.table(x, y, counts), layout="table", header=any(labelled))


class _Axes:
    """Which axis is X, and what each is called."""

    def __init__(self, given: tuple[str, str], options: ReadOptions) -> None:
        down, across = map(names.axis, given)
        self.turned = down != across and (down == "y" or across == "x")
        for position, wanted in enumerate((options.x, options.y)):
            if wanted is not None:
                shown = [given[0] or "rows", given[1] or "columns"]
                self.turned = names.pick(wanted, shown, "axis", "x") != position
        default = "YX" if self.turned else "XY"
        self.names = (given[0] or default[0], given[1] or default[1])
        self.turned ^= options.swap
        self.letters = "YX" if self.turned else "XY"
        self.given = given
        if not any(given):
            self.names = (self.letters[0], self.letters[1])

    def describe(self) -> str:
        down, across = (
            f"{letter} ({quote(name)})" if name and name.upper() != letter else letter
            for letter, name in zip(self.letters, self.given, strict=True)
        )
        return f"Its rows are {down} and its columns {across}."

    def table(self, down: Ints, across: Ints, counts: Ints) -> CountTable:
        i, j = np.indices(counts.shape).reshape(2, -1)
        table = CountTable.from_pairs(down[i], across[j], counts.ravel(), names=self.names)
        return table.swapped() if self.turned else table


def _rows(frame: Frame, remarks: Remarks) -> Ints:
    """The rows of cells and of totals, up to where the table ends."""
    grid = frame.grid
    cells = grid.take(columns=slice(frame.first, None))
    numbers = cells.rows_with(NUMERIC)
    shares = cells.rows_with(PERCENT) | cells.fractional().any(axis=1)
    rows: list[int] = []
    closed = False
    for row in range(frame.header + 1, grid.height):
        label = int(grid.kind[row, frame.stub])
        if not numbers[row] and not label & (NUMERIC | PAIR):
            continue
        margin = grid.take([row], slice(frame.first))
        if rows and label == BLANK and (shares[row] or "xpected" in margin.words(0)):
            remarks.notes.append("Rows of percentages or expected values were left out.")
            continue
        apart = bool(rows) and grid.rows[row] > grid.rows[rows[-1]] + 1
        is_total = bool(margin.has(TOTAL).any())
        is_note = label == TEXT and names.is_summary(grid.text(row, frame.stub))
        unlike = not label & (NUMERIC | PAIR | MISSING) and not is_total
        repeated = np.array_equal(cells.codes[row], cells.codes[frame.header]) and unlike
        wordy = cells.has(TEXT)[row].any() or cells.has(NUMERIC)[row].sum() < 2
        if closed or repeated or (rows and unlike and (is_note or (apart and wordy))):
            if cells.has(NUMBER)[row:].sum(axis=1).max() >= 2:
                remarks.warnings.append(
                    f"The table ends before {grid.line(row)}; the numbers from there on were left "
                    "out."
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


def _columns(frame: Frame, remarks: Remarks) -> Ints:
    """The columns of cells and of totals, without remarks or other tables at the side."""
    grid = frame.grid
    label = grid.kind[frame.header]
    numbers = grid.take(slice(frame.header + 1, None)).columns_with(NUMERIC)
    columns: list[int] = []
    for column in range(frame.stub + 1, grid.width):
        if not numbers[column] and (column < frame.first or label[column] & (BLANK | TEXT)):
            continue
        name = grid.text(frame.header, column)
        if columns and (names.is_statistic(name) or name == "%"):
            remarks.notes.append(f"The column {quote(name)} was left out.")
            continue
        apart = bool(columns) and grid.columns[column] > grid.columns[columns[-1]] + 1
        closed = len(columns) > 1 and label[columns[-1]] == TOTAL
        more = (label[column:] & NUMERIC).any() and grid.origin in ("aligned", "loose")
        if (closed and not more) or (
            apart and label[column] & (BLANK | TEXT) and column + 1 < grid.width
        ):
            remarks.warnings.append(
                f"The numbers to the right of the table, from column {grid.columns[column]} on, "
                "were left out."
            )
            break
        columns.append(column)
    return np.array(columns, dtype=int)


def _unnamed_total(cells: Grid, labels: Grid) -> Bools:
    """Mark the last row if it has no count for a label and holds the sums of the others."""
    marks = np.zeros(cells.height, dtype=bool)
    marks[-1] = labels.has(BLANK | TEXT | DASH)[-1, 0] and _agreement(cells, fewest=1) > 0.5
    return marks


def _agreement(cells: Grid, fewest: int = 2) -> float:
    """The share of the columns in which the last row is the sum of the rest."""
    if cells.height <= fewest:
        return 0
    numbers = np.nan_to_num(cells.value).clip(0, MAX_N)
    used = numbers.any(axis=0)
    return float((numbers[:-1].sum(axis=0) == numbers[-1])[used].mean()) if used.any() else 0


def _labels(labels: Grid, side: str, options: ReadOptions, remarks: Remarks) -> Ints:
    if not labels.height:
        raise ReadError(f"The two-way table has no {side} besides its totals.")
    if (gaps := labels.has(ELLIPSIS)[:, 0]).any():
        raise console.cut_short(labels.line(int(gaps.argmax())))
    if (blank := labels.has(BLANK | DASH)[:, 0]).any():
        raise ReadError(
            f"The two-way table has numbers without a {side} label in "
            f"{labels.line(int(blank.argmax()))}, and they are not its totals.",
            "layout",
        )
    values = checks.values(labels, options, remarks)[:, 0]
    seen = set()
    for index in np.flatnonzero(~labels.has(MISSING)[:, 0]).tolist():
        if values[index] in seen:
            raise ReadError(
                f"The {side} label {labels.cite(index, 0)} comes twice. Keep one two-way table, "
                "or set the layout if this is a list.",
                "layout",
            )
        seen.add(values[index])
    return values


def _counts(cells: Grid, remarks: Remarks) -> Ints:
    if (gaps := cells.has(ELLIPSIS)).any():
        raise console.cut_short(cells.line(int(gaps.any(axis=1).argmax())))
    counts = checks.frequencies(cells, remarks)
    if (missing := cells.has(MISSING)).any():
        remarks.warnings.append(
            f"Cells marked as missing, such as {cells.cite(*np.argwhere(missing)[0])}, were read "
            "as 0."
        )
    if cells.origin == "loose" and (short := cells.rows_with(BLANK)).any():
        remarks.warnings.append(
            f"Some rows are short, first in {cells.line(int(short.argmax()))}, and the columns "
            "are not aligned. The gaps were taken as zeros at the ends of the rows; write them "
            "out if they belong elsewhere."
        )
    elif cells.has(BLANK | DASH).any():
        remarks.notes.append("Blank cells and dashes were read as 0.")
    return counts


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


def _check_percentages(grid: Grid, header: int, cells: Grid, remarks: Remarks) -> None:
    """Rounded percentages pass for counts, but for their heading and their sums."""
    for side, axis in (("row", 1), ("column", 0)):
        sums = np.nansum(cells.value, axis=axis)
        if len(sums) > 1 and (abs(sums - 100) <= 1).all():
            remarks.warnings.append(
                f"Every {side} adds up to about 100. If the cells are percentages, the test does "
                "not apply: it needs the number of observations in each cell."
            )
    for row in range(max(header - 3, 0), header + 1):
        heading = grid.words(row)
        if re.search(r"%|per ?cent|porcent", heading, re.I) and checks.are_shares(cells):
            raise ReadError(
                f"The cells add up to 100 under the heading {quote(heading)} in {grid.line(row)}, "
                "so they look like percentages. The test needs the number of observations in each "
                "cell; if that is what they are, remove the heading."
            )


def _check_totals(
    cells: Grid,
    is_row: Bools,
    is_column: Bools,
    counts: Ints,
    labels: tuple[Ints, Ints],
    axes: _Axes,
    remarks: Remarks,
) -> None:
    sides = (
        (cells.take(is_row, ~is_column), counts.sum(axis=1), "row"),
        (cells.take(~is_row, is_column).transpose(), counts.sum(axis=0), "column"),
    )
    faults: list[str] = []
    places: list[list[str]] = []
    for (printed, sums, side), values, letter in zip(sides, labels, axes.letters, strict=True):
        wrong = np.flatnonzero(_differs(printed, sums)).tolist()
        places.append([f"{letter}={values[i]}" for i in wrong])
        faults += [
            f"the {side} {place} adds up to {sums[i]:,}, not {printed.text(i, -1)}"
            for i, place in zip(wrong, places[-1], strict=True)
        ]
    grand = cells.take(~is_row, ~is_column).take(slice(-1, None))
    if grand.height and _differs(grand, counts.sum(keepdims=True)[0]).any():
        faults.append(f"the whole table adds up to {counts.sum():,}, not {grand.text(0, -1)}")
    if faults:
        crossing = sorted(places[0] + places[1]) if len(places[0]) == len(places[1]) == 1 else []
        hint = f" Check the cell {', '.join(crossing)}." if crossing else ""
        remarks.warnings.append(
            f"The printed totals disagree with the cells: {listing(faults, 8)}.{hint} The cells "
            "were used."
        )
    elif cells.has(FILLED)[~is_row].any() or cells.has(FILLED)[:, ~is_column].any():
        remarks.notes.append("The printed totals agree with the cells.")


def _differs(printed: Grid, sums: Ints) -> Bools:
    if not printed.width:
        return np.zeros(len(sums), dtype=bool)
    return ~printed.has(ABSENT)[:, -1] & (printed.value[:, -1] != sums)
