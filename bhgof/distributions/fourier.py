"""Recovering a whole pmf from its pgf by a Fourier transform.

The error is absolute, not relative, which suits expected frequencies but not likelihoods.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft

from bhgof.base.arrays import Floats


def invert(pgf: Callable[[Floats, Floats], Floats], shape: tuple[int, int]) -> Floats:
    """The pmf on a grid that must hold nearly all the mass, since the rest wraps around."""
    t1 = np.exp(-2j * np.pi * fft.fftfreq(shape[0]))[:, None]
    t2 = np.exp(-2j * np.pi * fft.rfftfreq(shape[1]))
    return np.maximum(fft.irfft2(pgf(t1, t2), s=shape), 0)
