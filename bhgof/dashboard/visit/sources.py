"""Where a table comes from: an example, a file or pasted text, or a table that is given whole.

A source never changes. To choose another column is to make another source, so that the earlier one
can be brought back.
"""

from __future__ import annotations

import base64
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

from bhgof.base.errors import InputError
from bhgof.base.lazy import lazy
from bhgof.data.table import CountTable
from bhgof.data.units import Units
from bhgof.export import saved
from bhgof.reading import Offer, ReadError, Reading, ReadOptions, read
from bhgof.teaching.examples import ALL_EXAMPLES, example
from bhgof.testing.settings import Settings

DEFAULT_EXAMPLE = "accidents"
PASTED = "Pasted table"
#: The ways to bring data, as the sidebar names them.
PANELS = "Example", "Upload", "Paste", "Edit"

# A file is kept in the browser's tab if it has at most so many bytes, before and after compression.
_MOST_RAW, _MOST_PACKED = 10_000_000, 1_000_000
# Every result holds the rows that it was made from, so these bound a visitor's memory.
_MOST_UNITS, _MOST_CELLS = 200_000, 4_000_000
TOO_MANY = (
    f"A page adjusts for covariates in at most {_MOST_UNITS:,} units and {_MOST_CELLS:,} cells. "
    "For more, use Python or the command line."
)

_example = cache(example)


class NothingYet(InputError):
    """The box or the grid is empty. That is no mistake, but there is nothing to test."""


class Outcome(NamedTuple):
    """What came of a source: a table, or the reason why there is none."""

    table: CountTable | None = None
    problem: InputError | None = None
    reading: Reading | None = None
    #: The settings that a saved analysis brings with it.
    settings: Settings | None = None
    #: The rows of an example or of a saved analysis, with the covariates that they come with.
    units: Units | None = None

    @classmethod
    def of(cls, data: CountTable | Units, settings: Settings | None = None) -> Outcome:
        if isinstance(data, Units):
            return cls(data.table, settings=settings, units=data)
        return cls(data, settings=settings)


class Source:
    """What every source has."""

    title: str
    #: Which of `PANELS` shows it.
    panel: str
    #: The readings among which the visitor has yet to choose.
    offers: tuple[Offer, ...] = ()

    @lazy
    def outcome(self) -> Outcome:
        try:
            return self.load()
        except InputError as error:
            # Its traceback would keep all of the reader's working memory alive.
            error.__context__ = None
            return Outcome(problem=error.with_traceback(None))

    def load(self) -> Outcome:
        raise NotImplementedError

    @property
    def is_too_large(self) -> bool:
        """Whether it has rows with other columns, but more of them than a page may work on."""
        reading, units = self.outcome.reading, self.outcome.units
        rows = units or (reading and reading.rows)
        if not rows or self.outcome.table is None:
            return False
        return self.outcome.table.n > _MOST_UNITS or rows.frame.size > _MOST_CELLS

    @lazy
    def rows(self) -> Units | None:
        """Its units without covariates, if it has other columns to adjust for."""
        reading, units = self.outcome.reading, self.outcome.units
        if self.is_too_large or self.offers:
            return None
        if units:
            return units.adjusted(covariates=(), exposure=None)
        return reading.units() if reading else None

    def release(self) -> None:
        """Free what was read. It is read again if it is wanted."""
        for name in "outcome", "rows":
            vars(self).pop(name, None)


@dataclass(frozen=True)
class Example(Source):
    name: str = DEFAULT_EXAMPLE
    panel = "Example"

    @property
    def title(self) -> str:  # type: ignore[override]
        return ALL_EXAMPLES[self.name].title

    def load(self) -> Outcome:
        return Outcome.of(_example(self.name))


@dataclass(frozen=True, eq=False)
class Given(Source):
    """A table that the dashboard made, such as a sample."""

    title: str
    table: CountTable
    panel = "Example"

    def load(self) -> Outcome:
        return Outcome(self.table)


@dataclass(frozen=True, eq=False)
class Content:
    """The bytes of an upload, or the text of a paste."""

    raw: bytes | str

    @lazy
    def packed(self) -> str | None:
        """As short text for the tab's storage, or None if it is too large for that."""
        if len(self.raw) > _MOST_RAW:
            return None
        raw = self.raw.encode(errors="replace") if isinstance(self.raw, str) else self.raw
        small = zlib.compress(raw, 3)
        return base64.b64encode(small).decode() if len(small) <= _MOST_PACKED else None

    @classmethod
    def unpack(cls, packed: str, *, text: bool) -> Content:
        raw = zlib.decompressobj().decompress(base64.b64decode(packed), 4 * _MOST_RAW)
        return cls(raw.decode() if text else raw)


