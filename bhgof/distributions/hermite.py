"""The bivariate Hermite distribution and its two rivals with longer tails."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from bhgof.base.arrays import Floats, Ints
from bhgof.base.checks import real_number, whole_number
from bhgof.base.errors import InputError
from bhgof.base.randomness import Seed, generator
from bhgof.distributions import mixing
from bhgof.distributions.events import event_exponent, log_split_pmf
from bhgof.distributions.law import Law
from bhgof.distributions.mixed import Mixed

# Parameters on the edge μ = σ²Λ can land just outside it when printed to seven digits.
_ROUNDING = 5e-7


@dataclass(frozen=True)
class MixedPoisson(Law):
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
    def formulas(self) -> Mixed:
        return Mixed(self.mixing)

    @property
    def theta(self) -> Floats:
        return np.array([self.sigma2 / self.mu**2, *self.rates])[:, None]

    @property
    def rates(self) -> Floats:
        """The mean numbers of events that add to X only, to Y only, and to both: μλ."""
        return self.mu * np.array([self.lambda1, self.lambda2, self.lambda3])

    @property
    def dispersion(self) -> float:
        """σ²Λ/μ: the number of events has variance/mean one more than this."""
        total = self.lambda1 + self.lambda2 + self.lambda3
        return self.mixing.bounded(self.sigma2 * total / self.mu)

    def pgf(self, t1: ArrayLike, t2: ArrayLike) -> Any:
        """The probability generating function E[t1^X t2^Y]."""
        z = event_exponent(self.rates, t1, t2)
        return np.exp(self.mixing.log_pgf(z, self.sigma2 / self.mu**2))

    def rvs(self, size: int = 1, rng: Seed = None) -> Ints:
        """Exact draws, one row (x, y) each."""
        size, random = whole_number(size, "size", 0), generator(rng)
        return self.formulas.draw_at(self.rates, self.dispersion, size, random)

    def log_events(self, top: int) -> Floats:
        """log P(N = j) for j = 0 to top, where N is the number of events."""
        return self.mixing.log_events(self.rates.sum(), self.dispersion, top)

    def _log_cells(self, x: Ints, y: Ints) -> Floats:
        return log_split_pmf(self.log_events(int((x + y).max())), self.rates, x, y)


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
    """The bivariate negative binomial distribution, in which the shared factor is gamma.

    The parameters and λ are those of `BivariateHermite`. At μ = 1 the pgf is (1 − σ²λ)^(−1/σ²), for
    any σ² ≥ 0.
    """

    mixing = mixing.Gamma()


class BivariateNeymanA(MixedPoisson):
    """The bivariate Neyman type A distribution, in which the shared factor is a scaled Poisson.

    The parameters and λ are those of `BivariateHermite`. At μ = 1 the pgf is exp((exp(σ²λ) −
    1)/σ²).
    """

    mixing = mixing.Poisson()
