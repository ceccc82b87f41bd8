"""Sums over k, the number of events that a cell's two counts have in common."""

from collections.abc import Iterator

import numpy as np

from bhgof.base.arrays import Floats, Ints

_TERMS_AT_ONCE = 1 << 16


def splits(x: Ints, y: Ints) -> Iterator[tuple[Ints, Ints, Ints, Ints]]:
    """Yield the ways to split pairs into k common events and the rest, a few cells at a time.

    Each group holds cells with a similar min(x, y). It comes as their indices, a column of k, x − k
    and y − k. A remainder that would be negative is given as -1; see `closed`.
    """
    depth = np.minimum(x, y)
    kind = np.ceil(2 * np.log2(np.arange(1, depth.max() + 2))).astype(np.int8)[depth]
    order = np.argsort(kind, kind="stable")
    for cells in np.split(order, np.flatnonzero(np.diff(kind[order])) + 1):
        k = np.arange(depth[cells].max() + 1)[:, None]
        step = max(1, _TERMS_AT_ONCE // len(k))
        for first in range(0, len(cells), step):
            part = cells[first : first + step]
            yield part, k, np.maximum(x[part] - k, -1), np.maximum(y[part] - k, -1)


def closed(table: Floats, value: float = -np.inf) -> Floats:
    """Append a row of `value` to ``table[count, law]``, so that the index -1 finds that value."""
    return np.concatenate([table, np.full((1, table.shape[1]), value)])


def weigh(terms: Floats) -> tuple[Floats, Floats]:
    """From the logs of terms, the log of each column's sum and each term's share of it.

    The argument is overwritten.
    """
    largest = terms.max(axis=0)
    terms -= np.where(np.isfinite(largest), largest, 0)
    # The floor keeps exp on its fast path.
    shares = np.exp(np.maximum(terms, -200, out=terms), out=terms)
    total = shares.sum(axis=0)
    shares /= total
    return largest + np.log(total), shares


def averaged(shares: Floats, values: Floats | Ints) -> Floats:
    return (shares * values).sum(axis=0)
