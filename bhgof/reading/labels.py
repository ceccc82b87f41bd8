"""Finding the labels and the axis names of a two-way table."""

import re
from dataclasses import dataclass, replace

import numpy as np

from bhgof.reading import names, shapes
from bhgof.reading.cells import (
    BLANK,
    FILLED,
    MISSING,
    NUMBER,
    NUMERIC,
    OPEN,
    PAIR,
    TEXT,
    TOTAL,
    WORD,
    Vocabulary,
)
from bhgof.reading.grid import Grid
from bhgof.reading.locate import Located
from bhgof.table import MAX_VALUE

_LABEL = NUMBER | OPEN
_WORDED_LABEL = re.compile(r"([^\d]*?)[ _.]*=?\s*((?:≥|>=?)?\s*\d+\+?)\s*([^\d]*)")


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
        corner = grid.words(header, slice(self.first))
        if (
            len(
                both := re.split(
                    r"\s*(?:\\+|/|\|| by | vs\.? |(?<=^[XxYy]) (?=[XxYy]$))\s*", corner
                )
            )
            == 2
        ):
            return both[0], both[1]
        margin = grid.take(slice(header + 1, None), slice(self.stub + 1))
        alone = ~grid.has(NUMERIC)[header + 1 :].any(axis=1)
        labelled = margin.has(_LABEL)[:, -1]
        before_end = np.arange(margin.height) <= np.flatnonzero(labelled).max(initial=0)
        found = np.argwhere(margin.has(TEXT) & ((alone | labelled) & before_end)[:, None])
        side = margin.text(*found[0]) if len(found) else ""
        above = ""
        if header and grid.rows[header] - grid.rows[header - 1] <= 2:
            top = grid.take([header - 1], grid.has(TEXT)[header - 1])
            over = top.take(columns=top.columns > grid.columns[self.stub]).words(0)
            beside = top.take(columns=top.columns <= grid.columns[self.stub]).words(0)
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
    down = below.value[below.has(_LABEL)[:, stub], stub]
    across = grid.value[header, grid.has(_LABEL)[header]]
    if not len(down) or len(across) < 2 or np.median(across) > MAX_VALUE:
        return None

    if first > stub:
        above = grid.has(WORD)[header - 1] & (header > 0)
        in_a_list = (
            above[found.numeric].all() and grid.kind[header, stub] & (BLANK | MISSING)
        ) or (above[grid.has(_LABEL)[header]].all() and not shapes.rising(across))
        repeats = 2 * len(np.unique(down)) < len(down) or not (
            shapes.distinct(across) or shapes.distinct(down)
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
    numbered = len(across) > 3 and len(down) > 1 and across[0] == 0
    if insist or (numbered and shapes.consecutive(across[1:], 0) and shapes.consecutive(down, 0)):
        return Frame(grid, header, stub, stub + 1) if stub + 1 < grid.width else None
    return None


def one_sided_labels(cells: Grid) -> tuple[bool, bool]:
    """Whether the first column alone, or the first row alone, counts up from 0."""
    if min(cells.codes.shape) <= 2:
        return False, False
    down, across = shapes.consecutive(cells.value[:, 0], 0), shapes.consecutive(cells.value[0], 0)
    return down and not across, across and not down


def with_bare_labels(grid: Grid) -> Grid:
    """Rewrite labels such as "Y=0", "X0" or "1 claim" as numbers, with their name in the corner.

    Only a run that starts from 0 qualifies: x1, x2 and x3 are the names of variables.
    """
    if not (2 <= grid.height <= 2 * MAX_VALUE and 3 <= grid.width <= 2 * MAX_VALUE):
        return grid
    for header in range(min(grid.height - 1, 10)):
        if across := _worded_run(grid.take([header], slice(1, None))):
            break
    else:
        return grid
    stub = grid.take(slice(header + 1, None), [0]).transpose()
    down = _worded_run(stub)
    if not down:
        # Columns t0 and t1 beside an index from 0 are a list, not a table.
        rows, columns = stub.value[stub.has(_LABEL)], len(across[1])
        is_list = names.is_label(grid.text(header, 0)) or columns < 3 or len(rows) > 3 * columns
        if not shapes.consecutive(rows[:2], 0) or (is_list and "=" not in grid.text(header, 1)):
            return grid
    texts, codes = list(grid.vocabulary.texts), grid.codes.copy()
    # R puts an X before any column name that is a number.
    column_name = "" if grid.text(header, 1) == "X0" and not down else across[0]
    corner = f"{(down and down[0]) or grid.text(header, 0)}/{column_name}"
    changes = {(header, 0): corner} | {(header, j + 1): t for j, t in across[1].items()}
    changes |= {(header + 1 + i, 0): text for i, text in (down[1] if down else {}).items()}
    for place, text in changes.items():
        codes[place] = len(texts)
        texts.append(text)
    old, new = grid.vocabulary, Vocabulary.of(list(changes.values()), None, None)
    fields = ("kind", "value", "second", "guessed")
    joined = (np.concatenate([getattr(old, f), getattr(new, f)]) for f in fields)
    return replace(grid, vocabulary=Vocabulary(texts, *joined), codes=codes)


def _worded_run(row: Grid) -> tuple[str, dict[int, str]] | None:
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
