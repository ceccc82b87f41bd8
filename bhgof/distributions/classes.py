"""Probabilities of open classes, such as "X ≥ 4 and Y = 1", with their derivatives.

Such a probability is P(Y = 1) less the cells with X < 4, which takes a few terms however long the
tail is. If rounding error swamps that difference, the tail must be short, so its cells are added up
instead.
"""

import numpy as np
from scipy.sparse import csr_array

from bhgof.base.arrays import Bools, Floats, Ints, distinct
from bhgof.data.recording import Recording
from bhgof.distributions.formulas import Complete, Scored

# In place of a count: any value.
_ANY = -1
# The chance of being seen, as signed terms (x, y, sign).
_SEEN = {
    None: [(_ANY, _ANY, 1)],
    "origin": [(_ANY, _ANY, 1), (0, 0, -1)],
    "x": [(_ANY, _ANY, 1), (0, _ANY, -1)],
    "y": [(_ANY, _ANY, 1), (_ANY, 0, -1)],
    "both": [(_ANY, _ANY, 1), (0, _ANY, -1), (_ANY, 0, -1), (0, 0, 1)],
}
# A difference below this share of its terms has too few digits left.
_LOST = 1e-8


def seen_probability(law: Complete, theta: Floats, truncated: str | None, scores: bool) -> Scored:
    size = theta.shape[1]
    if truncated is None:
        return Scored(np.zeros(size), np.zeros((len(theta) * scores, size)))
    none = np.zeros(0, int)
    return class_probabilities(
        law, theta, none, none, none, Recording(truncated=truncated), scores
    )[1]


def class_probabilities(
    law: Complete, theta: Floats, owner: Ints, x: Ints, y: Ints, recording: Recording, scores: bool
) -> tuple[Scored, Scored]:
    """The complete law's log-probability of each cell's class, and of a unit's being seen."""
    size = theta.shape[1]
    open_x, open_y = (np.equal(v, k or _ANY) for v, k in zip((x, y), recording.top, strict=True))
    row, i, j = _rectangles(1 + x * open_x, 1 + y * open_y)
    signs = np.where((i > 0) == (j > 0), 1, -1)
    r, s = np.where(open_x[row], i - 1, x[row]), np.where(open_y[row], j - 1, y[row])

    seen = np.array(_SEEN[recording.truncated]).T
    laws = np.repeat(np.arange(size), seen.shape[1])
    r, s, signs = np.hstack([[r, s, signs], np.tile(seen, size)])
    cells, term = _cells(law, theta, np.append(owner[row], laws), r, s, scores)
    ends = np.append(0, np.bincount(np.append(row, len(x) + laws)).cumsum())
    sums = csr_array((signs.astype(float), term, ends), (len(x) + size, len(cells.log)))

    # A probability near 1 enters as 1 and a small rest, whose digits then survive the difference.
    mass, near_one = np.exp(cells.log), cells.log > -0.5
    rest = np.where(near_one, np.expm1(cells.log), mass)
    total = sums @ near_one + sums @ rest
    with np.errstate(divide="ignore", invalid="ignore"):
        weighted = np.where(mass > 0, mass * cells.score, 0)
        found = Scored(np.log(np.maximum(total, 0)), (sums @ weighted.T).T / total)

    closed = np.flatnonzero(~(open_x | open_y))
    found.log[closed], found.score[:, closed] = (a[..., term[ends[closed]]] for a in cells)
    scale = np.add.reduceat(np.abs(rest)[term], ends[:-1])
    lost = np.flatnonzero((open_x | open_y) & (total <= _LOST * scale + 1e-290)[: len(x)])
    if len(lost):
        found.log[lost], found.score[:, lost] = _added_up(
            law, theta, owner[lost], (x[lost], y[lost]), (open_x[lost], open_y[lost]), scores
        )
    return (
        Scored(found.log[: len(x)], found.score[:, : len(x)]),
        Scored(found.log[len(x) :], found.score[:, len(x) :]),
    )


def _rectangles(heights: Ints, widths: Ints) -> tuple[Ints, Ints, Ints]:
    """List all cells of some rectangles, each by its rectangle, its row and its column."""
    areas = heights * widths
    which = np.repeat(np.arange(len(areas)), areas)
    place = np.arange(len(which)) - (areas.cumsum() - areas)[which]
    return which, *np.divmod(place, widths[which])


def _cells(
    law: Complete, theta: Floats, owner: Ints, x: Ints, y: Ints, scores: bool
) -> tuple[Scored, Ints]:
    """Compute each distinct cell or margin once, and say which result belongs to each input."""
    shape = theta.shape[1], int(x.max()) + 2, int(y.max()) + 2
    keys, place = distinct((owner * shape[1] + x + 1) * shape[2] + y + 1)
    owner, x, y = np.array(np.unravel_index(keys, shape)) - [[0], [1], [1]]

    out = Scored(np.zeros(len(x)), np.zeros((len(theta) * scores, len(x))))
    if len(at := np.flatnonzero((x != _ANY) & (y != _ANY))):
        out.log[at], out.score[:, at] = law.joint(theta, owner[at], x[at], y[at], scores)
    for axis, (value, other) in enumerate(((x, y), (y, x))):
        if len(at := np.flatnonzero((value != _ANY) & (other == _ANY))):
            log, score = law.margin(theta, axis, int(value[at].max()) + 1)
            out.log[at] = log[value[at], owner[at]]
            out.score[:, at] = score[: len(out.score), value[at], owner[at]]
    return out, place


def _added_up(
    law: Complete,
    theta: Floats,
    owner: Ints,
    corner: tuple[Ints, Ints],
    is_open: tuple[Bools, Bools],
    scores: bool,
) -> Scored:
    """The log-probabilities of classes far out in the tail, summed from their first cells."""
    # The other count may well be typical, if both are open; so go as far as its margin needs.
    far = law.reach(theta, 1e-12)[:, owner]
    heights, widths = (
        np.where(opened, np.clip(reach - v, 0, 200) + 20 + (4 * np.sqrt(v)).astype(int), 1)
        for v, opened, reach in zip(corner, is_open, far, strict=True)
    )
    row, i, j = _rectangles(heights, widths)
    log, score = law.joint(theta, owner[row], corner[0][row] + i, corner[1][row] + j, scores)
    starts = np.flatnonzero(i + j == 0)
    largest = np.maximum.reduceat(log, starts)
    shares = np.exp(np.maximum(log - np.nan_to_num(largest)[row], -200))
    total = np.add.reduceat(shares, starts)
    return Scored(largest + np.log(total), np.add.reduceat(shares * score, starts, axis=1) / total)
