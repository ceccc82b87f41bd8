"""The bivariate Hermite distribution and its two rivals with longer tails."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from bhgof.arrays import Floats, Ints
from bhgof.checks import Seed, generator, real_number, whole_number
from bhgof.distributions import mixing
from bhgof.distributions.events import event_exponent, log_split_pmf, split_events
from bhgof.errors import InputError

# Parameters on the edge μ = σ²Λ can land just outside it when printed to seven digits.
_ROUNDING = 5e-7
_MAX_EVENTS = 100_000


@dataclass(frozen=True)
class MixedPoisson:
    """A bivariate Poisson law whose three rates share a factor of mean μ and variance σ²."""

    mu: float
    sigma2: float
    lambda1: float
    lambda2: float
    lambda3: float = 0.0

    mixing: ClassVar[mixing.Mixing]

    def __post_init__(self) -> None:
        for name, given in asdict(self).items():
            value = real_number(given, name)
            if value < 0 or (name == "mu" and value == 0):
                sign = ">" if name == "mu" else "≥"
                raise InputError(f"{name} = {value:g} breaks the condition {name} {sign} 0.")
            object.__setattr__(self, name, value)
        needed = self.sigma2 * (self.lambda1 + self.lambda2 + self.lambda3)
        if needed > self.mu * self.mixing.max_dispersion * (1 + _ROUNDING):
            raise InputError(
                "The parameters break the condition mu ≥ sigma2·(lambda1 + lambda2 + lambda3): "
                f"{self.mu:.8g} < {needed:.8g}. Some probabilities would be negative."
            )

    @property
    def rates(self) -> Floats:
        """The mean numbers of events that add to X only, to Y only, and to both: μλ."""
        return self.mu * np.array([self.lambda1, self.lambda2, self.lambda3])

    @property
    def dispersion(self) -> float:
        """σ²Λ/μ: the number of events has variance/mean one more than this."""
        phi = self.sigma2 * (self.lambda1 + self.lambda2 + self.lambda3) / self.mu
        limit = self.mixing.max_dispersion
        return limit if phi > limit * (1 - 1e-14) else phi

    def pgf(self, t1: ArrayLike, t2: ArrayLike) -> Any:
        """The probability generating function E[t1^X t2^Y]."""
        z = event_exponent(self.rates, t1, t2)
        return np.exp(self.mixing.log_pgf(z, self.sigma2 / self.mu**2))

    def logpmf(self, x: ArrayLike, y: ArrayLike) -> Any:
        """log P(X = x, Y = y), accurate in the far tails; -inf off the support."""
        return self._logpmf(x, y, np.inf)

    def pmf(self, x: ArrayLike, y: ArrayLike) -> Any:
        """P(X = x, Y = y)."""
        return np.exp(self._logpmf(x, y, self._event_bound(1e-320)))

    def cdf(self, x: ArrayLike, y: ArrayLike) -> Any:
        """P(X ≤ x, Y ≤ y)."""
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        bound = self._event_bound(1e-18)
        r, s = (np.floor(np.clip(np.nan_to_num(v), -1, bound)).astype(int) for v in (xs, ys))
        grid = self.pmf(
            np.arange(-1, r.max(initial=0) + 1)[:, None], np.arange(-1, s.max(initial=0) + 1)
        )
        below = np.minimum(grid.cumsum(axis=0).cumsum(axis=1), 1)[r + 1, s + 1]
        return np.where(np.isnan(xs) | np.isnan(ys), np.nan, below)[()]

    def mean(self) -> Floats:
        """The means of X and Y."""
        return self.rates[:2] + self.rates[2]

    def cov(self) -> Floats:
        """The covariance matrix of X and Y."""
        mean, common = self.mean(), self.rates[2]
        poisson = np.array([[mean[0], common], [common, mean[1]]])
        return poisson + self.sigma2 / self.mu**2 * np.outer(mean, mean)

    def rvs(self, size: int = 1, rng: Seed = None) -> Ints:
        """Exact draws, one row (x, y) each."""
        size, random = whole_number(size, "size", 0), generator(rng)
        total, phi = self.rates.sum(), self.dispersion
        if phi > 1e-14:
            events = self.mixing.draw_events(total, phi, size, random)
        else:
            events = random.poisson(total, size)
        return split_events(events, self.rates, random)

    def _log_events(self, top: int) -> Floats:
        """log P(N = j) for j = 0 to top."""
        if top > _MAX_EVENTS:
            raise InputError(f"Probabilities are computed only for x + y up to {_MAX_EVENTS:,}.")
        return self.mixing.log_events(self.rates.sum(), self.dispersion, top)

    def _event_bound(self, tail: float, rate: float | None = None) -> int:
        """A number of events, and so of X and of Y, reached with probability below `tail`.

        With `rate` the mean of X or of Y, the bound is for that count alone.
        """
        rate = self.rates.sum() if rate is None else rate
        step = np.geomspace(1e-6, 1e4, 100)
        # Chernoff's bound at each step; those outside the pgf's domain give inf or NaN.
        with np.errstate(all="ignore"):
            log_pgf = self.mixing.log_pgf(rate * step, self.sigma2 / self.mu**2)
        return int(np.nanmin((log_pgf - np.log(tail)) / np.log1p(step), initial=1e15)) + 1

    def _logpmf(self, x: ArrayLike, y: ArrayLike, bound: float) -> Any:
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        possible = np.ones(xs.shape, bool)
        for v in (xs, ys):
            possible &= np.isfinite(v) & (v >= 0) & (v <= bound) & (v == np.floor(v))
        r, s = xs[possible], ys[possible]
        log_events = self._log_events(int((r + s).max(initial=0)))
        out = np.where(np.isnan(xs) | np.isnan(ys), np.nan, -np.inf)
        out[possible] = log_split_pmf(log_events, self.rates, r.astype(int), s.astype(int))
        return out[()]


class BivariateHermite(MixedPoisson):
    """The bivariate Hermite distribution.

    With λ = λ1(t1 − 1) + λ2(t2 − 1) + λ3(t1·t2 − 1), its pgf is exp(μλ + σ²λ²/2) and its
    support is the pairs of non-negative integers. E[X] = μ(λ1 + λ3),
    Var[X] = E[X] + σ²(λ1 + λ3)², and Cov[X, Y] = μλ3 + σ²(λ1 + λ3)(λ2 + λ3).

    Parameters
    ----------
    mu, sigma2, lambda1, lambda2, lambda3
        Non-negative, with μ > 0 and μ ≥ σ²(λ1 + λ2 + λ3). For any c > 0,
        (μ/c, σ²/c², cλ1, cλ2, cλ3) is the same law.

    Examples
    --------
    >>> law = BivariateHermite(mu=1, sigma2=0.8, lambda1=0.5, lambda2=0.5, lambda3=0)
    >>> print(f"{law.logpmf(0, 0):.1f}")
    -0.6
    """

    mixing = mixing.Normal()


class BivariateNegativeBinomial(MixedPoisson):
    """The shared factor is gamma: at μ = 1 the pgf is (1 − σ²λ)^(−1/σ²), for any σ² ≥ 0."""

    mixing = mixing.Gamma()


class BivariateNeymanA(MixedPoisson):
    """The shared factor is a scaled Poisson: at μ = 1 the pgf is exp((exp(σ²λ) − 1)/σ²)."""

    mixing = mixing.Poisson()
