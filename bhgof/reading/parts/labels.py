"""Finding the labels and the axis names of a two-way table."""

import re
from dataclasses import dataclass

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.data.clues import names, shapes
from bhgof.data.values import MAX_N, MAX_VALUE
from bhgof.reading.cells import (
    BLANK,
    DATE,
    FILLED,
    GROUPED,
    MISSING,
    NUMBER,
    NUMERIC,
    OPEN,
    PAIR,
    PERCENT,
    TEXT,
    WORD,
)
from bhgof.reading.grid import Grid
from bhgof.reading.parts.locate import Located

_LABEL = NUMBER | OPEN
_CORNER = re.compile(r"\s*(?:\\+|/|\|| by | vs\.? |(?<=^[XxYy]) (?=[XxYy]$))\s*")
# As SAS, gretl and Minitab head a table.
_TITLE = re.compile(
    r"(?:Table (?:\d+ )?of|tabulation of|Rows:) (\S+) (?:by|\(rows\) against|Columns:) (\S+)"
)


@dataclass(frozen=True)
class Frame:
    """Where the labels are: those of the columns in row `header` from column `first` on, and
    those of the rows in column `stub`."""

    grid: Grid
    header: int
    stub: int
    first: int

    def names(self) -> tuple[str, str]:
        """What the rows and the columns are called; empty where the table does not say."""
        grid, header = self.grid, self.header
        filled = grid.take(slice(header + 1, None), slice(self.stub + 1, self.first + 1))
        corner = grid.words(header, slice(self.stub + 1 + filled.columns_with(NUMERIC).argmax()))
        for row in range(max(header - 8, 0), header):
            if title := _TITLE.search(grid.words(row, limit=200)):
                return title[1], title[2]
        if len(both := _CORNER.split(corner)) == 2:
            return both[0], both[1]
        margin = grid.take(slice(header + 1, None), slice(self.stub + 1))
        alone = ~grid.rows_with(NUMERIC)[header + 1 :]
        labelled = margin.has(_LABEL)[:, -1]
        before_end = np.arange(margin.height) <= np.flatnonzero(labelled).max(initial=0)
        found = np.argwhere(margin.has(TEXT) & ((alone | labelled) & before_end)[:, None])
        found = found[found[:, 0] == found[0, 0]] if len(found) else found
        side = margin.text(*found[-1]) if len(found) else ""
        if (labelled & margin.rows_with(TEXT)).sum() > 1 and not alone[found[0, 0]]:
            # Words beside several labels are the values of a third variable.
            side, corner = "", grid.text(header, self.stub)
        above = ""
        if header and grid.rows[header] - grid.rows[header - 1] <= 2:
            top = grid.take([header - 1], grid.has(TEXT)[header - 1])
            over = top.take(columns=top.columns > grid.columns[self.stub]).words(0)
            beside = top.take(columns=top.columns <= grid.columns[self.stub]).words(0)
            beside = "" if beside == corner else beside  # The corner may span both rows.
            if over and beside and not (side or corner) and top.width == 2:
                side, beside = beside, ""
            above = beside if not over and names.axis(beside) else "" if beside else over
        if side and corner:
            return side, corner
        return side or corner, above


