"""The log-likelihood of a batch of tables, with exact derivatives.

In the notation of `bhgof.distributions.mixing`, and with ρ = λ3 / (m λ1 λ2),

    f(x, y) = M(−Λ) · (m λ1)^x · (m λ2)^y · h(x, y),
    h(x, y) = Σ_k H_(x+y−k)(κ) ρ^k / ((x − k)! (y − k)! k!).

The first three factors see the data only through n, Σx and Σy. The sum over k, the number of
common events, is where the time goes. It is taken in logs, so nothing underflows.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaln

from bhgof.arrays import Bools, Floats, Ints
from bhgof.distributions.mixing import Mixing
from bhgof.fitting.derivatives import Jet
from bhgof.fitting.table_batch import Batch

_TERMS_AT_ONCE = 1 << 21
# Terms this far below the largest cannot show in the sum; the floor keeps exp on its fast path.
_NEGLIGIBLE = -200.0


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


@dataclass(frozen=True)
class Likelihood:
    """The non-empty cells of a batch, deepest first, each with the table that owns it."""

    mixing: Mixing
    sums: Floats
    owner: Ints
    x: Ints
    y: Ints
    count: Floats

    @classmethod
    def of(cls, batch: Batch, mixing: Mixing) -> Likelihood:
        owner, x, y, count = batch.entries()
        order = deepest_first(np.minimum(x, y))
        return cls(mixing, batch.sums, owner[order], x[order], y[order], count[order])

    def __getitem__(self, keep: Bools) -> Likelihood:
        cells = np.flatnonzero(keep[self.owner])
        owner = (np.cumsum(keep) - 1)[self.owner[cells]]
        return Likelihood(
            self.mixing, self.sums[:, keep], owner, self.x[cells], self.y[cells], self.count[cells]
        )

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
        size, events = len(log_kappa), self.x + self.y
        shape = self.mixing.shape(log_kappa, int(events.max()))
        log_factorial = gammaln(np.arange(len(shape.log)) + 1)
        out = np.zeros((6, size))
        for part, sizes in layers(np.minimum(self.x, self.y)):
            owner, x, y = self.owner[part], self.x[part], self.y[part]
            place, step = events[part] * size + owner, log_rho[owner]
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
            moments *= self.count[part]
            out += [np.bincount(owner, row, size) for row in moments]
        return out
