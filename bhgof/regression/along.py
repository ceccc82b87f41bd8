"""Checks that look along the covariates, where an average over the units would hide a fault.

The check of a *mean* asks whether the residuals follow a low polynomial in a column, beyond what
the model's own columns can follow. The check of a *spread* asks whether the classes of a column
differ in their squared residuals, or in their scores for the model's own dispersion. A slightly
wrong mean hardly moves either.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from bhgof.base.arrays import Floats, Ints
from bhgof.data.terms import Piece
from bhgof.regression.classes import Classes
from bhgof.regression.likelihood import Tick, gram
from bhgof.regression.result import RegressionFit
from bhgof.regression.search import inside

#: In the overall test, the weights that all the checks of a kind share.
WEIGHTS = {"mean": 14.0, "exposure": 5.0, "squares": 4.0, "scores": 12.0, "more": 2.0, "less": 0.5}

_CLASSES = 5
# What the lowest polynomial that the model cannot follow counts for, and then the next two.
_DEGREES = np.array([1, 0.35, 0.2])
# Added to a variance that divides, so that a rare event of a tiny unit does not rule a class.
_FLOOR = 0.5


@dataclass(frozen=True, eq=False)
class Axis:
    """Something to look along: a covariate's column, the exposure, or a count's fitted mean."""

    name: str
    #: "covariate", "exposure" or "fitted".
    role: str
    classes: Classes
    #: Each unit's value on the model's scale; None for a factor.
    values: Floats | None


class Part(NamedTuple):
    """One check of one count, with what the data show in each class of its axis."""

    #: "mean" or "spread" along an axis; "more" or "less" spread in all units together.
    kind: str
    #: 0 for X and 1 for Y.
    which: int
    name: str
    role: str
    labels: list[str]
    #: The observed over the fitted mean or variance, and that gap in rough standard errors.
    ratios: Floats
    gaps: Floats


class Along:
    """Measures samples against their own fits, on the classes that the data's fit suggests."""

    def __init__(self, fit: RegressionFit, tick: Tick) -> None:
        self._regression, self._tick = fit.regression, tick
        self._pairs, self._surface = fit.pairs[:, 0], fit.regression.likelihood(tick)
        shapes = enumerate(self._surface.link.shapes, start=2)
        self._dispersions = {row: shape.spreads for row, shape in shapes if shape.spreads}
        self._mean, self._variance = fit.regression.moments(fit.distribution.theta, tick)[:, :, 0]
        self._axes = _axes(fit, self._mean)
        sizes = [len(axis.classes.labels) for axis in self._axes]
        self._ends, n = np.cumsum([0, *sizes]), fit.table.n
        rows = [
            axis.classes.codes + first for axis, first in zip(self._axes, self._ends, strict=False)
        ]
        places = np.array(rows, np.int32).T.ravel(), len(rows) * np.arange(n + 1)
        self._members = csr_array((np.ones(n * len(rows)), *places), shape=(n, self._ends[-1]))

        basis, self._contrasts, self._owners = fit.family.design.basis, [], []
        for mean, variance in zip(self._mean, self._variance, strict=True):
            weight = mean / np.sqrt(variance + 1e-12)
            inverse = np.linalg.pinv(gram(basis, weight[None] ** 2)[0], 1e-11, hermitian=True)
            found = [_contrasts(axis, basis, weight, inverse) for axis in self._axes]
            self._contrasts.append(np.vstack([np.empty((0, n)), *found]))
            self._owners.append(np.repeat(np.arange(len(found)), np.fromiter(map(len, found), int)))
            tick()

    def read(self, pairs: Ints, theta: Floats) -> Floats:
        """A row for each sample: each count's dispersion, contrasts and sums of squares by class,
        and then each dispersion's sums of scores by class.
        """
        mean, variance = self._regression.moments(theta, self._tick)
        gap = pairs - mean
        square = gap * gap
        damping = 1 / (variance + _FLOOR)
        dispersion = ((square * damping).sum(axis=2) + 1e-3) / (
            (variance * damping).sum(axis=2) + 1e-3
        )
        gap /= np.sqrt(variance + 1e-12)
        # The last term has the mean of the square, and takes the skew of a count out of it.
        square -= pairs * (variance / np.maximum(mean, 1e-30))
        square *= damping
        columns = []
        for count, own in enumerate(dispersion[:, :, None]):
            scale = np.maximum(own, 0.1)
            contrasts = gap[count] @ self._contrasts[count].T / np.sqrt(scale)
            columns += [own, contrasts, square[count] @ self._members / scale]
        if self._dispersions and self._axes:
            points = inside(self._surface, self._regression.family.points(theta))
            scores = np.nan_to_num(self._surface.scored(points, pairs).score[[*self._dispersions]])
            sizes = np.sqrt(np.einsum("dsu,dsu->ds", scores, scores)) + 1e-6
            columns += [
                own @ self._members / size[:, None] for own, size in zip(scores, sizes, strict=True)
            ]
        return np.hstack(columns)

    def parts(self, readings: Sequence[Floats]) -> list[tuple[Part, float, Floats]]:
        """Each check with its weight and every sample's statistic. The data's reading is first."""
        found = list(self._checks(np.vstack(readings)))
        shares = Counter(group for group, _, _ in found)
        return [(p, WEIGHTS[group] / shares[group], np.round(v, 6)) for group, p, v in found]

    def _checks(self, rest: Floats) -> Iterator[tuple[str, Part, Floats]]:
        """Each check: the group whose weight it shares, what it shows, and its statistic."""
        slopes = []
        for count, owners in enumerate(self._owners):
            ends = np.cumsum([1, len(owners), self._ends[-1]])
            dispersion, contrasts, sums, rest = np.split(rest, ends, axis=1)
            for kind, sign in (("more", 1), ("less", -1)):
                part = Part(kind, count, "", "", [], dispersion[0], dispersion[0] - 1)
                yield kind, part, sign * np.cbrt(dispersion[:, 0])
            for index, axis, own in self._along([count]):
                if (mine := contrasts[:, owners == index]).size:
                    yield "mean", self._part("mean", count, axis), np.linalg.norm(mine, axis=1)
                    slopes += [(mine[:, 0], axis)] * (axis.role == "exposure")
                statistic = self._spread(count, axis, sums[:, own])
                yield "squares", self._part("spread", count, axis), statistic
        # A wrong exposure tilts both means alike, which shows best in the two together.
        if len(slopes) == 2:
            (x, axis), (y, _) = slopes
            yield "exposure", self._part("mean", int(abs(y[0]) > abs(x[0])), axis), np.abs(x + y)
        for counts in self._dispersions.values():
            sums, rest = np.split(rest, [self._ends[-1]], axis=1)
            for _, axis, own in self._along(counts):
                parts = [self._part("spread", count, axis) for count in counts]
                clearest = max(parts, key=lambda part: np.ptp(part.gaps))
                yield "scores", clearest, self._spread(counts[0], axis, sums[:, own])

    def _along(self, counts: Sequence[int]) -> Iterator[tuple[int, Axis, slice]]:
        """The axes for some counts, which leaves out another's fitted mean, and their classes."""
        for index, axis in enumerate(self._axes):
            if axis.role != "fitted" or "XY".index(axis.name) in counts:
                yield index, axis, slice(*self._ends[index : index + 2])

    def _spread(self, count: int, axis: Axis, sums: Floats) -> Floats:
        """How far the classes' sums are from sharing out their total, and how steadily."""
        variance = self._variance[count]
        size = np.bincount(axis.classes.codes, (variance / (variance + _FLOOR)) ** 2) + 1e-12
        gaps = sums - sums.sum(axis=1, keepdims=True) * (size / size.sum())
        total = (_standard(gaps) ** 2).mean(axis=1)
        if axis.values is not None:
            total = (total + _standard(gaps @ np.arange(len(size))) ** 2) / 2
        return np.sqrt(total)

    def _part(self, kind: str, count: int, axis: Axis) -> Part:
        seen, mean, variance = self._pairs[count], self._mean[count], self._variance[count]
        terms = seen, mean, variance
        if kind == "spread":
            damping = 1 / (variance + _FLOOR)
            terms = (seen - mean) ** 2 * damping, variance * damping, 3 * variance * damping
        observed, due, scatter = (np.bincount(axis.classes.codes, term) + 1e-9 for term in terms)
        gaps = (observed - due) / np.sqrt(scatter)
        return Part(kind, count, axis.name, axis.role, axis.classes.labels, observed / due, gaps)


