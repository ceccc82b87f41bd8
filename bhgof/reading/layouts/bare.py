"""A two-way table with labels on at most one axis; the other counts from 0."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.data.clues import names, shapes, surprise
from bhgof.data.values import MAX_N, MAX_VALUE
from bhgof.reading.cells import NUMERIC, PAIR, TEXT
from bhgof.reading.layouts.proposal import DECISIVE, Proposal
from bhgof.reading.options import ReadOptions
from bhgof.reading.parts.header import find_header
from bhgof.reading.parts.labels import one_sided_labels
from bhgof.reading.parts.locate import Located
from bhgof.reading.tabulate.bare import numbers, read, split


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    unasked = not (options.layout or options.picks or options.header)
    if options.layout != "table" and not (unasked and _only_numbers(found)):
        return
    whole, by_shape = numbers(found), _head_start(found.matrix.value)
    sides, none, cost = one_sided_labels(whole), (False, False), np.inf
    ways = {True: [sides], False: [none], None: [sides, none] if any(sides) else [none]}
    # Two columns or two rows are usually pairs. A list would leave out the rows of one number.
    lone = (found.matrix.has(NUMERIC).sum(axis=1) == 1).sum().clip(0, 5)
    unusual = 2 + 2 * (2 in found.matrix.codes.shape) - 2 * lone
    for labelled in ways[options.header]:
        cells, inner = split(whole, labelled)
        counts = cells.take(*inner).value[: MAX_VALUE + 1, : MAX_VALUE + 1]
        # Labels on one side always leave a doubt, and so do a dozen large pairs.
        cost = min(unusual + 2 * any(labelled) + surprise.of_matrix(counts), cost + 3)
        pairs = counts if counts.shape[1] == 2 else counts.T
        few = 2 in counts.shape and len(pairs) <= 12 and not shapes.is_index(pairs[:, 0])
        if few and (counts >= 10).any() and not any(labelled):
            cost = min(cost, surprise.of_sample(pairs) + surprise.MARGIN - 1)
        # Three or more numbers that count up from 0 are usually labels.
        head_start = by_shape - DECISIVE * (labelled != sides and min(counts.shape) > 2)
        yield proposal(found, options, labelled, cost, head_start)


def _head_start(cells: Floats) -> float:
    """The head start of a bare table over a list, by the shape of the numbers.

    Two lines are usually pairs, unless they are large and thin out. So are two columns after an
    index.
    """
    tally = len(cells) > 2 and shapes.consecutive(np.sort(cells[:, :1], axis=None), 0)
    if 2 in cells.shape and (cells >= 20).any() and not tally:
        sums = np.nansum(cells.clip(0, MAX_N), axis=int(cells.shape[1] == 2))
        return (
            DECISIVE if len(sums) < 3 or 3 * sums[-1] < sums[: len(sums) // 2].mean() else -DECISIVE
        )
    if 2 in cells.shape or (cells.shape[1] == 3 and shapes.is_index(cells[:, 0], 3)):
        return -DECISIVE if (cells >= 10).any() else -3 * DECISIVE
    return DECISIVE - 1


def proposal(
    found: Located,
    options: ReadOptions,
    labelled: tuple[bool, bool],
    cost: float,
    head_start: float = 0,
) -> Proposal:
    summary, reason = "a two-way table without labels", "the numbers fill a rectangle"
    if any(labelled):
        side = "column" if labelled[0] else "row"
        summary, reason = f"a two-way table whose first {side} holds labels", "they count up from 0"
    choices = {"layout": "table", "header": any(labelled)}
    reader = partial(read, found, options, labelled)
    return Proposal(summary, reason, cost, reader, choices, head_start=head_start)


def _only_numbers(found: Located) -> bool:
    """Whether the numbers make a rectangle with no names above it, and at most one beside it."""
    header = find_header(found)
    given = [] if header is None else [found.grid.text(header, j) for j in range(found.grid.width)]
    if not names.are_defaults(given) or found.data.sum() > MAX_VALUE + 2:
        return False
    body, beside = found.matrix, found.grid.take(found.data, ~found.numeric)
    words = len(np.unique(beside.codes[beside.has(TEXT)]))
    filled = body.has(NUMERIC).sum(axis=1)
    slipped = filled[0] == 2 == np.median(filled) < body.width
    fits = 2 <= body.width <= MAX_VALUE + 2 and not body.has(PAIR).any()
    return fits and not slipped and words <= (beside.origin == "aligned")
