"""The formulas of a mixed bivariate Poisson law. `theta` is (σ², λ1, λ2, λ3) at μ = 1.

With g[j] = M⁽ʲ⁾(−Λ), as in `bhgof.distributions.mixing`,

    f(x, y) = Σ_k g[x + y − k] · λ1^(x−k) λ2^(y−k) λ3^k / ((x − k)! (y − k)! k!).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.special import gammaln

from bhgof.base.arrays import Floats, Ints
from bhgof.base.errors import InputError
from bhgof.distributions.common import averaged, closed, splits, weigh
from bhgof.distributions.events import event_exponent, log_powers, split_events
from bhgof.distributions.formulas import Complete, Moments, Scored, chernoff, turns
from bhgof.distributions.fourier import invert
from bhgof.distributions.mixing import Mixing

_TINY = 1e-100


@dataclass(frozen=True)
class Mixed(Complete):
    mixing: Mixing

    def joint(self, theta: Floats, owner: Ints, x: Ints, y: Ints, scores: bool = False) -> Scored:
        size, rates = theta.shape[1], theta[1:]
        log_g, (by_sigma2, by_total) = self._log_g(theta[0], rates.sum(axis=0), (x + y).max() + 1)
        only_x, only_y, both = (closed(log_powers(r, max(x.max(), y.max()) + 1)) for r in rates)
        out = Scored(np.empty(len(x)), np.empty((4 * scores, len(x))))
        for cells, k, r, s in splits(x, y):
            law = owner[cells]
            events = np.maximum(x[cells] + y[cells] - k, 0) * size + law
            terms = log_g.take(events) + both.take(k * size + law)
            terms += only_x.take(r * size + law) + only_y.take(s * size + law)
            out.log[cells], shares = weigh(terms)
            if scores:
                counts = [averaged(shares, number) for number in (r, s, k)]
                shared = averaged(shares, by_total.take(events))
                out.score[0, cells] = averaged(shares, by_sigma2.take(events))
                out.score[1:, cells] = shared + counts / np.maximum(rates[:, law], _TINY)
        return out

    def margin(self, theta: Floats, axis: int, size: int) -> Scored:
        mean = theta[1 + axis] + theta[3]
        log_g, (by_sigma2, by_mean) = self._log_g(theta[0], mean, size)
        score = np.zeros((4, *log_g.shape))
        score[0] = by_sigma2
        score[[1 + axis, 3]] = by_mean + np.arange(size)[:, None] / np.maximum(mean, _TINY)
        return Scored(log_g + log_powers(mean, size), score)

    def grids(self, theta: Floats, shape: tuple[int, int]) -> Floats:
        rows, columns = shape[0] - 1, shape[1] - 1
        inner = np.zeros((rows, columns, theta.shape[1]))
        if inner.size:
            # First the events that add to one count only, then k common ones on top of them.
            single = theta[1] + theta[2]
            to_x, to_y = theta[1:3] / np.maximum(single, _TINY)
            events = np.arange(rows + columns - 1)
            ways = gammaln(np.add.outer(events[:rows], events[:columns]) + 1)[:, :, None]
            split = np.exp(ways + log_powers(to_x, rows)[:, None] + log_powers(to_y, columns))
            log_g = self._log_g(theta[0], single + theta[3], len(events)).log
            singles, commons = log_powers(single, len(events)), log_powers(theta[3], len(events))
            for k in range(min(rows, columns) if theta[3].any() else 1):
                most = len(events) - 2 * k
                mass = np.exp(log_g[k : k + most] + singles[:most] + commons[k])
                by_sum = sliding_window_view(mass, columns - k, axis=0).swapaxes(1, 2)
                inner[k:, k:] += split[: rows - k, : columns - k] * by_sum
        return self.with_tails(theta, np.moveaxis(inner, 2, 0))

    def covering_grids(self, theta: Floats, shape: tuple[int, int]) -> Floats:
        sigma2, rates = theta[0, :, None, None], theta[1:, :, None, None]
        return invert(
            lambda t1, t2: np.exp(self.mixing.log_pgf(event_exponent(rates, t1, t2), sigma2)), shape
        )

    def pgfs(self, theta: Floats, t1: Floats, t2: Floats) -> Iterator[Floats]:
        sigma2, only_x, only_y, both = theta[:, :, None]
        for s, t in zip(t1, t2, strict=True):
            # λ(t) is linear in t2, which lets a matrix product fill the grid.
            line = np.stack([(only_x + both) * (s - 1), only_y + both * s], axis=2)
            exponent = line @ np.array([np.ones_like(t), t - 1])
            yield np.exp(self.mixing.log_pgf(exponent, sigma2[:, :, None]))

    def moments(self, theta: Floats) -> Moments:
        sigma2, mean = theta[0], theta[1:3] + theta[3]
        return Moments(mean, mean + sigma2 * (mean * mean), theta[3] + sigma2 * mean.prod(axis=0))

    def totals(self, theta: Floats, size: int) -> Floats:
        # The pgf is inverted on a circle so small that what wraps around it has died away.
        length = fft.next_fast_len(2 * size)
        radius = 1e-11 ** (1 / length)
        t = radius * np.exp(-2j * np.pi * fft.rfftfreq(length))
        log = self.mixing.log_pgf(event_exponent(theta[1:, :, None], t, t), theta[0, :, None])
        head = fft.irfft(np.exp(log), length)[:, : size - 1] / radius ** np.arange(size - 1)
        return np.column_stack([head, 1 - head.sum(axis=1)]).clip(0)

    def reach(self, theta: Floats, tail: Any) -> Ints:
        mean = theta[1:3] + theta[3]
        return chernoff(lambda step: self.mixing.log_pgf(mean * step, theta[0]), tail)

    def draw(self, theta: Floats, size: int, rng: np.random.Generator) -> Ints:
        if theta.shape[1] > 1:
            shape, total = turns(theta, size), np.maximum(theta[1:].sum(axis=0), _TINY)
            phi = np.maximum(self._dispersion(theta[0], total), 1e-14)
            events = self.mixing.draw_events(total, phi, shape, rng)
            common = rng.binomial(events, theta[3] / total) if theta[3].any() else 0
            to_x = rng.binomial(events - common, theta[1] / np.maximum(theta[1] + theta[2], _TINY))
            return np.stack([to_x + common, events - to_x]).reshape(2, -1).T
        total = theta[1:, 0].sum()
        return self.draw_at(theta[1:, 0], self.mixing.bounded(theta[0, 0] * total), size, rng)

    def draw_at(self, rates: Floats, phi: float, size: int, rng: np.random.Generator) -> Ints:
        if phi > 1e-14:
            events = self.mixing.draw_events(rates.sum(), phi, size, rng)
        else:
            events = rng.poisson(rates.sum(), size)
        return split_events(events, rates, rng)

    def _dispersion(self, sigma2: Floats, total: Floats) -> Floats:
        """σ²Λ, which may pass its bound only by rounding."""
        phi, most = sigma2 * total, self.mixing.max_dispersion
        if (phi > most * (1 + 1e-6)).any():
            raise InputError(
                f"The parameters break the condition σ²Λ ≤ {most:g}: it is {np.nanmax(phi):.8g}. "
                "Some probabilities would be negative."
            )
        return np.minimum(phi, most)

    def _log_g(self, sigma2: Floats, total: Floats, size: Any) -> Scored:
        """log g[j] for j below `size`, with its derivatives in σ² and in Λ."""
        mixing, total = self.mixing, np.maximum(total, _TINY)
        phi = np.clip(self._dispersion(sigma2, total), _TINY, mixing.max_dispersion - 1e-15)
        j = np.arange(size)[:, None]
        void, log_speed = mixing.void_rate(phi), mixing.log_speed(phi)
        shape = mixing.shape(mixing.log_spread(phi) - np.log(total), int(size) - 1)
        speed_slope, spread_slope = mixing.slopes(phi)
        by_phi = total * (void - np.exp(log_speed)) / phi + j * speed_slope
        by_phi += shape.first * spread_slope
        by_total = sigma2 * by_phi - void - shape.first / total
        return Scored(
            j * log_speed - total * void + shape.log, np.array([total * by_phi, by_total])
        )