def _standard(values: Floats) -> Floats:
    """Each column about its median, in units that one wild sample cannot stretch much."""
    gaps = values - np.median(values, axis=0)
    return gaps / (1.25 * np.abs(gaps).mean(axis=0) + 1e-3)


def _axes(fit: RegressionFit, means: Floats) -> list[Axis]:
    units, design, found = fit.units, fit.family.design, []
    rows, pieces = units.rows, {piece for column in design.columns for piece in column.term}
    for name in units.explaining:
        exposure, factor = name == units.exposure, any(p.column == name for p in design.levels)
        classes = Classes.of(rows[name], units.frequencies, _CLASSES, factor)
        if len(classes.labels) > 1 and (exposure or any(p.column == name for p in pieces)):
            piece = Piece(name, "log" if exposure or Piece(name, "log") in pieces else "plain")
            values = None if factor else design.each(piece.numbers(rows))
            classes = classes._replace(codes=design.each(classes.codes))
            found.append(Axis(name, "exposure" if exposure else "covariate", classes, values))
    # Beside a single column, a fitted mean would only repeat it.
    for name, mean in zip("XY", means, strict=True) if len(found) > 1 else ():
        values = np.round(np.log(np.maximum(mean, 1e-4 * mean.mean() + 1e-30)), 9)
        classes = Classes.cut(np.exp(values), np.ones(len(mean), int), _CLASSES)
        if len(classes.labels) > 1:
            found.append(Axis(name, "fitted", classes, values))
    return found


def _contrasts(axis: Axis, basis: Floats, weight: Floats, inverse: Floats) -> Floats:
    """Rows of polynomials in the axis, orthogonal to the model and to each other, and weighted."""
    found = np.empty((0, len(weight)))
    if axis.values is None or not weight.any():
        return found
    line = axis.values - np.average(axis.values, weights=weight**2)
    line /= np.sqrt(np.average(line**2, weights=weight**2)) + 1e-300
    # A far value would make every high power the indicator of one unit.
    soft = line / np.sqrt(1 + line**2 / 9)
    for polynomial in (line, soft**2, soft**3, soft**4, soft**5):
        rest = whole = polynomial * weight
        for _ in range(2):
            rest = rest - weight * (basis @ (inverse @ (weight * rest @ basis)))
            rest -= found @ rest @ found
        if np.linalg.norm(rest) > 0.02 * np.linalg.norm(whole) and len(found) < len(_DEGREES):
            found = np.vstack([found, rest / np.linalg.norm(rest)])
    return found * np.sqrt(_DEGREES[: len(found), None])
