"""Fitting one table."""

from dataclasses import dataclass

import numpy as np

from bhgof.base.errors import InputError
from bhgof.base.lazy import lazy
from bhgof.data.objects.convert import TableLike, as_table
from bhgof.data.recording import Recording
from bhgof.data.table import CountTable
from bhgof.data.units import Units
from bhgof.distributions.law import Law
from bhgof.fitting import doubts
from bhgof.fitting.families import MODELS, model_named
from bhgof.fitting.family import Family, edge_name
from bhgof.fitting.hypothesis import Hypothesis
from bhgof.fitting.table_batch import Batch

SMALL_N = 20


@dataclass(frozen=True)
class FitResult:
    """A maximum likelihood fit.

    For a table with a top class or a truncation, `distribution` is the law of what the table
    shows, while `params` and `complete` describe the counts before they were recorded.
    """

    table: CountTable
    model: str
    distribution: Law
    loglik: float

    @property
    def data(self) -> CountTable | Units:
        """What was fitted: the table, or the units that it counts."""
        return self.table

    @property
    def conditions(self) -> str:
        """The covariates and the exposure in words; empty where there are none."""
        return ""

    @property
    def caution(self) -> str:
        """What a rejection means for the figures that the fit itself gives, if it gives any."""
        return ""

    @property
    def family(self) -> Family:
        return MODELS[self.model]

    @property
    def hypothesis(self) -> Hypothesis:
        return Hypothesis(self.family, self.table.recording)

    @property
    def complete(self) -> Law:
        """The fitted law before any recording."""
        return self.family.law(self.distribution.theta)

    @property
    def params(self) -> dict[str, float]:
        return self.family.params(self.distribution.theta)

    @property
    def n_params(self) -> int:
        """How many parameters the fit was free to set."""
        return self.family.n_params

    @property
    def unseen(self) -> float:
        """How many units the fit expects a truncated table to have missed."""
        seen = float(self.hypothesis.seen(self.distribution.theta)[0])
        return self.table.n * max(1 / seen - 1, 0)

    @property
    def aic(self) -> float:
        return 2 * self.n_params - 2 * self.loglik

    @property
    def bic(self) -> float:
        return self.n_params * float(np.log(self.table.n)) - 2 * self.loglik

    @property
    def boundaries(self) -> dict[str, str]:
        """Each edge of the parameter space that the fit lies on, and what that means."""
        edges = self.family.edges(self.distribution.theta)
        return {edge.name: edge.meaning for edge in edges if edge.holds[0]}

    @lazy
    def suspicions(self) -> tuple[doubts.Suspicion, ...]:
        """Signs of a recording that the table does not declare."""
        return tuple(doubts.suspicions(self.table, self.distribution))

    @property
    def undetermined(self) -> str | None:
        """Why the table cannot determine the parameters, where that is so."""
        return doubts.undetermined(self.table, self.hypothesis, self.distribution.theta)

    @lazy
    def is_saturated(self) -> bool:
        """Whether the fit reproduces the table exactly, which leaves a test nothing to judge."""
        return bool(self.hypothesis.reproduces(Batch.of(self.table), np.array([self.loglik]))[0])

    @property
    def warnings(self) -> tuple[str, ...]:
        table = self.table
        found: list[str] = list(table.warnings)
        for axis, size in zip("XY", table.counts.shape, strict=True):
            if size == 1:
                found.append(f"{axis} is zero in every observation, so only one margin is tested.")
        if table.n < SMALL_N:
            found.append(
                f"With n = {table.n}, the estimates are rough and the test can see only gross "
                "departures: a large p-value says very little."
            )
        if self.is_saturated:
            found.append(
                "The model has enough parameters to reproduce this table exactly, so the test "
                "has nothing left to judge."
            )
        if reason := self.undetermined:
            found.append(doubts.not_determined(reason))
        return (*found, *(suspicion.text for suspicion in self.suspicions))

    def __repr__(self) -> str:
        about = self.table.selection, self.table.recording.describe(self.table.names)
        given = f", given {self.conditions}" * bool(self.conditions)
        lines = [
            f"Bivariate {self.family.label} fit, n = {self.table.n:,}{given}",
            *(f"  {line}" for line in about if line),
            "  " + ", ".join(f"{name} = {value:.6g}" for name, value in self.params.items()),
            f"  log-likelihood = {self.loglik:.4f}, AIC = {self.aic:.2f}, BIC = {self.bic:.2f}",
            *(f"  On the boundary {edge_name(e)}: {why}." for e, why in self.boundaries.items()),
        ]
        return "\n".join(lines)


def fit(table: TableLike, model: str = "hermite") -> FitResult:
    """Fit a model by maximum likelihood: the global maximum, boundaries included.

    Parameters
    ----------
    table
        A `CountTable`, pairs as a two-column frame, an array or ``(x, y)``, or a crosstab.
    model
        ``hermite``, ``hermite-no-common``, ``hermite-ordered``, ``poisson``,
        ``negative-binomial``, ``neyman-a``, or one of the wider models in the manual.

    Examples
    --------
    >>> from bhgof import example
    >>> round(fit(example("accidents")).loglik, 3)
    -1998.733
    """
    table = as_table(table)
    hypothesis = Hypothesis(model_named(model), table.recording)
    check_testable(table)
    law = hypothesis.law(hypothesis.estimator()(Batch.of(table)).theta)
    x, y, count = table.cells().T
    return FitResult(table, model, law, float(count @ law.logpmf(x, y)))


def check_testable(table: CountTable) -> None:
    if table.counts.size == 1:
        raise InputError("Every observation is (0, 0), so there is nothing to fit or to test.")
    check_recording(table.recording)


def check_recording(recording: Recording) -> None:
    if doubts.possible_cells(recording) == 1:
        raise InputError(
            "With these top classes and this truncation, only one cell can appear, so there is "
            "nothing to fit or to test."
        )
