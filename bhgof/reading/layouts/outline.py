"""A pivot table in compact form: each X with its subtotal, then its Ys, all in one column."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bhgof.reading.cells import MISSING, NUMBER, OPEN
from bhgof.reading.layouts.proposal import USUAL, Proposal
from bhgof.reading.options import ReadOptions
from bhgof.reading.parts.locate import Located
from bhgof.reading.tabulate.lists import read_outline
from bhgof.table import surprise


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    if options.layout not in (None, "frequencies") or options.picks or found.numeric.sum() != 2:
        return
    rows = found.grid.take(slice(found.top, None), found.numeric)
    body = rows.take(rows.has(NUMBER | OPEN | MISSING)[:, 0] & rows.has(NUMBER)[:, 1])
    outer, inner, owed = [], [], 0.0
    for row, count in enumerate(body.value[: surprise.ROWS, 1].tolist()):
        if owed == 0:
            head, owed = row, count
        else:
            outer.append(head)
            inner.append(row)
            owed -= count
        if owed < 0 or count <= 0:
            return
    if owed == 0 and 1 < len({*outer}) < len(inner) and inner[-1] == body.height - 1:
        pairs = np.column_stack([body.value[outer, 0], body.value[inner, 0]])
        yield Proposal(
            "a pivot table with X and Y in one column",
            "each group of rows adds up to the row above it",
            3 + surprise.of_list(pairs, body.value[inner, 1]),
            partial(read_outline, rows, body.take(outer), body.take(inner), options),
            {"layout": "frequencies"},
            lead=-USUAL,
        )
