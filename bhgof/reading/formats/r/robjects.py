"""The tables among R's objects: data frames, matrices, tables, and vectors of one length."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from bhgof.reading.formats import records
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError

#: Each text costs a parser some hundred bytes, however short it is.
MAX_TEXTS = 2_000_000

VECTORS = ("LGL", "INT", "REAL", "STR")
_DEEPEST = 3
_WIDEST = 100_000


class RObject(ABC):
    """An object as R keeps it: a vector or a list of some `type`, and its attributes."""

    type: str
    attributes: Mapping[str, RObject]

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def items(self) -> Iterator[tuple[str, RObject]]:
        """The elements of a list or a pairlist, with their names."""

    @abstractmethod
    def stored(self) -> Any:
        """The elements of a vector as an array of texts or of floats, whatever its class."""

    def get(self, attribute: str) -> list[Any]:
        found = self.attributes.get(attribute)
        return list(found.values()) if found is not None and found.type in VECTORS else []

    def values(self) -> Any:
        numbers = self.stored()
        if self.type == "STR":
            return numbers
        if self.type == "LGL":
            return np.array(["FALSE", "TRUE", None])[np.nan_to_num(numbers, nan=2).astype(int)]
        if "factor" in self.get("class"):
            levels = np.array([None, *self.get("levels")], dtype=object)
            return levels[np.nan_to_num(numbers).astype(int)]
        for kind, unit in (("Date", "D"), ("POSIXct", "s")):
            if kind in self.get("class"):
                return pd.to_datetime(numbers, unit=unit, errors="coerce")
        return numbers

    def axes(self) -> list[tuple[str, list[Any]]]:
        """The name and the labels of each dimension; no labels where it has none."""
        if "dimnames" in self.attributes:
            given = list(self.attributes["dimnames"].items())
        else:
            sides = [self.attributes.get(side) for side in ("row.vars", "col.vars")]
            # Within either side of an ftable, the last variable runs fastest.
            given = [axis for side in sides if side for axis in reversed(list(side.items()))]
        found = [(name, list(a.values()) if a.type in VECTORS else []) for name, a in given]
        return found or [("", [])] * len(self.get("dim"))


def tables(
    item: RObject, name: str = "", depth: int = _DEEPEST
) -> Iterator[tuple[str, Callable[[], Grid]]]:
    """The name of each table in an object, and how to make its grid."""
    if item.type in VECTORS and "dim" in item.attributes:
        listed = len(item.get("dim")) != 2 or {"table", "ftable"} & set(item.get("class"))
        yield name, partial(_frequencies if listed else _matrix, item)
    elif "data.frame" in item.get("class"):
        yield name, partial(_frame, list(item.items()), item.get("row.names"))
    elif item.type in ("VEC", "LIST") and depth:
        by_length = defaultdict(list)
        for position, (key, part) in enumerate(item.items(), 1):
            key = key or f"[[{position}]]"
            if part.type in VECTORS and "dim" not in part.attributes:
                by_length[len(part)].append((key, part))
            else:
                yield from tables(part, f"{name}${key}" if name else key, depth - 1)
        for length, vectors in sorted(by_length.items(), reverse=True):
            if length > 1 and len(vectors) > 1:
                yield name or ", ".join(key for key, _ in vectors), partial(_frame, vectors, [])


def _frame(parts: list[tuple[str, RObject]], row_names: list[Any]) -> Grid:
    columns, labels = [], {}
    for name, part in parts:
        if part.type not in VECTORS:
            continue
        if len(part.get("dim")) == 2:
            columns += [(f"{name}.{key}", values) for key, values in _columns(part)]
            continue
        values = part.values()
        columns.append(
            (name, _factor(values, part.get("levels")) if "factor" in part.get("class") else values)
        )
        if (given := part.attributes.get("labels")) is not None and given.type in VECTORS:
            labels[name] = dict(zip(given.values(), given.get("names"), strict=False))
    # Row names are data only in a crosstab that was made a data frame.
    if row_names and isinstance(row_names[0], str) and columns and columns[0][0].strip("X") == "0":
        columns.insert(0, ("", row_names))
    return records.grid(columns, labels)


def _factor(values: Any, levels: list[Any]) -> pd.Categorical:
    """Values that keep the order of their levels."""
    return pd.Categorical(values, pd.Index(levels, dtype=object).dropna().unique())


def _columns(matrix: RObject) -> list[tuple[str, Any]]:
    height, width = map(int, matrix.get("dim"))
    if width > _WIDEST:
        raise ReadError(f"The R matrix has more than {_WIDEST:,} columns. Transpose it with t().")
    keys = matrix.axes()[1][1] or [*range(1, width + 1)]
    return list(zip(keys, matrix.values().reshape(width, height), strict=True))


def _matrix(matrix: RObject) -> Grid:
    (down, rows), (across, labels) = matrix.axes()
    columns = [(key if labels else "", values) for key, values in _columns(matrix)]
    corner = f"{down} \\ {across}" if down and across else down
    return records.grid([(corner, rows)] * bool(rows) + columns)


def _frequencies(table: RObject) -> Grid:
    """A table of any number of dimensions as a frequency list."""
    axes = table.axes()
    sizes = [len(labels) for _, labels in axes]
    if not all(sizes) or prod(sizes) != len(table):
        raise ReadError("The R array has no labels. Give it dimnames, or save a matrix.")
    places = np.unravel_index(np.arange(len(table)), sizes, order="F")
    columns = [
        (name or (f"Var{k + 1}" if len(axes) != 2 else "XY"[k]), _factor(labels, labels)[place])
        for k, ((name, labels), place) in enumerate(zip(axes, places, strict=True))
    ]
    # R counts in integers. After any arithmetic, as for percentages, it has real numbers.
    return records.grid([*columns, ("Freq" if table.type == "INT" else "value", table.values())])
