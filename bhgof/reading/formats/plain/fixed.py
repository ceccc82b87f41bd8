"""A printed data frame, cut by position, since its names and its text cells may hold spaces.

Only what a program lined up is cut so. One row out of line leaves the text to `aligned`.
"""

import re
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from bhgof.reading.cells import ABSENT, NUMERIC, PAIR, WORD, holds_data, kind_of

Span = tuple[int, int]

# After reset_index, pandas calls the column of a series 0.
_UNNAMED_SERIES = re.compile(r"  0$")


class _Piece(NamedTuple):
    """A stretch between two gaps that run through every line: a column, or a word of one."""

    start: int
    end: int
    name: str
    cells: list[str]
    counted: bool

    @property
    def is_column(self) -> bool:
        return bool(self.name.strip() and any(map(str.strip, self.cells)))

    def is_flush(self, edge: int) -> bool:
        return self.name[edge] != " " and any(cell[edge] != " " for cell in self.cells)


def spans(lines: list[str], whole: re.Pattern[str]) -> list[Span]:
    """Where the columns are, if the first line names them and gaps run through all lines.

    No cut goes through a match of `whole`.
    """
    if not 3 <= len(lines) <= 50_000 or max(map(len, lines)) > 5000:
        return []
    words = _UNNAMED_SERIES.sub("", lines[0]).split()
    if 2 * sum(bool(kind_of(word) & WORD) for word in words) < len(words):
        return []
    pieces = _pieces(lines, whole)
    columns = [piece for piece in pieces if piece.is_column]
    all_left = all(column.is_flush(0) for column in columns)
    all_left &= all(first.is_column for first in [p for p in pieces if p.name.strip()][:1])
    found: dict[int, Span] = {}
    for i, piece in enumerate(pieces):
        row_names = not i and not piece.name.strip()
        owner = i if piece.is_column or row_names else _owner(pieces, i, all_left)
        if owner is None:
            return []
        found[owner] = (found.get(owner, piece)[0], piece.end)
    cuts = list(found.values())
    given = [lines[0][start:end].strip() for start, end in cuts]
    unnamed_series = given[3:] == ["0"]
    if any(kind_of(name) & (NUMERIC | PAIR) for name in given[: len(given) - unnamed_series]):
        return []
    # Words make one name only in a header that is lined up, not in one that fits by chance.
    if " " in "".join(given) and not all(c.is_flush(0) or c.is_flush(-1) for c in columns):
        return []
    apart = all(a[1] < b[0] for a, b in pairwise(cuts))
    return (
        cuts
        if apart and _are_in_line(_sample(lines)[1:], dict(zip(cuts, given, strict=True)))
        else []
    )


def among_notes(lines: list[str], whole: re.Pattern[str]) -> tuple[list[Span], range]:
    """The columns and the lines of a frame, which may stand between a title and a note."""
    if cuts := spans(lines, whole):
        return cuts, range(len(lines))
    top = next((i for i, line in enumerate(lines[:6]) if holds_data(line.split())), 0) - 1
    below = next((i for i, line in enumerate(lines[:-6:-1]) if holds_data(line.split())), 0)
    end = len(lines) - below
    notes = lines[:top] + lines[end:]
    if top < 0 or not notes or any("  " in note.strip() for note in notes):
        return [], range(0)
    cuts = spans(lines[top:end], whole)
    spaced = any(
        " " in line[slice(*cut)].strip() for line in _sample(lines[top:end]) for cut in cuts
    )
    return (cuts, range(top, end)) if spaced else ([], range(0))


def indented(lines: list[str], whole: re.Pattern[str]) -> str:
    """The first line, with the indent that it loses if a printout is copied from its first word."""
    header, ends = lines[0], {len(line) for line in lines[1:]}
    if not header[:1].strip() or len(ends) != 1 or max(ends) <= len(header) or "  " not in lines[1]:
        return header
    moved = header.rjust(max(ends))
    cuts = spans([moved, *lines[1:]], whole)
    named = [(start, end) for start, end in cuts if moved[start:end].strip()]
    numbers = [cut for cut in named if _are_numbers([line[slice(*cut)] for line in lines[1:99]])]
    flush = any(
        all(moved[k] != " " and any(line[k] != " " for line in lines[1:]) for k in edges)
        for edges in ([start for start, _ in numbers], [end - 1 for _, end in numbers])
    )
    index = cuts == named or len({line[: cuts[0][1]] for line in lines[1:]}) == len(lines) - 1
    return moved if numbers and flush and index else header


