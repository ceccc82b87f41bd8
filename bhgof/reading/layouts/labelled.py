"""A two-way table with labels on both axes."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bhgof.data.clues import shapes, surprise
from bhgof.reading import picks
from bhgof.reading.cells import NUMBER
from bhgof.reading.layouts import bare
from bhgof.reading.layouts.proposal import CERTAIN, DECISIVE, Proposal
from bhgof.reading.options import ReadOptions
from bhgof.reading.parts.labels import Frame, find_frame, one_sided_labels
from bhgof.reading.parts.locate import Located
from bhgof.reading.tabulate.labelled import read


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    if options.layout not in (None, "table") or options.header is False:
        return
    asked = options.layout == "table"
    insist = asked and bool(options.header) and not any(one_sided_labels(found.matrix))
    frame = find_frame(found, insist)
    if not (frame or asked or options.picks):
        yield from _with_a_number_in_the_corner(found, options)
    if not frame or (not asked and None in (picks.lookup(p, frame.names()) for p in options.picks)):
        return
    cells = frame.grid.value[frame.header :, frame.stub :]
    across, down, cost = cells[0, frame.first - frame.stub :], cells[1:, 0], CERTAIN
    # The labels may be only the row and column numbers that pandas gives to a list.
    if len(across) <= 3 < len(down) and all(shapes.consecutive(s, 0) for s in (across, down)):
        counts = cells[1:, -len(across) :]
        empty = (~counts.any(axis=1)).sum()
        cost = surprise.of_matrix(counts) + empty + 2 - 14 * any(frame.names())
    yield _proposal(found, frame, options, cost, DECISIVE * (len(down) <= 12))
    if frame.grid.kind[frame.header, frame.stub] == NUMBER and options.header is None:
        yield bare.proposal(found, options, (False, False), cost + 1)


def _with_a_number_in_the_corner(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    """Propose labels although the corner holds a number, if both edges rise all along."""
    cells = found.matrix.value
    down, across = cells[1:, 0], cells[:1, 1:].ravel()
    rising = all(len(side) > 2 and shapes.rising(side) for side in (down, across))
    if rising and (frame := find_frame(found, insist=True)):
        places = np.stack(np.meshgrid(down, across, indexing="ij"), -1).reshape(-1, 2)
        cost = surprise.of_list(places[: surprise.ROWS], cells[1:, 1:].ravel()[: surprise.ROWS])
        yield _proposal(found, frame, options, cost + 6, -DECISIVE)


def _proposal(
    found: Located, frame: Frame, options: ReadOptions, cost: float, head_start: float
) -> Proposal:
    summary, choices = "a two-way table with labels", {"layout": "table", "header": True}
    reader = partial(read, found, frame, options)
    return Proposal(
        summary, "labels run along two sides", cost, reader, choices, head_start=head_start
    )
