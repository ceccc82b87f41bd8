"""Rewriting unusual spellings as plain ones, before the layouts look at a grid."""

from dataclasses import replace

import numpy as np

from bhgof.data import classes
from bhgof.data.clues import names
from bhgof.data.values import MAX_VALUE
from bhgof.reading.cells import (
    ABSENT,
    BLANK,
    CROSS,
    LABELLED,
    MISSING,
    NUMBER,
    NUMERIC,
    OPEN,
    PAIR,
    TEXT,
    kind_of,
)
from bhgof.reading.grid import Grid
from bhgof.reading.parts.locate import data_rows
from bhgof.reading.parts.named import with_names_as_text
from bhgof.reading.parts.worded import with_bare_labels


def plainly(grid: Grid) -> Grid:
    steps = (
        _crosses_as_zeros,
        _without_share_columns,
        with_bare_labels,
        _in_digits,
        with_names_as_text,
        _one_pair_a_row,
    )
    for step in steps:
        grid = step(grid)
    return grid


def _crosses_as_zeros(grid: Grid) -> Grid:
    """Let each × pass for 0 if the first stands at the labels 0 and 0, as in a truncated table."""
    words, start = grid.vocabulary, grid.take(slice(10), slice(5))
    codes = [code for code in np.unique(start.codes) if words.texts[code].strip() == CROSS]
    for row, column in np.argwhere(np.isin(start.codes, codes))[:1]:
        if 0 in start.value[:row] and 0 in start.value[row, :column]:
            recoded = np.where(np.isin(grid.codes, codes), len(words.texts), grid.codes)
            return replace(grid, vocabulary=words.extended(["0"], [CROSS]), codes=recoded)
    return grid


def _in_digits(grid: Grid) -> Grid:
    """Write counts in words ("none", "two") as digits, in a column or a row of labels from 0.

    A word by itself stays: it may be a name, or a slip.
    """
    words, digits = grid.vocabulary, {}
    for code in np.flatnonzero(words.kind & (TEXT | MISSING))[:2000].tolist():
        text = words.texts[code].strip().lower()
        spelled = classes.in_digits(text[:60])
        if kind_of(spelled) & (NUMBER | OPEN) and not classes.is_no_value(text):
            # "2 Gy" may be a group as well as a count, so it keeps its label.
            digits[code] = f"{spelled}{LABELLED}{text}" if text[0].isdigit() else spelled
    if len(digits) < 2:
        return grid
    known = np.isin(grid.codes, list(digits))
    first = known[0] if grid.height > grid.width else known[:, 0]
    if known.sum() == first.sum() == 2 and max(known.shape) > 8 * min(known.shape):
        return grid  # The names of two long variables, as in "one" and "two".
    chosen, others = np.zeros_like(known), grid.has(TEXT) & ~known & (known.cumsum(axis=0) > 0)
    for j in np.flatnonzero(known.sum(axis=0) > others.sum(axis=0)):
        chosen[:, j] = len(np.unique(grid.codes[known[:, j], j])) > 1
    across = known & ~chosen.any(axis=0)
    for i in range(min(grid.height, 10)):
        labels = [digits[code] for code in grid.codes[i, across[i]]]
        chosen[i] |= len({*labels}) > 1 and labels[0] == "0"
    recoded = np.arange(len(words.texts))
    recoded[list(digits)] = len(words.texts) + np.arange(len(digits))
    codes = np.where(chosen, recoded[grid.codes], grid.codes)
    words = words.extended([*digits.values()], [*map(words.as_written, digits)])
    return replace(grid, vocabulary=words, codes=codes)


def _one_pair_a_row(grid: Grid) -> Grid:
    """Stack pairs that are written several to a line, alone or each above its frequency."""
    pairs = grid.has(PAIR)
    if grid.width < 2 or not pairs.any():
        return grid
    if grid.has(PAIR | ABSENT).all():
        rows, columns = np.nonzero(~grid.has(BLANK))
        codes = grid.codes[rows, columns][:, None]
    elif pairs.sum(axis=1).max() > 2 and np.array_equal(np.roll(pairs, 1, 0), grid.has(NUMERIC)):
        rows, columns = np.nonzero(pairs[:-1])
        codes = np.c_[grid.codes[rows, columns], grid.codes[rows + 1, columns]]
    else:
        return grid
    return replace(grid, codes=codes, rows=grid.rows[rows], columns=grid.columns[: codes.shape[1]])


def without_teams(grid: Grid) -> Grid:
    """The scores of a league as one column, from the square that has each team against each."""
    played = grid.rows_with(PAIR)
    square = grid.take(played, grid.columns_with(PAIR))
    if not 3 <= square.height == square.width or square.has(PAIR).diagonal().any():
        return grid
    # Only the line above the square may hold other numbers: those of the teams.
    if square.has(NUMERIC).any() or (data_rows(grid) & ~played & ~np.roll(played, -1)).any():
        return grid
    unplayed = dict.fromkeys(zip(*np.nonzero(square.has(BLANK)), strict=True), "NA")
    square, kept = square.rewritten(unplayed | {(0, 0): "score"}), np.eye(square.height) == 0
    kept[0, 0] = True
    rows = square.rows[np.nonzero(kept)[0]]
    return replace(square, codes=square.codes[kept][:, None], rows=rows, columns=square.columns[:1])


def _without_share_columns(grid: Grid) -> Grid:
    """Leave out the "%" beside each "n" under the labels of a two-way table, and those words."""
    for row in range(1, min(grid.height - 1, 10) if grid.width <= 4 * MAX_VALUE else 0):
        if grid.has(TEXT)[row].sum() < 4:
            continue
        texts = [grid.text(row, j) for j in range(grid.width)]
        counts = [
            j
            for j, text in enumerate(texts)
            if names.is_count(text) or names.plain(text) in ("n", "no")
        ]
        shares = [j for j, text in enumerate(texts) if names.is_share(text)]
        labelled = grid.has(NUMBER | OPEN)[row - 1, counts].sum()
        if labelled > 1 and shares == [j + 1 for j in counts]:
            kept = grid.take(np.arange(grid.height) != row, ~np.isin(range(grid.width), shares))
            return kept.rewritten({(row - 1, 0): grid.text(row - 1, 0) or texts[0]})
    return grid
