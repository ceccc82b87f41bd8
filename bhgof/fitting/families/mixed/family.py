"""The six models that are a bivariate Poisson law whose three rates share a random factor."""

from dataclasses import asdict

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.distributions.hermite import (
    BivariateHermite,
    BivariateNegativeBinomial,
    BivariateNeymanA,
    MixedPoisson,
)
from bhgof.distributions.law import Law
from bhgof.distributions.mixed import Mixed
from bhgof.fitting.families.mixed.chart import MixedChart
from bhgof.fitting.families.mixed.estimator import MixedEstimator
from bhgof.fitting.families.mixed.link import MixedLink
from bhgof.fitting.families.mixed.resampling import Resampler
from bhgof.fitting.families.mixed.restrictions import Model
from bhgof.fitting.family import Edge, Family, Notation, Parameter, listed, require

MU_CONVENTION = (
    "μ is fixed at 1. The data determine only four of the five parameters, since rescaling μ, σ² "
    "and the rates together gives the same law."
)
_UNLINKED = "its restriction λ₃ ≤ min(λ₁, λ₂) has no form that units of all sizes could share"
_LAMBDA = r"\\ \lambda &= \lambda_1(t_1{-}1) + \lambda_2(t_2{-}1) + \lambda_3(t_1t_2{-}1)"


class MixedFamily(Family):
    """One of the mixed Poisson models. Its `theta` is (σ², λ1, λ2, λ3) at μ = 1."""

    def __init__(
        self, name: str, label: str, model: Model, about: str, pgf: str, *contains: Family
    ) -> None:
        self.name, self.label, self.model, self.about = name, label, model, about
        self.pgf_tex, self.contains = pgf + _LAMBDA, contains
        self.formulas, self.chart = Mixed(model.law.mixing), MixedChart(model)
        self.link = _UNLINKED if model.ordered else MixedLink(model)
        self.notation = _NOTATIONS[model.law]
        self.dispersions = (1.0, 1 + model.law.mixing.max_dispersion if model.dispersed else 1.0)
        factor = "variance of a factor that scales all three rates"
        self.parameters = (
            Parameter("sigma2", "σ²", factor, model.dispersed),
            Parameter("lambda1", "λ₁", "rate of events that add to X only"),
            Parameter("lambda2", "λ₂", "rate of events that add to Y only"),
            Parameter("lambda3", "λ₃", "rate of events that add to both", model.common),
        )
        self.free = tuple(row for row, p in enumerate(self.parameters) if p.estimated)

    def values(self, theta: Floats) -> Floats:
        return theta

    def params(self, theta: Floats) -> dict[str, float]:
        return asdict(self.law(theta))

    def note(self, theta: Floats) -> str:
        return MU_CONVENTION

    def convention(self) -> str:
        return ", fixing μ = 1 for identifiability"

    def edges(self, theta: Floats) -> list[Edge]:
        model, (sigma2, only_x, only_y, both) = self.model, theta
        most = model.law.mixing.max_dispersion
        return [
            Edge(
                "σ² = 0",
                "extra dispersion does not improve the fit, so it is a bivariate Poisson law",
                "sigma2",
                (sigma2 == 0) & model.dispersed,
            ),
            Edge(
                "σ²Λ = 1",
                "all events come in pairs, the most dispersion that a Hermite law can have",
                "sigma2",
                sigma2 * theta[1:].sum(axis=0) > most * (1 - 1e-14),
            ),
            Edge(
                "λ₁ = 0", "no event adds to X alone, so X never exceeds Y", "lambda1", only_x == 0
            ),
            Edge(
                "λ₂ = 0", "no event adds to Y alone, so Y never exceeds X", "lambda2", only_y == 0
            ),
            Edge(
                "λ₃ = 0", "no event adds to X and Y at once", "lambda3", (both == 0) & model.common
            ),
            Edge(
                "λ₃ = min(λ₁, λ₂)",
                "the paper's restriction holds the common rate down",
                "lambda3",
                (both > 0) & (both == np.minimum(only_x, only_y)) & model.ordered,
            ),
        ]

    def written(self, theta: Floats) -> str:
        sigma2, rates = theta[0, 0], theta[1:, 0]
        if sigma2 == 0 or self.model.law is BivariateHermite:
            return f"BH(1,{listed(sigma2, *rates)})"
        if self.model.law is BivariateNeymanA:
            return f"BNTA({listed(1 / sigma2)};{listed(*sigma2 * rates)})"
        means = rates[:2] + rates[2]
        return f"BNB({listed(1 / sigma2)};{listed(*sigma2 * means, sigma2 * rates[2])})"

    def law(self, theta: Floats) -> MixedPoisson:
        return self.model.law(1.0, *theta[:, 0].tolist())

    def estimator(self) -> MixedEstimator:
        return MixedEstimator(self.model)

    def sampler(self, law: Law, n: int) -> Resampler:
        return Resampler(self.law(law.theta), n)


