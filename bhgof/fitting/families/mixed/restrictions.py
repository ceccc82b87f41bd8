"""What sets the mixed Poisson models apart: a law, and the restrictions on its parameters."""

from dataclasses import dataclass

from bhgof.distributions.hermite import MixedPoisson


@dataclass(frozen=True)
class Model:
    law: type[MixedPoisson]
    #: Whether σ² is free, whether λ3 is free, and whether λ3 ≤ min(λ1, λ2) is imposed.
    dispersed: bool = True
    common: bool = True
    ordered: bool = False
