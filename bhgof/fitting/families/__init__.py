"""The families of laws that can be fitted, each with its parameters, starts and words."""

from bhgof.base.checks import shown
from bhgof.base.errors import InputError
from bhgof.fitting.families.frank.family import FrankFamily
from bhgof.fitting.families.hermite_five import HermiteFive
from bhgof.fitting.families.mixed.family import MIXED
from bhgof.fitting.family import Family

MODELS: dict[str, Family] = {
    family.name: family
    for family in (*MIXED, HermiteFive(), FrankFamily(hurdle=False), FrankFamily(hurdle=True))
}


def model_named(name: str) -> Family:
    if not isinstance(name, str) or name not in MODELS:
        raise InputError(f"Unknown model {shown(name)}. Choose from: {', '.join(MODELS)}.")
    return MODELS[name]
