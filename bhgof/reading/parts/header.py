"""A list in a grid: which way it runs, its names, and where its rows begin."""

import re

import numpy as np

from bhgof.data.clues import names, shapes, summaries
from bhgof.data.values import MAX_VALUE
from bhgof.reading import picks
from bhgof.reading.cells import ABSENT, BLANK, DATE, FILLED, NUMERIC, PAIR, TEXT, TOTAL, WORD
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.parts.columns import Columns
from bhgof.reading.parts.locate import Located, data_rows, locate
from bhgof.reading.wording import Remarks, quote, quoted

MAX_COLUMNS = 20_000
_NEARLY_A_SCORE = re.compile(r"\d ?[-–:] ?\S{0,2}|\S? ?[-–:] ?\d")


def list_of(found: Located, across: bool, options: ReadOptions) -> Columns:
    """The grid as a list with its variables in columns."""
    remarks = Remarks()
    if across:
        found = _turned(found, options, remarks)
    if found.grid.width > MAX_COLUMNS:
        raise ReadError(
            f"A list has at most {MAX_COLUMNS:,} columns; this one has {found.grid.width:,}. If "
            'each variable is a row, set the layout to "rows".',
            "layout",
        )
    header = None if options.header is False else find_header(found)
    if header is None and options.header is None and _has_numbers_for_names(found):
        header = found.top
    if header is None and not options.header:
        rows = _below_titles(found, options, remarks)
        return Columns(rows, [""] * found.grid.width, options, "", remarks)
    if header is not None and header < found.top and _is_like_data(found, found.top - 1):
        remarks.warn(
            "header",
            f"{quote(found.grid.words(found.top - 1))} in {found.grid.line(found.top - 1)} was "
            "taken for names. If it is an observation, correct its counts.",
        )
    header = found.top if header is None else header
    grid = _with_row_names(found, header, options, remarks)
    return Columns(*_split_header(grid, header, found.top), options, grid.line(header), remarks)


def find_header(found: Located) -> int | None:
    """The row that names the columns of numbers, if one does."""
    grid, top = found.grid, found.top
    start = grid.take(slice(top + 1), found.numeric)
    named = start.has(WORD | DATE).sum(axis=1)
    needed = min(2, start.width)
    if start.width > 2 and grid.origin == "aligned" and start.has(PAIR).any():
        needed = 1
    rows = [row for row in range(top - 1, max(top - 200, -1), -1) if named[row] >= needed]
    if rows:
        # Of two rows of names, the one that tells more columns apart: not a row of units.
        near = [row for row in rows[:2] if rows[0] - row <= 1]
        return max(near, key=lambda row: len(set(start.codes[row, start.has(WORD)[row]])))
    first, rest = start.value[top], found.body.value[1:]
    years = (first > MAX_VALUE) & ~(rest > MAX_VALUE).any(axis=0)
    if len(rest) and years.sum() >= 2 and ((first[years] > 1800) & (first[years] < 2200)).all():
        return top
    beside = grid.has(TEXT)[top] & found.numeric
    unlabelled_index = start.kind[top, :1] == BLANK
    if len(rest) and (beside.any() or unlabelled_index.any()):
        numbered = first[~np.isnan(first)]
        if start.width > 2 and shapes.consecutive(numbered, 0) and shapes.distinct(rest[:, 0]):
            return top
    return None


def _is_like_data(found: Located, row: int) -> bool:
    """Whether a row without counts has a garbled score, or the date or the text of later rows."""
    line, below = found.grid.take([row]), found.grid.take(slice(row + 1, row + 2000))
    scores = (line.text(0, j) for j in np.flatnonzero(below.columns_with(PAIR))[:20])
    if any(map(_NEARLY_A_SCORE.fullmatch, scores)):
        return True
    if not row or not found.grid.has(WORD)[row - 1, found.numeric].all():
        return False  # No other names stand above it.
    others = ~found.numeric & below.columns_with(TEXT | DATE)
    later = below.codes[data_rows(below)][:, others]
    known = line.has(DATE)[0] | (line.has(TEXT)[0] & np.isin(line.codes[0], later))
    return bool((known & others).any())


def _has_numbers_for_names(found: Located) -> bool:
    """Whether the names in a file's header are 0 and 1, as in a frame made from an array."""
    grid, first = found.grid, found.body.value[0]
    in_header = grid.headed and not (grid.transposed or found.top) and grid.height > 3 * grid.width
    return in_header and any(shapes.consecutive(first, start) for start in (0, 1))


def _below_titles(found: Located, options: ReadOptions, remarks: Remarks) -> Grid:
    """The rows of a list without names, including any before its first complete row."""
    above = found.grid.take(slice(found.top), found.numeric)
    if not above.width:
        return found.grid
    opens_with_number = above.has(NUMERIC)[:, 0] & (above.has(WORD).sum(axis=1) == 1)
    is_data = (above.rows_with(FILLED) & ~above.rows_with(WORD | DATE)) | opens_with_number
    if options.header is False:
        is_data |= ~above.rows_with(BLANK)
    last = int(np.flatnonzero(~is_data).max(initial=-1))
    if last >= 0 and above.rows_with(NUMERIC)[last]:
        remarks.warn(
            "left-out",
            f"{quote(found.grid.words(last))} in {above.line(last)} was left out as a title.",
        )
    return found.grid.take(slice(last + 1, None))


