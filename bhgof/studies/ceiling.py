"""The most power that any test of a model can have against an alternative.

A test of the whole model holds its level at each single law in it. So it cannot beat the
Neyman–Pearson test of any one such law, and the one nearest the alternative bounds it tightly.
"""

import numpy as np
from scipy import fft

from bhgof.distributions.fourier import invert
from bhgof.fitting.families import model_named
from bhgof.fitting.table_batch import Batch
from bhgof.studies.alternatives import Source

# Wide enough for the paper's alternatives, whose means are at most 1.5.
_GRID = (64, 64)
_LATTICE = 2048


def power_ceiling(alternative: Source, n: int, model: str, level: float = 0.05) -> float:
    """Neyman–Pearson power against the model's nearest law in Kullback–Leibler divergence."""
    pmf = invert(alternative.pgf, _GRID)
    x, y = np.nonzero(pmf > 1e-12)
    truth, chosen = pmf[x, y] / pmf[x, y].sum(), model_named(model)
    population = Batch.from_entries(np.zeros_like(x), x, y, 1e6 * truth, 1)
    log_null = chosen.law(chosen.estimator()(population).theta).logpmf(x, y)

    # The log-likelihood ratio of one observation, on a lattice; that of n by convolution.
    ratio = np.log(truth) - np.maximum(log_null, -50)
    place = np.rint((ratio - ratio.min()) / (np.ptp(ratio) + 1e-9) * _LATTICE).astype(int)
    size = fft.next_fast_len(n * _LATTICE + 1)
    size_of_test, power = (
        np.cumsum(np.maximum(fft.irfft(fft.rfft(np.bincount(place, p), size) ** n, size), 0)[::-1])
        for p in (np.exp(log_null), truth)
    )
    # Rejecting from the largest ratio down; interpolation is the randomised test at the edge.
    return min(float(np.interp(level, np.append(0, size_of_test), np.append(0, power))), 1.0)
