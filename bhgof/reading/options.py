"""What the reader can be told, and what it answers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, TypeAlias

import pandas as pd

from bhgof.base.errors import InputError
from bhgof.data.recording import Recording, Top
from bhgof.data.remarks import Remark
from bhgof.data.table import CountTable
from bhgof.data.units import Units
from bhgof.reading.preview import Preview

LAYOUTS: Mapping[str, str] = MappingProxyType(
    {
        "pairs": "Pairs, one a row",
        "rows": "Pairs, as two rows",
        "frequencies": "Frequency list",
        "table": "Two-way table",
    }
)

Wanted: TypeAlias = Literal["table", "both", "units"]
"""What a file is read for: its table alone, that and its rows if they have other columns, or its
rows as units, for which no column is taken for a frequency unless it was named."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Overrides of the reader's choices; see `read_table`. None leaves a choice to the reader."""

    x: str | int | None = None
    y: str | int | None = None
    count: str | int | None = None
    layout: str | None = None
    sheet: str | int | None = None
    header: bool | None = None
    swap: bool = False
    open_as_exact: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    where: Mapping[Any, Any] | None = None
    top: Top | None = None
    truncated: str | None = None

    def __post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            raise InputError(f"The layout is one of {', '.join(LAYOUTS)}, not {self.layout!r}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f'The decimal mark is "." or ",", not {self.decimal!r}.')
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(
                "The delimiter is one character other than a quote or a line end, "
                f"not {self.delimiter!r}."
            )
        if self.count is not None and self.layout in ("pairs", "table"):
            raise InputError(f'The layout "{self.layout}" has no count column.')
        if not isinstance(self.where, Mapping | None):
            raise InputError(
                f'where maps columns to values, as in {{"zone": "north"}}; got {self.where!r}.'
            )
        Recording.of(self.top, self.truncated)

    @property
    def picks(self) -> list[str | int]:
        """The columns that were named."""
        return [choice for choice in (self.x, self.y, self.count) if choice is not None]


@dataclass(frozen=True)
class Offer:
    """One way to read a file in doubt, and the options that take it. `n` is None if unknown."""

    summary: str
    n: int | None
    choices: Mapping[str, Any]
    reason: str = ""

    @property
    def advice(self) -> str:
        """How to ask for it."""
        if self.choices.get("count"):
            return "choose it as the count column"
        if (layout := self.choices.get("layout")) is None:
            return "choose it as the sheet"
        more = "" if "x" in self.choices else " and choose two columns"
        if layout == "table":
            more = f", with {'a' if self.choices['header'] else 'no'} header"
        return f'set the layout to "{layout}"{more}'

    def __str__(self) -> str:
        size = f" (n = {self.n:,})" if self.n else ""
        return f"{self.summary}{size}{f', since {self.reason}' if self.reason else ''}"


class Rows(NamedTuple):
    """The rows behind a table: a frame, the names of its counts, and doubts about other columns."""

    frame: pd.DataFrame
    x: str
    y: str
    frequency: str | None
    doubts: tuple[Remark, ...]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """A table and the choices that led to it, each in the form that `ReadOptions` takes.

    `columns` lists what `x`, `y` and `count` can be; it is empty for a two-way table. `y` is None
    when `x` holds both counts, as in "2-1". `x` and `y` are as chosen before any swap.
    `encoding` and `delimiter` are None where they do not apply. `groups` has the other columns by
    which rows can be chosen, with their values. If there is a doubt, `offers` has the reading
    taken and then those of its rivals that give a table.
    """

    table: CountTable
    layout: str
    header: bool
    columns: tuple[str, ...] = ()
    x: str | None = None
    y: str | None = None
    count: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    open_ended: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    offers: tuple[Offer, ...] = ()
    preview: Preview | None = None
    rows: Rows | None = field(default=None, compare=False, repr=False)

    def units(
        self, covariates: Iterable[str] | str | None = (), exposure: str | None = None
    ) -> Units | None:
        """The rows behind the table, with all their columns. The file is not read again.

        They have the table's X, Y, frequencies and choice of rows. There are none if the file is
        no list of rows, has no other columns, or has more rows than units may have.
        """
        if self.rows is None:
            return None
        frame, x, y, count, doubts = self.rows
        table = self.table
        return Units(
            frame,
            x,
            y,
            count=count,
            covariates=covariates,
            exposure=exposure,
            top=table.top,
            truncated=table.truncated,
            notes=table.notes,
            warnings=(*table.warnings, *doubts),
        )


class ReadError(InputError):
    """A refusal, with what is needed to ask the user for a way on.

    Attributes
    ----------
    option
        The field of `ReadOptions` that can settle it, or None if the data must change. It is "x"
        when columns must be chosen.
    asks
        Whether nothing is wrong with the data, and only a choice is needed.
    columns, sheets, sheet
        The candidate columns, the workbook's sheets and the sheet at fault, as far as known.
    groups, offers, preview
        As in a `Reading`; every offer is a way on.
    """

    def __init__(self, message: str, option: str | None = None, asks: bool = False) -> None:
        super().__init__(message)
        self.option, self.asks = option, asks
        self.columns: tuple[str, ...] = ()
        self.sheets: tuple[str, ...] = ()
        self.sheet: str | None = None
        self.groups: Mapping[str, tuple[str, ...]] = {}
        self.offers: tuple[Offer, ...] = ()
        self.preview: Preview | None = None


def no_rows(what: str) -> ReadError:
    """The refusal to make units of data that are no list of rows."""
    return ReadError(
        f"The data are {what}, which says how often each pair occurred and nothing else about the "
        "units. Covariates and an exposure need a list with one row for each unit. Use the rows "
        "that the table was made from, or test the table as it is."
    )
