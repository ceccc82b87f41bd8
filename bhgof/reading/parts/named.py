"""Names that read as values: "over 65", 2019, or the 0 and 1 of a frame made from an array."""

import numpy as np

from bhgof.data.clues import names
from bhgof.reading.cells import FILLED, GROUPED, NUMBER, OPEN, TEXT
from bhgof.reading.grid import Grid
from bhgof.reading.parts.labels import agreement

_CLASS = OPEN | GROUPED

Places = list[tuple[int, int]]


def with_names_as_text(grid: Grid) -> Grid:
    if min(grid.codes.shape) < 2:
        return grid
    top = grid.take(slice(5))
    places = _in_corner(top) or _before_frequencies(grid, top) or _above_counts(grid, top)
    if not places:
        return grid
    named = grid.rewritten({place: top.text(*place) for place in places})
    words, first = named.vocabulary, len(grid.vocabulary.texts)
    words.kind[first:], words.value[first:] = TEXT, np.nan
    return named


def _in_corner(top: Grid) -> Places:
    """Where labels count up on both sides. pandas names the rows in a line of their own."""
    depth = 1 if top.has(FILLED)[1, 1:].any() else 2
    across, down = top.value[0, 1:4].tolist(), top.value[depth : depth + 3, 0].tolist()
    if depth == 2 and across[:2] == down[:2] == [0, 1]:
        return [(i, 0) for i in (0, 1) if top.kind[i, 0] & (NUMBER | _CLASS)]
    is_name = _is_worded_class(top, 0) or 1900 < top.value[0, 0] < 2100
    return [(0, 0)] * bool(is_name and across == down == [0, 1, 2])


def _before_frequencies(grid: Grid, top: Grid) -> Places:
    """The header "0, 1, count", unless those are two labels and their totals."""
    if top.width not in (3, 4) or top.value[0, -3:-1].tolist() not in ([0, 1], [1, 2]):
        return []
    if top.has(FILLED)[0, :-3].any() or not names.is_frequency(top.text(0, -1)):
        return []
    summed = agreement(grid.take(slice(1, 1000), slice(-3, None)).transpose()) > 0.5
    return [] if summed else [(0, -3), (0, -2)]


def _above_counts(grid: Grid, top: Grid) -> Places:
    """Classes in the header of a list that has none in its rows."""
    if grid.height <= 2 * grid.width or top.has(NUMBER)[0].any():
        return []
    columns = [j for j in range(top.width) if _is_worded_class(top, j)]
    return [] if grid.take(slice(1, None), columns).has(_CLASS).any() else [(0, j) for j in columns]


def _is_worded_class(top: Grid, column: int) -> bool:
    return bool(top.kind[0, column] & _CLASS) and top.text(0, column)[0].isalpha()
