"""What every kind of law computes, for many parameter sets at once.

Each column of `theta` is one law. Only the kind itself knows what the rows mean.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.data.recording import Top

#: Maps the counts 0 to K − 1 to values of shape (sets, functions, K).
Functions = Callable[[Ints], Floats]

#: A tail this light cannot show in a pgf or a moment.
NEGLIGIBLE_TAIL = 1e-14

_VALUES_AT_ONCE = 1 << 18
_CHERNOFF_STEPS = np.geomspace(1e-6, 1e4, 100)


class Scored(NamedTuple):
    """Log-probabilities, and along a further first axis their derivatives in `theta`.

    The derivatives hold only inside the parameter space, and have no rows unless asked for.
    """

    log: Floats
    score: Floats


class Moments(NamedTuple):
    """The moments of several laws, one in each column. Means and variances have rows X and Y."""

    mean: Floats
    variance: Floats
    covariance: Floats

    @classmethod
    def of(cls, products: Floats) -> "Moments":
        """From ``products[law, a, b]``, which is E[X^a Y^b] for a and b up to 2."""
        mean = np.array([products[:, 1, 0], products[:, 0, 1]])
        squares = np.array([products[:, 2, 0], products[:, 0, 2]])
        return cls(mean, np.maximum(squares - mean**2, 0), products[:, 1, 1] - mean.prod(axis=0))

    @property
    def dispersion(self) -> Floats:
        """Variance/mean, and NaN for a count that is always zero."""
        return _ratio(self.variance, self.mean)

    @property
    def correlation(self) -> Floats:
        return _ratio(self.covariance, np.sqrt(self.variance.prod(axis=0))).clip(-1, 1)


class Formulas(ABC):
    """The probabilities, pgfs, moments and draws of one kind of law, for a batch of them."""

    @property
    def top(self) -> Top:
        """For X and for Y, the value that stands for itself and all above it, if there is one."""
        return None, None

    @abstractmethod
    def joint(self, theta: Floats, owner: Ints, x: Ints, y: Ints, scores: bool = False) -> Scored:
        """log P(x[i], y[i]) under the law in column ``owner[i]``, accurate in the far tails."""

    @abstractmethod
    def grids(self, theta: Floats, shape: tuple[int, int]) -> Floats:
        """``pmf[law, x, y]``, whose last row and column also hold everything beyond them."""

    def covering_grids(self, theta: Floats, shape: tuple[int, int]) -> Floats:
        """`grids` for a shape that holds nearly all the mass, which may allow a faster way."""
        return self.grids(theta, shape)

    @abstractmethod
    def pgfs(self, theta: Floats, t1: Floats, t2: Floats) -> Iterable[Floats]:
        """For each row of `t1` with its row of `t2`, the array ``pgf[law, i, j]``."""

    @abstractmethod
    def moments(self, theta: Floats) -> Moments: ...

    def mean_and_variance(self, theta: Floats) -> Floats:
        """The means and variances alone, which can be far cheaper than all the `moments`."""
        return np.array(self.moments(theta)[:2])

    def totals(self, theta: Floats, size: int) -> Floats:
        """``pmf[law, value]`` of X + Y. The last value holds all beyond it."""
        rows, columns = np.minimum(self.reach(theta, 1e-12).max(axis=1) + 1, size).tolist()
        out = np.zeros((theta.shape[1], max(size, rows + columns - 1)))
        step = max(1, _VALUES_AT_ONCE // (rows * columns))
        for first in range(0, len(out), step):
            grids = self.grids(theta[:, first : first + step], (rows, columns))
            for x in range(rows):
                out[first : first + step, x : x + columns] += grids[:, x]
        return np.add.reduceat(out, np.arange(size), axis=1)

    def laws_in(self, theta: Floats) -> int:
        """How many single laws one column of `theta` takes to compute: several for an average."""
        return 1

    @abstractmethod
    def reach(self, theta: Floats, tail: Any) -> Ints:
        """For X and for Y, a value that each law reaches with probability below `tail`."""

    @abstractmethod
    def draw(self, theta: Floats, size: int, rng: np.random.Generator) -> Ints:
        """Draw `size` rows (x, y), using the laws in rotation. Their number must divide `size`."""


class Complete(Formulas):
    """The formulas of a law of the counts themselves, before any top class or truncation."""

    @abstractmethod
    def margin(self, theta: Floats, axis: int, size: int) -> Scored:
        """``log[value, law]`` of X or of Y, for the first `size` values."""

    def with_tails(self, theta: Floats, inner: Floats) -> Floats:
        """Add to a part of the pmf the last row and column of `grids`."""
        size, rows, columns = inner.shape
        out = np.zeros((size, rows + 1, columns + 1))
        out[:, :-1, :-1] = inner
        for axis, edge in enumerate((out[:, :-1, -1], out[:, -1, :-1])):
            if edge.size:
                whole = np.exp(self.margin(theta, axis, edge.shape[1]).log.T)
                edge[:] = _complement(whole, inner.sum(axis=2 - axis))
        out[:, -1, -1] = _complement(np.ones(size), out.sum(axis=(1, 2)))
        return out


def turns(theta: Floats, size: int) -> tuple[int, int]:
    """The shape (draws for each law, laws) in which several laws share `size` draws equally."""
    if size % theta.shape[1]:
        raise ValueError(f"{theta.shape[1]} laws cannot share {size} draws equally.")
    return size // theta.shape[1], theta.shape[1]


def powers(t: Floats) -> Functions:
    """x ↦ t^x, whose mean is a pgf."""
    return lambda x: t[:, :, None] ** x


def monomials(x: Ints) -> Floats:
    """The values 1, x and x², whose expectations give the moments."""
    return x ** np.arange(3.0)[None, :, None]


def chernoff(log_pgf: Callable[[Floats], Floats], tail: Any) -> Ints:
    """Compute `Formulas.reach` by Chernoff's bound.

    `log_pgf` maps s to log E[(1 + s)^X], with s running along a new first axis.
    """
    step = _CHERNOFF_STEPS[:, None, None]
    # Steps outside the pgf's domain give inf or NaN.
    with np.errstate(all="ignore"):
        bounds = (log_pgf(step) - np.log(tail)) / np.log1p(step)
    return np.nanmin(bounds, axis=0, initial=1e15).clip(0).astype(int) + 1


def by_size(needed: Ints, cost: Callable[..., int]) -> Iterator[tuple[Ints, list[int]]]:
    """Group laws by the sizes of array that they need, a row of `needed` for each size.

    Sizes are rounded up to 2^k or 1.5·2^k, so what a law gets does not depend on the others.
    """
    octave = 2 ** np.floor(np.log2(np.maximum(needed, 2)) - 1).astype(int)
    rounded = -(-needed // octave) * octave
    sizes, group = np.unique(rounded, axis=1, return_inverse=True)
    for index, size in enumerate(sizes.T.tolist()):
        laws, step = np.flatnonzero(group == index), max(1, _VALUES_AT_ONCE // cost(*size))
        for first in range(0, len(laws), step):
            yield laws[first : first + step], size


def _complement(whole: Floats, part: Floats) -> Floats:
    """The difference, or zero where it is no more than rounding error."""
    rest = whole - part
    return np.where(rest > 1e-13 * whole, rest, 0)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.full_like(top, np.nan), where=bottom > 0)
