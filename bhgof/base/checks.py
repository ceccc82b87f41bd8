"""Checks of the numbers that users pass as settings."""

import math
import numbers
import reprlib
from typing import Any

from bhgof.base.errors import InputError

_LARGEST: Any = 1e308


def shown(value: object) -> str:
    """A value as text for an error message, shortened if it is long."""
    if isinstance(value, int) and abs(value) >= 10**30:
        return f"a number of about {round(value.bit_length() * math.log10(2))} digits"
    return reprlib.repr(value)


def real_number(value: object, name: str) -> float:
    # Compared, not converted: a whole number can be too large for a float.
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not abs(value) < _LARGEST:
        raise InputError(f"{name} must be a finite number; got {shown(value)}.")
    return float(value)


def whole_number(value: object, name: str, low: int, high: float = math.inf) -> int:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        number = int(value)
    elif (real := real_number(value, name)).is_integer():
        number = int(real)
    else:
        raise InputError(f"{name} must be a whole number; got {shown(value)}.")
    if not low <= number <= high:
        span = f"at least {low:,}" if high == math.inf else f"from {low:,} to {high:,}"
        got = f"{number:,}" if abs(number) < 10**30 else shown(number)
        raise InputError(f"{name} must be {span}; got {got}.")
    return number


def exponent(value: object, name: str) -> float:
    """Check and return one exponent of the weight t1^a1 · t2^a2."""
    number = real_number(value, name)
    if number <= -1:
        raise InputError(
            f"{name} must be greater than -1, or the weight has no finite integral; got {number:g}."
        )
    return number


def level(value: object) -> float:
    number = real_number(value, "The level")
    if not 0 < number < 1:
        raise InputError(f"The level must lie between 0 and 1; got {number:g}.")
    return number
