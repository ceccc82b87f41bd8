"""The sum over k as a matrix product, which pays where counts are large.

With j = x + y − k, a term is ρ^(x+y) times a factor of the cell, 1/((x − k)! (y − k)! k!), times a
factor of the shape, G_j = H_j(κ) ρ^(−j). So the sums are a product over j, but of numbers far
beyond the range of a float. One G, the *lead*, is therefore moved over to the cells. That leaves
both matrices in range for every shape near the lead, with no exponential to take for each term.

The rounding of a product depends on its size, so no size here depends on a table's batch.
"""

import math
from functools import cache

import numpy as np
from scipy.special import gammaln

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions.mixing import Mixing, Shape

#: Cells whose x + y has the same quotient by this are a band.
BAND = 64
# A shape's factors lie between 1 and e^_RANGE, and a cell's between e^_FLOOR and 1.
_RANGE, _FLOOR = 600.0, -660.0
_ROWS, _ROWS_AT_ONCE = 16, 128
# How far neighbouring leads of a piece part over its run of j, and how many of them it keeps.
_PARTING, _KEPT_LEADS = 1000.0, 3


class _Factorials:
    """Rows of log (x − k)! (y − k)! k! over a run of j, infinite where there is no such term."""

    def __init__(self, top: int) -> None:
        self._top = top
        self._rising = np.append(np.full(top, np.inf), gammaln(np.arange(top + 1) + 1))
        self._falling = self._rising[::-1].copy()

    def __call__(self, x: Ints, y: Ints, low: int, high: int) -> Floats:
        size = len(self._rising) - (high - low) + 1, high - low
        rising, falling = (
            np.ndarray(size, float, values, strides=(8, 8))
            for values in (self._rising, self._falling)
        )
        start = self._top + low
        out = rising[start - x]
        out += rising[start - y]
        out += falling[start - x - y]
        return out


@cache
def _factorials(bits: int) -> _Factorials:
    return _Factorials(1 << bits)


def _cell_factors(lead: Floats, divisors: Floats) -> tuple[Floats, Floats]:
    """The cells' matrix, and the log of what each of its rows was divided by."""
    terms = lead - divisors
    largest = terms.max(axis=1)
    terms -= largest[:, None]
    return np.exp(terms.clip(_FLOOR, 0, out=terms), out=terms), largest


