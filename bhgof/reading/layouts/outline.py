"""A pivot table in compact form: each X, with or without its subtotal, then its Ys below it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bhgof.base.arrays import Bools, Floats
from bhgof.data.clues import shapes, surprise
from bhgof.reading.cells import BLANK, MISSING, NUMBER, OPEN
from bhgof.reading.layouts.proposal import DECISIVE, Proposal
from bhgof.reading.options import ReadOptions
from bhgof.reading.parts.locate import Located
from bhgof.reading.tabulate.lists import read_outline


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    if options.layout not in (None, "frequencies") or options.picks or found.numeric.sum() != 2:
        return
    rows = found.grid.take(slice(max(found.top - 1, 0), None), found.numeric)
    listed = np.flatnonzero(rows.has(NUMBER | OPEN | MISSING)[:, 0])
    body = rows.take(slice(listed.min(initial=rows.height), listed.max(initial=0) + 1))
    blank = body.has(BLANK)[:, 1]
    headings = blank.sum() > 1 and blank[0]
    body = body if headings else body.take(~blank)
    if body.height > surprise.ROWS:
        return
    labels, counts = body.value.T
    heads = blank if headings else _subtotals(counts)
    if heads.sum() < 2 or heads[-1]:
        return
    outer = np.flatnonzero(heads)[heads.cumsum() - 1][~heads]
    keys = shapes.keys(body.codes[outer, 0], body.codes[~heads, 0])
    if len(outer) > heads.sum() and shapes.distinct(keys) and shapes.distinct(body.codes[heads, 0]):
        yield Proposal(
            "a pivot table with X and Y in one column",
            "each group of rows stands under a row of its own",
            3 + surprise.of_list(np.c_[labels[outer], labels[~heads]], counts[~heads]),
            partial(read_outline, rows, body.take(outer), body.take(~heads), options),
            {"layout": "frequencies"},
            head_start=-DECISIVE,
        )


def _subtotals(counts: Floats) -> Bools:
    """Which rows hold the sum of those that follow, up to the next such row.

    None is marked unless the whole column adds up in this way.
    """
    heads, owed = np.zeros(len(counts), dtype=bool), 0.0
    for row, count in enumerate(counts.tolist()):
        heads[row] = owed == 0
        owed += count if heads[row] else -count
        if owed < 0 or not count > 0:
            return np.zeros_like(heads)
    return heads & (owed == 0)
