"""The laws that a study can draw from, and the paper's notation for them."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bhgof.base.arrays import Floats, Ints
from bhgof.base.errors import InputError
from bhgof.data.values import MAX_VALUE
from bhgof.distributions.events import event_exponent, split_events
from bhgof.distributions.hermite import BivariateHermite
from bhgof.fitting.families import MODELS
from bhgof.fitting.families.mixed.family import less_common
from bhgof.fitting.family import Notation, require


class Source(Protocol):
    """What a study needs of a law that it draws from."""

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
    first: Source
    second: Source

    def pgf(self, t1: ArrayLike, t2: ArrayLike) -> Any:
        return self.share * self.first.pgf(t1, t2) + (1 - self.share) * self.second.pgf(t1, t2)

    def mean(self) -> Floats:
        return self.share * self.first.mean() + (1 - self.share) * self.second.mean()

    def rvs(self, size: int, rng: np.random.Generator) -> Ints:
        from_first = rng.random((size, 1)) < self.share
        return np.where(from_first, self.first.rvs(size, rng), self.second.rvs(size, rng))


@dataclass(frozen=True)
class Point:
    """One pair, always."""

    x: int
    y: int

    def pgf(self, t1: ArrayLike, t2: ArrayLike) -> Any:
        return np.power(t1, self.x) * np.power(t2, self.y)

    def mean(self) -> Floats:
        return np.array([self.x, self.y], float)

    def rvs(self, size: int, rng: np.random.Generator) -> Ints:
        return np.tile([self.x, self.y], (size, 1))


def _bb(m: float, p1: float, p2: float, p3: float) -> Source:
    require(1 <= m <= 1e9 and m.is_integer(), "that m is a whole number from 1 to 10^9")
    require(p1 + p2 - p3 <= 1 + 1e-12, "p1 + p2 − p3 ≤ 1")
    return Binomial(int(m), less_common(p1, p2, p3, "p1 p2 p3"))


def _bp(x: float, y: float, both: float) -> Source:
    return BivariateHermite(1, 0, *less_common(x, y, both, "λ1 λ2 λ3"))


def _bls(*rates: float) -> Source:
    require(min(rates) >= 0, "λ1, λ2, λ3 ≥ 0")
    require(0 < sum(rates) < 1, "0 < λ1 + λ2 + λ3 < 1")
    return LogSeries(np.array(rates))


def _bpp(share: float, *means: float) -> Source:
    require(0 <= share <= 1, "0 ≤ p ≤ 1")
    return Mixture(share, _bp(*means[:3]), _bp(*means[3:]))


def _bpo(share: float, x: float, y: float, *means: float) -> Source:
    require(0 <= share <= 1, "0 ≤ p ≤ 1")
    whole = all(v.is_integer() and 0 <= v <= MAX_VALUE for v in (x, y))
    require(whole, f"that x and y are whole numbers from 0 to {MAX_VALUE}")
    return Mixture(share, Point(int(x), int(y)), _bp(*means))


_OTHERS = (
    Notation("binomial", "BB(m;p1,p2,p3)", _bb, "BB(1;0.41,0.02,0.01)"),
    Notation("Poisson", "BP(λ1,λ2,λ3)", _bp, "BP(1,1,0.25)"),
    Notation("logarithmic series", "BLS(λ1,λ2,λ3)", _bls, "BLS(0.25,0.15,0.10)"),
    Notation(
        "Poisson mixture",
        "BPP(p;(θ1,θ2,θ3),(λ1,λ2,λ3))",
        _bpp,
        "BPP(0.31;(0.2,0.2,0.1),(1,1,0.9))",
    ),
    Notation(
        "Poisson with outliers", "BPO(p;(x,y),(λ1,λ2,λ3))", _bpo, "BPO(0.02;(9,1),(1.5,1.2,0))"
    ),
)
#: Every law that a study can draw from, by the letters that begin its notation.
FAMILIES = {
    notation.form.split("(")[0]: notation
    for notation in (*(family.notation for family in MODELS.values()), *_OTHERS)
}

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_NUMBER = re.compile(rf"([-+]?{_DECIMAL})?(d)?(?:/({_DECIMAL}))?")


def parse(notation: str) -> tuple[str, tuple[float, ...]]:
    """The family and the parameters in, say, ``BB(1;0.41,0.02,0.01)`` or ``BLS(5d/7,d/7,d/7)``."""
    match = re.fullmatch(r"([a-z]+\d*)\((.*)\)", "".join(str(notation).lower().split()))
    if not match or match[1].upper() not in FAMILIES:
        forms = ", ".join(family.form for family in FAMILIES.values())
        raise InputError(f"Cannot read the law {notation!r}. Write one of: {forms}.")
    name, words = match[1].upper(), re.split("[,;]", match[2])
    form = FAMILIES[name].form
    if len(words) != len(re.split("[,;]", form)):
        raise InputError(f"The form is {form}; {notation!r} has {len(words)} parameters.")
    return name, tuple(_number(word.strip("()")) for word in words)


def law_from(notation: str) -> Source:
    name, values = parse(notation)
    try:
        return FAMILIES[name].build(*values)
    except InputError as error:
        raise InputError(f"{FAMILIES[name].form}: {error}") from None


def _number(word: str) -> float:
    """A decimal or a fraction, in which the paper's d stands for 1 − 1/e."""
    match = _NUMBER.fullmatch(word)
    if match and (match[1] or match[2]) and (divisor := float(match[3] or 1)):
        value = float(match[1] or 1) * (-math.expm1(-1) if match[2] else 1) / divisor
        if math.isfinite(value):
            return value
    raise InputError(f"Cannot read the parameter {word!r} as a number.")
