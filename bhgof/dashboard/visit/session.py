"""One visitor's choices: the visit that is on screen, and the steps that led to it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from bhgof.base.errors import InputError
from bhgof.dashboard.visit.data import Data
from bhgof.dashboard.visit.sources import PASTED, Content, Example, File, Source
from bhgof.data.table import CountTable
from bhgof.testing.settings import Settings

MIN_RESAMPLES = 99
#: How many steps can be undone, and how many bytes of files are kept for all but the last of them.
MOST_STEPS, MOST_BYTES = 30, 20_000_000


@dataclass(frozen=True, eq=False)
class Visit:
    """All that a result depends on. Every control is drawn from it."""

    data: Data = field(default_factory=Data)
    settings: Settings = field(default_factory=Settings)

    @property
    def table(self) -> CountTable:
        return self.data.table


class Step(NamedTuple):
    """What Undo brings back."""

    data: Data
    #: The former values of any settings that changed in the same step.
    settings: dict[str, Any]
    #: What the step was, as in "the swap". It is empty if the step brought other data.
    what: str


@dataclass
class Session:
    visit: Visit = field(default_factory=Visit)
    history: tuple[Step, ...] = ()
    #: Which way to bring data the sidebar has open.
    panel: str = "Example"
    #: What is set on single pages, by name. No test depends on it.
    choices: dict[str, Any] = field(default_factory=dict)

    @property
    def data(self) -> Data:
        return self.visit.data

    def change(self, **settings: Any) -> None:
        self.visit = replace(self.visit, settings=self.visit.settings.changed(**settings))

    def amend(self, what: str, **changes: Any) -> None:
        """Change some of the data's fields, and keep the others."""
        self.take(self.data.changed(**changes), what)

    def take(self, data: Data, what: str = "", settings: Settings | None = None) -> None:
        """Put other data on screen, as one step that can be undone."""
        old, new = self.visit, Visit(data, settings or self.visit.settings)
        former = dict(asdict(old.settings).items() - asdict(new.settings).items())
        self.history = _bounded([*self.history, Step(old.data, former, what)])
        self.visit = new
        for step in self.history[:-1]:
            if step.data.source not in (data.source, old.data.source):
                step.data.release()

    def load(self, source: Source, **settings: Any) -> None:
        """Start afresh on a source that needs no reading, unless its table cannot be tested."""
        if problem := (data := Data.of(source)).problem:
            raise problem
        self.take(data, settings=self.visit.settings.changed(**settings))
        self.panel = source.panel

    def load_example(self, name: str, **settings: Any) -> None:
        self.load(Example(name), **settings)

    def read(self, raw: bytes | str, title: str = PASTED) -> None:
        """Take in pasted text or an upload.

        New text, or a file of the same name, counts as a correction of the one in use. What the
        visitor has chosen and declared for that one then stays.
        """
        old, content = self.data.file, Content(raw)
        new = File(title, "Paste" if isinstance(raw, str) else "Upload", content)
        if old and old.content and (old.title, old.content.raw) == (title, raw):
            return
        if new.is_analysis:
            self.take(Data.of(new), settings=new.outcome.settings)
        elif old and (old.title, old.panel) == (title, new.panel) and not old.is_analysis:
            carried = bool(self.data.declared and old.content)
            what = "the new text" if new.panel == "Paste" else "the new file"
            if old.goes_on_in(content):
                new = replace(new, options=old.options, where=old.where)
                self.amend(what, source=new, carried=carried)
            else:
                self.amend(what, source=new, carried=carried, covariates=(), exposure=None)
        else:
            self.take(Data(new))

    def read_pasted(self) -> None:
        """Put the text in the box to use. Text that was in use before returns with its choices."""
        if (last := self._last_paste) and last is not self.data:
            self.take(last)

    def read_as(self, **options: Any) -> None:
        """Overrule the reader for the file in use."""
        if file := self.data.file:
            self.amend("the choice of reading", source=file.choose(**options))

    def use_column(self, role: str, column: str | None) -> None:
        """When X and Y trade places, what was declared of each goes with it."""
        if file := self.data.file:
            new, declared = file.with_column(role, column), self.data.declared
            if (new.options["x"], new.options["y"]) == (file.column("y"), file.column("x")):
                declared = declared.swapped()
            self.amend("the choice of column", source=new, declared=declared)

    def adjust(self, covariates: Iterable[object] | None = None, exposure: Any = ...) -> None:
        """Take other covariates or another exposure, unless the rows do not allow them."""
        old = self.data
        terms = old.covariates if covariates is None else tuple(map(str, covariates))
        new = old.changed(covariates=terms, exposure=old.exposure if exposure is ... else exposure)
        if new.problem and not old.problem:
            raise InputError(str(new.problem))
        if (new.covariates, new.exposure) != (old.covariates, old.exposure):
            self.take(new, "the adjustment")

    def open_panel(self, panel: str) -> None:
        """Turning to another way to bring data leaves a refused file behind."""
        if self.data.is_open and panel != self.data.source.panel:
            self.go_back()
        self.panel = panel

    def undo(self) -> None:
        if self.history:
            step, self.history = self.history[-1], self.history[:-1]
            self.visit = Visit(step.data, self.visit.settings.changed(**step.settings))
            # The grid stays open while its entries are undone, back to the first.
            if not (self.panel == "Edit" and step.what):
                self.panel = step.data.source.panel

    @property
    def last_good(self) -> Data:
        """The latest earlier data that gave a result."""
        return next((s.data for s in reversed(self.history) if not s.data.is_open), Data())

    def go_back(self) -> None:
        """Leave refused data for the last good ones. Undo brings the refused ones back."""
        self.take(self.last_good)
        self.panel = self.data.source.panel

    @property
    def pasted(self) -> str:
        """The text in use, or else the last that was."""
        file = self._last_paste and self._last_paste.file
        return str(file.content.raw) if file and file.content else ""

    @property
    def _last_paste(self) -> Data | None:
        latest = self.data, *(step.data for step in reversed(self.history))
        return next((data for data in latest if data.source.panel == "Paste"), None)


def _bounded(steps: list[Step]) -> tuple[Step, ...]:
    """Small steps go first, so that many edits do not push out the table that they began with."""
    if len(steps) > MOST_STEPS:
        small = (i for i in range(1, len(steps) - 1) if steps[i].what and steps[i - 1].what)
        del steps[next(small, 0)]
    while len(steps) > 1 and _bytes_of_files(steps) > MOST_BYTES:
        del steps[0]
    return tuple(steps)


def _bytes_of_files(steps: list[Step]) -> int:
    *older, last = (step.data.file and step.data.file.content for step in steps)
    return sum(len(content.raw) for content in {*older} - {last} if content)
