"""A cheap look at the whole likelihood, to find every slope worth climbing.

The costly factor h(x, y) depends on the shape (κ, ρ) alone, and the sample means then fix the
other two parameters. So log h is tabulated once on a grid of shapes, and one matrix product gives
every table's likelihood at every node. Which grid a table meets depends on that table alone.
"""

import numpy as np
from scipy.special import expit, gammaln

from bhgof.base.arrays import Floats, Ints
from bhgof.fitting.families.mixed.likelihood import deepest_first, layers, shifted_terms
from bhgof.fitting.families.mixed.product_sums import BAND, Band
from bhgof.fitting.families.mixed.restrictions import Model
from bhgof.fitting.table_batch import Batch

_NODES_AT_ONCE = 1 << 14
_CELLS_AT_ONCE = 1 << 12
_KEPT_VALUES = 1 << 23
_KEPT_FACTORS = 1 << 22
# A product pays from this min(x, y). Past the last band, cells are too few to repay its groups.
_DEEP, _MOST_BANDS = 16, 24
_EDGE = 1e-5
_SPACING = 0.7  # in log-odds
# In units of log-likelihood.
_MARGIN = 1.0
_FLAT = 0.4


class ShapeGrid:
    """Shapes that cover the unit square of (u, w) for tables whose x̄ + ȳ is near 2^octave."""

    def __init__(self, model: Model, octave: int) -> None:
        self.mixing = model.law.mixing
        # With large means, parity and the diagonal x = y shape the likelihood close to the edges.
        far = 3.2 + max(octave - 1, 0) * np.log(2)
        # They also bring peaks that lie close together in u.
        spacing, self._long_u = (_SPACING, 6) if octave < 2 else (0.45, 2)
        u = _nodes(-far, far - 0.7, spacing) if model.common else np.array([_EDGE])
        w = np.array([_EDGE**2])
        if model.dispersed:
            reach = far if self.mixing.max_dispersion == 1 else 6
            w = _nodes(-2.1, reach, _SPACING / self.mixing.ruggedness)
        self.u, self.size = u, (len(w), len(u))

        phi, scale = self.mixing.from_unit(w), 2.0**octave
        self.log_kappa = self.mixing.log_spread(phi) - np.log(0.8 * scale)
        odds = u / (1 - u) ** 1.5 / (0.6 * scale)
        self.log_rho = np.log(odds) - self.mixing.log_speed(phi)[:, None]
        # The cells met so far, sorted, and the place of each among the rows.
        self._keys, self._places = np.array([-1]), np.array([0])
        self._rows = np.zeros((1, len(w) * len(u)))
        self._bands: dict[int, Band] = {}

    def starts(self, batch: Batch) -> tuple[Ints, Floats]:
        """Choose where to climb from: a table's index for each start, and the starts as (u, w)."""
        score = np.zeros((len(batch), self.log_rho.size))
        used = np.flatnonzero(np.bincount(batch.counts.indices))
        for first in range(0, len(used), _CELLS_AT_ONCE):
            cells = used[first : first + _CELLS_AT_ONCE]
            score += batch.counts[:, cells] @ self._log_h(batch.x[cells], batch.y[cells])

        n, means = batch.sums[0], batch.sums[1:] / batch.sums[0]
        pairs, which = np.unique(means.min(axis=0) + 1j * means.max(axis=0), return_inverse=True)
        step = max(1, _NODES_AT_ONCE // self.log_rho.size)
        parts = [pairs[first : first + step] for first in range(0, len(pairs), step)]
        rest, u, phi = np.concatenate([self._tilt(p.real, p.imag) for p in parts], axis=-1)

        score = np.ascontiguousarray(score.T).reshape(*self.size, -1) + n * rest.take(which, axis=2)
        along_u = _ridge_ends(score.swapaxes(0, 1), self._long_u)[[1, 0, 2]]
        chosen = np.hstack([_peaks(score), _ridge_ends(score, 2), along_u])
        once = np.unique(np.ravel_multi_index(tuple(chosen), score.shape))
        nodes = np.array(np.unravel_index(once, score.shape))

        def place(at: Ints) -> Floats:
            index = at[0], at[1], which[at[2]]
            return np.array([u[index], self.mixing.to_unit(phi[index])])

        start = centre = place(nodes)
        for step in ((1, 0), (0, 1)):
            toward, share = _vertex(score, nodes, *step)
            start = start + share * (place(toward) - centre)
        return nodes[2], start

    def _tilt(self, small: Floats, large: Floats) -> Floats:
        """For each shape and pair of means, give three arrays.

        They are the log-likelihood of an observation without its term log h, then u, and then φ.
        """
        small = np.maximum(small, 1e-30)
        gap, total = large - small, large + small * (1 - self.u[:, None])
        for _ in range(2):
            guess = total
            phi = self.mixing.dispersion(self.log_kappa[:, None, None] + np.log(guess))
            log_speed = self.mixing.log_speed(phi)
            odds = np.exp(self.log_rho[:, :, None] + log_speed)
            # The smaller of λ1 and λ2, from λ3 = odds · λ1 λ2 and the two means.
            linear = 1 + odds * gap
            rate = 2 * small / (linear + np.sqrt(linear * linear + 4 * small * odds))
            total = large + rate
        log_void = guess * (1 - self.mixing.void_rate(phi)) - total
        rest = log_void + small * np.log(rate) + large * np.log(rate + gap)
        return np.array([rest + (small + large) * log_speed, 1 - rate / small, phi])

    def _log_h(self, x: Ints, y: Ints) -> Floats:
        """The values of log h for each cell at every node, cached for later batches."""
        keys, cell = np.unique((np.minimum(x, y) << 32) + np.maximum(x, y), return_inverse=True)
        at = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        rows, new = self._rows[self._places[at[cell]]], self._keys[at] != keys
        if new.any():
            fresh = self._compute(keys[new] >> 32, keys[new] & 0xFFFFFFFF)
            rows[new[cell]] = fresh[(np.cumsum(new) - 1)[cell[new[cell]]]]
            self._keep(keys[new], fresh)
        return rows

    def _keep(self, keys: Ints, rows: Floats) -> None:
        used, end = len(self._keys), len(self._keys) + len(keys)
        if end * self.log_rho.size > _KEPT_VALUES:
            return
        if end > len(self._rows):
            grown = np.empty((min(4 * end, _KEPT_VALUES // self.log_rho.size), self.log_rho.size))
            grown[:used] = self._rows[:used]
            self._rows = grown
        self._rows[used:end] = rows
        at = np.searchsorted(self._keys, keys)
        self._keys = np.insert(self._keys, at, keys)
        self._places = np.insert(self._places, at, np.arange(used, end))

    def _compute(self, small: Ints, large: Ints) -> Floats:
        out = np.empty((len(small), self.log_rho.size))
        bands = (small + large) // BAND
        deep = (small >= _DEEP) & (bands < _MOST_BANDS)
        for index in np.unique(bands[deep]).tolist():
            cells = deep & (bands == index)
            out[cells] = self._band(index).log_h(small[cells], large[cells])
        if not deep.all():
            out[~deep] = self._by_layers(small[~deep], large[~deep])
        return out

    def _band(self, index: int) -> Band:
        band = self._bands.get(index) or Band(self.mixing, self.log_kappa, self.log_rho, index)
        if sum(kept.size for kept in self._bands.values()) < _KEPT_FACTORS:
            self._bands[index] = band
        return band

    def _by_layers(self, small: Ints, large: Ints) -> Floats:
        order = deepest_first(small)
        top = int((small + large).max())
        log_shape = self.mixing.shape(self.log_kappa, top).log
        log_factorial = gammaln(np.arange(top + 1) + 1)
        out = np.empty((len(order), *self.size))
        for part, sizes in layers(small[order], self.log_rho.size):
            x, y = small[order[part]], large[order[part]]
            terms = []
            for k, m in enumerate(sizes):
                r, s = x[:m] - k, y[:m] - k
                divisor = log_factorial[r] + log_factorial[s] + log_factorial[k]
                by_kappa = log_shape[r + s + k] - divisor[:, None]
                terms.append(by_kappa[:, :, None] + k * self.log_rho)
            largest = shifted_terms(terms)
            for layer in terms[1:]:
                terms[0][: len(layer)] += layer
            out[order[part]] = np.log(terms[0]) + largest
        return out.reshape(len(order), -1)


def _nodes(low: float, high: float, spacing: float) -> Floats:
    """Both ends of the unit interval, and between them points evenly spaced in log-odds."""
    inner = expit(np.linspace(low, high, round((high - low) / spacing) + 1))
    return np.concatenate([[_EDGE], inner, [1 - _EDGE]])


def _beside(score: Floats, nodes: Ints, rows: int, columns: int) -> Ints:
    """Each node's neighbour, or the node itself at the edge. Nodes are (row, column, table)."""
    moved = nodes.copy()
    for axis, step in enumerate((rows, columns)):
        if step:
            moved[axis] = np.minimum(np.maximum(nodes[axis] + step, 0), score.shape[axis] - 1)
    return moved


def _vertex(score: Floats, nodes: Ints, rows: int, columns: int) -> tuple[Ints, Floats]:
    """Locate the peak of a parabola through a node and its two lower neighbours.

    It gives the neighbour toward which the peak lies, and the share of the way there.
    """
    back, ahead = _beside(score, nodes, -rows, -columns), _beside(score, nodes, rows, columns)
    fall_back, fall_ahead = score[*nodes] - score[*back], score[*nodes] - score[*ahead]
    share = np.abs(fall_back - fall_ahead) / (2 * np.abs(fall_back + fall_ahead) + 1e-9)
    between = (fall_back > 0) & (fall_ahead > 0)
    return np.where(fall_ahead < fall_back, ahead, back), share * between


def _peaks(score: Floats) -> Ints:
    """Nodes no lower than their four neighbours, unless too low to hide the highest point."""
    peak = np.ones(score.shape, bool)
    for axis in (0, 1):
        rises = (np.diff(score, axis=axis) > 1e-9).swapaxes(0, axis)
        peak.swapaxes(0, axis)[1:] &= rises
        peak.swapaxes(0, axis)[:-1] &= ~rises
    nodes = np.array(np.unravel_index(np.flatnonzero(peak), peak.shape))
    height = score[*nodes]
    sides = [score[*_beside(score, nodes, *step)] for step in ((1, 0), (-1, 0), (0, 1), (0, -1))]
    drop = height - np.min(sides, axis=0)
    return nodes[:, height + 2 * drop + _MARGIN >= score.max(axis=(0, 1))[nodes[2]]]


def _ridge_ends(score: Floats, long: int) -> Ints:
    """Both ends of a stretch, `long` steps or more, of rows whose best nodes are nearly level.

    In small samples, dispersion and the common rate stand in for each other along a narrow ridge,
    whose bumps are too slight for the nodes to show.
    """
    top = score.max(axis=1)
    tables = np.flatnonzero((top >= top.max(axis=0) - 3 * _FLAT).sum(axis=0) >= long)
    if not len(tables):
        return np.empty((3, 0), int)
    score = score[:, :, tables]
    column = score.argmax(axis=1, keepdims=True)
    left, top, right = (
        np.take_along_axis(score, np.clip(column + i, 0, score.shape[1] - 1), axis=1)[:, 0]
        for i in (-1, 0, 1)
    )
    crest = top + (left - right) ** 2 / (8 * (2 * top - left - right) + 1e-9)
    flat = crest >= top.max(axis=0) - _FLAT
    ends = np.array([flat.argmax(axis=0), len(flat) - 1 - flat[::-1].argmax(axis=0)])
    kept = np.flatnonzero(ends[1] - ends[0] >= long)
    row, kept = ends[:, kept].ravel(), np.tile(kept, 2)
    return np.array([row, column[row, 0, kept], tables[kept]])
