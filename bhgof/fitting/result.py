"""Fitting one table."""

from dataclasses import asdict, dataclass

import numpy as np

from bhgof.distributions.laws import MixedPoisson
from bhgof.errors import InputError
from bhgof.fitting.families.mixed.estimator import Estimator
from bhgof.fitting.models import MODELS, model_named
from bhgof.fitting.table_batch import Batch
from bhgof.table import CountTable, TableLike, as_table

SMALL_N = 20


@dataclass(frozen=True)
class FitResult:
    """A maximum likelihood fit, reported with μ = 1."""

    table: CountTable
    model: str
    distribution: MixedPoisson
    loglik: float

    @property
    def params(self) -> dict[str, float]:
        return asdict(self.distribution)

    @property
    def n_params(self) -> int:
        """The free parameters. μ is not one: it only rescales the others."""
        return MODELS[self.model].n_params

    @property
    def aic(self) -> float:
        return 2 * self.n_params - 2 * self.loglik

    @property
    def bic(self) -> float:
        return self.n_params * float(np.log(self.table.n)) - 2 * self.loglik

    @property
    def boundaries(self) -> dict[str, str]:
        """Each edge of the parameter space that the fit lies on, and what that means."""
        law, model = self.distribution, MODELS[self.model]
        edges = {
            "σ² = 0": (
                model.dispersed and law.sigma2 == 0,
                "extra dispersion does not improve the fit, so it is a bivariate Poisson law",
            ),
            "σ²Λ = 1": (
                law.dispersion == law.mixing.max_dispersion,
                "all events come in pairs, the most dispersion that a Hermite law can have",
            ),
            "λ₁ = 0": (law.lambda1 == 0, "no event adds to X alone, so X never exceeds Y"),
            "λ₂ = 0": (law.lambda2 == 0, "no event adds to Y alone, so Y never exceeds X"),
            "λ₃ = 0": (model.common and law.lambda3 == 0, "no event adds to X and Y at once"),
            "λ₃ = min(λ₁, λ₂)": (
                model.ordered and 0 < law.lambda3 == min(law.lambda1, law.lambda2),
                "the paper's restriction holds the common rate down",
            ),
        }
        return {edge: meaning for edge, (on_it, meaning) in edges.items() if on_it}

    @property
    def warnings(self) -> tuple[str, ...]:
        table = self.table
        found = list(table.warnings)
        for axis, size in zip("XY", table.counts.shape, strict=True):
            if size == 1:
                found.append(f"{axis} is zero in every observation, so only one margin is tested.")
        if table.n < SMALL_N:
            found.append(
                f"With n = {table.n}, the estimates are rough and the test can see only gross "
                "departures: a large p-value says very little."
            )
        return tuple(found)

    def __repr__(self) -> str:
        lines = [
            f"Bivariate {MODELS[self.model].label} fit, n = {self.table.n:,}",
            "  " + ", ".join(f"{name} = {value:.6g}" for name, value in self.params.items()),
            f"  log-likelihood = {self.loglik:.4f}, AIC = {self.aic:.2f}, BIC = {self.bic:.2f}",
            *(f"  On the boundary {edge}: {meaning}." for edge, meaning in self.boundaries.items()),
        ]
        return "\n".join(lines)


def fit(table: TableLike, model: str = "hermite") -> FitResult:
    """Fit a model by maximum likelihood: the global maximum, boundaries included.

    Parameters
    ----------
    table
        A `CountTable`, or a two-column DataFrame of pairs.
    model
        ``hermite``, ``hermite-no-common``, ``hermite-ordered``, ``poisson``,
        ``negative-binomial`` or ``neyman-a``.

    Examples
    --------
    >>> from bhgof import example
    >>> round(fit(example("accidents")).loglik, 3)
    -1998.733
    """
    table, chosen = as_table(table), model_named(model)
    check_testable(table)
    law = Estimator(chosen)(Batch.of(table)).law(chosen, 0)
    x, y, count = table.cells().T
    return FitResult(table, model, law, float(count @ law.logpmf(x, y)))


def check_testable(table: CountTable) -> None:
    if table.counts.size == 1:
        raise InputError("Every observation is (0, 0), so there is nothing to fit or to test.")
