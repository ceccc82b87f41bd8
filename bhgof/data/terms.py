"""Covariates as users write them, and the columns of numbers or levels that they stand for.

A term is ``name``, ``log(name)``, ``name^2``, ``factor(name)``, or two of these joined by ``:``.
It is only matched against the names of columns, and never evaluated.
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bhgof.base import checks
from bhgof.base.arrays import Bools, Floats
from bhgof.base.errors import InputError

_FORMS = {"log": r"log\s*\((.+)\)", "factor": r"factor\s*\((.+)\)", "square": r"(.+?)\s*\^\s*2"}
_WRITTEN = {"plain": "{}", "log": "log({})", "factor": "factor({})", "square": "{}^2"}
_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "empty")
LARGEST = 1e75


class Piece(NamedTuple):
    """One column, and what is done to it: "plain", "log", "square" or "factor"."""

    column: str
    form: str = "plain"

    def __str__(self) -> str:
        return _WRITTEN[self.form].format(self.column)

    def is_factor(self, frame: pd.DataFrame) -> bool:
        words = self.form == "plain" and not holds_numbers(frame[self.column])
        return words or self.form == "factor"

    def numbers(self, frame: pd.DataFrame) -> Floats:
        """The piece's value in each row, where it is no factor."""
        column = frame[self.column]
        values = numbers_in(column, f"{self} needs numbers")
        if self.form == "log" and (values <= 0).any():
            raise InputError(
                f"{self} needs values above 0, but {cite(column, values <= 0)}. Use "
                f"{self.column} as it is, or leave those rows out."
            )
        return np.log(values) if self.form == "log" else values ** (1 + (self.form == "square"))


class Term(tuple[Piece, ...]):
    """One piece, or the product of two."""

    def __str__(self) -> str:
        return ":".join(map(str, self))


def parse(text: object, columns: Collection[str]) -> Term:
    """The term that a user's text names. A column's exact name wins over any other reading."""
    if not isinstance(text, str):
        raise InputError(f"A covariate is given as text; got {checks.shown(text)}.")
    if piece := _piece(text, columns):
        return Term([piece])
    for colon in re.finditer(":", text[:1000]):
        left, right = _piece(text[: colon.start()], columns), _piece(text[colon.end() :], columns)
        if left and right:
            return Term([left, right])
    forms = (
        " A covariate is name, log(name), name^2, factor(name), or two of these joined by a colon."
    )
    raise InputError(no_such_column(text, columns) + forms * bool(re.search(r"[(^:*+,]", text)))


def _piece(text: str, columns: Collection[str]) -> Piece | None:
    if (name := column_named(text, columns)) is not None:
        return Piece(name)
    for form, pattern in _FORMS.items():
        match = re.fullmatch(pattern, text.strip()[:1000], re.DOTALL)
        if match and (name := column_named(match[1], columns)) is not None:
            return Piece(name, form)
    return None


def column_named(text: str, columns: Collection[str]) -> str | None:
    """The column of this name or, failing that, the only one that differs in case or spaces."""
    if text in columns:
        return text
    alike = [name for name in columns if name.strip().casefold() == text.strip().casefold()]
    return alike[0] if len(alike) == 1 else None


def no_such_column(text: str, columns: Collection[str]) -> str:
    close = difflib.get_close_matches(text[:100], list(columns), 1)
    advice = f'Did you mean "{close[0]}"?' if close else f"The columns are {some(list(columns))}."
    return f"There is no column {checks.shown(text)}. {advice}"


def holds_numbers(column: pd.Series) -> bool:
    """Whether a column is of numbers. Categories and truth values are not."""
    return pd.api.types.infer_dtype(column, skipna=True) in _NUMBERS


def is_missing(column: pd.Series) -> Bools:
    """Which cells hold nothing. A word such as "NA" or "None" is something."""
    missing = column.isna().to_numpy()
    return missing if holds_numbers(column) else missing | column.isin([""]).to_numpy()


def numbers_in(column: pd.Series, need: str) -> Floats:
    """A column without missing cells as finite numbers; `need` begins the message if it is not."""
    if not holds_numbers(column):
        words = pd.to_numeric(column.astype(str), errors="coerce").isna().to_numpy()
        found = cite(column, words) if words.any() else f"{column.name} holds categories or text"
        raise InputError(f"{need}, but {found}.")
    values = column.to_numpy(float)
    if (wild := ~(np.abs(values) < LARGEST)).any():
        raise InputError(f"{need} that are finite, but {cite(column, wild)}.")
    return values


def exposures(column: pd.Series) -> Floats:
    values = numbers_in(column, "An exposure needs numbers")
    if (values < 0).any():
        raise InputError(f"An exposure cannot be negative, but {cite(column, values < 0)}.")
    return values


def as_levels(column: pd.Series) -> pd.Categorical:
    """A column as the levels that occur in it, in a categorical's own order or else sorted."""
    try:
        found = pd.Categorical(column).remove_unused_categories()
    except TypeError:
        found = pd.Categorical(column.map(str, na_action="ignore"))
    labels = [label(level) for level in found.categories]
    # Values such as 1 and "1" are one level.
    codes, names = pd.factorize(np.array(labels, object))
    return pd.Categorical.from_codes(np.append(codes, -1)[found.codes], names)


def label(value: object) -> str:
    """A value as the name of a level, in which 2.0 is 2."""
    if isinstance(value, float | np.floating) and abs(float(value)) < 1e16 and value == int(value):
        return str(int(value))
    if isinstance(value, pd.Timestamp):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def cite(column: pd.Series, where: Bools) -> str:
    """A clause that names the first of some cells, as in 'age is 0 in line 12 and 3 more'."""
    first, others = int(np.argmax(where)), int(np.sum(where)) - 1
    value = column.iloc[first]
    shown = checks.shown(value) if isinstance(value, str) else label(value)
    place = f"{column.name} is {shown} in {row_name(column.index, first)}"
    return place + f" (and {others:,} more like it)" * bool(others)


def row_name(index: pd.Index, position: int) -> str:
    return f"{index.name if isinstance(index.name, str) else 'row'} {label(index[position])}"


def some(names: Sequence[str], most: int = 8) -> str:
    """Names for a sentence, as in "a, b and c"; a long list is cut short."""
    *first, last = names if len(names) <= most else [*names[:most], f"{len(names) - most:,} more"]
    return f"{', '.join(first)} and {last}" if first else last
