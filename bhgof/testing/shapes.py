"""The shape of each margin: how often each value occurs, against the table's own fit.

This explains a rejection, such as one by a heap at a round number, and is no part of any test.
The classes of both margins share one range of standardised gaps, so however many there are, data
from the model leave that range about once in a hundred.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions.law import Law
from bhgof.fitting.table_batch import Batch
from bhgof.testing import pvalues
from bhgof.testing.expected import margin_pmfs

_OUTSIDE = 0.01
_LEAST_EXPECTED, _MOST_CLASSES, _LONGEST = 5, 100, 2_000
# The root of a frequency has a spread near 1/2. One that the fit matches by design has none.
_LEAST_SPREAD = 0.1
_VALUES_AT_ONCE = 1 << 17


class Shape(NamedTuple):
    """One margin in classes of neighbouring values. Each array has an entry for each class."""

    #: Each class's first value. The last class holds all from there on.
    starts: Ints
    observed: Floats
    #: What the fit implies, and the range that it leaves.
    expected: Floats
    low: Floats
    high: Floats
    #: The data's gap from its fit, in standard deviations of the replicates' gaps from theirs.
    gap: Floats
    #: That of the widest gap, allowing for the number of classes. It only sets checks in order.
    pvalue: float


def shapes_of(law: Law, n: int, tables: Iterable[tuple[Batch, Floats]]) -> list[Shape]:
    """The shapes of X and of Y, from tables with their fits: first the data, then replicates."""
    starts = [_classes(law, n, axis) for axis in (0, 1)]
    parts = [
        np.hstack([_frequencies(law, n, batch, theta, a, starts[a]) for a in (0, 1)])
        for batch, theta in tables
    ]
    seen, due = np.concatenate(parts, axis=2)
    gaps = _root(seen) - _root(due)
    centre = gaps[:, 1:].mean(axis=1)
    spread = np.maximum(gaps[:, 1:].std(axis=1), _LEAST_SPREAD)
    gaps = (gaps - centre[:, None]) / spread[:, None]

    # A replicate helps to set the scale that it is measured on, and the data do not. On the scale
    # of the others alone, a gap g among B replicates is this much wider.
    size, widest = gaps.shape[1] - 1, np.sort(np.abs(gaps[:, 1:]).max(axis=0))
    limit = widest[-max(1, int(_OUTSIDE * (size + 1)))]
    limit = max(limit * np.sqrt(size / max(size - 1 - limit**2, 0.1)), 2.5)
    low, high = (
        np.maximum(_root(due[:, 0]) + centre + side * limit * spread, 0) ** 2 - 3 / 8
        for side in (-1, 1)
    )
    columns = np.array([seen[:, 0], due[:, 0], np.ceil(low).clip(0), np.floor(high), gaps[:, 0]])

    found = []
    for first, rows in zip(starts, np.split(np.arange(len(gaps)), [len(starts[0])]), strict=True):
        worst = gaps[rows[np.abs(gaps[rows, 0]).argmax()]]
        pvalue = len(gaps) * pvalues.tail_probabilities(np.sign(worst[0]) * worst)[0]
        observed, expected, least, most, gap = columns[:, rows]
        found.append(Shape(first, observed, expected, least, most, gap, float(pvalue)))
    return found


def _root(frequency: Floats) -> Floats:
    return np.sqrt(frequency + 3 / 8)


def _classes(law: Law, n: int, axis: int) -> Ints:
    """Single values where the fit expects enough of them, and runs of values elsewhere."""
    size = min(law.reach(0.1 / n)[axis] + 1, _LONGEST)
    expected, least = n * margin_pmfs(law, law.theta, axis, size)[0], _LEAST_EXPECTED
    while True:
        starts, held = [int(np.argmax(expected > 0))], 0.0
        for value, (due, rest) in enumerate(zip(expected, n - expected.cumsum(), strict=True)):
            held += due
            if min(held, rest) >= least:
                starts.append(value + 1)
                held = 0
        if len(starts) <= _MOST_CLASSES:
            return np.array(starts)
        least *= 2


def _frequencies(law: Law, n: int, batch: Batch, theta: Floats, axis: int, starts: Ints) -> Floats:
    """``[observed or expected, class, table]`` for one margin."""
    values, size = (batch.x, batch.y)[axis], int(starts[-1]) + 1
    place = np.searchsorted(starts[1:], values, side="right")
    member = csr_array(
        (np.ones(len(place)), place, np.arange(len(place) + 1)), (len(place), len(starts))
    )
    step = max(1, _VALUES_AT_ONCE // size)
    parts = (theta[:, first : first + step] for first in range(0, len(batch), step))
    pmfs = [margin_pmfs(law, part, axis, size) for part in parts]
    due = n * np.add.reduceat(np.vstack(pmfs), np.append(0, starts[1:]), axis=1)
    return np.array([(batch.counts @ member).toarray().T, due.T])
