"""A two-way table with labels on at most one axis; the other counts from 0."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bhgof.arrays import Floats
from bhgof.reading.cells import NUMERIC, PAIR, TEXT
from bhgof.reading.layouts.proposal import Proposal
from bhgof.reading.options import ReadOptions
from bhgof.reading.parts.header import find_header
from bhgof.reading.parts.labels import one_sided_labels
from bhgof.reading.parts.locate import Located
from bhgof.reading.tabulate.bare import numbers, read, split
from bhgof.table import MAX_VALUE, names, shapes, surprise


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    unasked = not (options.layout or options.picks or options.header)
    if options.layout != "table" and not (unasked and _only_numbers(found)):
        return
    sides, none, weight = one_sided_labels(numbers(found)), (False, False), np.inf
    ways = {True: [sides], False: [none], None: [sides, none] if any(sides) else [none]}
    for labelled in ways[options.header]:
        cells, inner = split(numbers(found), labelled)
        counts = cells.take(*inner).value[: MAX_VALUE + 1, : MAX_VALUE + 1]
        # Two columns or two rows are usually pairs. Labels on one side always leave a doubt.
        unusual = 2 + 2 * (2 in found.matrix.codes.shape) + 2 * any(labelled)
        weight = min(unusual + surprise.of_matrix(counts), weight + 3)
        weight = weight if any(sides) else min(weight, _of_two_lines(counts))
        yield proposal(found, options, labelled, weight)


def _of_two_lines(counts: Floats) -> float:
    """The surprise of a short table of a yes-or-no variable, which one smooth law fits badly.

    Each line may follow its own law. And a dozen large pairs are seldom a sample, so the table
    stays in question, and leads if it thins out.
    """
    if min(counts.shape) != 2 or max(counts.shape) > 12 or not (counts >= 10).any():
        return np.inf
    pairs = surprise.classes_of(np.nan_to_num(counts if counts.shape[1] == 2 else counts.T))
    if len(pairs) > 2 and shapes.rising(pairs[:, 0]):  # These may be values beside frequencies.
        return np.inf
    sums, values = pairs.sum(axis=1), np.arange(float(len(pairs)))[:, None]
    thins = pairs.max() >= 20 and (len(sums) == 2 or 3 * sums[-1] < sums[: len(sums) // 2].mean())
    apart = 12 + sum(surprise.of_list(values, line) for line in pairs.T)
    return min(apart, surprise.of_sample(pairs) + (-1 if thins else surprise.MARGIN - 1))


def proposal(
    found: Located, options: ReadOptions, labelled: tuple[bool, bool], weight: float
) -> Proposal:
    summary, reason = "a two-way table without labels", "the numbers fill a rectangle"
    if any(labelled):
        side = "column" if labelled[0] else "row"
        summary, reason = f"a two-way table whose first {side} holds labels", "they count up from 0"
    choices = {"layout": "table", "header": any(labelled)}
    return Proposal(summary, reason, weight, partial(read, found, options, labelled), choices)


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
