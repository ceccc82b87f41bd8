"""Finding the table among titles and notes."""

from dataclasses import dataclass

from bhgof.base.arrays import Bools
from bhgof.base.lazy import lazy
from bhgof.reading import shortened
from bhgof.reading.cells import DASH, DATE, ELLIPSIS, FILLED, MISSING, NUMERIC, PAIR, TEXT, WORD
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError
from bhgof.reading.wording import Remarks, quote

DATES_FOR_SCORES = (
    "Spreadsheets turn scores such as 2-1 into dates: format the column as text and enter them "
    "again, or use two columns."
)
_LONGEST_PREAMBLE = 30


@dataclass(frozen=True)
class Located:
    """A grid with the rows that hold data, the first of them, and the columns of numbers."""

    grid: Grid
    data: Bools
    top: int
    numeric: Bools

    @lazy
    def body(self) -> Grid:
        """The numbers alone, from the first row of data to the last."""
        last = self.grid.height - int(self.data[::-1].argmax())
        return self.grid.take(slice(self.top, last), self.numeric)

    @lazy
    def matrix(self) -> Grid:
        """The body with the rows next to it that hold one number only, as a sparse table has."""
        grid = self.grid
        lone = grid.rows_with(NUMERIC | DASH) & ~grid.rows_with(WORD | DATE)
        lone |= grid.has(MISSING).all(axis=1)
        first, last = self.top, grid.height - int(self.data[::-1].argmax())
        while first and lone[first - 1] and grid.rows[first] - grid.rows[first - 1] == 1:
            first -= 1
        while last < grid.height and lone[last]:
            last += 1
        rows = grid.take(slice(first, last))
        return rows.take(
            columns=self.numeric | ~rows.columns_with(WORD | DATE) & rows.columns_with(FILLED)
        )


def data_rows(grid: Grid) -> Bools:
    return (grid.has(NUMERIC).sum(axis=1) >= 2) | grid.rows_with(PAIR)


def locate(grid: Grid, remarks: Remarks) -> Located:
    data = data_rows(grid)
    if not data.any():
        raise _no_table(grid)
    top = int(data.argmax())
    if grid.has(ELLIPSIS).any():
        gaps = ~grid.rows_with(FILLED & ~ELLIPSIS)
        if gaps[top:].any():
            raise shortened.cut_short(grid.line(top + int(gaps[top:].argmax())))
    numeric = _numeric_columns(grid.take(data))
    if (header := _header_after_preamble(grid, data, numeric)) is not None:
        remarks.warn(
            "left-out",
            f"The numbers above the header in {grid.line(header)} were left out as a preamble.",
        )
        return locate(grid.take(slice(header, None)).trimmed(), remarks)
    return Located(grid, data, top, numeric)


def _numeric_columns(rows: Grid) -> Bools:
    numbers = rows.has(NUMERIC | PAIR).sum(axis=0)
    return (numbers > 0) & (numbers >= rows.has(TEXT | DATE).sum(axis=0))


def _header_after_preamble(grid: Grid, data: Bools, numeric: Bools) -> int | None:
    """The first row of names, if a few rows with numbers precede it and more follow."""
    start = grid.take(slice(_LONGEST_PREAMBLE), numeric)
    named = start.has(WORD).sum(axis=1) >= max(2, 0.6 * start.width)
    header = int(named.argmax())
    before = int(data[:header].sum())
    return header if named.any() and 0 < before <= 3 and data[header:].sum() > 2 * before else None


def _no_table(grid: Grid) -> ReadError:
    if not grid.height:
        return ReadError("There are no data: the table is empty.")
    message = (
        "No table of counts was found: no row holds two numbers, or a pair such as 2-1. "
        f"The data begin with {quote(grid.words(0))}"
    )
    if grid.height > 1:
        message += f" and {quote(grid.words(1))}"
    if 2 * grid.rows_with(DATE).sum() > grid.rows_with(FILLED).sum():
        return ReadError(f"{message}. {DATES_FOR_SCORES}")
    return ReadError(f"{message}.")
