"""Frank's copula with covariates: two negative binomial regressions, and θ."""

from typing import Any

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions.formulas import Scored
from bhgof.fitting import link
from bhgof.fitting.families.frank.copula import Frank
from bhgof.fitting.link import Link, Shape

MOST_STRENGTH = 50


def strength_at(coordinate: Any) -> Any:
    """θ, for a coordinate from -2 to 2."""
    return MOST_STRENGTH * (np.sinh(2 * coordinate) / np.sinh(4))


def _dispersion(axis: str) -> Shape:
    edges = (
        (
            f"least dispersion of {axis}",
            f"extra dispersion does not improve the fit, so each unit's {axis} is Poisson",
        ),
        (f"most dispersion of {axis}", f"the tail of {axis} is as long as the search allows"),
    )
    meaning = f"a unit's {axis} has the variance m + α·m² at the mean m"
    return Shape(
        f"alpha_{axis.lower()}",
        f"α of {axis}",
        meaning,
        edges,
        (0.01, 0.1),
        (),
        link.unbounded,
        spreads=("XY".index(axis),),
        artificial=(False, True),
    )


_STRONGEST = "the dependence is as strong as the search allows"
_STRENGTH = Shape(
    "theta",
    "θ",
    "sign and strength of the dependence within a unit; 0 is independence",
    ((f"θ = −{MOST_STRENGTH}", _STRONGEST), (f"θ = {MOST_STRENGTH}", _STRONGEST)),
    starts=(-0.8, 0.05, 0.8),
    rivals=(-1.2, 1.2),
    value=strength_at,
    ends=(-2.0, 2.0),
    artificial=(True, True),
)


class FrankLink(Link):
    shapes = (_dispersion("X"), _dispersion("Y"), _STRENGTH)
    formulas: Frank = Frank()

    def theta(self, means: Floats, shape: Floats) -> Floats:
        excess = link.unbounded(shape[:2]) * means
        (a1, a2), (b1, b2) = means / (1 + excess), excess / (1 + excess)
        return np.array(np.broadcast_arrays(a1, b1, a2, b2, strength_at(shape[2])))

    def each(self, theta: Floats, x: Ints, y: Ints) -> Scored:
        return self.formulas.each(theta, x, y)

    def pull(self, means: Floats, shape: Floats, theta: Floats, score: Floats) -> Floats:
        first, second = theta[0:4:2], theta[1:4:2]
        by_first, by_second = score[0:4:2], score[1:4:2]
        by_mean = (1 - second) * (first * by_first + second * by_second)
        by_dispersion = first * ((1 - second) * by_second - first * by_first)
        by_dispersion *= link.unbounded_slope(link.unbounded(shape[:2]))
        slope = 2 * MOST_STRENGTH * np.cosh(2 * shape[2]) / np.sinh(4)
        return np.array([*by_mean, *by_dispersion, score[4] * slope])
