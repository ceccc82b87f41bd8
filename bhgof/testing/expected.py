"""Whole pmf grids for many laws at once, by Fourier inversion of the pgf.

The error is absolute, not relative, which suits expected frequencies and not likelihoods.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import fft

from bhgof.arrays import Floats
from bhgof.distributions.events import event_exponent
from bhgof.distributions.laws import MixedPoisson
from bhgof.errors import InputError
from bhgof.fitting.table_batch import Batch

_CELLS_AT_ONCE = 1 << 17
_MAX_CELLS = 1 << 22


def invert(pgf: Callable[[Floats, Floats], Floats], shape: tuple[int, int]) -> Floats:
    """The pmf on a grid that must hold nearly all the mass, since the rest wraps around."""
    t1 = np.exp(-2j * np.pi * fft.fftfreq(shape[0]))[:, None]
    t2 = np.exp(-2j * np.pi * fft.rfftfreq(shape[1]))
    return np.maximum(fft.irfft2(pgf(t1, t2), s=shape), 0)


def covering_shape(law: MixedPoisson, tail: float) -> tuple[int, int]:
    """A grid that leaves out less than `tail` of either margin."""
    rows, columns = (fft.next_fast_len(law._event_bound(tail, mean)) for mean in law.mean())
    if rows * columns > _MAX_CELLS:
        raise InputError(
            f"The fitted law spreads over {rows:,} by {columns:,} cells, too many to tabulate. "
            "Check the table for a stray large count, or choose another model."
        )
    return rows, columns


def pmf_grid(law: MixedPoisson) -> Floats:
    return invert(law.pgf, covering_shape(law, 1e-14))


def margin_pmf(law: MixedPoisson, axis: int) -> Floats:
    """The pmf of X or of Y, which needs no grid however long its tail."""
    size = fft.next_fast_len(law._event_bound(1e-14, law.mean()[axis]))
    return invert(law.pgf, (1, size) if axis else (size, 1)).ravel()


class Frequencies:
    """Observed and expected frequencies on one grid, for the data and for tables like them."""

    def __init__(self, law: MixedPoisson, n: int) -> None:
        self._mixing, self._n = law.mixing, n
        self.shape = covering_shape(law, 1e-4 / n)

    def of(self, batch: Batch, theta: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Both grids, a few tables at a time. A count off the grid goes to its last cell."""
        rows, columns = self.shape
        cells = rows * columns
        owner, x, y, count = batch.entries()
        place = owner * cells + np.minimum(x, rows - 1) * columns + np.minimum(y, columns - 1)
        step = max(1, _CELLS_AT_ONCE // cells)
        for first in range(0, len(batch), step):
            last = min(first + step, len(batch))
            own = slice(batch.counts.indptr[first], batch.counts.indptr[last])
            observed: Any = np.bincount(
                place[own] - first * cells, count[own], (last - first) * cells
            )
            yield observed.reshape(-1, rows, columns), self.expected(theta[:, first:last])

    def expected(self, theta: Floats) -> Floats:
        sigma2, rates = theta[0, :, None, None], theta[1:, :, None, None]
        return self._n * invert(
            lambda t1, t2: np.exp(self._mixing.log_pgf(event_exponent(rates, t1, t2), sigma2)),
            self.shape,
        )
