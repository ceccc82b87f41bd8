"""What the rest of the package may know of a family of laws.

A family keeps its laws as columns of `theta`, whose rows nothing outside it interprets.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from bhgof.base.arrays import Bools, Floats
from bhgof.base.errors import InputError
from bhgof.data.recording import Recording
from bhgof.distributions.formulas import Complete
from bhgof.distributions.law import FormulaLaw, Law
from bhgof.distributions.recorded import Recorded
from bhgof.fitting.link import Link
from bhgof.fitting.sampling import Sampler, sampler_for
from bhgof.fitting.search import Chart, Estimates, Estimator, Search
from bhgof.fitting.table_batch import Batch


class Parameter(NamedTuple):
    """One number by which users know a fit."""

    key: str
    symbol: str
    meaning: str
    #: False where the family holds it fixed.
    estimated: bool = True


class Edge(NamedTuple):
    """One boundary of the parameter space, and which of some laws lie on it."""

    name: str
    meaning: str
    parameter: str
    holds: Bools
    #: True where the family goes on, and only the search stops.
    artificial: bool = False


class Notation(NamedTuple):
    """How a study names a law to draw from, such as ``BH(μ,σ²,λ1,λ2,λ3)``."""

    label: str
    form: str
    build: Callable[..., Any]
    example: str


class Family(ABC):
    #: The model's name in arguments, and in a sentence.
    name: str
    label: str
    #: The family in a sentence, and its pgf v(t) in TeX.
    about: str
    pgf_tex: str
    parameters: tuple[Parameter, ...]
    #: The rows of `theta` that a fit sets freely.
    free: tuple[int, ...]
    #: What a margin's variance/mean can be, and whether the correlation can be negative.
    dispersions = (1.0, np.inf)
    negative_correlation = False
    #: Whether a table can itself be one of the laws.
    can_reproduce = False
    notation: Notation
    #: The families whose laws are all laws of this one too. See `widened`.
    contains: tuple[Family, ...] = ()

    formulas: Complete
    chart: Chart
    #: How two means and a shape give a law or, as a clause, why they cannot.
    link: Link | str = "its laws are not given by two means and a shape"

    @property
    def title(self) -> str:
        return self.label[0].upper() + self.label[1:]

    @property
    def n_params(self) -> int:
        return len(self.free)

    @abstractmethod
    def values(self, theta: Floats) -> Floats:
        """The values of the `parameters`, with a row for each and a column for each law."""

    @abstractmethod
    def edges(self, theta: Floats) -> list[Edge]: ...

    @abstractmethod
    def written(self, theta: Floats) -> str:
        """One law in the family's `notation`."""

    def params(self, theta: Floats) -> dict[str, float]:
        """One law's parameters, by key."""
        values = self.values(theta)[:, 0].tolist()
        return {p.key: value for p, value in zip(self.parameters, values, strict=True)}

    def note(self, theta: Floats) -> str:
        """What a reader of one law's parameters should also know."""
        return ""

    def convention(self) -> str:
        """A clause on how the parameters were fixed, for a methods paragraph."""
        return ""

    def law(self, theta: Floats) -> Law:
        return FormulaLaw(self.formulas, theta, self.written(theta))

    def estimator(self) -> Estimator:
        """The global fit of exact and complete tables. Use one for many batches."""
        return self.search(Recording())

    def search(self, recording: Recording) -> Search:
        """The shared search, for tables with this recording."""
        formulas = Recorded(self.formulas, recording) if recording else self.formulas
        inner = (f.search(recording) if recording else f.estimator() for f in self.contains)
        return Search(formulas, self.chart, [partial(self._fit_within, fit) for fit in inner])

    def _fit_within(self, estimator: Estimator, batch: Batch) -> Estimates:
        theta, loglik = estimator(batch)
        return Estimates(self.widened(theta), loglik)

    def widened(self, theta: Floats) -> Floats:
        """Rewrite the `theta` of a family that this one `contains` as this family's `theta`."""
        return theta

    def sampler(self, law: Law, n: int) -> Sampler:
        return sampler_for(law, n)


def edge_name(name: str) -> str:
    """An edge's name for a sentence, in which one that is no equation needs quotation marks."""
    return name if "=" in name else f"“{name}”"


def listed(*values: float) -> str:
    """Numbers for a notation, to eight digits."""
    return ",".join(f"{value:z.8g}" for value in values)


def require(holds: bool, condition: str) -> None:
    if not holds:
        raise InputError(f"The parameters break the condition {condition}.")


def margin_parameters(axis: str) -> tuple[Parameter, Parameter]:
    """The mean and the variance/mean of X or of Y."""
    key = axis.lower()
    return (
        Parameter(f"mean_{key}", f"Mean of {axis}", "its average under the fit"),
        Parameter(f"dispersion_{key}", f"Variance/mean of {axis}", "1 for a Poisson count"),
    )
