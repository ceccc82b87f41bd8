"""Ways of writing that change no layout, put plainly before the layouts look."""

import re
from dataclasses import replace

import numpy as np

from bhgof.reading.cells import (
    ABSENT,
    BLANK,
    LABELLED,
    MISSING,
    NUMBER,
    NUMERIC,
    OPEN,
    PAIR,
    TEXT,
    TOTAL,
    kind_of,
)
from bhgof.reading.grid import Grid
from bhgof.table import MAX_VALUE, classes, names, shapes

_WORDED_LABEL = re.compile(r"([^\d]*?)[ _.]*=?\s*((?:≥|>=?)?\s*\d+\+?)\s*([^\d]*)")


def plainly(grid: Grid) -> Grid:
    for step in _without_share_columns, _with_bare_labels, _in_digits, _one_pair_a_row:
        grid = step(grid)
    return grid


def _in_digits(grid: Grid) -> Grid:
    """Write as numbers a column of counts in words, or a row of such labels that starts from 0.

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
    return replace(grid, vocabulary=words.extended([*digits.values()]), codes=codes)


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


def _with_bare_labels(grid: Grid) -> Grid:
    """Rewrite labels such as "Y=0", "X0" or "1 claim" as numbers, with their name in the corner.

    Only a run that starts from 0 qualifies: x1, x2 and x3 are the names of variables.
    """
    if not (2 <= grid.height <= 2 * MAX_VALUE and 3 <= grid.width <= 2 * MAX_VALUE):
        return grid
    for header in range(min(grid.height - 1, 10)):
        if across := worded_run(grid.take([header], slice(1, None))):
            break
    else:
        return grid
    stub = grid.take(slice(header + 1, None), [0]).transpose()
    down = worded_run(stub)
    if not down:
        # Columns t0 and t1 beside an index from 0 are a list, not a table.
        rows, columns = stub.value[stub.has(NUMBER | OPEN)], len(across[1])
        columns += int(grid.has(OPEN)[header].sum())
        is_list = names.is_label(grid.text(header, 0)) or columns < 3 or len(rows) > 3 * columns
        counts_up = len(rows) and shapes.consecutive(rows[:2], 0)
        if not counts_up or (is_list and "=" not in grid.text(header, 1)):
            return grid
    # R puts an X before any column name that is a number.
    column_name = "" if grid.text(header, 1) == "X0" and not down else across[0]
    corner = f"{(down and down[0]) or grid.text(header, 0)}/{column_name}"
    changes = {(header, 0): corner} | {(header, j + 1): t for j, t in across[1].items()}
    changes |= {(header + 1 + i, 0): text for i, text in (down[1] if down else {}).items()}
    return grid.rewritten(changes)


def worded_run(row: Grid) -> tuple[str, dict[int, str]] | None:
    """The common name and the bare labels by column, if a row is a run of worded labels."""
    if not row.has(TEXT | OPEN | TOTAL | BLANK).all():
        return None
    worded = np.flatnonzero(row.has(TEXT)[0]).tolist()
    matches = {j: match for j in worded if (match := _WORDED_LABEL.fullmatch(row.text(0, j)))}
    if len(worded) < 2 or len(matches) < len(worded) or matches[worded[0]][2] != "0":
        return None
    stems = {(match[1].casefold(), match[3].casefold()[:3]) for match in matches.values()}
    if len(stems) > 1:
        return None
    model = matches[worded[0]]
    return model[1] or model[3], {j: match[2] for j, match in matches.items()}
