"""A pivot table in compact form: each X with its subtotal, then its Ys, all in one column."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from bhgof.reading.cells import MISSING, NUMBER, OPEN, TOTAL
from bhgof.reading.grid import Grid
from bhgof.reading.layouts import lists
from bhgof.reading.layouts.columns import Choice, Columns
from bhgof.reading.layouts.locate import Located
from bhgof.reading.layouts.proposal import Proposal
from bhgof.reading.options import Reading, ReadOptions
from bhgof.reading.wording import Remarks
from bhgof.table import shapes


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    if options.layout not in (None, "frequencies") or options.picks or found.numeric.sum() != 2:
        return
    rows = found.grid.take(slice(found.top, None), found.numeric)
    body = rows.take(rows.has(NUMBER | OPEN | MISSING)[:, 0] & rows.has(NUMBER)[:, 1])
    if not 5 <= body.height <= 10_000 or not (heads := _heads(body.codes[:, 0], body.value[:, 1])):
        return
    inner = np.setdiff1d(np.arange(body.height), heads)
    outer = np.asarray(heads)[np.searchsorted(heads, inner) - 1]
    ends = rows.take(rows.has(TOTAL)[:, 0])
    codes = np.column_stack([body.codes[outer, 0], body.codes[inner]])
    cells = replace(
        body,
        codes=np.vstack([codes, ends.codes[:, [0, 0, 1]]]),
        rows=np.r_[body.rows[inner], ends.rows],
        columns=body.columns[[0, 0, 1]],
    )
    yield Proposal(
        "a pivot table with X and Y in one column",
        [
            (True, 3, "each group of rows adds up to the row above it"),
            (len(inner) > len(heads) + 2, 9, ""),
            (len(inner) == len(heads), -9, "no group has two rows"),
        ],
        partial(_read, cells, options),
        {"layout": "frequencies"},
        'set the layout to "frequencies"',
    )


def _heads(labels: np.ndarray, times: np.ndarray) -> list[int]:
    """The rows that open a group, if the rows after each add up to it."""
    heads, owed = [], 0.0
    for row, count in enumerate(times.tolist()):
        if owed == 0:
            heads.append(row)
        owed += count if owed == 0 else -count
        if owed < 0 or count <= 0:
            return []
    groups = [labels[heads], *(group[1:] for group in np.split(labels, heads[1:]))]
    return heads if owed == 0 and len(heads) > 1 and all(map(shapes.distinct, groups)) else []


def _read(cells: Grid, options: ReadOptions, remarks: Remarks) -> Reading:
    columns = Columns(cells, ["outer labels", "inner labels", "count"], options)
    reading = lists.read(columns, Choice(0, 1, 2), "", options, remarks)
    return replace(reading, columns=(), x=None, y=None, count=None)
