"""The fitted law and its refits on one grid, as many of them as a page can wait for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.distributions.formulas import Formulas
from bhgof.distributions.law import FormulaLaw, Law
from bhgof.distributions.questions import Grid
from bhgof.prediction.events import Unit
from bhgof.testing.gof import GofResult
from bhgof.testing.progress import Progress

# The most refits that are used, and those to which a wide law and a very wide one cut them. A 95%
# interval needs the last.
_MOST, _FEW, _FEWEST = 999, 99, 39
# In cells worked out: about half a second's work, two seconds', and that which is refused.
_QUICK, _SLOW, _TOO_MUCH = 2e7, 8e7, 2e9
_AT_ONCE = 1 << 19


@dataclass(frozen=True, eq=False)
class Refits:
    """Laws as the columns of `theta`: the fit, and then each replicate's own."""

    formulas: Formulas
    theta: Floats

    @classmethod
    def of(cls, result: GofResult, unit: Unit | None, complete: bool = False) -> Refits:
        """For all units or for one, and as recorded or before any recording."""
        at = None if unit is None else dict(unit)
        formulas, theta = result.replicates.laws(at=at, complete=complete)
        return cls(formulas, theta[:, : 1 + _MOST])

    @property
    def fitted(self) -> Law:
        return FormulaLaw(self.formulas, self.theta[:, 0], "the fit")

    def reach(self, tail: float) -> tuple[int, int]:
        """Values of X and of Y that the fit, and all but the wildest refits, hardly ever reach."""
        each = self.formulas.reach(self.theta[:, : 1 + _FEW], tail)
        rows, columns = np.maximum(each[:, 0], np.quantile(each, 0.9, axis=1)).astype(int).tolist()
        return rows, columns

    def is_slow(self, grid: Grid) -> bool:
        """Whether this grid takes seconds even for a hundred refits."""
        return self._cost(grid) * _FEW > _SLOW

    def measure(self, grid: Grid, read: Callable[[Floats], Floats], progress: Progress) -> Floats:
        """What `read` finds in ``pmf[law, x, y]``, with a row for the fit and for each refit."""
        cost = self._cost(grid)
        refits = _FEWEST if self.is_slow(grid) else max(int(_QUICK / cost), _FEW)
        size = min(1 + refits, self.theta.shape[1])
        if cost * size > _TOO_MUCH:
            raise InputError(
                "The fitted law spreads over {:,} by {:,} cells, too many to add up for every "
                "refit. Check the table for a stray large count, or choose another model.".format(
                    *grid.shape
                )
            )
        step, parts = max(1, int(_AT_ONCE / cost)), []
        for first in range(0, size, step):
            last = min(first + step, size)
            parts.append(read(grid.fill(self.formulas, self.theta[:, first:last])))
            progress(last, size)
        return np.concatenate(parts)

    def _cost(self, grid: Grid) -> float:
        return grid.cost * self.formulas.laws_in(self.theta)


def ratio(top: Floats, bottom: Floats, least: float = 0) -> Floats:
    """The quotient, and NaN where the divisor is no more than `least`."""
    return np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=bottom > least)