class Band:
    """Computes log h at all nodes of the scan's grid, for cells with a similar x + y.

    The nodes are put into groups that are close enough to share a lead.
    """

    def __init__(self, mixing: Mixing, log_kappa: Floats, log_rho: Floats, index: int) -> None:
        # No cell has more common events than half of its x + y.
        self._low, self._high = BAND * index // 2, BAND * (index + 1)
        self._log_rho, self._divisors = log_rho.ravel(), _factorials(self._high.bit_length())
        j = np.arange(self._low, self._high)
        log_shape = mixing.shape(log_kappa, self._high).log[j].T
        factors = (log_shape[:, None] - log_rho[:, :, None] * j).reshape(log_rho.size, -1)
        self.size = factors.size

        self._groups = []
        left = np.argsort(factors[:, -1] - factors[:, 0])
        while len(left):
            # Led by the furthest node that still reaches the first, to cover as many as it can.
            rest = factors[left]
            apart = np.ptp(rest - rest[0], axis=1)
            lead = rest[np.where(apart <= _RANGE, apart, -1).argmax()].copy()
            rest -= lead
            near = np.ptp(rest, axis=1) <= _RANGE
            least = rest[near].min(axis=1)
            self._groups.append((left[near], lead, least, np.exp(rest[near].T - least)))
            left = left[~near]

    def log_h(self, x: Ints, y: Ints) -> Floats:
        """The values of log h, with a row for each cell and a column for each node."""
        size = len(x)
        x, y = (np.resize(values, -(-size // _ROWS) * _ROWS) for values in (x, y))
        out = (x + y)[:, None] * self._log_rho
        for start in range(0, len(out), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            divisors = self._divisors(x[rows], y[rows], self._low, self._high)
            for nodes, lead, least, shapes in self._groups:
                cells, largest = _cell_factors(lead, divisors)
                sums = (cells.reshape(-1, _ROWS, len(lead)) @ shapes).reshape(len(cells), -1)
                out[rows, nodes] += np.log(sums) + largest[:, None] + least
        return out[:size]


class Piece:
    """Some cells of one table, prepared for the repeated sums of a climb.

    Its leads are straight lines in j with fixed slopes, so that their matrices can be reused.
    """

    def __init__(self, x: Ints, y: Ints, count: Floats, room: int) -> None:
        self.x, self.y, self.count = x, y, count
        events = x + y
        #: The run of j that holds all the terms.
        self.low, self.high = int(np.maximum(x, y).min()), int(events.max()) + 1
        #: That run, the number of observations, and their sum of x + y less the start of the run.
        self.outline = self.low, self.high, int(count.sum()), int(count @ (events - self.low))
        #: The greatest x + y, the least, and the greatest x·y.
        self.extremes = self.high - 1, int(events.min()), int((x * y).max())
        self.size = len(x) * (self.high - self.low)
        self._room = min(room // self.size, _KEPT_LEADS)
        self._kept: dict[float, tuple[Floats, Floats]] = {}

    def factors(self, lead: Floats, slope: float, divisors: _Factorials) -> tuple[Floats, Floats]:
        """`_cell_factors`, transposed. The slope is NaN for a lead that is not a set line."""
        found = self._kept.get(slope)
        if found is None:
            cells, scales = _cell_factors(lead, divisors(self.x, self.y, self.low, self.high))
            found = cells.T.copy(), scales
            if self._room and not math.isnan(slope):
                self._kept = dict([*self._kept.items(), (slope, found)][-self._room :])
        return found


def piece_moments(pieces: list[Piece], owner: Ints, shape: Shape, log_rho: Floats) -> Floats:
    """Σ log h of each piece, then its derivatives in log κ and log ρ: κ, ρ, κκ, κρ, ρρ.

    `owner` gives each piece its column of `shape`.
    """
    low, high, n, above = np.array([piece.outline for piece in pieces]).T
    span = int((high - low).max())
    # Each row starts at its own piece's least j, and is filled up with its greatest.
    offset = np.minimum(np.arange(span), (high - low - 1)[:, None])
    j = low[:, None] + offset
    log_shape, first, second = (part.take(j * len(log_rho) + owner[:, None]) for part in shape)
    log_g = log_shape - log_rho[owner, None] * offset

    step = _PARTING / (high - low)
    slopes = step * np.rint((log_g[:, -1] - log_g[:, 0]) / _PARTING)
    leads = slopes[:, None] * offset
    bent = np.ptp(log_g - leads, axis=1) > _RANGE
    leads[bent], slopes[bent] = log_g[bent], np.nan
    relative = log_g - leads
    least = relative.min(axis=1)

    # Moments of k are taken about the middle of the run, which loses the fewest digits.
    middle = (high - low) * 3 // 4
    back = (middle[:, None] - offset).astype(float)
    columns = np.empty((6, *relative.shape))
    g = np.exp(relative - least[:, None], out=columns[0])
    for row, (source, factor) in enumerate(
        [(g, first), (g, back), (g, second), (columns[1], back), (columns[2], back)], start=1
    ):
        np.multiply(source, factor, out=columns[row])

    divisors, sums, largest = _factorials(int(high.max()).bit_length()), [], []
    for index, (piece, slope) in enumerate(zip(pieces, slopes.tolist(), strict=True)):
        width = piece.high - piece.low
        cells, scales = piece.factors(leads[index, :width], slope, divisors)
        sums.append(columns[:, index, :width] @ cells)
        largest.append(scales)

    out = np.concatenate(sums, axis=1)
    out[1:] /= out[0]
    total, kappa, rho, kk, kr, rr = out
    kk -= kappa * kappa
    kr -= kappa * rho
    rr -= rho * rho
    out[0] = np.log(total) + np.concatenate(largest)
    out *= np.concatenate([piece.count for piece in pieces])
    out = np.add.reduceat(out, np.cumsum([0, *map(len, largest[:-1])]), axis=1)
    out[0] += n * least + above * log_rho[owner]
    out[2] += above - n * middle
    return out
