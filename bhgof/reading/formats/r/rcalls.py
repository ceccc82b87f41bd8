"""The few functions of R that only put data together, such as c, rep and matrix."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.reading.formats.r.robjects import VECTORS, RObject
from bhgof.reading.formats.records import as_text
from bhgof.reading.grid import MAX_CELLS, check_size
from bhgof.reading.options import ReadError

# What dput called the attributes before R 4.
_OLD_NAMES = {".Dim": "dim", ".Dimnames": "dimnames", ".Label": "levels", ".Names": "names"}
# A text, or an element of a list, takes as much of the limit as so many numbers.
_OBJECT = 10


class NotData(Exception):
    """Raised for text that is not R, or that does more than put data together."""


@dataclass(frozen=True)
class Value(RObject):
    """An R value: a vector whose `elements` are an array, or a list of values.

    `cost` is the size of all that a list holds, which counts toward the limit.
    """

    type: str
    elements: Any
    attributes: Mapping[str, Value] = field(default_factory=dict)
    cost: int = 0

    def __len__(self) -> int:
        return len(self.elements)

    def items(self) -> Iterator[tuple[str, Value]]:
        if self.type == "VEC":
            yield from zip(self.get("names") or [""] * len(self), self.elements, strict=False)

    def stored(self) -> Any:
        return self.elements

    def having(self, **attributes: Value) -> Value:
        return replace(self, attributes={**self.attributes, **attributes})


NULL = Value("NILVALUE", [])


class Argument(NamedTuple):
    """An argument of a call. If it is a bare `variable`, that gives a column its name."""

    name: str
    value: Value
    variable: str = ""


Arguments: TypeAlias = list[Argument]


class Calls:
    """Works out calls, and keeps all that they produce within one limit of size."""

    def __init__(self) -> None:
        self.spent = 0

    def result(self, function: str, given: Arguments) -> Value:
        texts = function in ("c", "cbind", "rbind") and any(
            value.type == "STR" for _, value, _ in given
        )
        self._spend(sum(len(a.value) * (_OBJECT if texts else 1) + a.value.cost for a in given))
        match function:
            case "c":
                return _combined(given)
            case "list":
                return listed([(name, value) for name, value, _ in given])
            case "structure" if given:
                named = {_OLD_NAMES.get(name, name): value for name, value, _ in given[1:]}
                return given[0].value.having(**named)
            case "data.frame" | "data.table" | "tibble":
                frame = listed(self._columns([a for a in given if a.name != "stringsAsFactors"]))
                return frame.having(**{"class": _texts(["data.frame"])})
            case "cbind" | "rbind":
                return _bound(self._columns(given), across=function == "rbind")
            case "matrix":
                return _matrix(**_matched(given, "data", "nrow", "ncol", "byrow", "dimnames"))
            case "rep":
                return self._repeated(**_matched(given, "data", "times", "each"))
            case "as.table" | "factor" if len(given) == 1:
                return given[0].value
            case "character" | "integer" | "numeric" if [_whole(a.value) for a in given] == [0]:
                return Value("LGL", np.zeros(0))
        raise NotData

    def sequence(self, first: Value, last: Value) -> Value:
        start, end = _whole(first), _whole(last)
        self._spend(abs(end - start))
        step = 1 if start <= end else -1
        return Value("INT", np.arange(start, end + step, step, dtype=float))

    def _spend(self, cells: float) -> None:
        self.spent += int(cells)
        check_size(self.spent, 1)

    def _columns(self, given: Arguments) -> list[tuple[str, Value]]:
        """Vectors of one length. R repeats a shorter one that fits a whole number of times."""
        if not given or any(not _is_vector(value) or not len(value) for _, value, _ in given):
            raise NotData
        if any(name in ("row.names", "check.names") for name, *_ in given):
            raise NotData
        sizes = [len(value) for _, value, _ in given]
        if any(max(sizes) % size for size in sizes):
            raise ReadError(f"The vectors in the R code differ in length: {str(sizes[:9])[1:-1]}.")
        self._spend(max(sizes) * len(sizes))
        return [
            (name or variable, replace(value, elements=np.resize(value.elements, max(sizes))))
            for name, value, variable in given
        ]

    def _repeated(
        self, data: Value, times: Value | None = None, each: Value | None = None
    ) -> Value:
        often = np.ones(1) if times is None else _counts(times)
        apiece = 1 if each is None else int(_counts(each)[0])
        if not _is_vector(data) or len(often) not in (1, len(data) * apiece):
            raise NotData
        self._spend(len(data) * apiece * max(often.mean(), 1))
        elements, counts = np.repeat(data.elements, apiece), often.astype(int)
        whole = np.tile(elements, counts[0]) if len(counts) == 1 else np.repeat(elements, counts)
        return replace(data, elements=whole)


def listed(parts: Sequence[tuple[str, Value]]) -> Value:
    values = [value for _, value in parts]
    cost = sum(_OBJECT + value.cost for value in values)
    return Value("VEC", values, {"names": _texts([name for name, _ in parts])}, cost)


def relabelled(target: Value, setter: str, labels: Value) -> Value:
    """The value after a statement such as colnames(m) <- 0:3."""
    if setter in ("names", "colnames") and target.type == "VEC" and _is_vector(labels):
        return target.having(names=_texts(labels.values()))
    if setter not in ("dimnames", "rownames", "colnames") or len(target.get("dim")) != 2:
        raise NotData
    if setter != "dimnames":
        axes = [(name, _texts(known)) for name, known in target.axes()]
        axes[setter == "colnames"] = (axes[setter == "colnames"][0], labels)
        labels = listed(axes)
    return target.having(dimnames=labels)


def _combined(given: Arguments) -> Value:
    parts = [value for _, value, _ in given]
    if not parts or not all(_is_vector(part) and "class" not in part.attributes for part in parts):
        raise NotData
    kind = max((part.type for part in parts), key=VECTORS.index)
    if kind == "STR":
        whole = _texts([element for part in parts for element in part.values()])
    else:
        whole = Value(kind, np.concatenate([part.elements for part in parts]))
    names = [name for name, *_ in given]
    return whole.having(names=_texts(names)) if any(names) else whole


def _bound(vectors: list[tuple[str, Value]], across: bool) -> Value:
    """Vectors as the columns of a matrix, or `across` it as its rows."""
    names = [name for name, _ in vectors]
    sizes, axes = [len(vectors[0][1]), len(names)], [NULL, _texts(names) if any(names) else NULL]
    turned = slice(None, None, -1 if across else 1)
    cells = _combined([Argument("", vector) for _, vector in vectors])
    return _shaped(cells, sizes[turned], across, listed([("", axis) for axis in axes[turned]]))


def _matrix(
    data: Value,
    nrow: Value | None = None,
    ncol: Value | None = None,
    byrow: Value | None = None,
    dimnames: Value = NULL,
) -> Value:
    height, width = (0 if size is None else _whole(size) for size in (nrow, ncol))
    if not _is_vector(data) or min(height, width) < 0 or len(data) < 2:
        raise NotData
    height = height or max(len(data) // (width or 1), 1)
    width = width or len(data) // height
    if height * width != len(data):
        raise ReadError(
            f"The matrix in the R code has {len(data):,} numbers, which do not fit its rows and "
            "columns."
        )
    return _shaped(data, [height, width], byrow is not None and bool(_whole(byrow)), dimnames)


def _shaped(cells: Value, sizes: list[int], by_row: bool, dimnames: Value) -> Value:
    elements = cells.elements.reshape(sizes).ravel("F") if by_row else cells.elements
    dim = Value("INT", np.array(sizes, dtype=float))
    return Value(cells.type, elements, {"dim": dim, "dimnames": dimnames})


def _matched(given: Arguments, *parameters: str) -> dict[str, Value]:
    """Match arguments to parameters as R does: by name, and the rest by position."""
    named = {name: value for name, value, _ in given if name}
    free = [name for name in parameters if name not in named]
    named |= dict(zip(free, (value for name, value, _ in given if not name), strict=False))
    if len(named) < len(given) or parameters[0] not in named or {*named} - {*parameters}:
        raise NotData
    return named


def _is_vector(value: Value) -> bool:
    return value.type in VECTORS and "dim" not in value.attributes


def _texts(elements: Sequence[Any]) -> Value:
    texts = [as_text(element) if element == element else None for element in elements]
    return Value("STR", np.array(texts, dtype=object))


def _whole(value: Value) -> int:
    if value.type not in VECTORS[:3] or len(value) != 1 or not value.elements[0].is_integer():
        raise NotData
    return int(value.elements[0])


def _counts(value: Value) -> Floats:
    if value.type not in VECTORS[:3] or not len(value) or not (value.elements >= 0).all():
        raise NotData
    return np.floor(value.elements.clip(max=MAX_CELLS + 1))
