"""How two means and a shape give a family's law: all that a model with covariates needs of it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions.formulas import Complete, Scored

_LOG_MOST = float(np.log1p(1e4))
_TINY = 1e-300
_VALUES_AT_ONCE = 1 << 16


class Shape(NamedTuple):
    """One parameter that all units share. It is searched along a coordinate with two ends."""

    key: str
    symbol: str
    meaning: str
    #: The name and the meaning of each end.
    edges: tuple[tuple[str, str], tuple[str, str]]
    #: Where a search starts, and where a second peak may hide from a refit.
    starts: tuple[float, ...]
    rivals: tuple[float, ...] = ()
    #: The parameter at a coordinate.
    value: Callable[[Any], Any] = np.asarray
    ends: tuple[float, float] = (0.0, 1.0)
    #: The counts whose spread it sets, 0 for X and 1 for Y.
    spreads: tuple[int, ...] = ()
    #: For each end, whether the family goes on there and only the search stops.
    artificial: tuple[bool, bool] = (False, False)


class Link(ABC):
    """The rule by which two means and a shape give a family's law.

    `means` has a row for X and one for Y, and `shape` has a row of coordinates for each of
    `shapes`. The rows can be arrays of any dimensions that broadcast.
    """

    shapes: tuple[Shape, ...]
    formulas: Complete

    @abstractmethod
    def theta(self, means: Floats, shape: Floats) -> Floats:
        """The laws, as columns for the family's formulas."""

    @abstractmethod
    def pull(self, means: Floats, shape: Floats, theta: Floats, score: Floats) -> Floats:
        """Turn derivatives in `theta` into derivatives in the two log-means and in the shape."""

    def scored(self, means: Floats, shape: Floats, x: Ints, y: Ints) -> Scored:
        """Each unit's log-probability under its own law, with the derivatives of `pull`."""
        theta = self.theta(means, shape)
        log, score = self.each(theta.reshape(len(theta), -1), x.ravel(), y.ravel())
        pulled = self.pull(means, shape, theta, score.reshape(theta.shape))
        return Scored(log.reshape(x.shape), pulled)

    def each(self, theta: Floats, x: Ints, y: Ints) -> Scored:
        """The log-probability and score of each pair under its own column of `theta`."""
        log, score = np.empty(len(x)), np.empty_like(theta)
        for units in alike(np.maximum(x, y)):
            own = np.arange(len(units))
            found = self.formulas.joint(theta[:, units], own, x[units], y[units], True)
            log[units], score[:, units] = found
        return Scored(log, score)


def alike(sizes: Ints) -> Iterator[Ints]:
    """Yield the indices of units with similar counts, a few at a time.

    Formulas tabulate every law up to the largest count in a call, so mixing sizes wastes work.
    """
    kind = np.ceil(1.5 * np.log2(np.arange(1, int(sizes.max()) + 2))).astype(np.int8)[sizes]
    order = np.argsort(kind, kind="stable")
    for units in np.split(order, np.flatnonzero(np.diff(kind[order])) + 1):
        step = max(1, _VALUES_AT_ONCE // (int(sizes[units].max()) + 4))
        yield from (units[first : first + step] for first in range(0, len(units), step))


def unbounded(coordinate: Any) -> Any:
    """Map a coordinate in [0, 1] to a dispersion in [0, 10,000], logarithmically beyond 1."""
    return np.expm1(_LOG_MOST * coordinate)


def unbounded_slope(value: Floats) -> Floats:
    return _LOG_MOST * (1 + value)


COMMON = Shape(
    "r",
    "r",
    "strength of the events that add to both counts: λ₃ = r/(1 − r)·√(λ₁λ₂)",
    (
        ("r = 0", "no event adds to X and Y at once"),
        ("r = 1", "every event of the count with the smaller mean adds to the other too"),
    ),
    starts=(0.05, 0.5, 0.9),
    rivals=(0.02, 0.85),
)


def paired(key: str, symbol: str, whose: str, *counts: int) -> Shape:
    """Make the shape parameter that says which share of some events come in pairs."""
    edges = (
        (f"{symbol} = 0", f"extra dispersion does not improve the fit, so {whose} come singly"),
        (f"{symbol} = 1", f"{whose} all come in pairs, the most dispersion that the model allows"),
    )
    meaning = f"share of {whose} that come in pairs"
    return Shape(key, symbol, meaning, edges, (0.05, 0.6, 0.97), (0.05, 0.9, 0.99), spreads=counts)


def rates(means: Floats, r: Floats) -> tuple[Floats, Floats, Floats]:
    """The rates of events that add to X only, to Y only and to both, for a `COMMON` shape."""
    m1, m2 = means
    rest, product, gap = 1 - r, m1 * m2, m1 - m2
    apart, mixed = r * np.abs(gap), 4 * rest * rest * product
    root = np.sqrt(apart * apart + mixed) + _TINY
    scale = 1 / (r * (m1 + m2) + root)
    # The smaller mean less the common rate could cancel to nothing; this form of it cannot.
    smaller = np.minimum(m1, m2) * scale * (mixed / (root + apart))
    return smaller + np.maximum(gap, 0), smaller - np.minimum(gap, 0), 2 * r * product * scale


def pull_rates(means: Floats, r: Floats, rate: Any, by_log: Any) -> list[Floats]:
    """Turn derivatives in the logs of the `rates` into those in the two log-means and in r."""
    (l1, l2, l3), (u1, u2, u3) = rate, by_log
    scale = 1 / (2 * l1 * l2 + l3 * (l1 + l2))
    apart = (u1 - u2) * l3
    return [
        ((2 * u1 + u3) * l2 + apart) * scale * means[0],
        ((2 * u2 + u3) * l1 - apart) * scale * means[1],
        (u3 * l1 * l2 - l3 * (u1 * l2 + u2 * l1)) * scale * (2 / (r * (1 - r))),
    ]
