"""Frank's copula on two count margins. `theta` is X's margin, then Y's, then θ.

Four values of C(u, v) cancel to nothing in the tails, so a cell is computed from its own two
probabilities p and q instead. With E(t) = (1 − e^−t)/t, and with u0, u1, v0, v1 the cdfs at its
sides,

    f = w · log(1 − θw) / (−θw),     w = p·E(θp) · q·E(θq) · E(θ) · e^(−θ(u0+v0)) / (D10·D01),

where Dij = D(ui, vj) and D(u, v) = E(θ)·e^(−θC(u, v)), which is a sum of two positive terms.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions.formulas import (
    NEGLIGIBLE_TAIL,
    Complete,
    Functions,
    Moments,
    Scored,
    by_size,
    chernoff,
    monomials,
    powers,
    turns,
)
from bhgof.fitting.families.frank import margins
from bhgof.fitting.families.frank.margins import decay, decay_slope


def split(theta: Floats) -> tuple[Floats, Floats]:
    """The rows of X's margin and of Y's."""
    half = len(theta) // 2
    return theta[:half], theta[half:-1]


def copula(u: Floats, v: Floats, strength: Floats) -> Floats:
    """``C[law, i, j]`` from ``u[law, i]``, ``v[law, j]`` and each law's θ."""
    t = np.where(strength == 0, 1e-100, strength)[:, None, None]
    u, v = u[:, :, None], v[:, None, :]
    inner = np.expm1(-t * u) / np.expm1(-t) * np.expm1(-t * v)
    out = np.log1p(np.maximum(inner, -0.9))
    if len(strong := np.flatnonzero(strength > 2)):
        below, above = _integrals(v[strong], t[strong])
        whole = (np.exp(-t[strong] * u[strong]) * below + above) / decay(t[strong])
        out[strong] = np.where(inner[strong] < -0.85, np.log(whole), out[strong])
    return out / -t


def _integrals(v: Floats, t: Floats) -> tuple[Floats, Floats]:
    """∫ e^(−θs) ds below v and above it. D(u, v) is e^(−θu) times the first, plus the second."""
    return v * decay(t * v), np.exp(-t * v) * (1 - v) * decay(t * (1 - v))


class _Side:
    """One margin's tables, a row for each value and a column for each law.

    If the first value is not 0, `below` holds the probability below it, then its derivatives.
    """

    def __init__(self, pmf: Scored, below: Any, t: Floats, scores: bool) -> None:
        log, score = pmf
        p = np.exp(log)
        self.cdf = np.minimum(_running(p) + below[0], 1)
        self.damped = np.exp(-t * self.cdf)
        #: log(p·E(θp)·e^(−θ·u0)), this margin's factor of w.
        self.log = log + np.log(decay(t * p)) - t * self.cdf[:-1]
        if scores:
            self.cdf_score = _running(np.where(p > 0, p * score, 0)) + below[1:, None]
            bend = p * decay_slope(t * p)
            self.score = score * (1 + t * bend) - t * self.cdf_score[:, :-1]
            self.by_strength = bend - self.cdf[:-1]


def _running(table: Floats) -> Floats:
    """Cumulative sums over the values, starting with 0."""
    out = np.zeros((*table.shape[:-2], table.shape[-2] + 1, table.shape[-1]))
    # NumPy accumulates one column at a time, which is slow for many short ones.
    out[..., 1:, :] = table.cumsum(axis=-2) if table.shape[-2] > 1 else table
    return out


def _pick(tables: Floats, places: Ints) -> Floats:
    return tables.reshape(len(tables), -1).take(places, axis=1)


