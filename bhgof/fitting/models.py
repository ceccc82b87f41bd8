"""The null models: a law and the restrictions on its parameters."""

from dataclasses import dataclass

from bhgof.distributions.laws import (
    BivariateHermite,
    BivariateNegativeBinomial,
    BivariateNeymanA,
    MixedPoisson,
)
from bhgof.errors import InputError


@dataclass(frozen=True)
class Model:
    name: str
    label: str
    law: type[MixedPoisson]
    #: Whether σ² is free, whether λ3 is free, and whether λ3 ≤ min(λ1, λ2) is imposed.
    dispersed: bool = True
    common: bool = True
    ordered: bool = False

    @property
    def title(self) -> str:
        return self.label[0].upper() + self.label[1:]

    @property
    def n_params(self) -> int:
        return 2 + self.dispersed + self.common


MODELS = {
    model.name: model
    for model in (
        Model("hermite", "Hermite", BivariateHermite),
        Model("hermite-no-common", "Hermite (λ₃ = 0)", BivariateHermite, common=False),
        Model("hermite-ordered", "Hermite (λ₃ ≤ λ₁, λ₂)", BivariateHermite, ordered=True),
        Model("poisson", "Poisson", BivariateHermite, dispersed=False),
        Model("negative-binomial", "negative binomial", BivariateNegativeBinomial),
        Model("neyman-a", "Neyman type A", BivariateNeymanA),
    )
}


def model_named(name: str) -> Model:
    if not isinstance(name, str) or name not in MODELS:
        raise InputError(f"Unknown model {name!r}. Choose from: {', '.join(MODELS)}.")
    return MODELS[name]
