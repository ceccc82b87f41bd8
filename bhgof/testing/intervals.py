"""An interval for any figure of a fitted law, from the refits that a test already holds."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from bhgof.base import checks
from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.distributions.law import Law
from bhgof.fitting import doubts
from bhgof.fitting.result import FitResult

#: Gives a number, or an array of them, for a law.
Quantity: TypeAlias = Callable[[Law], Any]

NEAR_BOUNDARY = (
    "The fit lies on or near a boundary, where bootstrap intervals can cover less often "
    "than they claim. Read them as a rough guide."
)


@dataclass(frozen=True, eq=False)
class Interval:
    """A figure under the fit, and the range of its central values over the refits.

    The three are numbers, or arrays if the figure is one. The interval assumes that the model is
    right; `warnings` holds any other reason to doubt it.
    """

    estimate: Any
    low: Any
    high: Any
    confidence: float = 0.95
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, values: Floats, confidence: float = 0.95, warnings: Iterable[str] = ()) -> Interval:
        """From the fit's value followed by each refit's. A refit with none gives NaN."""
        tail, estimate = (1 - confidence) / 2, values[0]
        # The rank (B + 1)·tail leaves that share of further refits outside, whatever B is.
        with np.errstate(invalid="ignore"):
            refits = np.where(np.isnan(values[1:]).all(axis=0), estimate, values[1:])
            refits = np.where(np.isnan(estimate), 0, refits)
            low, high = np.nanquantile(refits, [tail, 1 - tail], axis=0, method="weibull")
        ends = estimate, np.minimum(low, estimate), np.maximum(high, estimate)
        estimate, low, high = (end if np.ndim(end) else float(end) for end in ends)
        return cls(estimate, low, high, confidence, tuple(warnings))

    def __repr__(self) -> str:
        estimate, low, high = (
            np.array2string(np.asarray(v), formatter={"float": "{:.4g}".format})
            for v in (self.estimate, self.low, self.high)
        )
        line = f"{estimate} ({100 * self.confidence:g}% interval {low} to {high})"
        return "\n  ".join([line, *self.warnings])


def cautions(fit: FitResult, hidden: bool) -> list[str]:
    """Reasons to doubt an interval. It is `hidden` if it is about what the table does not show."""
    found = [NEAR_BOUNDARY] * bool(fit.boundaries)
    if hidden and (reason := fit.undetermined):
        found.append(doubts.not_determined(reason))
    return found


def interval_of(
    quantity: Quantity, law: Law, refits: Iterable[Law], confidence: float, warnings: list[str]
) -> Interval:
    """The quantity under `law`, with its percentiles over the `refits`."""
    confidence = checks.real_number(confidence, "The confidence")
    if not 0 < confidence < 1:
        raise InputError(f"The confidence must lie between 0 and 1, as 0.95; got {confidence:g}.")
    if not callable(quantity):
        raise InputError(
            "An interval needs a function of a law, such as `lambda law: law.given(x=1).mean()`; "
            f"got {checks.shown(quantity)}."
        )
    values = [estimate := _numbers(quantity(law))]
    if not np.isfinite(estimate).all():
        raise InputError("The function has no finite value under the fitted law.")
    for refit in refits:
        try:
            value = _numbers(quantity(refit))
        except (InputError, ZeroDivisionError):
            # A condition that the fit allows can be impossible under a refit.
            value = np.full_like(estimate, np.nan)
        if value.shape != estimate.shape:
            raise InputError("The function must give as many numbers for every law.")
        values.append(np.where(np.isfinite(value), value, np.nan))

    size, lost = len(values) - 1, sum(bool(np.isnan(value).any()) for value in values)
    if lost == size:
        raise InputError("The function has no finite value under any of the refits.")
    if lost:
        warnings.append(f"The figure is undefined under {lost:,} of {size:,} refits, left out.")
    if size - lost < (needed := int(np.ceil(2 / (1 - confidence) - 1 - 1e-9))):
        warnings.append(f"This confidence needs at least {needed:,} refits: raise B.")
    return Interval.of(np.array(values), confidence, warnings)


def _numbers(value: Any) -> Floats:
    if np.asarray(value).dtype.kind not in "biuf":
        raise InputError(
            "The function must give a number or an array of numbers, such as the `mean()` of a "
            f"margin; it gave {checks.shown(value)}."
        )
    return np.asarray(value, float)