class Frank(Complete):
    def joint(self, theta: Floats, owner: Ints, x: Ints, y: Ints, scores: bool = False) -> Scored:
        size, t = theta.shape[1], theta[-1]
        of_x, of_y = (
            _Side(margins.log_pmf(rows, values.max() + 1), np.zeros((2, 1)), t, scores)
            for rows, values in zip(split(theta), (x, y), strict=True)
        )
        return self._joined(of_x, of_y, t, owner, x * size + owner, y * size + owner, scores)

    def each(self, theta: Floats, x: Ints, y: Ints) -> Scored:
        """`joint` with scores, where every pair has a law without a hurdle to itself."""
        t, own = theta[-1], np.arange(len(x))
        of_x, of_y = (
            _Side(*margins.at_values(rows, values), t, True)
            for rows, values in zip(split(theta), (x, y), strict=True)
        )
        return self._joined(of_x, of_y, t, own, own, own, True)

    def _joined(
        self, of_x: _Side, of_y: _Side, t: Floats, owner: Ints, i: Ints, j: Ints, scores: bool
    ) -> Scored:
        """Join two margins by the copula, at the flat indices i and j of their tables."""
        size = len(t)
        below, above = _integrals(of_y.cdf, t)
        if scores:
            v = of_y.cdf
            below_slope = below * v * decay_slope(t * v)
            above_slope = above * ((1 - v) * decay_slope(t * (1 - v)) - v)

        def corner(i: Ints, j: Ints, strength: Floats) -> tuple[Floats, Any]:
            """D, and the score of log D."""
            damped = of_x.damped.take(i)
            first = damped * below.take(j)
            d = first + above.take(j)
            if not scores:
                return d, 0.0
            by_u, by_v = -strength * first / d, of_y.damped.take(j) * (damped - 1) / d
            by_t = damped * below_slope.take(j) - of_x.cdf.take(i) * first + above_slope.take(j)
            parts = by_u * _pick(of_x.cdf_score, i), by_v * _pick(of_y.cdf_score, j), [by_t / d]
            return d, np.concatenate(parts)

        strength = t[owner]
        (d10, score10), (d01, score01) = (
            corner(i + size, j, strength),
            corner(i, j + size, strength),
        )
        crossed, crossed_score = d10 * d01, score10 + score01
        log_w = of_x.log.take(i) + of_y.log.take(j) + np.log(decay(t)[owner] / crossed)
        w = np.exp(log_w)
        z = np.maximum(-strength * w, -0.95)
        z[np.abs(z) < 1e-100] = 1e-100
        shrink = np.log1p(z) / z
        out = Scored(log_w + np.log(shrink), np.empty((0, len(i))))
        if scores:
            by_t = of_x.by_strength.take(i) + of_y.by_strength.take(j) + decay_slope(t)[owner]
            score = np.concatenate([_pick(of_x.score, i), _pick(of_y.score, j), [by_t]])
            gain = 1 / ((1 + z) * shrink)
            score -= crossed_score
            score *= gain
            score[-1] += w * np.where(np.abs(z) < 1e-5, 1 / 2 - 5 / 12 * z, (1 - gain) / z)
            out = Scored(out.log, score)

        # Where 1 + z would lose its digits the cell is large, and its four corners serve.
        if len(big := np.flatnonzero(z < -0.9)):
            i, j, strength = i[big], j[big], strength[big]
            (d00, score00), (d11, score11) = (
                corner(i, j, strength),
                corner(i + size, j + size, strength),
            )
            gap = np.log(d00 * d11 / crossed[big])
            out.log[big] = np.log(-gap / strength)
            if scores:
                out.score[:, big] = (score00 + score11 - crossed_score[:, big]) / gap
                out.score[-1, big] -= 1 / strength
        return out

    def margin(self, theta: Floats, axis: int, size: int) -> Scored:
        log, own = margins.log_pmf(split(theta)[axis], size)
        score = np.zeros((len(theta), *log.shape))
        score[axis * len(own) : (axis + 1) * len(own)] = own
        return Scored(log, score)

    def grids(self, theta: Floats, shape: tuple[int, int]) -> Floats:
        u, v = (_cdf(rows, size) for rows, size in zip(split(theta), shape, strict=True))
        mass = np.diff(np.diff(copula(u, v, theta[-1]), axis=1), axis=2)
        return np.where(mass > 1e-15, mass, 0)

    def pgfs(self, theta: Floats, t1: Floats, t2: Floats) -> Iterable[Floats]:
        return self._expect(theta, powers(t1), powers(t2))

    def moments(self, theta: Floats) -> Moments:
        mean, variance = self.mean_and_variance(theta)
        summed = Moments.of(self._expect(theta, monomials, monomials)[0])
        return Moments(mean, variance, np.where(theta[-1] == 0, 0, summed.covariance))

    def mean_and_variance(self, theta: Floats) -> Floats:
        return np.swapaxes([margins.mean_and_variance(rows) for rows in split(theta)], 0, 1)

    def reach(self, theta: Floats, tail: Any) -> Ints:
        rows = np.stack(split(theta), axis=1)
        return chernoff(lambda step: margins.log_pgf(rows, 1 + step), tail)

    def draw(self, theta: Floats, size: int, rng: np.random.Generator) -> Ints:
        # V given U, by inverting the derivative of C in u.
        t, (u, w) = (
            np.where(theta[-1] == 0, 1e-100, theta[-1]),
            rng.random((2, *turns(theta, size))),
        )
        rest = (1 - w) * np.exp(-t * u)
        with np.errstate(divide="ignore", invalid="ignore"):
            strong = np.log((w + rest) / (w * np.exp(-t) + rest))
            v = np.where(np.abs(t) > 1, strong, -np.log1p(w * np.expm1(-t) / (w + rest))) / t
        if theta.shape[1] > 1:
            return np.array([*map(margins.quantiles, split(theta), (u, v))]).T
        sides = zip(split(theta), self.reach(theta, 1e-17)[:, 0], (u[:, 0], v[:, 0]), strict=True)
        return np.column_stack(
            [np.searchsorted(_cdf(rows, top)[0, 1:-1], at, side="right") for rows, top, at in sides]
        )

    def _expect(self, theta: Floats, g: Functions, h: Functions) -> Floats:
        """E[g(X) h(Y)] as ``out[set, law, i, j]``, summed by parts against C."""
        g0, h0 = g(np.zeros(1, int)), h(np.zeros(1, int))
        shape = len(g0), theta.shape[1], g0.shape[1], h0.shape[1]
        out = np.empty(shape, np.result_type(g0, h0))
        # C is smooth up to π/θ off the real line, so a polynomial of this degree matches it.
        rank = 3 + 28 / np.arcsinh(2 * np.pi / np.maximum(np.abs(theta[-1]), 1))
        reach = self.reach(theta, NEGLIGIBLE_TAIL)
        needed = np.vstack([reach, np.minimum(rank.astype(int), reach.max(axis=0))])
        for laws, (*sizes, nodes) in by_size(needed, lambda x, y, r: (x + y + r) * r):
            sides = zip(split(theta[:, laws]), sizes, (g, h), strict=True)
            (u, of_x), (v, of_y) = (_on_nodes(*side, nodes) for side in sides)
            out[:, laws] = of_x @ copula(u, v, theta[-1, laws]) @ of_y.swapaxes(2, 3)
        return out


