"""The rows of units as plain values for JSON and for a script, and back. Only columns in use."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from bhgof.base.errors import InputError
from bhgof.data.terms import as_levels, holds_numbers
from bhgof.data.units import Units


def choices_of(units: Units) -> dict[str, Any]:
    """The arguments that make these units from their columns."""
    choices = {
        "x": units.x,
        "y": units.y,
        "count": units.count,
        "covariates": list(units.covariates) or None,
        "exposure": units.exposure,
        "top": units.top if units.recording.capped else None,
        "truncated": units.truncated,
    }
    return {key: value for key, value in choices.items() if value is not None}


def columns_of(units: Units) -> dict[str, Any]:
    """Numbers as a list, and a factor as its levels with each row's place among them."""
    found: dict[str, Any] = dict(zip((units.x, units.y), units.pairs.T.tolist(), strict=True))
    for name, column in units.rows[units.used[2:]].items():
        if holds_numbers(column):
            values = column.to_numpy(float)
            whole = (values == np.floor(values)).all() and np.abs(values).max() < 2**53
            found[str(name)] = (values.astype(int) if whole else values).tolist()
        else:
            levels = as_levels(column)
            found[str(name)] = {"levels": list(levels.categories), "codes": levels.codes.tolist()}
    return found


def units_from(stored: Any, clean: Callable[[object], str], **remarks: Any) -> Units:
    """The units of stored choices and columns. `clean` makes each of their texts safe to show."""
    if not isinstance(stored, dict) or not isinstance(stored["columns"], dict):
        raise InputError('"units" must hold the columns, each under its name.')
    columns = {clean(k): _column(clean(k), v, clean) for k, v in stored["columns"].items()}
    if len({len(column) for column in columns.values()}) != 1:
        raise InputError("The columns must have equally many rows.")
    covariates = stored.get("covariates", [])
    if not isinstance(covariates, list):
        raise InputError('"covariates" must be a list of texts.')
    roles = {key: clean(stored[key]) for key in ("count", "exposure") if key in stored}
    return Units(
        pd.DataFrame(columns),
        clean(stored["x"]),
        clean(stored["y"]),
        covariates=map(clean, covariates),
        top=stored.get("top"),
        truncated=stored.get("truncated"),
        **(roles | remarks),
    )


def _column(name: str, stored: Any, clean: Callable[[object], str]) -> Any:
    if isinstance(stored, list) and all(type(v) in (int, float) and abs(v) < 1e308 for v in stored):
        return np.array(stored, float)
    levels, codes = map(stored.get, ("levels", "codes")) if isinstance(stored, dict) else (0, 0)
    if (
        isinstance(levels, list)
        and isinstance(codes, list)
        and all(type(code) is int and 0 <= code < len(levels) for code in codes)
    ):
        return pd.Categorical.from_codes(codes, [clean(level) for level in levels])
    raise InputError(f"The column {name} must be a list of numbers, or hold levels and codes.")
