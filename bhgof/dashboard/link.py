"""The address bar: it holds the example and the settings, and never a visitor's own data."""

from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import urlencode

import streamlit as st

from bhgof.dashboard import state
from bhgof.teaching.examples import EXAMPLES
from bhgof.testing.settings import Settings

_SETTINGS = {
    "model": "model",
    "a1": "a1",
    "a2": "a2",
    "B": "n_resamples",
    "seed": "seed",
    "level": "level",
}
_DEFAULTS = Settings()
_READ = "link_read"


def read_once() -> None:
    """Take what makes sense from the link that opened this visit; the rest keeps its default."""
    if _READ in st.session_state:
        return
    read(state.visit(), st.query_params)
    st.session_state[_READ] = True


def read(visit: state.Visit, given: Mapping[str, str]) -> None:
    if given.get("example") in EXAMPLES:
        visit.load_example(given["example"])
    visit.swap = given.get("swap") == "1"
    read_settings(visit, given)


def read_settings(visit: state.Visit, given: Mapping[str, str]) -> None:
    for key, name in _SETTINGS.items():
        with suppress(KeyError, ValueError):
            value = type(getattr(_DEFAULTS, name))(given[key])
            if name != "n_resamples" or value >= state.MIN_RESAMPLES:
                visit.change(**{name: value})


def query(visit: state.Visit) -> str:
    """Whatever differs from the defaults."""
    wanted = {}
    if visit.example not in (None, state.DEFAULT_EXAMPLE):
        wanted["example"] = str(visit.example)
    if visit.example and visit.swap:
        wanted["swap"] = "1"
    for key, name in _SETTINGS.items():
        if (value := getattr(visit.settings, name)) != getattr(_DEFAULTS, name):
            wanted[key] = str(value).removesuffix(".0")
    return f"?{urlencode(wanted)}" if wanted else ""
