"""Arrays and columns from Python, checked to hold whole numbers."""

import re
from typing import Any

import numpy as np
import pandas as pd

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.base.errors import InputError
from bhgof.data import classes

MAX_VALUE = 500
MAX_N = 10**9
#: Said with every refusal of a count above `MAX_VALUE`.
PAST_THE_LIMIT = "To get past it, declare a top class, into which larger counts are folded."


def snapped(numbers: Floats) -> Floats:
    """The numbers without the rounding error of arithmetic: 3.0000000000000004 becomes 3."""
    whole = np.rint(numbers)
    with np.errstate(invalid="ignore"):
        near = np.abs(numbers - whole) <= 1e-9 + 1e-13 * np.abs(whole)
    return np.where(near, whole, numbers)


def floats(values: Any, what: str, ndim: int = 1) -> Floats:
    """Any sequence or array as floats, with NaN for whatever is missing or masked."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"{array.dtype} values are not counts")
        if array.dtype == object:
            array = np.where(pd.isna(array), np.nan, array)
        numbers = array.astype(float)
        if array.dtype == np.float32:  # Its rounding error is far larger than `snapped` allows.
            numbers = np.where(
                np.isclose(numbers, np.rint(numbers), 3e-7), np.rint(numbers), numbers
            )
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"Every {what} must be a whole number: {error}.") from None
    if ndim == 1 and numbers.shape[1:] == (1,) and not np.ma.isMaskedArray(values):
        numbers = numbers[:, 0]
    if numbers.ndim != ndim:
        form = "a list" if ndim == 1 else "rows and columns"
        raise InputError(f"Each {what} belongs in {form}; got an array of shape {numbers.shape}.")
    if np.ma.isMaskedArray(values):
        numbers[np.ma.getmaskarray(values)] = np.nan
    return numbers


def whole_numbers(values: Any, what: str, limit: int, ndim: int = 1) -> Ints:
    """Values as integers from 0 to `limit`. A refusal names the first other one as `what`."""
    numbers = snapped(floats(values, what, ndim))
    for broken, reason in (
        (np.isnan(numbers), "is missing"),
        (numbers < 0, "is negative"),
        (numbers > limit, f"is above the limit of {limit:,}"),
        (numbers != np.floor(numbers), "is not a whole number"),
    ):
        if broken.any():
            place = np.argwhere(broken)[0]
            value = numbers[tuple(place)]
            said = f"The {what} {value:.12g} at position {place.tolist()} {reason}."
            raise InputError(f"{said} {PAST_THE_LIMIT}" if value > limit == MAX_VALUE else said)
    return numbers.astype(np.int64)


def variable(values: Any, what: str, declared: int | None) -> tuple[Floats, int | None]:
    """The values of X or Y, which may be labels such as "4+", and the top class."""
    try:
        return floats(values, what), declared
    except InputError:
        items = np.asarray(values, dtype=object)
        if items.ndim != 1 or not any(isinstance(item, str | pd.Interval) for item in items):
            raise
    items = np.array([_plain(item) for item in items], dtype=object)
    texts = [str(item).strip().lower() for item in items]
    tops = {text: classes.top_class(text) for text in dict.fromkeys(texts)}
    for text, top in tops.items():
        if top is None and (classes.is_grouped(text) or re.fullmatch(r"\d+ ?[-–] ?\d+", text)):
            raise InputError(f'The {what} "{text}" {classes.GROUPED}')
    marked: Bools = np.array([tops[text] is not None for text in texts])
    plain = [item if tops[t] is None else tops[t] for item, t in zip(items, texts, strict=True)]
    numbers = floats(np.array(plain, dtype=object), what)
    return numbers, classes.top_of(numbers, marked, declared, lambda i: f'"{items[i]}"')


def _plain(item: Any) -> Any:
    """A count in words as digits, and "No answer" as missing. "None" may be either, so it stays."""
    if not isinstance(item, str) or not item.lstrip()[:1].isalpha() or item.lower() == "none":
        return item
    return None if classes.is_no_value(item.lower()) else classes.in_digits(item)
