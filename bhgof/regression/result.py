"""Fitting a table or units."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from bhgof.base.arrays import Floats, Ints
from bhgof.base.errors import InputError
from bhgof.base.lazy import lazy
from bhgof.base.progress import Progress, no_progress
from bhgof.data.objects.convert import TableLike
from bhgof.data.units import MAX_UNITS, Units
from bhgof.data.values import MAX_VALUE
from bhgof.distributions.law import Law
from bhgof.fitting import result as tables
from bhgof.fitting.doubts import LITTLE_SEEN
from bhgof.fitting.families import model_named
from bhgof.fitting.result import FitResult
from bhgof.regression.design import Design, as_rows
from bhgof.regression.inference import Errors, term_tests
from bhgof.regression.likelihood import Tick, no_tick
from bhgof.regression.model import Regressed, Regression, link_of
from bhgof.regression.search import search
from bhgof.regression.stand_ins import Accuracy

Data: TypeAlias = TableLike | Units

_TERM_COLUMNS = ["term", "df", "lr_statistic", "pvalue"]
_ACCURACY = Accuracy(pgf=1e-9, cdf=1e-7, first=(8, 5), most=800)


@dataclass(frozen=True, repr=False)
class UnitsFit(FitResult):
    """The fit of units without covariates or exposure, which is their table's fit."""

    units: Units

    @property
    def data(self) -> Units:
        return self.units

    @property
    def coefficients(self) -> pd.DataFrame:
        """For each count and term: the estimate, its errors, a 95% interval and Wald's p-value.

        The interval and the p-value use `se`. Without a finite estimate, they are NaN.
        """
        return _regress(self.units, self.model).coefficients

    @property
    def terms(self) -> pd.DataFrame:
        """For each covariate, the likelihood-ratio test of dropping it from both means."""
        return self.term_tests()

    def term_tests(self, progress: Progress = no_progress) -> pd.DataFrame:
        """`terms`, with a callback: each takes a fit of its own. They are computed once."""
        return pd.DataFrame(columns=_TERM_COLUMNS)

    def means(self, rows: Any = None) -> Floats:
        """The means of X and Y before any recording: for each row in use, or for new rows."""
        size = len(self.units.pairs if rows is None else as_rows(rows))
        return np.tile(self.complete.mean(), (size, 1))

    def at(self, row: Any) -> Law:
        """The law of a unit with these values of the covariates and the exposure, by column."""
        return self.distribution

    def row_basis(self, rows: pd.DataFrame) -> Floats:
        """For some of the units' rows, columns that span those of the coefficients."""
        return np.ones((len(rows), 1))

    def row_moments(self, rows: pd.DataFrame) -> Floats:
        """Their means as recorded and then their variances, as ``[which, count, row]``."""
        law = self.distribution
        return law.formulas.mean_and_variance(law.theta).repeat(len(rows), axis=2)


