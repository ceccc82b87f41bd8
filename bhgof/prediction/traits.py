"""What must be said of one unit before a fit with covariates can answer for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from bhgof.base.errors import InputError
from bhgof.data import terms
from bhgof.data.units import Units
from bhgof.fitting.result import FitResult
from bhgof.prediction.events import Unit


@dataclass(frozen=True)
class Trait:
    """A column that the fit uses."""

    column: str
    #: The commonest level, or a middle value: an int if the column holds only whole numbers.
    usual: Any
    #: The values of a factor, and otherwise the least and the greatest in the data.
    levels: tuple[Any, ...] = ()
    span: tuple[float, float] = (-np.inf, np.inf)
    #: Whether the fit takes its logarithm, as it does of an exposure.
    logged: bool = False

    def value(self, entered: Any) -> Any:
        """What was entered, or the usual value if that does not suit this column."""
        if self.levels:
            return entered if entered in self.levels else self.usual
        if type(entered) not in (int, float):
            return self.usual
        return int(entered) if isinstance(self.usual, int) and entered % 1 == 0 else float(entered)


def traits_of(fit: FitResult) -> list[Trait]:
    """One for each covariate's column and for the exposure; none for a fit to a table."""
    return list(_traits(fit.data)) if isinstance(fit.data, Units) else []


def _traits(units: Units) -> Iterator[Trait]:
    rows, weights = units.rows, units.frequencies
    factors = {piece.column for term in units.terms for piece in term if piece.is_factor(rows)}
    logged = {piece.column for term in units.terms for piece in term if piece.form == "log"}
    for name in units.explaining:
        numeric = terms.holds_numbers(rows[name])
        if name in factors:
            found = terms.as_levels(rows[name])
            levels = tuple(float(v) if numeric else v for v in found.categories)
            yield Trait(name, levels[np.bincount(found.codes, weights).argmax()], levels)
            continue
        values = rows[name].to_numpy(float)
        order = np.argsort(values)
        middle = values[order[np.searchsorted(weights[order].cumsum(), units.n / 2)]]
        whole = (values % 1 == 0).all() and abs(values).max() < 2**53 and name != units.exposure
        span = float(values.min()), float(values.max())
        usual = int(middle) if whole else float(f"{middle:.6g}")
        yield Trait(name, usual, span=span, logged=name in {*logged, units.exposure})


def check_unit(traits: list[Trait], unit: Unit) -> None:
    for trait, (_, value) in zip(traits, unit, strict=True):
        if trait.logged and value <= 0:
            raise InputError(f"{trait.column} must be above 0, since the fit takes its logarithm.")


def extrapolations(traits: list[Trait], unit: Unit) -> list[str]:
    """A warning for each value that lies outside the data."""
    found = []
    for trait, (_, value) in zip(traits, unit, strict=True):
        low, high = trait.span
        slack = 1e-5 * max(abs(low), abs(high))
        if not trait.levels and not low - slack <= value <= high + slack:
            found.append(
                f"In the data {trait.column} runs from {low:,.6g} to {high:,.6g}, so the answer at "
                f"{value:,.6g} is an extrapolation."
            )
    return found
