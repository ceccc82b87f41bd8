"""Exact first and second derivatives of short formulas, for a whole batch at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from bhgof.base.arrays import Floats


class Jet:
    """Values (b,) with their gradients (d, b) and Hessians (d, d, b).

    Arithmetic, `numpy.log`, `log1p` and `expm1` carry all three along. A Hessian of zero is
    kept as the number 0, and a gradient that is the same for the whole batch as one column.
    """

    __slots__ = ("gradient", "hessian", "value")

    def __init__(self, value: Floats, gradient: Floats, hessian: Any = 0.0) -> None:
        self.value, self.gradient, self.hessian = value, gradient, hessian

    @classmethod
    def variables(cls, point: Floats) -> list[Jet]:
        unit = np.eye(len(point))[:, :, None]
        return [cls(value, gradient) for value, gradient in zip(point, unit, strict=True)]

    def chain(self, value: Floats, slope: Floats, curvature: Floats) -> Jet:
        """f(self), given f, f′ and f″ at the values."""
        hessian = slope * self.hessian + (curvature * self.gradient) * self.gradient[:, None]
        return Jet(value, slope * self.gradient, hessian)

    def __add__(self, other: Any) -> Jet:
        if isinstance(other, Jet):
            gradient = self.gradient + other.gradient
            return Jet(self.value + other.value, gradient, self.hessian + other.hessian)
        return Jet(self.value + other, self.gradient, self.hessian)

    def __sub__(self, other: Any) -> Jet:
        return self + -other

    def __rsub__(self, other: Any) -> Jet:
        return -self + other

    def __neg__(self) -> Jet:
        return Jet(-self.value, -self.gradient, -self.hessian)

    def __mul__(self, other: Any) -> Jet:
        if not isinstance(other, Jet):
            return Jet(self.value * other, self.gradient * other, self.hessian * other)
        cross = self.gradient * other.gradient[:, None]
        return Jet(
            self.value * other.value,
            self.gradient * other.value + other.gradient * self.value,
            self.hessian * other.value + other.hessian * self.value + cross + cross.swapaxes(0, 1),
        )

    def __truediv__(self, other: Any) -> Jet:
        if not isinstance(other, Jet):
            return self * (1 / other)
        inverse = 1 / other.value
        return self * other.chain(inverse, -(inverse**2), 2 * inverse**3)

    __radd__ = __add__
    __rmul__ = __mul__

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any) -> Jet:
        return _UFUNCS[ufunc](self, inputs[0])


def _logarithm(jet: Jet, value: Floats, argument: Floats) -> Jet:
    slope = 1 / argument
    return jet.chain(value, slope, -slope * slope)


def _expm1(jet: Jet, _: Jet) -> Jet:
    slope = np.exp(jet.value)
    return jet.chain(np.expm1(jet.value), slope, slope)


# The second argument is the array on the left of a binary operation.
_UFUNCS: dict[np.ufunc, Callable[[Jet, Any], Jet]] = {
    np.add: Jet.__radd__,
    np.subtract: Jet.__rsub__,
    np.multiply: Jet.__rmul__,
    np.log: lambda jet, _: _logarithm(jet, np.log(jet.value), jet.value),
    np.log1p: lambda jet, _: _logarithm(jet, np.log1p(jet.value), 1 + jet.value),
    np.expm1: _expm1,
}
