"""The laws of the paper's simulations, and its notation for them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bhgof.arrays import Floats, Ints
from bhgof.distributions.events import event_exponent, split_events
from bhgof.distributions.laws import (
    BivariateHermite,
    BivariateNegativeBinomial,
    BivariateNeymanA,
    MixedPoisson,
)
from bhgof.errors import InputError


class Law(Protocol):
    def pgf(self, t1: ArrayLike, t2: ArrayLike) -> Any: ...
    def mean(self) -> Floats: ...
    def rvs(self, size: int, rng: np.random.Generator) -> Ints: ...


@dataclass(frozen=True, eq=False)
class Binomial:
    """Each of m trials adds to X only, to Y only or to both, with the probabilities `rates`."""

    trials: int
    rates: Floats

    def pgf(self, t1: ArrayLike, t2: ArrayLike) -> Any:
        return (1 + event_exponent(self.rates, t1, t2)) ** self.trials

    def mean(self) -> Floats:
        return self.trials * (self.rates[:2] + self.rates[2])

    def rvs(self, size: int, rng: np.random.Generator) -> Ints:
        events = rng.binomial(self.trials, min(self.rates.sum(), 1), size)
        return split_events(events, self.rates, rng)


@dataclass(frozen=True, eq=False)
class LogSeries:
    """The number of events is logarithmic, so it is never zero."""

    rates: Floats

    def pgf(self, t1: ArrayLike, t2: ArrayLike) -> Any:
        rest = 1 - self.rates.sum()
        return np.log(rest - event_exponent(self.rates, t1, t2)) / np.log(rest)

    def mean(self) -> Floats:
        total = self.rates.sum()
        return (self.rates[:2] + self.rates[2]) / ((total - 1) * np.log1p(-total))

    def rvs(self, size: int, rng: np.random.Generator) -> Ints:
        return split_events(rng.logseries(self.rates.sum(), size), self.rates, rng)


@dataclass(frozen=True)
class Mixture:
    share: float
    first: Law
    second: Law

    def pgf(self, t1: ArrayLike, t2: ArrayLike) -> Any:
        return self.share * self.first.pgf(t1, t2) + (1 - self.share) * self.second.pgf(t1, t2)

    def mean(self) -> Floats:
        return self.share * self.first.mean() + (1 - self.share) * self.second.mean()

    def rvs(self, size: int, rng: np.random.Generator) -> Ints:
        from_first = rng.random((size, 1)) < self.share
        return np.where(from_first, self.first.rvs(size, rng), self.second.rvs(size, rng))


def _require(holds: bool, condition: str) -> None:
    if not holds:
        raise InputError(f"The parameters break the condition {condition}.")


def _less_common(x: float, y: float, both: float, names: str) -> Floats:
    _require(0 <= both <= min(x, y), "0 ≤ {2} ≤ min({0}, {1})".format(*names.split()))
    return np.array([x - both, y - both, both])


def _bb(m: float, p1: float, p2: float, p3: float) -> Law:
    _require(1 <= m <= 1e9 and m.is_integer(), "that m is a whole number from 1 to 10^9")
    _require(p1 + p2 - p3 <= 1 + 1e-12, "p1 + p2 − p3 ≤ 1")
    return Binomial(int(m), _less_common(p1, p2, p3, "p1 p2 p3"))


def _bp(x: float, y: float, both: float) -> Law:
    return BivariateHermite(1, 0, *_less_common(x, y, both, "λ1 λ2 λ3"))


def _bls(*rates: float) -> Law:
    _require(min(rates) >= 0, "λ1, λ2, λ3 ≥ 0")
    _require(0 < sum(rates) < 1, "0 < λ1 + λ2 + λ3 < 1")
    return LogSeries(np.array(rates))


def _bnb(nu: float, x: float, y: float, both: float) -> Law:
    _require(nu > 0, "ν > 0")
    return BivariateNegativeBinomial(nu, nu, *_less_common(x, y, both, "γ0 γ1 γ2"))


def _bnta(clusters: float, *rates: float) -> Law:
    _require(clusters > 0, "λ > 0")
    return BivariateNeymanA(clusters, clusters, *rates)


def _bpp(share: float, *means: float) -> Law:
    _require(0 <= share <= 1, "0 ≤ p ≤ 1")
    return Mixture(share, _bp(*means[:3]), _bp(*means[3:]))


class Family(NamedTuple):
    label: str
    form: str
    build: Callable[..., Law]


FAMILIES = {
    "BH": Family("Hermite", "BH(μ,σ²,λ1,λ2,λ3)", BivariateHermite),
    "BB": Family("binomial", "BB(m;p1,p2,p3)", _bb),
    "BP": Family("Poisson", "BP(λ1,λ2,λ3)", _bp),
    "BLS": Family("logarithmic series", "BLS(λ1,λ2,λ3)", _bls),
    "BNB": Family("negative binomial", "BNB(ν;γ0,γ1,γ2)", _bnb),
    "BNTA": Family("Neyman type A", "BNTA(λ;λ1,λ2,λ3)", _bnta),
    "BPP": Family("Poisson mixture", "BPP(p;(θ1,θ2,θ3),(λ1,λ2,λ3))", _bpp),
}

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_NUMBER = re.compile(rf"([-+]?{_DECIMAL})?(d)?(?:/({_DECIMAL}))?")


def parse(notation: str) -> tuple[str, tuple[float, ...]]:
    """The family and the parameters in, say, ``BB(1;0.41,0.02,0.01)`` or ``BLS(5d/7,d/7,d/7)``."""
    match = re.fullmatch(r"([a-z]+)\((.*)\)", "".join(str(notation).lower().split()))
    if not match or match[1].upper() not in FAMILIES:
        forms = ", ".join(family.form for family in FAMILIES.values())
        raise InputError(f"Cannot read the law {notation!r}. Write one of: {forms}.")
    name, words = match[1].upper(), re.split("[,;]", match[2])
    form = FAMILIES[name].form
    if len(words) != len(re.split("[,;]", form)):
        raise InputError(f"The form is {form}; {notation!r} has {len(words)} parameters.")
    return name, tuple(_number(word.strip("()")) for word in words)


def law_from(notation: str) -> Law:
    name, values = parse(notation)
    try:
        return FAMILIES[name].build(*values)
    except InputError as error:
        raise InputError(f"{FAMILIES[name].form}: {error}") from None


def notation_of(law: MixedPoisson) -> str:
    """A fitted law (μ = 1) in the paper's notation, to eight digits."""
    sigma2, rates = law.sigma2, law.rates
    if sigma2 == 0 or isinstance(law, BivariateHermite):
        return f"BH(1,{_listed(sigma2, *rates)})"
    if isinstance(law, BivariateNeymanA):
        return f"BNTA({_listed(1 / sigma2)};{_listed(*sigma2 * rates)})"
    return f"BNB({_listed(1 / sigma2)};{_listed(*sigma2 * law.mean(), sigma2 * rates[2])})"


def _listed(*values: float) -> str:
    return ",".join(f"{value:.8g}" for value in values)


def _number(word: str) -> float:
    """A decimal or a fraction, in which the paper's d stands for 1 − 1/e."""
    match = _NUMBER.fullmatch(word)
    if match and (match[1] or match[2]) and (divisor := float(match[3] or 1)):
        value = float(match[1] or 1) * (-math.expm1(-1) if match[2] else 1) / divisor
        if math.isfinite(value):
            return value
    raise InputError(f"Cannot read the parameter {word!r} as a number.")
