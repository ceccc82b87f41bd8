"""The data under test: a source, and what the visitor has declared of it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any, TypeVar

from bhgof.base.errors import InputError
from bhgof.base.lazy import lazy
from bhgof.dashboard.visit import grid
from bhgof.dashboard.visit.sources import TOO_MANY, Example, File, NothingYet, Source
from bhgof.data.recording import Recording
from bhgof.data.table import CountTable
from bhgof.data.terms import Term, parse
from bhgof.data.units import Units
from bhgof.fitting.result import check_testable

Subject = TypeVar("Subject", CountTable, Units)


@dataclass(frozen=True, eq=False)
class Data:
    """It never changes, so a result can name the data that it was made from."""

    source: Source = field(default_factory=Example)
    swap: bool = False
    #: On the source's own axes, and beyond what its table carries itself.
    declared: Recording = field(default_factory=Recording)
    #: Whether the declaration was made for an earlier text or file, and came along to this one.
    carried: bool = False
    covariates: tuple[str, ...] = ()
    exposure: str | None = None

    @classmethod
    def of(cls, source: Source) -> Data:
        """An example or a saved analysis, with any covariates that it comes with."""
        if units := source.outcome.units:
            return cls(source, covariates=units.covariates, exposure=units.exposure)
        return cls(source)

    @property
    def title(self) -> str:
        return self.source.title

    @property
    def example(self) -> str | None:
        return self.source.name if isinstance(self.source, Example) else None

    @property
    def file(self) -> File | None:
        return self.source if isinstance(self.source, File) else None

    @property
    def is_adjusted(self) -> bool:
        return bool(self.covariates or self.exposure)

    @lazy
    def table(self) -> CountTable:
        """The table as it is tested. Raises the reason if there is none."""
        table, problem = self.source.outcome[:2]
        if table is None:
            raise InputError(str(problem))
        table = self.units.table if self.is_adjusted else self._as_shown(table)
        check_testable(table)
        return table

    @lazy
    def units(self) -> Units:
        """The rows as they are tested, with any covariates. Raises the reason if there are none."""
        if (rows := self.source.rows) is None:
            if self.file and self.file.content is None:
                raise NothingYet(self.file.wanted_again)
            too_large = self.source.is_too_large
            raise InputError(TOO_MANY if too_large else "It has no other columns to adjust for.")
        if self.is_adjusted:
            rows = rows.adjusted(covariates=self.covariates, exposure=self.exposure)
        return self._as_shown(rows)

    @property
    def subject(self) -> CountTable | Units:
        """What the test is run on."""
        return self.units if self.is_adjusted else self.table

    @lazy
    def plain(self) -> Data:
        """The same data without covariates."""
        return replace(self, covariates=(), exposure=None)

    @property
    def terms(self) -> list[Term]:
        """The covariates, but for any whose column has gone."""
        found, rows = [], self.source.rows
        for text in self.covariates if rows else ():
            with suppress(InputError):
                found.append(parse(text, rows.frame.columns if rows else ()))
        return found

    def _as_shown(self, data: Subject) -> Subject:
        data = data.recorded(**asdict(self.declared)) if self.declared else data
        return data.swapped() if self.swap else data

    @lazy
    def problem(self) -> InputError | None:
        """Why there is no table. A fault in the grid is named on the axes that the grid shows."""
        try:
            if self.swap and isinstance(self.source, grid.Typed):
                grid.frequencies(self.entries, self.source.recording.swapped())
            if problem := self.source.outcome.problem:
                return problem
            # While the reading is in doubt, there are no rows to adjust yet.
            _ = (self.plain if self.source.offers else self).table
        except InputError as error:
            return type(error)(*error.args)
        return None

    @property
    def is_open(self) -> bool:
        """Whether they are refused or in doubt, so that no result can be shown."""
        return bool(self.problem or self.source.offers)

    def release(self) -> None:
        """Free what was read. It is read again if it is wanted."""
        self.source.release()
        for name in "table", "units", "plain", "problem", "entries":
            vars(self).pop(name, None)

    def changed(self, **changes: Any) -> Data:
        changes.setdefault("carried", False)
        return replace(self, **changes)

    def shown(self, recording: Recording) -> Recording:
        """From the source's axes to those on screen, or back."""
        return recording.swapped() if self.swap else recording

    def declaring(self, **changes: Any) -> Data:
        """With another `top` or `truncated`, given on the axes on screen."""
        wanted = self.shown(replace(self.table.recording, **changes))
        own = Data(self.source).table.recording
        x, y = (None if new == old else new for new, old in zip(wanted.top, own.top, strict=True))
        truncated = None if wanted.truncated == own.truncated else wanted.truncated
        new = self.changed(declared=Recording((x, y), truncated))
        if self.shown(new.table.recording) != wanted:
            raise InputError("The table itself is marked so, and that cannot be taken away here.")
        return new

    @lazy
    def entries(self) -> grid.Entries:
        """What the grid holds, on the axes on screen. A large table leaves it empty."""
        table = self.source.outcome.table
        if isinstance(self.source, grid.Typed):
            entries = self.source.entries
        elif table is None or max(table.counts.shape) > grid.LARGEST:
            entries = {}
        else:
            entries = grid.entries_of(table)
        return grid.turned(entries) if self.swap else entries

    def edited(self, entries: grid.Entries) -> Data:
        """With these entries in the grid. Declarations and a swap stay, and covariates go."""
        source, declared, table = self.source, self.declared, self.source.outcome.table
        sizes = zip(grid.room(entries), grid.room(self.entries), strict=True)
        cut = any(new > old for new, old in sizes)
        if isinstance(source, grid.Typed):
            title, like = source.title, source.like
        elif table and self.entries:
            title, like = f"{source.title}, edited", table
            # A table's own truncation becomes a declaration, so that its zeros can be filled in.
            declared = Recording(truncated=table.truncated).plus(declared)
        else:
            return Data(grid.Typed("Typed table", entries, cut=cut))
        typed = grid.Typed(title, grid.turned(entries) if self.swap else entries, like, cut)
        return self.changed(source=typed, declared=declared, covariates=(), exposure=None)
