"""Words such as "ALL" and "Total" that name a group of rows, and not their sum."""

from dataclasses import replace

import numpy as np

from bhgof.base.arrays import Bools, Floats
from bhgof.reading.cells import ABSENT, NUMERIC, TEXT, TOTAL, WORD
from bhgof.reading.grid import Grid
from bhgof.reading.parts.columns import Choice, Columns

_MOST_COLUMNS, _MOST_WORDS = 150, 20


def as_plain_text(columns: Columns, choice: Choice) -> Grid | None:
    """All rows of the list, with each such word made ordinary text. None if there is none."""
    rows = columns.all_rows
    marked = [j for j in np.flatnonzero(rows.columns_with(TOTAL)).tolist() if j not in choice.used]
    if not marked:
        return None
    words, cells = rows.vocabulary, rows.take(columns=choice.used)
    numbers = cells.value
    if choice.y is None:
        numbers = np.c_[words.second[cells.codes[:, 0]], numbers]
    complete = (numbers == np.floor(numbers)).all(axis=1)
    if choice.count is not None:
        numbers = numbers[:, -1:] * np.c_[numbers[:, :2], np.ones(rows.height)]
    codes = rows.codes.copy()
    texts: list[str] = []
    for j in marked[:_MOST_COLUMNS]:
        column = rows.take(complete, [j])
        is_total = column.has(TOTAL)[:, 0]
        # Rows that were chosen by such a word alone have nothing to add up.
        alone = j in columns.selection.columns and columns.rows.has(TOTAL)[:, j].all()
        for code in np.unique(column.codes[is_total])[:_MOST_WORDS]:
            own = column.codes[:, 0] == code
            grouped = _groups(column, numbers[complete], own, ~is_total, choice.count is not None)
            if alone or grouped.any():
                cleared = rows.codes[:, j] == code
                cleared[np.flatnonzero(complete)[own & ~grouped]] = alone
                codes[cleared, j] = len(words.texts) + len(texts)
                texts.append(words.texts[code])
    return replace(rows, vocabulary=words.extended_as_text(texts), codes=codes) if texts else None


def _groups(column: Grid, numbers: Floats, own: Bools, others: Bools, listed: bool) -> Bools:
    """Those of a word's `own` rows that do not add up the `others`, which have no such word."""
    total, none = numbers[others].sum(axis=0), np.zeros_like(own)
    if own.sum() == 1:
        # It must stand in a column of words that come again, and be far too small for a sum.
        rest = column.take(~own)
        known = rest.codes[rest.has(WORD | ABSENT) & ~rest.has(NUMERIC)]
        repeated = rest.has(TEXT).any() and 2 * len(np.unique(known)) <= len(known)
        return own if repeated and (numbers[own] < total / 2).any() else none
    grouped = own.copy()
    if own[-1] and total.any():
        sums = total, numbers[:-1].sum(axis=0)
        grouped[-1] = not any(_is_near(numbers[-1], one) for one in sums)
    added = numbers[grouped].sum(axis=0)
    if not total.any() or not _is_near(added, total):
        return grouped
    if listed:  # One more list of frequencies, for all groups together.
        return none if np.array_equal(added, total) else grouped
    return none if _are_subtotals(numbers, grouped, others) else grouped


def _is_near(printed: Floats, sums: Floats) -> bool:
    """Whether these could be the sums, with a slip in typing them."""
    return bool((np.abs(printed - sums) <= sums / 5).all())


def _are_subtotals(numbers: Floats, own: Bools, others: Bools) -> bool:
    """Whether most of the `own` rows hold the sum of the block of rows above them, or below."""
    running = np.cumsum(numbers * others[:, None], axis=0)
    blocks = np.diff(np.vstack([np.zeros_like(running[0]), running[own], running[-1]]), axis=0)
    telling = numbers[own].any(axis=1)
    return others.sum() >= 2 * own.sum() and any(
        2 * (side == numbers[own]).all(axis=1)[telling].sum() >= telling.sum()
        for side in (blocks[:-1], blocks[1:])
    )
