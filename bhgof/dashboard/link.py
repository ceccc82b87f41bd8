"""The address bar: it holds the example and the settings, and never a visitor's own data."""

import json
from contextlib import suppress
from itertools import count
from urllib.parse import urlencode

import streamlit as st

from bhgof.dashboard import state
from bhgof.examples import EXAMPLES
from bhgof.settings import Settings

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
    st.session_state[_READ] = True
    visit, given = state.visit(), st.query_params
    if given.get("example") in EXAMPLES:
        visit.load_example(given["example"])
    visit.swap = given.get("swap") == "1"
    for key, name in _SETTINGS.items():
        with suppress(KeyError, ValueError):
            visit.change(**{name: type(getattr(_DEFAULTS, name))(given[key])})
    if visit.settings.n_resamples < state.MIN_RESAMPLES:
        visit.change(n_resamples=_DEFAULTS.n_resamples)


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


def write(visit: state.Visit) -> None:
    # st.query_params would add a history entry at each move of a slider, and trap the Back button.
    # The number makes each script new, so that the browser runs it.
    address = f"location.pathname + {json.dumps(query(visit))}"
    number = next(state.kept("links", count))
    st.html(
        f'<script data-number="{number}">'
        f'history.replaceState(history.state, "", {address})</script>',
        unsafe_allow_javascript=True,
    )
