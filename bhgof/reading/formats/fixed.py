"""A printed data frame, cut by position, since its names and its text cells may hold spaces."""

import re
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from bhgof.reading.cells import ABSENT, NUMERIC, PAIR, WORD, holds_data, kind_of

Span = tuple[int, int]

_TWO_NUMBERS = re.compile(r"(?:^| )\d+ +\d+$")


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
    if not 3 <= len(lines) <= 50_000 or max(map(len, lines)) > 5000 or not _is_header(lines[0]):
        return []
    pieces = _pieces(lines, whole)
    columns = [piece for piece in pieces if piece.is_column]
    rows = [i for i, line in enumerate(_sample(lines)[1:]) if holds_data(line.split())]
    if not columns or any(_is_disturbed(piece, pieces, rows) for piece in pieces):
        return []
    all_left = all(column.is_flush(0) for column in columns)
    found: dict[int, Span] = {}
    for i, piece in enumerate(pieces):
        row_names = not i and not piece.name.strip()
        owner = i if piece.is_column or row_names else _owner(pieces, i, all_left)
        if owner is None:
            return []
        found[owner] = (found.get(owner, piece)[0], piece.end)
    cuts = list(found.values())
    given = [lines[0][start:end].strip() for start, end in cuts]
    if any(kind_of(name) & (NUMERIC | PAIR) for name in given):
        return []
    # Words make one name only in a header that a program lined up, not in one that fits by chance.
    lined_up = all(column.is_flush(0) or column.is_flush(-1) for column in columns)
    apart = all(a[1] < b[0] for a, b in pairwise(cuts))
    return cuts if apart and (lined_up or " " not in "".join(given)) else []


def _is_header(line: str) -> bool:
    words = line.split()
    return 2 * sum(bool(kind_of(word) & WORD) for word in words) >= len(words)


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


def _sample(lines: list[str]) -> list[str]:
    return lines[:300] + lines[300:][-50:]


def _are_numbers(cells: list[str]) -> bool:
    return all(kind_of(cell.strip()) & (NUMERIC | PAIR | ABSENT) for cell in {*cells})


def _is_disturbed(piece: _Piece, pieces: list[_Piece], rows: list[int]) -> bool:
    """Whether a note or a row out of line has closed a gap, or stands where numbers belong."""
    if piece.counted:
        return False
    cells = [piece.cells[row].strip() for row in rows or range(len(piece.cells))]
    if _are_numbers(cells):
        return True
    if 2 * sum(bool(re.search(r"  |^[-\d.]+ [-\d]", cell)) for cell in cells) > len(cells):
        return True
    if " " in piece.name.strip() and all(re.search(r" (?:[-\d.]+|NA|NaN)$", c) for c in cells):
        return True
    numbers = [other for other in pieces if other.counted and other.is_column]
    slipped = (row for row, cell in enumerate(piece.cells) if _TWO_NUMBERS.search(cell.strip()))
    return any(not numbers or any(n.cells[row].isspace() for n in numbers) for row in slipped)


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
