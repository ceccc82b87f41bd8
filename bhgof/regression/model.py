"""A family on a design, in the form in which the test and the diagnosis see any family.

A column of `theta` is a point (see `likelihood`), followed by the stand-ins for its units: their
means of X, their means of Y, and their weights.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.base.errors import InputError
from bhgof.distributions.averaged import Averaged, AveragedLaw
from bhgof.distributions.formulas import Complete, Formulas
from bhgof.distributions.law import Law
from bhgof.distributions.recorded import Recorded
from bhgof.fitting.family import Edge, Family, Parameter
from bhgof.fitting.hypothesis import Hypothesis
from bhgof.fitting.link import Link
from bhgof.fitting.table_batch import Batch
from bhgof.regression.design import Design
from bhgof.regression.likelihood import Likelihood, Tick, means_at, no_tick
from bhgof.regression.stand_ins import Accuracy, Rule, condense, smallest_rule

_UNITS_AT_ONCE = 1 << 15


class Regressed(Family):
    """The laws, averaged over the units, that a family gives on a design."""

    # Units that differ add to both variances, and can give the correlation either sign.
    dispersions = (1.0, np.inf)
    negative_correlation = True

    def __init__(self, base: Family, design: Design) -> None:
        self.base, self.design, self._link = base, design, link_of(base)
        self.name, self.label, self.about = base.name, base.label, base.about
        self.pgf_tex, self.formulas = base.pgf_tex, cast(Complete, Averaged(base.formulas, self))
        self.parameters = tuple(Parameter(*shape[:3]) for shape in self._link.shapes)
        self.free = tuple(range(2 * design.size + len(self.parameters)))

    def points(self, theta: Floats) -> Floats:
        return theta[: self.n_params].T

    def shape(self, theta: Floats) -> Floats:
        return theta[2 * self.design.size : self.n_params]

    def values(self, theta: Floats) -> Floats:
        rows = zip(self._link.shapes, self.shape(theta), strict=True)
        return np.array([shape.value(row) for shape, row in rows])

    def edges(self, theta: Floats) -> list[Edge]:
        return [
            Edge(*words, shape.key, row == end, artificial)
            for shape, row in zip(self._link.shapes, self.shape(theta), strict=True)
            for words, end, artificial in zip(
                shape.edges, shape.ends, shape.artificial, strict=True
            )
        ]

    def written(self, theta: Floats) -> str:
        """The law of a unit with the average means, since a study has no covariates."""
        laws, weights = np.split(theta[self.n_params :].reshape(3, -1), [2])
        return self.base.written(self._link.theta(laws @ weights.T, self.shape(theta)))

    def note(self, theta: Floats) -> str:
        return "All units share these parameters, and each has its own two means."

    def law(self, theta: Floats) -> Law:
        units = self.design.units
        name = f"The bivariate {self.label} law, averaged over {units.n:,} units"
        return AveragedLaw(self.formulas, theta, name)

    def unit_laws(self, means: Floats, theta: Floats) -> Floats:
        """``laws[row, law, unit]`` of the base family, from ``means[count, law, unit]``."""
        return self._link.theta(means, self.shape(theta)[:, :, None])

    def stand_ins(self, theta: Floats) -> tuple[Floats, Floats]:
        rest = theta[self.n_params :].reshape(3, -1, theta.shape[1]).swapaxes(1, 2)
        return self.unit_laws(rest[:2], theta), rest[2]

    def members(self, theta: Floats) -> tuple[Floats, Floats]:
        basis, offset, shares = self.design.distinct
        return self.unit_laws(means_at(self.points(theta), basis, offset), theta)[:, 0], shares

    def theta(self, points: Floats, rule: Rule) -> Floats:
        """The laws at some points, with the stand-ins that a rule gives."""
        basis, offset, shares = self.design.distinct
        step, parts = max(1, _UNITS_AT_ONCE // len(shares)), []
        for first in range(0, len(points), step):
            some = points[first : first + step]
            means, weights = condense(means_at(some, basis, offset), shares, rule)
            parts.append(np.hstack([some, *means, weights]))
        return np.vstack(parts).T


@dataclass(frozen=True)
class Regression(Hypothesis):
    """A `Regressed` family in which every unit's own law is recorded."""

    family: Regressed

    @property
    def alone(self) -> Hypothesis:
        """The hypothesis for one unit."""
        return Hypothesis(self.family.base, self.recording)

    @property
    def unit(self) -> Formulas:
        return self.alone.formulas

    @property
    def formulas(self) -> Formulas:
        return Averaged(self.unit, self.family)

    def at(self, theta: Floats, row: Any) -> tuple[Hypothesis, Floats]:
        if row is None:
            return self, theta
        means = self.means(theta, row)
        if means.shape[2] != 1:
            raise InputError(f"A law is that of one unit; got {means.shape[2]:,} rows.")
        return self.alone, self.family.unit_laws(means, theta)[:, :, 0]

    def means(self, theta: Floats, rows: Any = None) -> Floats:
        """``means[count, law, unit]`` before any recording, of the units or of new rows."""
        design, points = self.family.design, self.family.points(theta)
        if rows is None:
            return means_at(points, design.basis, design.offset)
        basis, exposure = design.describe(rows)
        return means_at(points, basis, np.log(np.maximum(exposure, 1e-300))) * (exposure > 0)

    def seen(self, theta: Floats) -> Floats:
        """The share of all units that enter the data, if each in the data stands for its like."""
        formulas, out = Recorded(self.family.base.formulas, self.recording), []
        for column in theta.T if self.recording.truncated else ():
            laws, shares = self.family.members(column[:, None])
            out.append(1 / (shares @ np.exp(-formulas.seen(laws).log)))
        return np.array(out) if out else np.ones(theta.shape[1])

    def reproduces(self, batch: Batch, loglik: Floats) -> Bools:
        return np.zeros(len(batch), bool)

    def likelihood(self, tick: Tick = no_tick) -> Likelihood:
        design, link = self.family.design, link_of(self.family.base)
        return Likelihood(link, self.recording, design.basis, design.offset, tick)

    def moments(self, theta: Floats, tick: Tick = no_tick, rows: Any = None) -> Floats:
        """Each unit's means as recorded, then its variances: ``[which, count, law, unit]``."""
        laws = self.family.unit_laws(self.means(theta, rows), theta)
        flat, parts = laws.reshape(len(laws), -1), []
        step = _UNITS_AT_ONCE // (16 if self.recording else 1)
        for first in range(0, flat.shape[1], step):
            parts.append(self.unit.mean_and_variance(flat[:, first : first + step]))
            tick()
        return np.concatenate(parts, axis=2).reshape(2, 2, *laws.shape[1:])

    def draw(self, theta: Floats, size: int, rng: np.random.Generator) -> Ints:
        """``pairs[count, sample, unit]``, each unit from its own law under the one in `theta`."""
        means = self.means(theta)
        out = np.empty((2, size, means.shape[2]), np.intp)
        for first in range(0, means.shape[2], _UNITS_AT_ONCE):
            part = slice(first, first + _UNITS_AT_ONCE)
            laws = self.family.unit_laws(means[:, :, part], theta)[:, 0]
            out[:, :, part] = self.unit.draw(laws, size * laws.shape[1], rng).T.reshape(2, size, -1)
        return out

    def rule(self, points: Floats, accuracy: Accuracy, tick: Tick = no_tick) -> Rule:
        """The fewest stand-ins that keep the laws at some points as accurate as asked."""
        formulas, size = self.formulas, len(points)
        reach = formulas.reach(self.family.theta(points[:1], (4, 2)), 1e-3)[:, 0].clip(2, 150)
        rows, columns = np.minimum(reach, 8).tolist()
        of_x, of_y = ((1 - np.geomspace(1, 1 / k, 5)) ** np.arange(k)[:, None] for k in reach)

        def features(rule: Rule) -> Floats:
            """Both margins' cdfs and pgfs, and the joint pgf of the counts cut off early."""
            tick()
            theta = self.family.theta(points, rule)
            shapes = (reach[0], 1), (1, reach[1]), (rows, columns)
            x, y, both = (formulas.grids(theta, shape) for shape in shapes)
            pgfs = x[:, :, 0] @ of_x, y[:, 0] @ of_y, of_x[:rows].T @ both @ of_y[:columns]
            cdfs = [margin.reshape(size, -1).cumsum(axis=1) / accuracy.cdf for margin in (x, y)]
            return np.hstack([pgf.reshape(size, -1) / accuracy.pgf for pgf in pgfs] + cdfs)

        return smallest_rule(features, len(self.family.design.distinct[2]), accuracy)


def link_of(family: Family) -> Link:
    if isinstance(family.link, str):
        raise InputError(
            f"The model {family.name} takes no covariates and no exposure: {family.link}. Choose "
            "another model, or test the plain table."
        )
    return family.link