@dataclass(frozen=True, repr=False)
class RegressionFit(UnitsFit):
    """A maximum likelihood fit whose two means follow the covariates and the exposure.

    `params` is the shape that all units share. `distribution` is the law of a unit picked at
    random from the data, so n times its probabilities are the expected frequencies of `table`.
    """

    regression: Regression = field(compare=False)
    #: The counts that were fitted, as ``pairs[count, 0, unit]``.
    pairs: Ints = field(compare=False)
    converged: bool = True

    @property
    def family(self) -> Regressed:
        return self.regression.family

    @property
    def hypothesis(self) -> Regression:
        return self.regression

    @property
    def conditions(self) -> str:
        return self.units.conditions

    @property
    def caution(self) -> str:
        return (
            "At the 5% level the test rejects the model, so its own standard errors may be too "
            "small, and with them the intervals and p-values of the coefficients. Read the robust "
            "errors beside them, or choose a model that fits."
        )

    @property
    def point(self) -> Floats:
        return self.family.points(self.distribution.theta)[0]

    @property
    def coefficients(self) -> pd.DataFrame:
        return self.errors().frame(self.family.design)

    def errors(self, tick: Tick = no_tick) -> Errors:
        if "errors" not in self._found:
            surface, pairs = self.regression.likelihood(tick), self.pairs.astype(np.intp)
            self._found["errors"] = Errors(self.family.design, surface, self.point, pairs)
        return self._found["errors"]

    def term_tests(self, progress: Progress = no_progress) -> pd.DataFrame:
        if "terms" not in self._found:
            size, likelihood = len(self.units.terms), self.regression.likelihood
            tests = term_tests(
                self.family.design,
                lambda index: likelihood(lambda: progress(index, size)),
                self.point,
                self.pairs.astype(np.intp),
                self.loglik,
            )
            self._found["terms"] = pd.DataFrame(tests, columns=_TERM_COLUMNS)
            progress(size or 1, size or 1)
        return self._found["terms"].copy()

    def means(self, rows: Any = None) -> Floats:
        rows = self.units.rows if rows is None else rows
        return self.regression.means(self.distribution.theta, rows)[:, 0].T

    def at(self, row: Any) -> Law:
        hypothesis, theta = self.regression.at(self.distribution.theta, row)
        return hypothesis.law(theta)

    def row_basis(self, rows: pd.DataFrame) -> Floats:
        return self.family.design.describe(rows)[0]

    def row_moments(self, rows: pd.DataFrame) -> Floats:
        return self.regression.moments(self.distribution.theta, rows=rows)[:, :, 0]

    @property
    def undetermined(self) -> str | None:
        if not self.table.recording:
            return None
        theta = self.distribution.theta
        if self.regression.seen(theta)[0] < LITTLE_SEEN:
            return "the fit runs to an edge at which almost no unit is seen"
        means = self.family.formulas.mean_and_variance(theta)[0]
        if self.table.recording.capped and means.max() > 2 * MAX_VALUE:
            return "too little lies below the top class"
        return None

    @property
    def warnings(self) -> tuple[str, ...]:
        found = [*super().warnings, *self.family.design.warnings, *self.errors().warnings]
        if not self.converged:
            found.append(
                "The search for the maximum did not converge, so the estimates may be off. Try "
                "fewer covariates, or another model."
            )
        return tuple(found)

    @lazy
    def _found(self) -> dict[str, Any]:
        return {}

    def __repr__(self) -> str:
        frame = self.coefficients
        frame["count"] = frame["count"].map({"x": self.units.x, "y": self.units.y})
        formats = {"pvalue": "{:.2g}".format}
        text = frame.to_string(
            index=False, float_format="{:.4g}".format, formatters=formats, na_rep="–"
        )
        return "\n  ".join([super().__repr__(), *text.splitlines()])


def fit(table: Data, model: str = "hermite", *, progress: Progress = no_progress) -> FitResult:
    """Fit a model by maximum likelihood: the global maximum, boundaries included.

    Parameters
    ----------
    table
        A `CountTable`, pairs as a two-column frame, an array or ``(x, y)``, or a crosstab. Or
        the units that `read_units` gives, whose covariates and exposure then move the two means.
    model
        ``hermite``, ``hermite-no-common``, ``hermite-ordered``, ``poisson``,
        ``negative-binomial``, ``neyman-a``, or one of the wider models in the manual.
    progress
        Called with (0, 1) now and then while a fit with covariates is under way.

    Examples
    --------
    >>> from bhgof import example
    >>> round(fit(example("accidents")).loglik, 3)
    -1998.733
    """
    if not isinstance(table, Units):
        return tables.fit(table, model)
    if table.is_adjusted:
        return _regress(table, model, lambda: progress(0, 1))
    plain = tables.fit(table.table, model)
    return UnitsFit(plain.table, model, plain.distribution, plain.loglik, table)


def _regress(units: Units, model: str, tick: Tick = no_tick) -> RegressionFit:
    base = model_named(model)
    link_of(base)
    tables.check_testable(units.table)
    if units.n > MAX_UNITS:
        raise InputError(f"Coefficients are estimated for at most {MAX_UNITS:,} units.")
    design = Design(units)
    regression = Regression(Regressed(base, design), units.recording)
    pairs = design.each(units.pairs).T[:, None]
    point, (loglik,), (converged,) = search(regression.likelihood(tick), pairs.astype(np.intp))
    if not np.isfinite(loglik):
        raise InputError(
            "No fit gives every unit's counts a probability that can be computed. Check the "
            "exposure and the covariates for a stray value."
        )
    rule = regression.rule(point, _ACCURACY, tick)
    law = regression.law(regression.family.theta(point, rule))
    found = RegressionFit(
        units.table, model, law, float(loglik), units, regression, pairs, bool(converged)
    )
    found.errors(tick)
    return found