def _cdf(rows: Floats, size: int) -> Floats:
    """``cdf[law, k]`` = P(X < k) for k up to `size`, the last being taken as 1."""
    out = np.minimum(_running(np.exp(margins.log_pmf(rows, size).log)), 1).T
    out[:, -1] = 1
    return out


def _on_nodes(rows: Floats, size: int, g: Functions, nodes: int) -> tuple[Floats, Floats]:
    """Points u and weights such that Σ weight·c(u) = Σ (g(x) − g(x+1))·c(F(x)) for a smooth c.

    A long margin is moved onto Chebyshev points, so that its cost is not squared.
    """
    u = _cdf(rows, size)[:, 1:]
    steps = -np.diff(g(np.arange(size)), append=0)[:, None]
    if size <= 2 * nodes:
        return u, steps
    points = np.sin(np.linspace(0, np.pi / 2, nodes)) ** 2
    signs = (-1.0) ** np.arange(nodes) * np.r_[0.5, np.ones(nodes - 2), 0.5]
    gaps = u[:, :, None] - points
    loadings = signs / np.where(np.abs(gaps) < 1e-100, 1e-100, gaps)
    loadings /= loadings.sum(axis=2, keepdims=True)
    return np.broadcast_to(points, (len(u), nodes)), steps @ loadings
