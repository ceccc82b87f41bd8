"""From a number of events to a pair of counts: each event adds to X, to Y, or to both."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, xlogy

from bhgof.base.arrays import Floats, Ints

_TERMS_AT_ONCE = 1 << 18


def split_events(events: Ints, rates: Floats, rng: np.random.Generator) -> Ints:
    """Draw a row (x, y) for each number of events, in the proportions X only : Y only : both."""
    only_x, only_y, both = rates
    single = only_x + only_y
    common = rng.binomial(events, both / (single + both)) if both else np.zeros_like(events)
    to_x = rng.binomial(events - common, only_x / single if single else 0)
    return np.column_stack([to_x + common, events - to_x])


def log_split_pmf(log_events: Floats, rates: Floats, x: Ints, y: Ints) -> Floats:
    """log P(X = x, Y = y), where ``log_events[j]`` is log P(N = j) and is -inf past its end."""
    shares = rates / rates.sum() if rates.any() else rates
    i = np.arange(max(int((x + y).max(initial=0)) + 1, len(log_events)))
    log_factorial = gammaln(i + 1)
    by_events = np.full(len(i), -np.inf)
    by_events[: len(log_events)] = log_events + log_factorial[: len(log_events)]
    # A last entry of -inf is what the index -1 finds: more common events than the count holds.
    only_x, only_y, both = (np.append(xlogy(i, p) - log_factorial, -np.inf) for p in shares)

    depth = np.minimum(x, y) if shares[2] else np.zeros_like(x)
    step = max(1, _TERMS_AT_ONCE // (int(depth.max(initial=0)) + 1))
    out = np.empty(len(x))
    for start in range(0, len(x), step):
        part = slice(start, start + step)
        r, s, k = x[part], y[part], np.arange(depth[part].max() + 1)[:, None]
        terms = by_events[np.maximum(r + s - k, 0)] + both[k]
        terms += only_x[np.maximum(r - k, -1)] + only_y[np.maximum(s - k, -1)]
        largest = terms.max(axis=0)
        shift = np.where(np.isfinite(largest), largest, 0)
        out[part] = largest + np.log(np.exp(np.maximum(terms - shift, -100)).sum(axis=0))
    return out


def log_powers(rate: Floats, size: Any) -> Floats:
    """log(rate^k / k!), with a row for each k below `size` and a column for each rate."""
    k = np.arange(size)[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        out = k * np.log(rate) - gammaln(k + 1)
    out[:1] = 0
    return out


def event_exponent(rates: Floats, t1: ArrayLike, t2: ArrayLike) -> Floats:
    """λ1(t1 − 1) + λ2(t2 − 1) + λ3(t1·t2 − 1), the argument of every pgf here."""
    s, t = np.asarray(t1), np.asarray(t2)
    return rates[0] * (s - 1) + rates[1] * (t - 1) + rates[2] * (s * t - 1)
