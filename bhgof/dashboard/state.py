"""What one visitor has loaded and chosen. Widgets only mirror it, so it outlives any page."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from typing import Any, NoReturn, TypeVar

import streamlit as st

from bhgof.base.errors import InputError
from bhgof.data.recording import Recording
from bhgof.data.table import CountTable
from bhgof.fitting.result import check_testable
from bhgof.reading import Offer, Reading
from bhgof.teaching.examples import EXAMPLES, example
from bhgof.testing.settings import Settings

T = TypeVar("T")

DEFAULT_EXAMPLE = "accidents"
MIN_RESAMPLES = 99

_example = cache(example)


@dataclass
class Draft:
    """A file or a paste, with the visitor's overrides and what came of reading it."""

    title: str
    content: bytes | str
    options: dict[str, Any] = field(default_factory=dict)
    unread: bool = True
    reading: Reading | None = None
    problem: InputError | None = None
    columns: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    #: The columns by which rows can be chosen, with their values.
    groups: dict[str, tuple[str, ...]] = field(default_factory=dict)
    #: The values chosen in each such column; none yet for one that was just added.
    where: dict[str, list[str]] = field(default_factory=dict)

    @property
    def offers(self) -> tuple[Offer, ...]:
        """The readings among which the visitor has yet to choose."""
        offers = getattr(self.problem or self.reading, "offers", ())
        chosen = any(offer.choices.items() <= self.options.items() for offer in offers)
        return () if chosen else offers

    @property
    def sheet(self) -> str | None:
        """The sheet that was read or refused, whoever chose it."""
        return self.options.get("sheet") or getattr(self.problem or self.reading, "sheet", None)

    @property
    def is_open(self) -> bool:
        """Whether it is refused or in doubt, so that it has no table yet."""
        return bool(self.problem or self.offers)

    def choose(self, **options: Any) -> None:
        """Change options, and forget those that depend on them."""
        if options.keys() & {"sheet", "header", "delimiter"}:
            self.where, self.groups, self.columns = {}, {}, ()
        if options.keys() & {"sheet", "layout", "header", "delimiter"}:
            options = dict.fromkeys(("x", "y", "count")) | options
        self.options, self.unread = self.options | options, True


@dataclass
class Visit:
    #: The last good table, before any swap.
    loaded: CountTable = field(default_factory=lambda: _example(DEFAULT_EXAMPLE))
    title: str = EXAMPLES[DEFAULT_EXAMPLE].title
    example: str | None = DEFAULT_EXAMPLE
    swap: bool = False
    #: What the visitor has declared of `loaded`, on its own axes, beyond what it carries itself.
    declared: Recording = field(default_factory=Recording)
    settings: Settings = field(default_factory=Settings)
    source: str = "Example"
    pasted: str = ""
    draft: Draft | None = None
    #: The draft as it was when `loaded` was made from it.
    origin: Draft | None = None

    @property
    def table(self) -> CountTable:
        table = self.loaded.recorded(**asdict(self.declared)) if self.declared else self.loaded
        return table.swapped() if self.swap else table

    def load(self, table: CountTable, title: str) -> None:
        check_testable(table)
        self.loaded, self.title, self.example, self.swap = table, title, None, False
        self.declared, self.origin = Recording(), None

    def go_back(self) -> None:
        """Leave an open draft for the last good table."""
        self.draft = self.origin and replace(self.origin)
        self.source = "Example" if self.example else self.source

    def load_example(self, name: str) -> None:
        self.load(_example(name), EXAMPLES[name].title)
        self.example, self.source, self.draft = name, "Example", None

    def change(self, **settings: Any) -> None:
        self.settings = self.settings.changed(**settings)


def kept(key: str, make: Callable[[], T]) -> T:
    """This visitor's own object of that name, made on first use."""
    if key not in st.session_state:
        st.session_state[key] = make()
    return st.session_state[key]


def visit() -> Visit:
    return kept("visit", Visit)


def mirror(key: str, value: object, store: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments that make a widget show `value` and hand any change to `store`."""
    drawn: set[str] = kept("mirrored", set)
    if key not in drawn or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
        drawn.add(key)
    return {"key": key, "on_change": lambda: store(st.session_state[key])}


def end_page() -> NoReturn:
    """Draw nothing more.

    Streamlit then keeps the values of the widgets that the browser drops, and would bring those
    widgets back at their defaults. So each must be told its value again.
    """
    kept("mirrored", set).clear()
    st.stop()


def attribute(owner: object, name: str) -> dict[str, Any]:
    """`mirror` for one attribute of an object."""
    return mirror(name, getattr(owner, name), lambda value: setattr(owner, name, value))
