"""R's .rda, .RData and .rds files: data frames, matrices, tables, and vectors of one length."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from bhgof.reading.formats import records
from bhgof.reading.formats.content import Content, refusing_damage, unused_name
from bhgof.reading.grid import MAX_CELLS, Grid, check_size
from bhgof.reading.options import ReadError, ReadOptions

#: Each text costs the parser some hundred bytes, however short it is.
MAX_TEXTS = 2_000_000

_START = re.compile(rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n")
# How a short text in each encoding, a missing text and NULL begin.
_TEXT_OR_NULL = (
    *(encoding + b"\x09\0\0\0" for encoding in (b"\0", b"\x80", b"\x40")),
    *(b"\0\x09\xff\xff", b"\0\0\0\xfe", b"\n262153\n"),
)
_VECTORS = ("LGL", "INT", "REAL", "STR")
_DEEPEST = 3


def recognises(data: bytes) -> bool:
    return bool(_START.match(data))


def content(data: bytes, options: ReadOptions) -> Content:
    tables: dict[str, Callable[[], Grid]] = {}
    with refusing_damage("R file"):
        for name, build in _tables("", _Object(_parsed(data)), _DEEPEST):
            tables[unused_name(name, tables)] = refusing_damage("R file")(build)
    if not tables:
        raise ReadError(
            "The R file holds no data frame, matrix or table, and no two vectors of one length."
        )
    return Content(tables, noun="object")


def _parsed(data: bytes) -> Any:
    from rdata.parser import DEFAULT_ALTREP_MAP, parse_data

    def check_texts(number: int) -> None:
        if number > MAX_TEXTS:
            raise ReadError(
                f"The R file holds more than {MAX_TEXTS:,} texts. Save only the columns of counts."
            )

    spent = {"numbers": 0, "texts": sum(map(data.count, _TEXT_OR_NULL))}
    check_texts(spent["texts"])

    def expand(kind: bytes, state: Any) -> Any:
        """R stores 1:n, and as.character of it, in a few bytes."""
        if kind.startswith(b"compact"):
            spent["numbers"] += abs(int(state.value[0]))
            check_size(spent["numbers"], 1, MAX_CELLS)
        elif kind == b"deferred_string":
            spent["texts"] += len(state.value[0].value)
            check_texts(spent["texts"])
        return DEFAULT_ALTREP_MAP[kind](state)

    bounded = {kind: partial(expand, kind) for kind in DEFAULT_ALTREP_MAP}
    with warnings.catch_warnings(action="ignore"):
        return parse_data(data, altrep_constructor_dict=bounded).object


class _Object:
    """A parsed R object. Only data are looked at, so a function beside them does no harm."""

    def __init__(self, parsed: Any) -> None:
        self.parsed = parsed.referenced_object or parsed
        self.type = self.parsed.info.type.name
        attributes = self.parsed.attributes
        self.attributes = dict(_Object(attributes).items()) if attributes else {}

    def __len__(self) -> int:
        return len(self.parsed.value)

    def items(self) -> Iterator[tuple[str, "_Object"]]:
        """The elements of a list or a pairlist, with their names."""
        if self.type == "VEC":
            names = self.get("names") or [""] * len(self)
            yield from zip(names, map(_Object, self.parsed.value), strict=True)
        link = self.parsed
        while link.info.type.name == "LIST":
            name = _text(_Object(link.tag).parsed.value) if link.tag else ""
            yield name or "", _Object(link.value[0])
            link = link.value[1]

    def get(self, attribute: str) -> list[Any]:
        found = self.attributes.get(attribute)
        return list(found.values()) if found is not None and found.type in _VECTORS else []

    def values(self) -> Any:
        if self.type == "STR":
            return np.array([_text(item) for item in self.parsed.value], dtype=object)
        numbers = np.ma.filled(np.ma.asarray(self.parsed.value).astype(float), np.nan)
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
        found = [(name, list(a.values()) if a.type in _VECTORS else []) for name, a in given]
        return found or [("", [])] * len(self.get("dim"))


def _text(parsed: Any) -> str | None:
    if parsed.value is None:
        return None
    try:
        return str(parsed.value.decode())
    except UnicodeDecodeError:
        return str(parsed.value.decode("cp1252", "replace"))


def _tables(name: str, item: _Object, depth: int) -> Iterator[tuple[str, Callable[[], Grid]]]:
    if item.type in _VECTORS and "dim" in item.attributes:
        listed = len(item.get("dim")) != 2 or {"table", "ftable"} & set(item.get("class"))
        yield name, partial(_frequencies if listed else _matrix, item)
    elif "data.frame" in item.get("class"):
        yield name, partial(_frame, list(item.items()), item.get("row.names"))
    elif item.type in ("VEC", "LIST") and depth:
        by_length = defaultdict(list)
        for position, (key, part) in enumerate(item.items(), 1):
            key = key or f"[[{position}]]"
            if part.type in _VECTORS and "dim" not in part.attributes:
                by_length[len(part)].append((key, part))
            else:
                yield from _tables(f"{name}${key}" if name else key, part, depth - 1)
        for length, vectors in sorted(by_length.items(), reverse=True):
            if length > 1 and len(vectors) > 1:
                yield name or ", ".join(key for key, _ in vectors), partial(_frame, vectors, [])


def _frame(parts: list[tuple[str, _Object]], row_names: list[Any]) -> Grid:
    columns, labels = [], {}
    for name, part in parts:
        if part.type not in _VECTORS:
            continue
        if len(part.get("dim")) == 2:
            columns += [(f"{name}.{key}", values) for key, values in _columns(part)]
            continue
        columns.append((name, part.values()))
        if (given := part.attributes.get("labels")) is not None and given.type in _VECTORS:
            labels[name] = dict(zip(given.values(), given.get("names"), strict=False))
    # Row names are data only in a crosstab that was made a data frame.
    if row_names and isinstance(row_names[0], str) and columns and columns[0][0].strip("X") == "0":
        columns.insert(0, ("", row_names))
    return records.grid(columns, labels)


def _columns(matrix: _Object) -> list[tuple[str, Any]]:
    height, width = map(int, matrix.get("dim"))
    keys = matrix.axes()[1][1] or [*range(1, width + 1)]
    return list(zip(keys, matrix.values().reshape(width, height), strict=True))


def _matrix(matrix: _Object) -> Grid:
    (down, rows), (across, labels) = matrix.axes()
    columns = [(key if labels else "", values) for key, values in _columns(matrix)]
    corner = f"{down} \\ {across}" if down and across else down
    return records.grid([(corner, rows)] * bool(rows) + columns)


def _frequencies(table: _Object) -> Grid:
    """A table of any number of dimensions as a frequency list."""
    axes = table.axes()
    sizes = [len(labels) for _, labels in axes]
    if not all(sizes) or prod(sizes) != len(table):
        raise ReadError("The R array has no labels. Give it dimnames, or save a matrix.")
    places = np.unravel_index(np.arange(len(table)), sizes, order="F")
    columns = [
        (name or (f"Var{k + 1}" if len(axes) != 2 else "XY"[k]), np.array(labels, object)[place])
        for k, ((name, labels), place) in enumerate(zip(axes, places, strict=True))
    ]
    # R counts in integers. After any arithmetic, as for percentages, it has real numbers.
    return records.grid([*columns, ("Freq" if table.type == "INT" else "value", table.values())])
