"""Ways of writing that change no layout, put plainly before the layouts look."""

import re
from dataclasses import replace

import numpy as np

from bhgof.reading.cells import ABSENT, BLANK, NUMBER, OPEN, PAIR, TEXT, TOTAL
from bhgof.reading.grid import Grid
from bhgof.table import MAX_VALUE, names, shapes

_WORDED_LABEL = re.compile(r"([^\d]*?)[ _.]*=?\s*((?:≥|>=?)?\s*\d+\+?)\s*([^\d]*)")


def plainly(grid: Grid) -> Grid:
    return _one_pair_a_row(_with_bare_labels(_without_share_columns(grid)))


def _one_pair_a_row(grid: Grid) -> Grid:
    """Stack pairs that are written several to a line, with nothing else beside them."""
    if grid.width < 2 or not grid.has(PAIR).any() or not grid.has(PAIR | ABSENT).all():
        return grid
    rows, columns = np.nonzero(~grid.has(BLANK))
    codes = grid.codes[rows, columns][:, None]
    return replace(grid, codes=codes, rows=grid.rows[rows], columns=grid.columns[:1])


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
