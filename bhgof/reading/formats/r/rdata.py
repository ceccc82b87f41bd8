"""R's .rda, .RData and .rds files."""

import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from bhgof.reading.formats.content import Content, refusing_damage, unused_name
from bhgof.reading.formats.r import robjects
from bhgof.reading.formats.r.robjects import MAX_TEXTS, RObject
from bhgof.reading.grid import MAX_CELLS, Grid, check_size
from bhgof.reading.options import ReadError, ReadOptions

_START = re.compile(rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n")
# How a short text in each encoding, a missing text and NULL begin.
_TEXT_OR_NULL = (
    *(encoding + b"\x09\0\0\0" for encoding in (b"\0", b"\x80", b"\x40")),
    *(b"\0\x09\xff\xff", b"\0\0\0\xfe", b"\n262153\n"),
)


def recognises(data: bytes) -> bool:
    return bool(_START.match(data))


def content(data: bytes, options: ReadOptions) -> Content:
    tables: dict[str, Callable[[], Grid]] = {}
    with refusing_damage("R file"):
        for name, build in robjects.tables(_Object(_parsed(data))):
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
        """Expand a vector that R stores in a few bytes, such as 1:n, within the limits."""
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


class _Object(RObject):
    """A parsed R object. Only its data are looked at, so a function beside them does no harm."""

    def __init__(self, parsed: Any) -> None:
        self.parsed = parsed.referenced_object or parsed
        self.type = self.parsed.info.type.name
        attributes = self.parsed.attributes
        self.attributes = dict(_Object(attributes).items()) if attributes else {}

    def __len__(self) -> int:
        return len(self.parsed.value)

    def items(self) -> Iterator[tuple[str, "_Object"]]:
        if self.type == "VEC":
            names = self.get("names") or [""] * len(self)
            yield from zip(names, map(_Object, self.parsed.value), strict=True)
        link = self.parsed
        while link.info.type.name == "LIST":
            name = _text(_Object(link.tag).parsed.value) if link.tag else ""
            yield name or "", _Object(link.value[0])
            link = link.value[1]

    def stored(self) -> Any:
        if self.type == "STR":
            return np.array([_text(item) for item in self.parsed.value], dtype=object)
        return np.ma.filled(np.ma.asarray(self.parsed.value).astype(float), np.nan)


def _text(parsed: Any) -> str | None:
    if parsed.value is None:
        return None
    try:
        return str(parsed.value.decode())
    except UnicodeDecodeError:
        return str(parsed.value.decode("cp1252", "replace"))
