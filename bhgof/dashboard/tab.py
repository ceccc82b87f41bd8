"""The browser tab's own storage, which carries a visit over a reload or a restart of the server.

It holds two items. The *table* is written when the whole page is drawn. The *choices*, which are
the settings and the link that goes with them, are written whenever any part of it is. A new
session that finds another's choices takes the visit over; until then it writes nothing.
"""

import json
import secrets
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

from bhgof.base.errors import InputError
from bhgof.dashboard import link, snapshot, state

_COOKIE = "bhgof_tab"
_SCRIPT = Path(__file__).with_name("tab.js").read_text(encoding="utf-8")
_STORAGE = st.components.v2.component("bhgof_tab", js=_SCRIPT, isolate_styles=False)
# Where this run has yet to put the component.
_PLACE: ContextVar[Any] = ContextVar("place", default=None)


@dataclass
class _Tab:
    session: str = field(default_factory=lambda: secrets.token_hex(8))
    #: Whether the browser has said what it holds.
    heard: bool = False
    problem: str = ""
    writes: int = 0


def _tab() -> _Tab:
    return state.kept("tab_state", _Tab)


def begin() -> bool:
    """Start a run. Return False if the page must wait, as the tab may hold a table to restore."""
    tab = _tab()
    _PLACE.set(st.container(key="unseen"))
    if not tab.heard and st.context.cookies.get(_COOKIE) == "1":
        keep(waiting=True)
        return False
    if tab.problem:
        st.warning(tab.problem, icon=":material/warning:")
        tab.problem = ""
    return True


def end() -> None:
    _PLACE.set(None)


def keep(waiting: bool = False) -> None:
    """Store the table, once in a run: before a wait that a reload might cut, or at the end."""
    if (place := _PLACE.get()) is None:
        return
    end()
    tab = _tab()
    data = {
        "prefix": _prefix(),
        "cookie": _COOKIE,
        "session": tab.session,
        "heard": tab.heard,
        "waiting": waiting,
        "table": snapshot.of(state.visit()),
    }
    with place:
        _STORAGE(key="tab", data=data, on_kept_change=_restore)


def note_choices() -> None:
    """Write the settings to the storage and to the address bar."""
    tab, visit = _tab(), state.visit()
    query = link.query(visit)
    choices = {"session": tab.session, "link": query, "settings": asdict(visit.settings)}
    name, value, address = map(json.dumps, (_prefix() + "choices", json.dumps(choices), query))
    # st.query_params would add a history entry at each move of a slider, and trap the Back button.
    # The number makes each script new, so that the browser runs it.
    tab.writes += 1
    st.html(
        f'<script data-number="{tab.writes}">{{ let ours = true; try {{'
        f"ours = {int(tab.heard)} || (sessionStorage.getItem({name}) ?? {value})"
        f'.includes("{tab.session}"); if (ours) sessionStorage.setItem({name}, {value});'
        "} catch {}"
        "if (ours) history.replaceState("
        f'history.state, "", location.pathname + (window.bhgofLink = {address})) }}</script>',
        unsafe_allow_javascript=True,
    )


def _prefix() -> str:
    # Several dashboards may share one origin.
    return f"bhgof:{st.get_option('server.baseUrlPath').strip('/')}:"


def _restore() -> None:
    tab, kept = _tab(), st.session_state["tab"].get("kept")
    if tab.heard or not isinstance(kept, dict):
        return
    try:
        snapshot.restore(state.visit(), kept.get("table"), kept.get("choices"), kept.get("address"))
    except InputError as error:
        tab.problem = f"{error} This page shows an example in its place; load your table again."
    tab.heard = True
