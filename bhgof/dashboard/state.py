"""The way from a page to the session of the visitor who is looking at it."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

import streamlit as st

from bhgof.dashboard.visit import link
from bhgof.dashboard.visit.session import Session, Visit

T = TypeVar("T")

#: Whether the whole page is being drawn, and not one part of it.
FRAMED = ContextVar("framed", default=False)


class PageEnd(Exception):
    """Raised to draw no more of a page."""


def kept(key: str, make: Callable[[], T]) -> T:
    """This visitor's own object of that name, made on first use."""
    if key not in st.session_state:
        st.session_state[key] = make()
    return st.session_state[key]


def session() -> Session:
    """At first it is what the link that opened the dashboard says."""
    return kept("session", lambda: link.read(st.query_params))


def visit() -> Visit:
    """What the present page works on."""
    found = session().visit
    if st.session_state.get("plain") and found.data.is_adjusted:
        return Visit(found.data.plain, found.settings)
    return found


def leave_out_covariates(wanted: bool) -> None:
    """A page that has results says first whether they are of the plain table."""
    st.session_state["plain"] = wanted


def form(name: str, kind: Callable[..., T]) -> T:
    """A page's own dataclass of plain values. It outlives a change of page and a reload."""
    choices = session().choices
    if isinstance(stored := choices.get(name, {}), dict):
        try:
            choices[name] = kind(**stored)
        except TypeError:
            # Another version of bhgof stored it.
            choices[name] = kind()
    return choices[name]
