"""The sums behind a law's `probability`, `margin`, `total` and `given`.

They use only what every law offers, so they serve a recorded or an averaged law as well.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import fft

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.base.checks import shown
from bhgof.base.errors import InputError
from bhgof.data.recording import Top
from bhgof.distributions.formulas import Formulas

#: Says, for arrays of X and of Y, where something holds.
Event: TypeAlias = Callable[[Ints, Ints], Any]

# The mass that a whole grid may leave out: the first of these for which the grid is not too large.
_TAILS = (1e-16, 1e-12, 1e-9)
_MOST_CELLS = 1 << 23
# The error of a whole grid is absolute, so a probability below this is summed from its own cells.
_RARE = 1e-7
_MOST_RARE_CELLS = 1 << 19
# The tail that a law of one count leaves out.
_FAR = 1e-30
_LEAST_CONDITION = 1e-270
# An event is tried at these distances above the start of a top class.
_PROBES = np.append(np.arange(200), np.geomspace(200, 1e6, 30).astype(int))
_BEFORE_RECORDING = (
    "Ask the law before recording instead: `fit.complete`, or `interval(..., complete=True)`."
)


class Grid(NamedTuple):
    """A way to tabulate a law. Its last row and column hold all that lies beyond them."""

    shape: tuple[int, int]
    #: Whether it takes in nearly all the mass, which some formulas then have a faster way to fill.
    covers: bool
    #: Roughly, in cells worked out for each law.
    cost: float

    @classmethod
    def covering(cls, reach: tuple[int, int]) -> Grid:
        rows, columns = (fft.next_fast_len(size + 1) for size in reach)
        return cls((rows, columns), True, 2 * rows * columns)

    @classmethod
    def cheapest(cls, classes: tuple[int, int], reach: tuple[int, int]) -> Grid:
        """The cheapest grid that has these numbers of classes of X and Y, or covers the reach."""
        rows, columns = np.minimum(classes, np.add(reach, 1)).tolist()
        small = cls(
            (rows, columns), False, (rows + 1) * (columns + 1) * (1 + min(rows, columns) / 8)
        )
        return min(small, cls.covering(reach), key=lambda grid: grid.cost)

    def fill(self, formulas: Formulas, theta: Floats) -> Floats:
        """``pmf[law, x, y]``, without the specks that rounding leaves in empty cells."""
        mass = (formulas.covering_grids if self.covers else formulas.grids)(theta, self.shape)
        return np.where(mass > 1e-16, mass, 0)


def probability(formulas: Formulas, theta: Floats, event: Event) -> float:
    reach = _extent(formulas, theta)
    masks = np.array(decided(event, Grid.covering(reach).shape, formulas.top))
    mass = Grid.cheapest((_classes(masks, 0), _classes(masks, 1)), reach).fill(formulas, theta)[0]
    surely, possibly = masks[:, : mass.shape[0], : mass.shape[1]]
    if (doubt := mass[possibly & ~surely].sum()) > 1e-12:
        classes = (f"{k}+ of {axis}" for axis, k in zip("XY", formulas.top, strict=True) if k)
        raise InputError(
            f"The top class {' and '.join(classes)} cannot decide this event for {doubt:.2g} of "
            f"the units. {_BEFORE_RECORDING}"
        )
    found = float(mass[surely].sum())
    for tail in (_FAR, 1e-100, 1e-300) if found < _RARE else ():
        shape = _reach(formulas, theta, tail)
        if shape[0] * shape[1] > _MOST_RARE_CELLS:
            break
        x, y = np.nonzero(decided(event, shape, formulas.top)[0])
        found = float(_cells(formulas, theta, x, y).sum()) if len(x) else 0.0
        if found > 1e10 * tail:
            break
    return min(found, 1.0)


def decided(event: Event, shape: tuple[int, ...], top: Top) -> tuple[Bools, Bools]:
    """For each cell of a grid: whether the event surely holds there, and whether it possibly does.

    The two differ where the answer depends on the value that a top class hides.
    """
    x, y = (
        np.append(np.arange(k), k + _PROBES) if k and k < size else np.arange(size)
        for size, k in zip(shape, top, strict=True)
    )
    surely = possibly = _evaluated(event, x, y)
    for axis, k in enumerate(top):
        if k and k < shape[axis]:
            starts, classes = np.arange(k + 1), np.minimum(np.arange(shape[axis]), k)
            surely = np.logical_and.reduceat(surely, starts, axis).take(classes, axis)
            possibly = np.logical_or.reduceat(possibly, starts, axis).take(classes, axis)
    return surely, possibly


def margin(formulas: Formulas, theta: Floats, axis: int) -> Any:
    # The grid's last cell gathers what lies beyond the reach, which is only rounding error.
    size = _reach(formulas, theta, _FAR)[axis] + 1
    mass = formulas.grids(theta, (1, size) if axis else (size, 1)).ravel()[:-1]
    return _discrete(mass, "XY"[axis], bool(formulas.top[axis]))


def total(formulas: Formulas, theta: Floats) -> Any:
    mass = Grid.covering(_extent(formulas, theta)).fill(formulas, theta)[0]
    sums = np.add.outer(*map(np.arange, mass.shape))
    return _discrete(np.bincount(sums.ravel(), mass.ravel()), "X + Y", any(formulas.top))


def given(formulas: Formulas, theta: Floats, axis: int, value: int) -> Any:
    """The law of the other count, where the count on this axis has this value."""
    name, top = "XY"[axis], formulas.top[axis]
    if top and value > top:
        raise InputError(
            f"The top class {top}+ cannot decide whether {name} = {value}. {_BEFORE_RECORDING}"
        )

    def strip(tail: float) -> Floats:
        others = np.arange(_reach(formulas, theta, tail)[1 - axis])
        pair = others, np.full_like(others, value)
        return _cells(formulas, theta, *(pair if axis else pair[::-1]))

    possible = value < _reach(formulas, theta, _LEAST_CONDITION)[axis]
    mass = strip(_FAR) if possible else np.zeros(1)
    if possible and mass.sum() < 1e-10:
        # A rare condition can lie where the other count is far out as well.
        mass = strip(_FAR * max(mass.sum(), _LEAST_CONDITION))
    if mass.sum() < _LEAST_CONDITION:
        raise InputError(
            f"Under this law {name} = {value} has probability zero, or too little to compute, so "
            "there is no law given it."
        )
    condition = f"{name} {'≥' if value == top else '='} {value}"
    return _discrete(mass, f"{'YX'[axis]} given {condition}", bool(formulas.top[1 - axis]))


def _reach(formulas: Formulas, theta: Floats, tail: float) -> tuple[int, int]:
    rows, columns = formulas.reach(theta, tail)[:, 0].tolist()
    return rows, columns


def _cells(formulas: Formulas, theta: Floats, x: Any, y: Any) -> Floats:
    return np.exp(formulas.joint(theta, np.zeros_like(x), x, y).log)


def _extent(formulas: Formulas, theta: Floats) -> tuple[int, int]:
    """The size of a grid that holds nearly all the mass. A law that is too wide is refused."""
    for tail in _TAILS:
        rows, columns = _reach(formulas, theta, tail)
        if rows * columns <= _MOST_CELLS:
            return rows, columns
    raise InputError(
        f"This law spreads over {rows:,} by {columns:,} cells, too many to add up. Its `margin`, "
        "`given` and `cdf` need no such sum."
    )


def _classes(masks: Bools, axis: int) -> int:
    """How many values of a count an event tells apart. The last stands for all larger ones."""
    rows = np.moveaxis(masks, 1 + axis, 0)
    return int(np.flatnonzero((rows != rows[-1]).any(axis=(1, 2))).max(initial=-1)) + 2


def _evaluated(event: Event, x: Ints, y: Ints) -> Bools:
    advice = (
        "An event is a function of two integer arrays that gives True or False for each pair, "
        "such as `lambda x, y: (x > y) & (y > 0)`"
    )
    if not callable(event):
        raise InputError(f"{advice}; got {shown(event)}.")
    r, s = np.meshgrid(x, y, indexing="ij")
    try:
        holds = np.broadcast_to(event(r, s), r.shape)
    except (TypeError, ValueError) as error:
        hint = "with &, | and ~ in place of and, or and not"
        raise InputError(f"{advice}, {hint}. This one failed: {error}") from error
    if holds.dtype != bool and not np.isin(holds, (0, 1)).all():
        raise InputError(f"{advice}. This one gives other values.")
    return holds.astype(bool, copy=False)


def _discrete(mass: Any, name: str, capped: bool) -> Any:
    # Imported here, since it takes longer to load than the rest of the package.
    from scipy.stats import rv_discrete

    values = np.flatnonzero(mass)
    shares = mass[values] / mass.sum()
    return rv_discrete(name=name + ", as recorded" * capped, values=(values, shares))