class Choosable(NamedTuple):
    """What a file offers to choose from."""

    columns: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    #: The columns by which rows can be chosen, with their values.
    groups: Mapping[str, tuple[str, ...]] = {}


@dataclass(frozen=True, eq=False)
class File(Source):
    """An upload or a paste, with the visitor's choices of how to read it."""

    title: str
    panel: str
    #: None after a reload if the file was too large to keep. `kept` is then the table it gave.
    content: Content | None
    options: Mapping[str, Any] = field(default_factory=dict)
    #: The values chosen in each column of groups; none yet for a column that was just added.
    where: Mapping[str, list[str]] = field(default_factory=dict)
    kept: CountTable | None = None
    #: What was on offer before the last choice, since a refusal may come too early to tell.
    known: Choosable = field(default_factory=Choosable)

    def load(self) -> Outcome:
        if self.content is None:
            if self.kept is None:
                raise NothingYet(self.wanted_again)
            return Outcome(self.kept)
        raw = self.content.raw
        if isinstance(raw, str) and not raw.strip():
            raise NothingYet("Paste a table into the box.")
        if self.is_analysis:
            return Outcome.of(*saved.restore(raw))
        reading = read(raw, ReadOptions(**self.options, where=self._selection))
        return Outcome(reading.table, reading=reading)

    @property
    def wanted_again(self) -> str:
        verb = "Upload" if self.panel == "Upload" else "Paste"
        return (
            f"{self.title} was too large for this tab to keep through the reload. {verb} it again "
            "to work with its columns and rows; your choices are kept."
        )

    @lazy
    def is_analysis(self) -> bool:
        return self.content is not None and saved.is_saved(self.content.raw)

    @property
    def _selection(self) -> dict[str, list[str]]:
        return {column: values for column, values in self.where.items() if values}

    @property
    def _answer(self) -> Reading | ReadError | None:
        problem = self.outcome.problem
        return problem if isinstance(problem, ReadError) else self.outcome.reading

    @property
    def offers(self) -> tuple[Offer, ...]:  # type: ignore[override]
        offers = self._answer.offers if self._answer else ()
        chosen = any(offer.choices.items() <= self.options.items() for offer in offers)
        return () if chosen else offers

    @property
    def sheet(self) -> str | None:
        """The sheet that was read or refused, whoever chose it."""
        return self.options.get("sheet") or (self._answer.sheet if self._answer else None)

    @property
    def choosable(self) -> Choosable:
        answer, known = self._answer, self.known
        if isinstance(answer, Reading):
            return Choosable(answer.columns, answer.sheets, answer.groups)
        if answer is None:
            return known
        return Choosable(
            answer.columns or known.columns,
            answer.sheets or known.sheets,
            answer.groups or known.groups,
        )

    def column(self, role: str) -> str | None:
        """The column in use as "x", "y" or "count", whether the visitor or the reader chose it."""
        return self.options.get(role) or getattr(self.outcome.reading, role, None)

    def choose(self, **options: Any) -> File:
        """The same file under other options. Choices that depend on them are forgotten."""
        where, known = self.where, self.choosable
        if options.keys() & {"sheet", "header", "delimiter"}:
            where, known = {}, Choosable(sheets=known.sheets)
        if options.keys() & {"sheet", "layout", "header", "delimiter"}:
            options = dict.fromkeys(("x", "y", "count")) | options
        return replace(self, options={**self.options, **options}, where=where, known=known)

    def with_column(self, role: str, column: str | None) -> File:
        """A column that had another role trades places with the one that it replaces."""
        now = {each: self.column(each) for each in ("x", "y", "count")}
        chosen = {r: now[role] if column and c == column else c for r, c in now.items()}
        chosen[role] = column
        layout = self.options.get("layout")
        if role == "count" and not column:
            layout = "pairs"
        elif chosen["count"] and layout == "pairs":
            layout = None
        # These are the columns of the sheet on view.
        options = {**self.options, "sheet": self.sheet, "layout": layout, **chosen}
        return replace(self, options=options, known=self.choosable)

    def with_rows(self, where: Mapping[str, list[str]]) -> File:
        new = replace(self, where=where, known=self.choosable)
        if new._selection == self._selection:
            vars(new)["outcome"] = self.outcome
        return new

    def goes_on_in(self, content: Content) -> bool:
        """Whether new content should have the same columns: unless pasted text begins otherwise."""
        old, new = (
            one.raw.lstrip()[:1000].partition("\n")[0] if one and isinstance(one.raw, str) else ""
            for one in (self.content, content)
        )
        return not (old and new) or old == new
