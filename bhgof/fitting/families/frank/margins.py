"""Counts with p(k+1)/p(k) = (α + βk)/(k + 1), for α ≥ 0 and 0 ≤ β < 1.

From k = 0 that is the negative binomial, with mean α/(1 − β) and variance/mean 1/(1 − β). A hurdle
margin has it from k = 1 only, and a third parameter, P(0). Rows of `rows` are α, β and that share.
"""

from itertools import count
from typing import Any

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions.formulas import Scored

MOST_BETA = 0.999


def decay(t: Any) -> Any:
    """E(t) = (1 − e^−t)/t, the mean of e^−st over s in (0, 1)."""
    t = np.where(t == 0, 1e-100, t)
    return -np.expm1(-t) / t


def log_decay(t: Any) -> Any:
    return np.log(decay(np.abs(t))) + np.maximum(-t, 0)


def decay_slope(t: Any) -> Any:
    """The derivative of log E(t)."""
    small = np.abs(t) < 1e-3
    safe = np.where(small, 1, t)
    return np.where(small, t / 12 - 0.5, 1 / np.expm1(np.minimum(safe, 700)) - 1 / safe)


def _stretch(beta: Any, z: Any = 1.0) -> Any:
    """L = −log(1 − βz)/β. The terms of the ratio's series at z add up to exp(αL)."""
    beta = np.maximum(beta, 1e-100)
    return -np.log1p(-beta * z) / beta


def _log_positive(alpha: Any, beta: Any, z: Any = 1.0) -> Any:
    """The log of the sum of p(k)·z^k / p(1) over k ≥ 1, which normalises a hurdle margin."""
    stretch = _stretch(beta, z)
    return np.log(stretch) + log_decay(-alpha * stretch)


def log_pmf(rows: Floats, size: Any) -> Scored:
    """``log[value, law]`` for the first `size` values."""
    alpha, beta, hurdle = rows[0], rows[1], len(rows) == 3
    stretch = _stretch(beta)
    series = 1 / 2 + beta * (2 / 3 + beta * 3 / 4)
    slope = np.where(beta < 1e-4, series, (1 / (1 - beta) - stretch) / np.maximum(beta, 1e-4))
    k = np.arange(hurdle, size - 1)[:, None]
    ratio = alpha + beta * k
    out = np.zeros((1 + len(rows), size, len(alpha)))
    with np.errstate(divide="ignore", invalid="ignore"):
        out[:3, 1 + hurdle :] = np.cumsum([np.log(ratio / (k + 1)), 1 / ratio, k / ratio], axis=1)
        if not hurdle:
            out -= np.array([alpha * stretch, stretch, alpha * slope])[:, None]
            return Scored(out[0], out[1:])
        zeros, bend = rows[2], decay_slope(-alpha * stretch)
        log = np.log1p(-zeros) - _log_positive(alpha, beta)
        shifts = log, stretch * bend, slope * (alpha * bend - 1 / stretch), -1 / (1 - zeros)
        out[:, 1:] += np.array(shifts)[:, None]
        out[0, 0], out[3, 0] = np.log(zeros), 1 / zeros
    return Scored(out[0], out[1:])


def at_values(rows: Floats, values: Ints) -> tuple[Scored, Floats]:
    """Evaluate each law, which has no hurdle, at a value of its own.

    The first result is that value's log-probability, as a table of one row. The second is the
    probability below the value, followed by its derivatives.
    """
    order = np.argsort(-values.astype(np.min_scalar_type(-1 - values.max())), kind="stable")
    above = len(values) - np.bincount(values).cumsum()
    alpha, beta = rows = rows.take(order, axis=1)
    first = log_pmf(rows, 1)
    own, below = np.vstack([first.log, first.score[:, 0]]), np.zeros((3, len(values)))
    for k, size in enumerate(above[:-1].tolist()):
        mass, ratio = np.exp(own[0, :size]), alpha[:size] + k * beta[:size]
        below[0, :size] += mass
        below[1:, :size] += mass * own[1:, :size]
        own[0, :size] += np.log(ratio / (k + 1))
        own[1, :size] += 1 / ratio
        own[2, :size] += k / ratio
    back = np.empty_like(order)
    back[order] = np.arange(len(order))
    own = own.take(back, axis=1)
    return Scored(own[:1], own[1:, None]), below.take(back, axis=1)


def quantiles(rows: Floats, levels: Floats) -> Ints:
    """The values at which each law passes its own column of `levels`, in one flat array."""
    first = log_pmf(rows, len(rows)).log
    law = np.tile(np.arange(rows.shape[1]), len(levels))
    out, going, left = np.zeros(len(law), int), np.arange(len(law)), levels.ravel().copy()
    for k in count():
        if k < len(first):
            log = first[k, law]
        else:
            log = log + np.log((rows[0, law] + rows[1, law] * (k - 1)) / k + 1e-300)
        mass = np.exp(log)
        left -= mass
        # Rounding can leave a level above the whole sum.
        on = np.flatnonzero((left >= 0) & ((left > 1e-10) | (mass > 1e-18) | (k < len(first))))
        if not len(on):
            break
        going, law, left, log = going[on], law[on], left[on], log[on]
        out[going] = k + 1
    return out


def log_pgf(rows: Floats, z: Floats) -> Floats:
    """log E[z^X] for z ≥ 1; NaN or inf where that diverges."""
    alpha, beta = rows[:2]
    if len(rows) == 2:
        return alpha * (_stretch(beta, z) - _stretch(beta))
    positive = _log_positive(alpha, beta, z) - _log_positive(alpha, beta)
    return np.logaddexp(np.log(rows[2]), np.log1p(-rows[2]) + positive)


def mean_and_variance(rows: Floats) -> tuple[Floats, Floats]:
    alpha, beta = rows[:2]
    if len(rows) == 2:
        mean = alpha / (1 - beta)
    else:
        mean = (1 - rows[2]) * (alpha + np.exp(-_log_positive(alpha, beta))) / (1 - beta)
    return mean, np.maximum(mean * ((1 + alpha) / (1 - beta) - mean), 0)


def hurdle_with(zeros: float, mean: float, dispersion: float) -> list[float] | None:
    """The hurdle margin with this P(0), mean and variance/mean, or None where there is none."""
    if zeros == 1 or mean <= 0 or not 0 <= zeros < 1:
        return [0, 0, 1] if (zeros, mean) == (1, 0) else None
    # Imported here, since it would add a fifth to the start of every command.
    from scipy.optimize import brentq

    # E[X²]/E[X] = (1 + α)/(1 − β) ties α to β, which leaves the mean to match.
    biased = max(mean + dispersion, 1)

    def margin(beta: float) -> list[float]:
        return [max(biased * (1 - beta) - 1, 0), beta, zeros]

    def excess(beta: float) -> float:
        return float(mean_and_variance(np.array(margin(beta)))[0] / mean - 1)

    ends = 0.0, min(1 - 1 / biased, MOST_BETA)
    for end in ends:
        if abs(excess(end)) < 1e-6 and mean + dispersion > 1 - 1e-6:
            return margin(end)
    return margin(brentq(excess, *ends)) if excess(ends[0]) * excess(ends[1]) < 0 else None
