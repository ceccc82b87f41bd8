"""The log-likelihood of a batch of tables, with exact derivatives.

In the notation of `bhgof.distributions.mixing`, and with ρ = λ3 / (m λ1 λ2),

    f(x, y) = M(−Λ) · (m λ1)^x · (m λ2)^y · h(x, y),
    h(x, y) = Σ_k H_(x+y−k)(κ) ρ^k / ((x − k)! (y − k)! k!).

The first three factors see the data only through n, Σx and Σy. The sum over k, the number of
common events, is where the time goes. It is taken in logs, so nothing underflows: here a layer
of k at a time, and for tables of large counts in `product_sums`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.distributions.mixing import Mixing, Shape
from bhgof.fitting.derivatives import Jet
from bhgof.fitting.families.mixed.product_sums import Piece, piece_moments
from bhgof.fitting.table_batch import Batch

_TERMS_AT_ONCE = 1 << 21
# Terms this far below the largest cannot show in the sum; the floor keeps exp on its fast path.
_NEGLIGIBLE = -200.0
# A product pays from this mean of min(x, y) and this many terms, unless its matrix is mostly empty.
_DEEP, _MANY_TERMS, _EMPTIEST = 8, 400, 12
_PIECE, _PIECES_AT_ONCE, _KEPT_VALUES = 256, 128, 1 << 23
# Where the term of k = 1 is below this share of the first, those past k = _FEW are below 1e-14.
_RARE, _FEW = 0.03, 6


def deepest_first(depth: Ints) -> Ints:
    """The order of falling depth. In it, the cells that have a term k are always a prefix."""
    return np.argsort(-depth.astype(np.min_scalar_type(-1 - depth.max())), kind="stable")


def layers(depth: Ints, width: int = 1) -> Iterator[tuple[slice, list[int]]]:
    """Cut cells of falling depth into parts that fit in memory; count each part's cells by k."""
    start = 0
    while start < len(depth):
        part = slice(start, start + max(1, _TERMS_AT_ONCE // (width * (int(depth[start]) + 1))))
        sizes = np.searchsorted(-depth[part], -np.arange(depth[start] + 1), side="right")
        yield part, sizes.tolist()
        start = part.stop


def shifted_terms(logs: list[Floats]) -> Floats:
    """Replace each layer of log-terms by exp(term − largest), in place; return the largest."""
    largest = logs[0].copy()
    for layer in logs[1:]:
        np.maximum(largest[: len(layer)], layer, out=largest[: len(layer)])
    for layer in logs:
        layer -= largest[: len(layer)]
        np.exp(np.maximum(layer, _NEGLIGIBLE, out=layer), out=layer)
    return largest


class _Cells(NamedTuple):
    """Non-empty cells, each with the table that owns it."""

    owner: Ints
    x: Ints
    y: Ints
    times: Floats

    def at(self, index: Ints | slice) -> _Cells:
        return _Cells(self.owner[index], self.x[index], self.y[index], self.times[index])

    def deepest_first(self) -> _Cells:
        return self.at(deepest_first(np.minimum(self.x, self.y))) if len(self.x) else self


@dataclass(frozen=True)
class Likelihood:
    """The log-likelihood of each table in a batch, as a function of its parameters.

    Tables of large counts are cut into `pieces` for `product_sums`. The `cells` of the others are
    sorted by falling depth, which is min(x, y).
    """

    mixing: Mixing
    sums: Floats
    cells: _Cells
    pieces: list[Piece]
    #: A column for each piece: its table, then its `extremes`.
    bounds: Ints

    @classmethod
    def of(cls, batch: Batch, mixing: Mixing) -> Likelihood:
        cells, ends = _Cells(*batch.entries()), batch.counts.indptr
        deep = _deep_tables(cells, ends)
        # A table comes once for each start of a climb. Its copies share their pieces, and are put
        # side by side so that these stay in the processor's cache.
        copies: dict[bytes, list[int]] = {}
        for table in np.flatnonzero(deep).tolist():
            part = slice(ends[table], ends[table + 1])
            key = batch.counts.indices[part].tobytes() + cells.times[part].tobytes()
            copies.setdefault(key, []).append(table)
        pieces, bounds, room = [], [], _KEPT_VALUES
        for tables in copies.values():
            own, end = [], ends[tables[0] + 1]
            for start in range(ends[tables[0]], end, _PIECE):
                own.append(Piece(*cells.at(slice(start, min(start + _PIECE, end)))[1:], room))
                room = max(room - 2 * own[-1].size, 0)
            pieces += own * len(tables)
            bounds += [(table, *piece.extremes) for table in tables for piece in own]
        if pieces:
            cells = cells.at(np.flatnonzero(~deep[cells.owner]))
        columns = np.array(bounds, int).reshape(-1, 4).T
        return cls(mixing, batch.sums, cells.deepest_first(), pieces, columns)

    def __getitem__(self, keep: Bools) -> Likelihood:
        number = np.cumsum(keep) - 1
        cells = self.cells.at(np.flatnonzero(keep[self.cells.owner]))
        stays = keep[self.bounds[0]]
        bounds = self.bounds[:, stays]
        bounds[0] = number[bounds[0]]
        cells = cells._replace(owner=number[cells.owner])
        pieces = list(compress(self.pieces, stays))
        return Likelihood(self.mixing, self.sums[:, keep], cells, pieces, bounds)

    def __call__(self, lambda1: Jet, lambda2: Jet, lambda3: Jet, phi: Jet) -> Jet:
        """Each table's log-likelihood at its own parameters, which are all positive."""
        n, sum_x, sum_y = self.sums
        log: Any = np.log
        total = lambda1 + lambda2 + lambda3
        log_speed = self.mixing.log_speed(phi)
        log_a, log_b = log(lambda1) + log_speed, log(lambda2) + log_speed
        log_kappa = self.mixing.log_spread(phi) - log(total)
        log_rho = log(lambda3) + log_speed - (log_a + log_b)
        outer = log_a * sum_x + log_b * sum_y - total * self.mixing.void_rate(phi) * n

        value, by_kappa, by_rho, kk, kr, rr = self._shape_sums(log_kappa.value, log_rho.value)
        along_kappa = log_kappa.chain(value, by_kappa, kk)
        along_rho = log_rho.chain(np.zeros_like(value), by_rho, rr)
        result = outer + along_kappa + along_rho
        cross = (kr * log_kappa.gradient) * log_rho.gradient[:, None]
        return Jet(result.value, result.gradient, result.hessian + cross + cross.swapaxes(0, 1))

    def _shape_sums(self, log_kappa: Floats, log_rho: Floats) -> Floats:
        """Σ log h of each table, then its derivatives in log κ and log ρ: κ, ρ, κκ, κρ, ρρ."""
        size = len(log_kappa)
        top = max((self.cells.x + self.cells.y).max(initial=0), self.bounds[1].max(initial=0))
        shape = self.mixing.shape(log_kappa, int(top))
        out = np.zeros((6, size))
        for owner, moments in self._moments(shape, log_rho):
            out += [np.bincount(owner, row, size) for row in moments]
        return out

    def _moments(self, shape: Shape, log_rho: Floats) -> Iterator[tuple[Ints, Floats]]:
        """Yield the terms of `_shape_sums` in parts: the tables' indices, and a column for each."""
        yield from _by_layers(self.cells, shape, log_rho)
        if not self.pieces:
            return
        # With next to no common events, a few terms are all that show. They also keep the digits of
        # the derivatives in ρ, which a product would lose. H is taken two steps at a time, since it
        # can alternate between odd and even.
        owner, _, events, largest = self.bounds
        j = np.maximum(events - _FEW, 2)
        fall = (shape.log[j - 2, owner] - shape.log[j, owner]) / 2
        rare = log_rho[owner] + fall + np.log1p(largest) < np.log(_RARE)
        if rare.any():
            cells = self._cells_of(np.flatnonzero(rare)).deepest_first()
            yield from _by_layers(cells, shape, log_rho, _FEW)
        rest = np.flatnonzero(~rare)
        # Cut between tables only, so that a table's sum is added up in one order.
        cuts = np.flatnonzero(np.diff(owner[rest], prepend=-1))
        cuts = cuts[np.diff(cuts // _PIECES_AT_ONCE, prepend=-1) > 0]
        for some in np.split(rest, cuts)[1:]:
            pieces = [self.pieces[index] for index in some.tolist()]
            yield owner[some], piece_moments(pieces, owner[some], shape, log_rho)

    def _cells_of(self, indices: Ints) -> _Cells:
        pieces = [self.pieces[index] for index in indices.tolist()]
        owner = np.repeat(self.bounds[0, indices], [len(piece.x) for piece in pieces])
        columns = zip(*((piece.x, piece.y, piece.count) for piece in pieces), strict=True)
        return _Cells(owner, *map(np.concatenate, columns))


def _deep_tables(cells: _Cells, ends: Ints) -> Bools:
    """The tables whose sums are quicker as products. `ends` holds the bounds of their cells."""
    terms = np.add.reduceat(np.minimum(cells.x, cells.y), ends[:-1])
    depth = terms / np.diff(ends)
    deep = (terms >= _MANY_TERMS) & (depth >= _DEEP)
    if deep.any():
        high = np.maximum.reduceat(cells.x + cells.y, ends[:-1])
        low = np.minimum.reduceat(np.maximum(cells.x, cells.y), ends[:-1])
        deep &= high - low <= _EMPTIEST * depth
    return deep


def _by_layers(
    cells: _Cells, shape: Shape, log_rho: Floats, most: int | None = None
) -> Iterator[tuple[Ints, Floats]]:
    """The moments of cells that come deepest first, from their terms up to k = `most`."""
    depth = np.minimum(cells.x, cells.y)
    for part, sizes in layers(depth if most is None else np.minimum(depth, most)):
        some = cells.at(part)
        yield some.owner, _layer_moments(some, sizes, shape, log_rho)


def _layer_moments(cells: _Cells, sizes: list[int], shape: Shape, log_rho: Floats) -> Floats:
    owner, x, y, times = cells
    size = len(log_rho)
    log_factorial = gammaln(np.arange(len(shape.log)) + 1)
    place, step = (x + y) * size + owner, log_rho[owner]
    places = [place[:m] - k * size for k, m in enumerate(sizes)]
    terms = [shape.log.take(at) for at in places]
    factor = -log_factorial[x] - log_factorial[y]
    terms[0] += factor
    x_left, y_left = x.astype(float), y.astype(float)
    for k, m in enumerate(sizes[1:], start=1):
        factor, x_left, y_left = factor[:m], x_left[:m], y_left[:m]
        factor += np.log(x_left * y_left * (1 / k))
        factor += step[:m]
        terms[k] += factor
        x_left -= 1
        y_left -= 1
    largest = shifted_terms(terms)

    moments = np.zeros((6, len(x)))
    total, kappa, rho, kk, kr, rr = moments
    for k, (m, at, term) in enumerate(zip(sizes, places, terms, strict=True)):
        first = term * shape.first.take(at)
        total[:m] += term
        kappa[:m] += first
        kk[:m] += term * shape.second.take(at)
        if k:
            rho[:m] += k * term
            kr[:m] += k * first
            rr[:m] += k * k * term
    moments[1:] /= total
    kk -= kappa * kappa
    kr -= kappa * rho
    rr -= rho * rho
    moments[0] = np.log(total) + largest
    moments *= times
    return moments
