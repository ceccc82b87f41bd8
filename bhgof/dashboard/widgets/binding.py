"""The one way in which a widget shows a value and hands back what is entered.

A widget is never told to change. It is created with the value in use as its default, and it lives
for as long as it shows that value. When the value changes in any other way, by Undo for example, a
new widget with a new key takes its place. So no message can be lost on its way to the browser, and
no late echo from the browser can overwrite a newer value.
"""

import secrets
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import streamlit as st

from bhgof.base.errors import InputError
from bhgof.dashboard import show, state

# Stands for None among a list's options, since Streamlit takes None for no choice at all.
_NONE = "\N{EMPTY SET}"
_LASTING = ContextVar("lasting", default=False)


@dataclass
class Widget:
    """A widget that the browser has."""

    key: str
    #: The value that it was created with, and the one that it shows now.
    first: Any
    shown: Any
    #: Whether it is part of the frame, and stays from page to page.
    lasting: bool
    store: Callable[[Any], object] = bool
    #: Turns what Streamlit reports into a value.
    read: Callable[[Any], Any] = lambda reported: reported
    #: A list's options in words. The browser keeps the old words of the one that is chosen.
    labels: dict[Any, str] = field(default_factory=dict)


def _widgets() -> dict[str, Widget]:
    return state.kept("widgets", dict)


def collect() -> None:
    """Store all that the visitor has changed.

    Every run and every callback begins with this. A button therefore sees what was typed just
    before the click, and a change survives a run that is cut short before its callback.
    """
    refused = state.kept("refused", dict[str, str])
    for name, widget in list(_widgets().items()):
        if widget.key not in st.session_state:
            continue
        value = widget.read(st.session_state[widget.key])
        if value != widget.shown:
            try:
                widget.store(value)
            except InputError as error:
                refused[name] = str(error)
            widget.shown = value


@contextmanager
def across_pages() -> Iterator[None]:
    """For the widgets that the frame draws around a page."""
    token = _LASTING.set(True)
    try:
        yield
    finally:
        _LASTING.reset(token)


def forget() -> None:
    """On another page, every widget but the frame's is a new one."""
    widgets = _widgets()
    for name in [name for name, widget in widgets.items() if not widget.lasting]:
        del widgets[name]


def show_refusals(*names: str) -> None:
    """Say why an entry in one of these controls was not taken."""
    refused = state.kept("refused", dict[str, str])
    for name in refused.keys() & names:
        st.error(show.literal(refused.pop(name)))


class Control(NamedTuple):
    """A value in use, and what takes a new one. Its methods give a widget's arguments."""

    name: str
    value: Any
    store: Callable[[Any], object]

    def widget(self) -> Widget:
        widgets, lasting = _widgets(), _LASTING.get()
        found = widgets.get(self.name)
        if (
            found is None
            or (found.shown, found.lasting) != (self.value, lasting)
            or found.key not in st.session_state
        ):
            key = f"{self.name}--{secrets.token_hex(3)}"
            found = widgets[self.name] = Widget(key, self.value, self.value, lasting)
        found.store = self.store
        return found

    def field(self, on_change: Callable[[], None] = collect) -> dict[str, Any]:
        """For a number, a text, a slider or a toggle. Another `on_change` must call `collect`."""
        return {"key": self.widget().key, "on_change": on_change, "value": self.value}

    def marked(self, on_change: Callable[[], None] = collect) -> dict[str, Any]:
        """For pills, a segmented control or a multiselect."""
        return {"key": self.widget().key, "on_change": on_change, "default": self.value}

    def among(
        self, options: Iterable[Any], label: Callable[[Any], str] = str, none: str | None = None
    ) -> dict[str, Any]:
        """For a selectbox or radio buttons. With `none`, None is an option under that label."""
        widget, listed = self.widget(), [*[None] * bool(none), *options]
        if self.value is not None and self.value not in listed:
            listed.append(self.value)
        labels = {option: label(option) for option in listed if option is not None}
        if widget.labels.get(self.value, labels.get(self.value)) != labels.get(self.value):
            del _widgets()[self.name]
            widget = self.widget()
        widget.labels = labels
        widget.read = lambda reported: None if reported == _NONE else reported
        return {
            "key": widget.key,
            "on_change": collect,
            "options": [_NONE if option is None else option for option in listed],
            "index": listed.index(self.value) if self.value in listed else None,
            "format_func": lambda option: none if option == _NONE else label(option),
        }


def attribute(owner: object, name: str) -> Control:
    return Control(name, getattr(owner, name), lambda value: setattr(owner, name, value))


def choice(name: str, default: Any) -> Control:
    """Something that is set on one page. It outlives a change of page and a reload."""
    choices = state.session().choices
    return Control(name, choices.get(name, default), lambda value: choices.update({name: value}))


def choice_among(name: str, options: Container[Any], fallback: Any) -> Control:
    """A `choice` whose options depend on the data. While it is none of them, `fallback` shows."""
    found = choice(name, None)
    return found if found.value in options else found._replace(value=fallback)


def click(action: Callable[..., object], *args: Any, **kwargs: Any) -> dict[str, Any]:
    """The arguments that make a button call `action`."""

    def clicked() -> None:
        collect()
        action(*args, **kwargs)

    return {"on_click": clicked}