def less_common(x: float, y: float, both: float, names: str) -> Floats:
    """The three rates, from two means and their common part."""
    require(0 <= both <= min(x, y), "0 ≤ {2} ≤ min({0}, {1})".format(*names.split()))
    return np.array([x - both, y - both, both])


def _negative_binomial(nu: float, x: float, y: float, both: float) -> Law:
    require(nu > 0, "ν > 0")
    return BivariateNegativeBinomial(nu, nu, *less_common(x, y, both, "γ0 γ1 γ2"))


def _neyman(clusters: float, *rates: float) -> Law:
    require(clusters > 0, "λ > 0")
    return BivariateNeymanA(clusters, clusters, *rates)


_NOTATIONS = {
    BivariateHermite: Notation(
        "Hermite", "BH(μ,σ²,λ1,λ2,λ3)", BivariateHermite, "BH(1,0.8,0.5,0.5,0)"
    ),
    BivariateNegativeBinomial: Notation(
        "negative binomial", "BNB(ν;γ0,γ1,γ2)", _negative_binomial, "BNB(1;0.92,0.97,0.01)"
    ),
    BivariateNeymanA: Notation(
        "Neyman type A", "BNTA(λ;λ1,λ2,λ3)", _neyman, "BNTA(0.21;0.01,0.01,0.98)"
    ),
}
_HERMITE = r"\exp(\lambda + \sigma^2\lambda^2/2)"

POISSON = MixedFamily(
    "poisson",
    "Poisson",
    Model(BivariateHermite, dispersed=False),
    "Events come singly, and each adds to X, to Y or to both.",
    r"\exp(\lambda)",
)
NO_COMMON = MixedFamily(
    "hermite-no-common",
    "Hermite (λ₃ = 0)",
    Model(BivariateHermite, common=False),
    "The Hermite law of the paper's simulations, in which no event adds to both counts.",
    _HERMITE,
)
_ORDERED = MixedFamily(
    "hermite-ordered",
    "Hermite (λ₃ ≤ λ₁, λ₂)",
    Model(BivariateHermite, ordered=True),
    "The Hermite law of the paper's theory, in which common events are the rarest kind.",
    _HERMITE,
    NO_COMMON,
)
MIXED = (
    MixedFamily(
        "hermite",
        "Hermite",
        Model(BivariateHermite),
        "Events come singly or in pairs, and each adds to X, to Y or to both.",
        _HERMITE,
        _ORDERED,
        POISSON,
    ),
    NO_COMMON,
    _ORDERED,
    POISSON,
    MixedFamily(
        "negative-binomial",
        "negative binomial",
        Model(BivariateNegativeBinomial),
        "Units differ in proneness by one gamma factor, which gives both counts a long tail.",
        r"(1 - \sigma^2\lambda)^{-1/\sigma^2}",
        POISSON,
    ),
    MixedFamily(
        "neyman-a",
        "Neyman type A",
        Model(BivariateNeymanA),
        "Events come in clusters of random size, and each adds to X, to Y or to both.",
        r"\exp\{(e^{\sigma^2\lambda} - 1)/\sigma^2\}",
        POISSON,
    ),
)