def _pieces(lines: list[str], whole: re.Pattern[str]) -> list[_Piece]:
    width = max(map(len, lines))
    inked = np.zeros(width, dtype=bool)
    for start in range(0, len(lines), 1000):
        block = np.array(lines[start : start + 1000], f"U{width}").view(np.uint32)
        inked |= (block.reshape(-1, width) > ord(" ")).any(axis=0)
    # A tibble puts a name with a space in it between backticks.
    for cell in chain(re.finditer("`[^`]+`", lines[0]), *map(whole.finditer, {*lines[1:]})):
        inked[cell.start() : cell.end()] = True
    sample = [line.ljust(width) for line in _sample(lines)]
    found = []
    for stretch in re.finditer(b"\1+", inked.tobytes()):
        name, *cells = (line[stretch.start() : stretch.end()] for line in sample)
        found.append(_Piece(*stretch.span(), name, cells, _are_numbers(cells)))
    return found


def _owner(pieces: list[_Piece], i: int, all_left: bool) -> int | None:
    """The column that a word belongs to: one that it reaches across single spaces."""
    reached = []
    for step in (-1, 1):
        j = i
        while 0 <= j + step < len(pieces) and not pieces[j].is_column:
            if pieces[max(j, j + step)].start - pieces[min(j, j + step)].end > 1:
                break
            j += step
        if pieces[j].is_column and (pieces[i].name.strip() or not pieces[j].counted):
            reached.append(j)
    if not reached:
        return None
    return reached[-1 if pieces[reached[-1]].is_flush(-1) and not all_left else 0]


def _are_in_line(lines: list[str], columns: dict[Span, str]) -> bool:
    """Whether every column is straight, and no note has closed a gap or stands among numbers."""
    rows = [line for line in lines if holds_data(line.split())]
    counted, complete = not rows, len({len(line.split()) for line in rows}) == 1
    for (start, end), name in columns.items():
        cells = [line[start:end] for line in rows or lines]
        if _are_numbers(cells):
            counted = True
            slipped = complete and len({bool(cell.strip()) for cell in cells}) > 1
            if slipped or not _are_numbers([line[start:end] for line in lines]):
                return False
        elif _are_several(name, cells):
            return False
        if not _is_straight([cell for cell in cells if cell.strip()]):
            return False
    return counted


def _are_several(name: str, cells: list[str]) -> bool:
    """Whether what passes for a column of text is several columns."""
    if 2 * sum(bool(re.search(r"\S  +\S|^ *[-\d.]+ [-\d]", cell)) for cell in cells) > len(cells):
        return True
    parts = [cell.split() for cell in cells]
    return " " in name and all(holds_data(p) or (p[1:] and _are_numbers(p[-1:])) for p in parts)


def _is_straight(cells: list[str]) -> bool:
    """Whether cells share their start, their end, their middle or their decimal point."""
    places = [(len(cell) - len(cell.lstrip()), len(cell.rstrip())) for cell in cells]
    points = {found.end() for cell in cells if (found := re.match(r" *-?\d+", cell))}
    middles = [start + end for start, end in places] or [0]
    return (
        any(len({*edge}) == 1 for edge in zip(*places, strict=True))
        or max(middles) - min(middles) <= 1
        or (len(points) == 1 and _are_numbers(cells))
    )


def _sample(lines: list[str]) -> list[str]:
    return lines[:300] + lines[300:][-50:]


def _are_numbers(cells: list[str]) -> bool:
    return all(kind_of(cell.strip()) & (NUMERIC | PAIR | ABSENT) for cell in {*cells})
