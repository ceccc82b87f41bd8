"""Observed and expected frequencies on whole grids."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import fft

from bhgof.base.arrays import Floats
from bhgof.distributions.law import Law, check_tabulable
from bhgof.fitting.table_batch import Batch

_CELLS_AT_ONCE = 1 << 17


def covering_shape(law: Law, tail: float) -> tuple[int, int]:
    """A grid that leaves out less than `tail` of either margin."""
    rows, columns = map(fft.next_fast_len, law.reach(tail))
    return rows, columns


def pmf_grid(law: Law) -> Floats:
    shape = covering_shape(law, 1e-14)
    check_tabulable(shape)
    return law.formulas.covering_grids(law.theta, shape)[0]


def margin_pmfs(law: Law, theta: Floats, axis: int, size: int) -> Floats:
    """``pmf[law, value]`` of X or of Y for laws of this kind. The last value holds all beyond."""
    return law.formulas.grids(theta, (1, size) if axis else (size, 1)).reshape(-1, size)


def bulk_shape(law: Law, tail: float) -> tuple[int, int]:
    """The smallest grid whose last row and last column each hold less than `tail`."""
    sizes = enumerate(law.reach(tail))
    below = (margin_pmfs(law, law.theta, axis, size + 1)[0].cumsum() for axis, size in sizes)
    rows, columns = (int(np.searchsorted(cdf, 1 - tail)) + 2 for cdf in below)
    return rows, columns


class Frequencies:
    """Observed and expected frequencies on one grid, for the data and for tables like them.

    The grid `covers` a plain law. An average of many laws costs too much for that, so its grid ends
    where too few are left to fill a class, and the last row and column hold the rest.
    """

    def __init__(self, law: Law, n: int) -> None:
        self._formulas, self._n = law.formulas, n
        self.covers = law.formulas.laws_in(law.theta) == 1
        self.shape = covering_shape(law, 1e-4 / n) if self.covers else bulk_shape(law, 4 / n)

    def of(self, batch: Batch, theta: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Yield the observed and the expected grids, for a few tables at a time.

        A count beyond the grid goes to its last cell.
        """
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
        check_tabulable(self.shape)
        grids = self._formulas.covering_grids if self.covers else self._formulas.grids
        return self._n * grids(theta, self.shape)