def find_frame(found: Located, insist: bool = False) -> Frame | None:
    """The labels, if the first row of numbers and a column below it look like labels."""
    grid, header = found.grid, found.top
    below = grid.take(slice(header + 1, header + 2 * MAX_VALUE))
    if not below.has(NUMERIC).any() or grid.width > 4 * MAX_VALUE:
        return None
    stub = int(below.columns_with(NUMERIC | PAIR).argmax())
    first = int(grid.has(NUMERIC | PAIR)[header].argmax())
    # Between the labels and the cells there may be further labels, or the totals.
    summed = [*np.flatnonzero(grid.kind[header] & _LABEL), first - 1]
    inner = first > stub + 1 and agreement(below.take(columns=summed).transpose()) <= 0.5
    if inner and below.has(BLANK)[below.rows_with(NUMERIC), stub].any():
        # The outer of two columns of labels is a third variable.
        stub = int(np.flatnonzero(below.columns_with(NUMERIC | PAIR)[:first])[-1])
    elif inner and first == stub + 2 and grid.kind[header, stub + 1] == TEXT:
        # Row numbers may stand before a named column of labels.
        numbers, labels = below.value[below.has(_LABEL)[:, stub + 1], stub : stub + 2].T
        unsorted = (labels <= 1).any() and (grid.value[header] == 0).any()
        stub += int(shapes.is_index(numbers, 2) and (unsorted or shapes.rising(labels)))
    if grid.kind[header, stub] == DATE and below.has(PAIR)[:, stub].any():
        return None  # Of the times of day in a list, 18:45 passes for a pair and 15:00 does not.
    edges = below.take(columns=[stub]), grid.take([header]).transpose()
    if first > stub and all(edge.has(NUMERIC | PAIR).sum() > 1 for edge in edges):
        grouped = [edge.has(GROUPED).any() or are_grouped(edge) for edge in edges]
        if grouped[1] or (grouped[0] and shapes.rising(edges[1].value[edges[1].has(_LABEL)])):
            return Frame(grid, header, stub, first)
    of_shares = below.rows_with(PERCENT) & (below.has(NUMBER).sum(axis=1) == 1)
    down = below.value[below.has(_LABEL)[:, stub] & (~of_shares | of_shares.all()), stub]
    across = grid.value[header, grid.has(_LABEL)[header]]
    if not len(down) or len(across) < 2 or np.median(across) > MAX_VALUE:
        return None

    if first > stub:
        # If both sides count up, words above are a title that happens to fit, and no names.
        count_up = all(len(side) > 2 and shapes.consecutive(side[:3], 0) for side in (down, across))
        above = grid.has(WORD)[header - 1] & (header > 0 and not count_up)
        no_corner = grid.kind[header, stub] & (BLANK | MISSING) or not shapes.distinct(down)
        in_a_list = (above[found.numeric].all() and no_corner) or (
            above[grid.has(_LABEL)[header]].all() and not shapes.rising(across)
        )
        repeats = 2 * len(np.unique(down)) < len(down) or not (
            shapes.distinct(across) or (len(down) > 1 and shapes.distinct(down))
        )
        if grid.kind[header, stub] == MISSING or in_a_list or repeats:
            orderly = len(across) > 2 and shapes.consecutive(across, 0) and not in_a_list
            return Frame(grid, header, stub, first) if insist or orderly else None
        return Frame(grid, header, stub, first)
    if first < stub:
        return None

    last = int(np.flatnonzero(grid.has(FILLED)[header])[-1])
    longer = last + 1 < grid.width and below.has(FILLED)[:, last + 1].any()
    ordered = shapes.rising(across) and shapes.rising(down)
    full = longer and below.has(FILLED)[below.has(_LABEL)[:, stub], last + 1].all()
    unordered = full and grid.origin != "aligned" and min(len(down), len(across)) > 2
    if longer and (insist or ordered or (unordered and all(map(shapes.distinct, (down, across))))):
        return Frame(grid.shifted(header, stub), header, stub, stub + 1)
    numbered = len(across) > 3 and len(down) > (1 if across[0] == 0 else 2)
    if insist or (numbered and all(map(_counts_up, (across[1:], down)))):
        return Frame(grid, header, stub, stub + 1) if stub + 1 < grid.width else None
    return None


def _counts_up(labels: Floats) -> bool:
    """From 0, though rare values may be skipped."""
    return shapes.consecutive(labels[:3], 0) and shapes.rising(labels)


def agreement(cells: Grid, fewest: int = 2) -> float:
    """The share of the columns in which the last row is the sum of the rest."""
    if cells.height <= fewest:
        return 0
    numbers = np.nan_to_num(cells.value).clip(0, MAX_N)
    used = numbers.any(axis=0)
    return float((numbers[:-1].sum(axis=0) == numbers[-1])[used].mean()) if used.any() else 0


def are_grouped(cells: Grid) -> bool:
    """Whether cells such as "2-3" and "4-6" are classes that follow one another, not scores."""
    words = cells.vocabulary
    codes = np.unique(cells.codes[cells.has(PAIR)])
    if not len(codes):
        return False
    low, high = np.unique([words.value[codes], words.second[codes]], axis=1)
    plain = cells.has(NUMBER | OPEN).any() or len(low) > 1
    return bool(plain and (low < high).all() and (low[1:] == high[:-1] + 1).all())


def one_sided_labels(cells: Grid) -> tuple[bool, bool]:
    """Whether the first column alone, or the first row alone, counts up from 0."""
    down, across = (
        len(lines) > 2 and len(lines[0]) > 1 and _counts_up(lines[0])
        for lines in (cells.value.T, cells.value)
    )
    return down and not across, across and not down
