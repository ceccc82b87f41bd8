"""Mixing laws: the one thing in which the models differ.

A Poisson process of total rate Λ is run at a random speed of mean 1 and variance σ². With M the
moment-generating function of that speed, the number of events N has

    P(N = j) = Λ^j M⁽ʲ⁾(−Λ) / j!,      M⁽ʲ⁾(−Λ) = M(−Λ) · m^j · H_j(κ),

where m and κ are the mean and the squared coefficient of variation of the speed given N = 0, and
H_j is a polynomial with non-negative coefficients. M(−Λ)^(1/Λ), m and κΛ depend on the
*dispersion* φ = σ²Λ alone; N has variance/mean 1 + φ.

The formulas in φ use only arithmetic and NumPy functions, so the fit can differentiate them.
"""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln, log1p, wrightomega, xlogy

from bhgof.base.arrays import Floats, Ints


class Shape(NamedTuple):
    """log H_j(κ), and H′/H and H″/H with respect to log κ. Rows are j, columns the values of κ."""

    log: Floats
    first: Floats
    second: Floats


class Mixing(ABC):
    #: The largest dispersion at which the formulas give a distribution.
    max_dispersion = np.inf
    #: Cells of the starting grid along the dispersion, for every one that a Hermite fit has.
    ruggedness = 1

    @abstractmethod
    def log_mgf(self, z: Floats, sigma2: Floats | float) -> Floats:
        """log M(z), for σ² > 0."""

    @abstractmethod
    def void_rate(self, phi: Any) -> Any:
        """−log M(−Λ) / Λ."""

    @abstractmethod
    def log_speed(self, phi: Any) -> Any:
        """log m."""

    @abstractmethod
    def log_spread(self, phi: Any) -> Any:
        """log κΛ."""

    @abstractmethod
    def slopes(self, phi: Floats) -> tuple[Any, Any]:
        """The derivatives of `log_speed` and of `log_spread`."""

    @abstractmethod
    def dispersion(self, log_spread: Floats) -> Floats:
        """The inverse of `log_spread`."""

    @abstractmethod
    def shape(self, log_kappa: Floats, top: int) -> Shape:
        """The polynomials H_0 to H_top."""

    @abstractmethod
    def _added(self, table: Floats, j: int) -> Floats:
        """The coefficients of (H_j − H_(j−1))/κ, from the earlier rows of `coefficients`."""

    def coefficients(self, top: int) -> Floats:
        """``table[j, i]``, the coefficient of κ^i in H_j, for j up to top."""
        table = np.zeros((top + 1, top + 1))
        table[:, 0] = 1
        for j in range(2, top + 1):
            table[j, 1:] = table[j - 1, 1:] + self._added(table, j)[:-1]
        return table

    @abstractmethod
    def draw_events(self, total: Any, phi: Any, size: Any, rng: np.random.Generator) -> Ints:
        """Exact draws of N, for φ > 0."""

    def from_unit(self, w: Any) -> Any:
        """The dispersion at position w of the unit interval, which is what the fit searches."""
        return w / (1 + 1e-4 - w)

    def to_unit(self, phi: Floats) -> Floats:
        return (1 + 1e-4) * phi / (1 + phi)

    def bounded(self, phi: float) -> float:
        """The dispersion, or its largest value where it differs from that only by rounding."""
        return self.max_dispersion if phi > self.max_dispersion * (1 - 1e-14) else phi

    def log_pgf(self, z: Floats, sigma2: Floats | float) -> Floats:
        """log M(z) for any σ² ≥ 0. The floor is far below rounding error, and keeps 0/0 away."""
        return self.log_mgf(z, np.maximum(sigma2, 1e-100))

    def log_events(self, total: float, phi: float, top: int) -> Floats:
        """log P(N = j) for j = 0 to top."""
        j = np.arange(top + 1)
        poisson = xlogy(j, total) - gammaln(j + 1)
        if phi == 0:
            return poisson - total
        shape = self.shape(np.array([self.log_spread(phi) - np.log(total)]), top)
        return poisson - total * self.void_rate(phi) + j * self.log_speed(phi) + shape.log[:, 0]