def _with_row_names(found: Located, header: int, options: ReadOptions, remarks: Remarks) -> Grid:
    """The grid with its header moved right, if that lacks a name for R's row names.

    A header that is one name short lacks either its first name or its last. The first column is
    taken to hold row names if its cells all differ, and the last column holds numbers or the chosen
    X and Y are counts only that way. A first name such as "id" speaks against that, unless the
    second column looks like ids too. In aligned text, names that stand over unsorted numbers stay
    there. Otherwise the last column lacks its name, with a warning. `delimited.with_corner` settles
    two plainer cases beforehand.
    """
    grid = found.grid
    body = grid.take(found.data & (np.arange(grid.height) > header))
    last = int(np.flatnonzero(grid.has(FILLED)[header]).max(initial=0))
    short = last + 2 == grid.width and grid.has(FILLED)[header, 0]
    if short and header and grid.has(FILLED)[header - 1].tolist() == [False] * (last + 1) + [True]:
        short = False  # pandas names the last column a line higher than those of the index.
    if not (short and body.height and body.has(FILLED)[:, [0, -1]].all()):
        return grid
    if len(np.unique(body.codes[:, 0])) < body.height:
        return grid
    if grid.origin == "aligned" and found.numeric[0] and not shapes.rising(body.value[:, 0]):
        return grid  # The names stand over their columns, as in pandas' value_counts.
    given = [grid.text(header, j) for j in range(last + 1)]
    named = [picks.lookup(pick, given) for pick in (options.x, options.y) if pick]
    asked = [j for j in named if j is not None]
    counts = found.numeric & ~(body.fractional() | (body.value > MAX_VALUE)).any(axis=0)
    only_so = not counts[asked].all() and counts[1:][asked].all()
    # A first name such as "id" fits the first column, unless the second looks like ids too.
    misfit = not names.is_label(given[0]) or shapes.are_ids(body.value[:, 1])
    if only_so or (found.numeric[-1] and misfit):
        return grid.shifted(header)
    if body.height > 4:  # Fewer rows may differ in their first cell by chance.
        remarks.warn(
            "header",
            f"The header in {grid.line(header)} has one name too few, and the last column was "
            "taken to lack it. If it is the first, as in R's write.table, every name stands one "
            'column too far left: put a name such as "id" before the others.',
        )
    return grid


def _split_header(grid: Grid, header: int, top: int) -> tuple[Grid, list[str]]:
    """The rows below the header, and the name of each column."""
    given = [grid.text(header, j) for j in range(grid.width)]
    start = header + 1
    # Names can take two lines, and units can follow them.
    while start < top and not grid.has(NUMERIC | PAIR | ABSENT & ~BLANK)[start].any():
        given = [name or grid.text(start, j) for j, name in enumerate(given)]
        start += 1
    if header and grid.kind[header - 1, 0] == BLANK:
        given = [name or grid.text(header - 1, j) for j, name in enumerate(given)]
    return grid.take(slice(start, None)), given


def directions(found: Located, options: ReadOptions) -> list[bool]:
    """Which ways a list may run: down the grid (False), or across it with each variable a row."""
    height, width = found.data.sum(), found.numeric.sum()
    if options.layout in ("rows", "table"):
        return [True] * (options.layout == "rows")
    if height < 2 or (width <= height and not _ends_in_counts(found)) or found.body.has(PAIR).any():
        return [False]
    stub = found.grid.take(found.data, [0])
    named, worded = stub.has(TEXT).all(), stub.has(WORD).all()
    titles = [stub.text(row, 0) if worded else f"row {row + 1}" for row in range(height)]
    if asked := [pick for pick in options.picks if not str(pick).isdecimal()]:
        return [any(picks.lookup(pick, titles) is not None for pick in asked)]
    headed = options.header or find_header(found) is not None
    if options.layout or (not named and (headed or height > 3)):
        return [False]
    if not headed:
        vectors = named and found.grid.origin == "loose"
        return [True, False] if width == height + 1 and not (vectors or options.picks) else [True]
    return [(height <= 3 and width > 4) or "x" in map(names.axis, titles)]


def _ends_in_counts(found: Located) -> bool:
    """Whether there are just three rows, and the last is called as frequencies are."""
    if found.top or found.data.sum() != 3:
        return False
    stub = found.grid.take(found.data, [0])
    return not stub.has(TOTAL).any() and names.frequency_weight(stub.text(2, 0), False) > 0


def _turned(found: Located, options: ReadOptions, remarks: Remarks) -> Located:
    if found.top:
        above = found.grid.take([found.top - 1], found.numeric)
        remarks.warnings += summaries.doubts(lambda j: above.text(0, j), above.width, named=False)
    grid = found.grid.take(found.data).trimmed()
    lengths = grid.has(NUMERIC | ABSENT & ~BLANK).sum(axis=1)
    if grid.origin == "loose" and lengths.min() < lengths.max():
        titles = [grid.text(row, 0) for row in range(min(grid.height, MAX_COLUMNS))]
        asked = {picks.lookup(pick, titles) for pick in options.picks}
        if len(asked) < 2 or None in asked or np.ptp(lengths[list(asked)]):
            short, long = int(lengths.argmin()), int(lengths.argmax())
            named = grid.height > 2 and grid.has(TEXT)[0, 0]
            way = f" Or choose two of {quoted(titles)}." if named else ""
            error = ReadError(
                f"The rows differ in length: {grid.line(long)} has {lengths[long]:,} values and "
                f"{grid.line(short)} has {lengths[short]:,}. Write NA for a missing value.{way}"
            )
            if named:
                error.option, error.asks, error.columns = "x", len(asked) < 2, tuple(titles)
            raise error
        grid = grid.take(lengths == lengths[asked.pop()]).trimmed()
    return locate(grid.transpose(), remarks)
