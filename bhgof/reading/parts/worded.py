"""The labels of a two-way table written with a word: "Y=0", "X0" or "1 claim"."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bhgof.data.clues import names, shapes
from bhgof.data.values import MAX_VALUE
from bhgof.reading.cells import BLANK, FILLED, NUMBER, NUMERIC, OPEN, TEXT, TOTAL
from bhgof.reading.grid import Grid

_LABEL = re.compile(r"([^\W\d]+\d+(?=[ _.=])|[^\d]*?)[ _.]*(=?)\s*((?:≥|>=?)?\s*\d+\+?)\s*([^\d]*)")


class Run(NamedTuple):
    """Labels that share their words: those words, and each bare label by its place."""

    name: str
    labels: dict[int, str]
    equated: bool


def run_in(row: Grid) -> Run | None:
    """The run must have a 0 or an equals sign: x1, x2 and x3 are the names of variables."""
    by_words: defaultdict[tuple[str, str], dict[int, re.Match[str]]] = defaultdict(dict)
    for j in np.flatnonzero(row.has(TEXT)[0]).tolist():
        if match := _LABEL.fullmatch(row.text(0, j)):
            by_words[match[1].casefold(), match[4].casefold()[:3]][j] = match
    matches = max(by_words.values(), key=len, default={})
    labels = {j: match[3] for j, match in matches.items()}
    equated = any(match[2] for match in matches.values())
    if not 2 <= len(labels) == len({*labels.values()}) or not (equated or "0" in labels.values()):
        return None
    first = matches[min(matches)]
    return Run(first[1] or first[4], labels, equated)


def with_bare_labels(grid: Grid) -> Grid:
    """Rewrite such labels as numbers, with their names in the corner."""
    if not (2 <= grid.height <= 2 * MAX_VALUE and 3 <= grid.width <= 2 * MAX_VALUE):
        return grid
    for header in range(min(grid.height - 1, 10)):
        if (across := run_in(grid.take([header]))) and not grid.has(NUMBER)[header].any():
            break
    else:
        return grid
    below = grid.take(slice(header + 1, None))
    counted = below.take(columns=list(across.labels)[1:]).rows_with(NUMERIC).sum()
    for stub in range(min(across.labels) + 1)[:3]:
        down = run_in(below.take(columns=[stub]).transpose())
        if down and 2 * len(down.labels) >= counted:
            break
    else:
        return _across_alone(grid, header, across)
    # Beside t0 and t1, a column such as "age" makes a list of it, whatever its rows are called.
    others = [j for j in range(stub + 1, grid.width) if j not in across.labels]
    titles = [grid.text(header, j) for j in others if grid.kind[header, j] == TEXT]
    if not all(names.is_summary(title) or names.is_share(title) for title in titles):
        return grid
    changes = {(header + 1 + i, stub): text for i, text in down.labels.items()}
    bare = grid.rewritten(changes | {(header, j): text for j, text in across.labels.items()})
    if stub in across.labels:  # The header lacks its corner, and so must be one cell short.
        if grid.has(FILLED)[header, -1]:
            return grid
        bare = bare.shifted(header, stub)
    return bare.rewritten({(header, stub): f"{down.name}/{across.name}"})


def _across_alone(grid: Grid, header: int, across: Run) -> Grid:
    """Columns t0 and t1 beside an index from 0 are a list, not a table."""
    # A printed data frame numbers its rows before the column of labels.
    side = int(grid.kind[header, 0] == BLANK and min(across.labels) == 2)
    others = np.delete(grid.has(OPEN | TOTAL | BLANK)[header], [side, *across.labels])
    stub, corner = grid.take(slice(header + 1, None), [side]), grid.text(header, side)
    rows = stub.value[stub.has(NUMBER | OPEN)]
    columns = len(across.labels) + int(grid.has(OPEN)[header].sum())
    is_list = names.is_label(corner) or columns < 3 or len(rows) > 3 * columns
    counts_up = len(rows) and shapes.consecutive(rows[:2], 0)
    if 0 in across.labels or not (others.all() and counts_up) or (is_list and not across.equated):
        return grid
    # R puts an X before any column name that is a number, and janitor an x.
    name = "" if grid.text(header, side + 1) in ("X0", "x0") else across.name
    changes = {(header, j): text for j, text in across.labels.items()}
    return grid.rewritten(changes | {(header, side): f"{corner}/{name}"})