class Normal(Mixing):
    """Events come singly or in pairs, and the share φ of them belongs to a pair."""

    max_dispersion = 1.0

    def log_mgf(self, z: Floats, sigma2: Floats | float) -> Floats:
        out = sigma2 / 2 * z
        out += 1
        out *= z
        return out

    def void_rate(self, phi: Any) -> Any:
        return 1 - phi / 2

    def log_speed(self, phi: Any) -> Any:
        return np.log1p(-phi)

    def log_spread(self, phi: Any) -> Any:
        return np.log(phi) - 2 * np.log1p(-phi)

    def slopes(self, phi: Floats) -> tuple[Any, Any]:
        return -1 / (1 - phi), 1 / phi + 2 / (1 - phi)

    def dispersion(self, log_spread: Floats) -> Floats:
        twice = 2 * np.exp(log_spread)
        return twice / (1 + twice + np.sqrt(1 + 2 * twice))

    def shape(self, log_kappa: Floats, top: int) -> Shape:
        # H_j = H_(j-1) + (j-1) κ H_(j-2), run on ratios; and dH_j/dκ = C(j, 2) H_(j-2).
        j = np.arange(top + 1)[:, None]
        step = (j - 1) * np.exp(log_kappa)
        ratio = np.ones_like(step)
        for i in range(2, top + 1):
            ratio[i] += step[i] / ratio[i - 1]
        first = np.zeros(step.shape)
        first[2:] = j[2:] / 2 * step[2:] / (ratio[2:] * ratio[1:-1])
        second = first.copy()
        second[2:] *= 1 + first[:-2]
        return Shape(np.cumsum(np.log(ratio), axis=0), first, second)

    def _added(self, table: Floats, j: int) -> Floats:
        return (j - 1) * table[j - 2]

    def draw_events(self, total: Any, phi: Any, size: Any, rng: np.random.Generator) -> Ints:
        return rng.poisson(total * (1 - phi), size) + 2 * rng.poisson(total * phi / 2, size)

    def from_unit(self, w: Any) -> Any:
        return w

    def to_unit(self, phi: Floats) -> Floats:
        return phi

    def log_events(self, total: float, phi: float, top: int) -> Floats:
        if phi < 1:
            return super().log_events(total, phi, top)
        pairs_only = np.full(top + 1, -np.inf)
        pairs_only[::2] = super().log_events(total / 2, 0, top // 2)
        return pairs_only


class Gamma(Mixing):
    """N is negative binomial."""

    def log_mgf(self, z: Floats, sigma2: Floats | float) -> Floats:
        # SciPy's log1p, unlike NumPy's, keeps its digits for complex z.
        return -log1p(-sigma2 * z) / sigma2

    def void_rate(self, phi: Any) -> Any:
        return np.log1p(phi) / phi

    def log_speed(self, phi: Any) -> Any:
        return -np.log1p(phi)

    def log_spread(self, phi: Any) -> Any:
        return np.log(phi)

    def slopes(self, phi: Floats) -> tuple[Any, Any]:
        return -1 / (1 + phi), 1 / phi

    def dispersion(self, log_spread: Floats) -> Floats:
        return np.exp(log_spread)

    def shape(self, log_kappa: Floats, top: int) -> Shape:
        # H_j is the product of (1 + iκ) over i < j.
        step = np.maximum(np.arange(top + 1) - 1, 0)[:, None] * np.exp(log_kappa)
        share = step / (1 + step)
        first = np.cumsum(share, axis=0)
        second = first**2 + np.cumsum(share * (1 - share), axis=0)
        return Shape(np.cumsum(np.log1p(step), axis=0), first, second)

    def _added(self, table: Floats, j: int) -> Floats:
        return (j - 1) * table[j - 1]

    def draw_events(self, total: Any, phi: Any, size: Any, rng: np.random.Generator) -> Ints:
        return rng.poisson(rng.gamma(total / phi, phi, size))


class Poisson(Mixing):
    """Events come in a Poisson number of clusters, each of Poisson size with mean φ."""

    ruggedness = 4

    def log_mgf(self, z: Floats, sigma2: Floats | float) -> Floats:
        return np.expm1(sigma2 * z) / sigma2

    def void_rate(self, phi: Any) -> Any:
        return -np.expm1(-phi) / phi

    def log_speed(self, phi: Any) -> Any:
        return -phi

    def log_spread(self, phi: Any) -> Any:
        return np.log(phi) + phi

    def slopes(self, phi: Floats) -> tuple[Any, Any]:
        return -1, 1 / phi + 1

    def dispersion(self, log_spread: Floats) -> Floats:
        return wrightomega(log_spread)

    def shape(self, log_kappa: Floats, top: int) -> Shape:
        # The coefficient of κ^i in H_j is the Stirling number S(j, j - i).
        out = np.zeros((3, top + 1, len(log_kappa)))
        i = np.arange(top + 1.0)
        log_stirling = np.full(top + 1, -np.inf)
        log_stirling[0] = 0
        for j in range(2, top + 1):
            grown = log_stirling[: j - 1] + np.log(j - i[1:j])
            log_stirling[1:j] = np.logaddexp(log_stirling[1:j], grown)
            terms = log_stirling[:j] + log_kappa[:, None] * i[:j]
            largest = terms.max(axis=1)
            terms = np.exp(np.maximum(terms - largest[:, None], -100))
            total = terms.sum(axis=1)
            out[0, j] = largest + np.log(total)
            out[1, j] = np.einsum("bi,i->b", terms, i[:j]) / total
            out[2, j] = np.einsum("bi,i->b", terms, i[:j] ** 2) / total
        return Shape(*out)

    def _added(self, table: Floats, j: int) -> Floats:
        return (j - 1 - np.arange(len(table))) * table[j - 1]

    def draw_events(self, total: Any, phi: Any, size: Any, rng: np.random.Generator) -> Ints:
        return rng.poisson(phi * rng.poisson(total / phi, size))
