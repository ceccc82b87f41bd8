"""The two models with Frank's copula: negative binomial margins, plain or with a hurdle."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.distributions.law import Law
from bhgof.fitting.families.frank import margins
from bhgof.fitting.families.frank.copula import Frank, split
from bhgof.fitting.families.frank.link import MOST_STRENGTH, FrankLink, strength_at
from bhgof.fitting.family import (
    Edge,
    Family,
    Notation,
    Parameter,
    listed,
    margin_parameters,
    require,
)
from bhgof.fitting.search import MEAN_RANGE, Chart, mean_at, mean_coordinate
from bhgof.fitting.table_batch import Batch

_LOG_MOST = float(-np.log1p(-margins.MOST_BETA))
_LARGER = mean_coordinate(np.array(1.3))


@dataclass(frozen=True)
class _Chart(Chart):
    """The search coordinates of the Frank models.

    Each margin has α/(1 − β), the log of its variance/mean and, with a hurdle, its share of zeros.
    The last coordinate sets θ.
    """

    hurdle: bool

    @property
    def means(self) -> tuple[int, ...]:
        return 0, 2 + self.hurdle

    def theta(self, point: Any) -> Any:
        rows = []
        for level, spread, *zeros in split(point):
            # With a hurdle α = 0 is an ordinary edge, so its scale is not logarithmic there.
            mean = np.expm1(3 * level) if self.hurdle else mean_at(level)
            rows += [mean * np.exp(-_LOG_MOST * spread), -np.expm1(-_LOG_MOST * spread), *zeros]
        return np.array([*rows, strength_at(point[-1])])

    def point(self, theta: Floats) -> Floats:
        rows = []
        for alpha, beta, *zeros in split(theta):
            mean = alpha / (1 - beta)
            level = np.log1p(mean) / 3 if self.hurdle else mean_coordinate(mean)
            rows += [level, -np.log1p(-beta) / _LOG_MOST, *zeros]
        return np.array([*rows, np.arcsinh(theta[-1] / MOST_STRENGTH * np.sinh(4)) / 2])

    def box(self, batch: Batch) -> tuple[Floats, Floats]:
        # A count that is always zero has no shape, and nothing depends on it.
        some = (batch.sums[1:] > 0).astype(float)
        low, high = [], []
        for seen in some:
            low += [0 * seen, 0 * seen, *[0 * seen] * self.hurdle]
            high += [
                seen * (3 if self.hurdle else MEAN_RANGE[1]),
                seen,
                *[np.ones_like(seen)] * self.hurdle,
            ]
        return np.array([*low, -2 * some.prod(axis=0)]), np.array([*high, 2 * some.prod(axis=0)])

    def start(self, batch: Batch) -> Floats:
        moments, n, rows = batch.moments, batch.sums[0], []
        dispersions = np.nan_to_num(moments.dispersion)
        for mean, dispersion, v in zip(moments.mean, dispersions, (batch.x, batch.y), strict=True):
            spread = np.log(np.maximum(dispersion, 1.03)) / _LOG_MOST
            if self.hurdle:
                rows += [np.log1p(mean) / 3, spread, batch.total(v == 0) / n]
            else:
                rows += [mean_coordinate(mean), spread]
        rho = np.clip(np.nan_to_num(moments.correlation), -0.9, 0.9)
        strength = 6.5 * rho / np.sqrt(1 - rho**2)
        return np.array([*rows, np.arcsinh(strength / MOST_STRENGTH * np.sinh(4)) / 2])

    def rivals(self, peak: Floats, batch: Batch, truncated: bool) -> Floats:
        x, y = self.means
        changes: list[dict[int, Any]] = [{-1: -1.2}, {-1: 1.2}]
        changes += [{x + 1: spread, y + 1: spread} for spread in (0.01, 0.3)]
        # Under strong dependence, the corner that is seen can be any stretch of either margin.
        for strength, *sides in (
            product((-2, -1.2, 1.2, 2), range(3), range(3)) if truncated else ()
        ):
            change: dict[int, Any] = {-1: strength}
            for row, side in zip(self.means, sides, strict=True):
                if self.hurdle:
                    change |= [{}, {row + 2: 0.97}, {row: peak[row] + 0.25, row + 2: 0.05}][side]
                else:
                    change |= [{}, {row: peak[row] - 0.5, row + 1: 0.05}, {row: _LARGER}][side]
            changes.append(change)
        rivals = np.repeat(peak[None], len(changes), axis=0)
        for rival, change in zip(rivals, changes, strict=True):
            for row, value in change.items():
                rival[row] = value
        return rivals


class FrankFamily(Family):
    pgf_tex = r"\textstyle\sum_{x,y} f(x, y)\, t_1^x t_2^y"
    negative_correlation = True
    formulas = Frank()

    def __init__(self, hurdle: bool) -> None:
        self._hurdle, self.chart = hurdle, _Chart(hurdle)
        self.free = tuple(range(7 if hurdle else 5))
        sides = [(*margin_parameters(axis), *[_zeros(axis)] * hurdle) for axis in "XY"]
        self.parameters = (
            *sides[0],
            *sides[1],
            Parameter("theta", "θ", "sign and strength of the dependence; 0 is independence"),
            Parameter("correlation", "Correlation", "what that θ gives with these margins"),
        )
        if hurdle:
            self.name, self.label = "frank-hurdle", "Frank hurdle"
            self.about = (
                "Like the Frank negative binomial, but each count has its own share of zeros, "
                "which may be larger or smaller than its other values suggest."
            )
            self.dispersions, self.can_reproduce = (0.0, np.inf), True
            self.link = "a share of zeros that is set freely cannot follow a mean"
            self.contains = (FrankFamily(hurdle=False),)
            form, example = "FH(m1,d1,z1;m2,d2,z2;θ)", "FH(1.2,1.8,0.45;1.5,1.2,0.2;2)"
        else:
            self.name, self.label = "frank-nb", "Frank negative binomial"
            self.about = (
                "Each count is negative binomial with its own dispersion. Frank's copula joins "
                "them, so the correlation can take either sign."
            )
            self.link = FrankLink()
            form, example = "FNB(m1,d1;m2,d2;θ)", "FNB(1.5,1.1;1.2,1.1;-1.5)"
        self.notation = Notation(self.label, form, self._build, example)

    def widened(self, theta: Floats) -> Floats:
        x, y = ([*side, np.exp(margins.log_pmf(side, 1).log[0])] for side in split(theta))
        return np.array([*x, *y, theta[-1]])

    def values(self, theta: Floats) -> Floats:
        correlation = np.nan_to_num(self.formulas.moments(theta).correlation)
        return np.vstack([self._defining(theta), correlation])

    def edges(self, theta: Floats) -> list[Edge]:
        found = []
        for axis, rows in zip("XY", split(theta), strict=True):
            (alpha, beta), key = rows[:2], axis.lower()
            some = margins.mean_and_variance(rows)[0] > 0
            count = f"the positive part of {axis}" if self._hurdle else axis
            words: list[tuple[Any, ...]] = [
                (f"{axis} = 0", f"{axis} is always zero", f"mean_{key}", ~some),
                (
                    f"least dispersion of {axis}",
                    f"extra dispersion does not improve the fit, so {count} is Poisson",
                    f"dispersion_{key}",
                    some & (beta == 0),
                ),
                (
                    f"most dispersion of {axis}",
                    f"the tail of {axis} is as long as the search allows",
                    f"dispersion_{key}",
                    beta > margins.MOST_BETA - 1e-12,
                    True,
                ),
            ]
            if self._hurdle:
                words += [
                    (
                        f"logarithmic {axis}",
                        f"{count} falls off from 1 as steeply as the model allows",
                        f"dispersion_{key}",
                        some & (alpha == 0),
                    ),
                    (f"no zeros in {axis}", f"{axis} is never zero", f"zeros_{key}", rows[2] == 0),
                ]
            found += [Edge(*edge) for edge in words]
        strongest = np.abs(theta[-1]) == MOST_STRENGTH
        meaning = "the dependence is as strong as the search allows"
        return [*found, Edge(f"|θ| = {MOST_STRENGTH}", meaning, "theta", strongest, True)]

    def written(self, theta: Floats) -> str:
        values = self._defining(theta)[:, 0]
        x, y = (listed(*side) for side in split(values))
        return f"{self.notation.form.split('(')[0]}({x};{y};{listed(values[-1])})"

    def _defining(self, theta: Floats) -> Floats:
        """Each margin's mean, variance/mean and any share of zeros; then θ."""
        rows = []
        for side in split(theta):
            mean, variance = margins.mean_and_variance(side)
            rows += [mean, np.divide(variance, mean, out=mean**0, where=mean > 0), *side[2:]]
        return np.array([*rows, theta[-1]])

    def _build(self, *values: float) -> Law:
        require(abs(values[-1]) <= MOST_STRENGTH, f"|θ| ≤ {MOST_STRENGTH}")
        rows = []
        for index, (mean, dispersion, *zeros) in enumerate(split(np.array(values)), start=1):
            if self._hurdle:
                side = margins.hurdle_with(zeros[0], mean, dispersion)
                require(
                    side is not None,
                    f"that a hurdle count with mean m{index} and a share z{index} of zeros can "
                    f"have variance/mean d{index}",
                )
                rows += side or []
            else:
                require(mean >= 0 and 1 <= dispersion <= 1000, f"m{index} ≥ 0, 1 ≤ d{index} ≤ 1000")
                rows += [mean / dispersion, 1 - 1 / dispersion]
        return self.law(np.array([*rows, values[-1]])[:, None])


def _zeros(axis: str) -> Parameter:
    return Parameter(
        f"zeros_{axis.lower()}", f"Share of zeros in {axis}", "set freely, by a hurdle"
    )
