"""The sum over common events, for units that each have a law of their own.

In the notation of `likelihood`, x!·y!·h(x, y) is a polynomial in κ and ρ with positive
coefficients. For the units with one value of x + y, a matrix product evaluates all its terms.
"""

from functools import cache

import numpy as np
from scipy.special import comb, perm

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions.mixing import Mixing

# Beyond this total the coefficients would overflow.
_LARGEST = 120


def unit_sums(mixing: Mixing, kappa: Floats, rho: Floats, x: Ints, total: Ints) -> Floats:
    """The polynomial, and the derivatives of its log in log κ and in log ρ.

    Where the counts are too large for plain arithmetic, the three are not all finite.
    """
    kind = np.minimum(total, _LARGEST + 1).astype(np.uint8)
    ends = np.bincount(kind, minlength=2).cumsum().tolist()
    # With fewer than two events, the polynomial is 1.
    order = np.argsort(kind, kind="stable")[ends[1] :]
    kappa, rho, x = kappa.take(order), rho.take(order), x.take(order)
    found = np.full((3, len(order)), np.nan)
    for events in range(2, min(len(ends), _LARGEST + 1)):
        own = slice(ends[events - 1] - ends[1], ends[events] - ends[1])
        if own.start < own.stop:
            polynomials, ways, k = _coefficients(type(mixing), events)
            terms = (polynomials @ _powers(kappa[own], polynomials.shape[1])).reshape(2, len(k), -1)
            terms *= _powers(rho[own], len(k)) * ways.take(x[own], axis=1)
            terms.sum(axis=1, out=found[:2, own])
            np.matmul(k, terms[0], out=found[2, own])
    found[1:] /= found[0]
    out = np.zeros((3, len(total)))
    out[0] = 1
    for row, values in zip(out, found, strict=True):
        row[order] = values
    return out


def _powers(values: Floats, size: int) -> Floats:
    out = np.empty((size, len(values)))
    out[0], out[1], known = 1, values, 1
    while known < size - 1:
        more = min(known, size - 1 - known)
        np.multiply(out[1 : more + 1], out[known], out=out[known + 1 : known + more + 1])
        known += more
    return out


@cache
def _coefficients(mixing: type[Mixing], events: int) -> tuple[Floats, Floats, Floats]:
    """For each k: H and κH′ by powers of κ, and the ways in which each x holds k common events."""
    k, x = np.arange(events // 2 + 1), np.arange(events + 1)
    rows = mixing().coefficients(events)[events - k]
    rows = rows[:, : np.count_nonzero(rows[0])]
    ways = comb(x, k[:, None]) * perm(events - x, k[:, None])
    return np.vstack([rows, rows * np.arange(rows.shape[1])]), ways, k.astype(float)
