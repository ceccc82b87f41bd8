"""Monte Carlo p-values. In every array here, the data's value comes first, then the replicates'."""

import math

import numpy as np
from scipy.special import betaincinv

from bhgof.base.arrays import Floats, Ints

# Small samples tie exactly, up to the accuracy of two separate fits.
_TIE = 1e-6


def at_least(values: Floats | float) -> Floats:
    """The smallest number that counts as no less than each value."""
    return values - _TIE * np.abs(values)


def exceedances(values: Floats) -> Ints:
    """How many replicates are at least as large as the data's value."""
    return np.count_nonzero(values[..., 1:] >= at_least(values[..., :1]), axis=-1)


def pvalue(values: Floats) -> Floats:
    """(1 + #{V* ≥ V}) / (B + 1), along the last axis."""
    return (1 + exceedances(values)) / values.shape[-1]


def tail_probabilities(values: Floats) -> Floats:
    """Each value's own p-value among all of them. NaN is no evidence.

    Ranks alone would tie the most extreme table of one part with that of every other, and with a
    small B no single part could then reject. So the last 3% follow an exponential tail. All values
    are treated alike, which keeps a test that ranks the results exact.
    """
    values = np.where(np.isnan(values), -np.inf, values)
    ordered, size = np.sort(values), len(values)
    p = 1 - np.searchsorted(ordered, at_least(values)) / size
    near, far = ordered[int(0.8 * (size - 1))], ordered[int(0.97 * (size - 1))]
    if near > -np.inf and near < at_least(far):
        beyond = at_least(values) > far
        steps = np.minimum((values[beyond] - far) / (far - near), 300)
        p[beyond] = np.mean(ordered >= at_least(far)) * (0.03 / 0.2) ** steps
    return p


def combined_pvalue(values: Floats) -> float:
    """The smallest p-value over the rows, ranked among each replicate's own smallest."""
    below = np.max([np.searchsorted(np.sort(row), at_least(row)) for row in values], axis=0)
    return float(np.mean(below >= below[0]))


def critical_value(values: Floats, level: float) -> float:
    """The value that V must exceed for p ≤ level; infinite where B is too small for that."""
    rank = int(level * len(values) + 1e-9)
    return float(np.sort(values[1:])[-rank]) if rank else np.inf


def pvalue_interval(values: Floats, confidence: float) -> tuple[float, float]:
    """The Clopper–Pearson interval for the p-value that endless replicates would give."""
    hits, size, tail = int(exceedances(values)), len(values) - 1, (1 - confidence) / 2
    low = betaincinv(hits, size - hits + 1, tail) if hits else 0
    high = betaincinv(hits + 1, size - hits, 1 - tail) if hits < size else 1
    return float(low), float(high)


def p_text(p: float) -> str:
    """Three decimals, or more for a p-value that they would show as 0."""
    return f"{p:.3f}" if p >= 0.001 else f"{p:.5f}" if p >= 1e-5 else "< 0.00001"


def out_of_reach(n_resamples: int, level: float) -> str:
    """Why so few replicates cannot reject anything at this level; empty if they can."""
    if int(level * (n_resamples + 1) + 1e-9):
        return ""
    return (
        f"With B = {n_resamples:,}, no p-value can reach the {100 * level:g}% level. Raise B to "
        f"at least {math.ceil((1 - 1e-9) / level) - 1:,}."
    )
