"""One law of a pair of counts, as users call it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bhgof.base.arrays import Floats, Ints
from bhgof.base.checks import shown, whole_number
from bhgof.base.errors import InputError
from bhgof.base.randomness import Seed, generator
from bhgof.distributions import questions
from bhgof.distributions.formulas import Formulas

MAX_TOTAL = 100_000
MAX_GRID = 1 << 22
_POINTS_AT_ONCE = 1 << 10


class Law(ABC):
    """The law of a pair of counts. `pmf`, `logpmf`, `cdf` and `pgf` broadcast."""

    @property
    @abstractmethod
    def formulas(self) -> Formulas: ...

    @property
    @abstractmethod
    def theta(self) -> Floats:
        """The law as one column for its `formulas`."""

    def logpmf(self, x: ArrayLike, y: ArrayLike) -> Any:
        """log P(X = x, Y = y), accurate in the far tails; -inf off the support."""
        return self._logpmf(x, y, np.inf)

    def pmf(self, x: ArrayLike, y: ArrayLike) -> Any:
        """P(X = x, Y = y)."""
        return np.exp(self._logpmf(x, y, max(self.reach(1e-320))))

    def cdf(self, x: ArrayLike, y: ArrayLike) -> Any:
        """P(X ≤ x, Y ≤ y)."""
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        # A value beyond the law's reach takes the last class, and needs no room on the grid.
        places, shape = [], []
        for values, far in zip((xs, ys), self.reach(1e-18), strict=True):
            near = np.floor(np.clip(np.nan_to_num(values), -1, far)).astype(int)
            shape.append(int(near[near < far].max(initial=-1)) + 2)
            places.append(np.minimum(near + 1, shape[-1]))
        grid = np.pad(self.grid((shape[0], shape[1])), (1, 0))
        below = np.minimum(grid.cumsum(axis=0).cumsum(axis=1), 1)[*places]
        return np.where(np.isnan(xs) | np.isnan(ys), np.nan, below)[()]

    def pgf(self, t1: ArrayLike, t2: ArrayLike) -> Any:
        """The probability generating function E[t1^X t2^Y], for |t1| and |t2| up to 1."""
        s, t = np.broadcast_arrays(1.0 * np.asarray(t1), 1.0 * np.asarray(t2))
        out = np.empty(s.size, np.result_type(s, t))
        for first in range(0, s.size, _POINTS_AT_ONCE):
            part = slice(first, first + _POINTS_AT_ONCE)
            values = self.formulas.pgfs(self.theta, s.flat[part][:, None], t.flat[part][:, None])
            out[part] = np.ravel(list(values))
        return out.reshape(s.shape)[()]

    def mean(self) -> Floats:
        """The means of X and Y."""
        return self.formulas.moments(self.theta).mean[:, 0]

    def cov(self) -> Floats:
        """The covariance matrix of X and Y."""
        _, variance, covariance = self.formulas.moments(self.theta)
        return np.where(np.eye(2), variance, covariance)

    def rvs(self, size: int = 1, rng: Seed = None) -> Ints:
        """Exact draws, one row (x, y) each."""
        return self.formulas.draw(self.theta, whole_number(size, "size", 0), generator(rng))

    def probability(self, event: questions.Event) -> float:
        """The probability of an event, such as ``lambda x, y: x > y``.

        The function gets two integer arrays. An event that a top class cannot decide is refused.
        """
        return questions.probability(self.formulas, self.theta, event)

    def margin(self, count: str) -> Any:
        """The law of ``"x"`` or of ``"y"``, as a SciPy discrete distribution."""
        if not isinstance(count, str) or count.lower() not in ("x", "y"):
            raise InputError(f'A margin is that of "x" or of "y"; got {shown(count)}.')
        return questions.margin(self.formulas, self.theta, "xy".index(count.lower()))

    def total(self) -> Any:
        """The law of X + Y, as a SciPy discrete distribution. A top class 4+ counts as 4."""
        return questions.total(self.formulas, self.theta)

    def given(self, *, x: int | None = None, y: int | None = None) -> Any:
        """The law of Y given X = `x`, or of X given Y = `y`, as a SciPy discrete distribution.

        As in `pmf`, the value 4 stands for a top class 4+.
        """
        if (x is None) == (y is None):
            raise InputError("Give the value of one count, as in given(x=1) or given(y=0).")
        value = whole_number(y if x is None else x, "The given count", 0)
        return questions.given(self.formulas, self.theta, int(x is None), value)

    def reach(self, tail: float) -> tuple[int, int]:
        """A value of X, and one of Y, that is reached with probability below `tail`."""
        x, y = self.formulas.reach(self.theta, tail)[:, 0].tolist()
        return x, y

    def grid(self, shape: tuple[int, int]) -> Floats:
        """The pmf on a grid whose last row and column also hold everything beyond them."""
        return self.formulas.grids(self.theta, shape)[0]

    def _logpmf(self, x: ArrayLike, y: ArrayLike, bound: float) -> Any:
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        possible = np.ones(xs.shape, bool)
        for v in (xs, ys):
            possible &= np.isfinite(v) & (v >= 0) & (v <= bound) & (v == np.floor(v))
        r, s = xs[possible], ys[possible]
        if (r + s).max(initial=0) > MAX_TOTAL:
            raise InputError(f"Probabilities are computed only for x + y up to {MAX_TOTAL:,}.")
        out = np.where(np.isnan(xs) | np.isnan(ys), np.nan, -np.inf)
        if possible.any():
            out[possible] = self._log_cells(r.astype(int), s.astype(int))
        return out[()]

    def _log_cells(self, x: Ints, y: Ints) -> Floats:
        return self.formulas.joint(self.theta, np.zeros_like(x), x, y).log


class FormulaLaw(Law):
    """A named law that is given by some `Formulas` and one set of their parameters."""

    def __init__(self, formulas: Formulas, theta: ArrayLike, name: str) -> None:
        self._formulas, self._name = formulas, name
        self._theta = np.array(theta, float).reshape(-1, 1)
        self._theta.flags.writeable = False

    @property
    def formulas(self) -> Formulas:
        return self._formulas

    @property
    def theta(self) -> Floats:
        return self._theta

    def __repr__(self) -> str:
        return self._name


def check_tabulable(shape: tuple[int, int]) -> None:
    if shape[0] * shape[1] > MAX_GRID:
        raise InputError(
            f"The fitted law spreads over {shape[0]:,} by {shape[1]:,} cells, too many to "
            "tabulate. Check the table for a stray large count, or choose another model."
        )
