"""The browser tab's own storage, which carries a session over a reload or a restart of the server.

It holds the two texts of `snapshot`. The data are written when the whole page is drawn, and the
choices whenever any part of it is. A new session that finds another's choices takes them over;
until then it writes nothing.
"""

import json
import secrets
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import parse_qsl

import streamlit as st

from bhgof.base.errors import InputError
from bhgof.dashboard import internals, state
from bhgof.dashboard.visit import link, snapshot

_COOKIE = "bhgof_tab"
_SCRIPT = Path(__file__).with_name("tab.js").read_text(encoding="utf-8")
_STORAGE = st.components.v2.component("bhgof_tab", js=_SCRIPT, isolate_styles=False)


@dataclass
class _Tab:
    session: str = field(default_factory=lambda: secrets.token_hex(8))
    #: Whether the browser has said what it holds.
    heard: bool = False
    problem: str = ""
    writes: int = 0
    #: What the address bar was last told.
    query: str = ""
    #: The text of the data, and what it was made from.
    data: str | None = None
    made_from: object = None
    more: dict[str, object] = field(default_factory=dict)


def _tab() -> _Tab:
    return state.kept("tab_state", _Tab)


def keep() -> bool:
    """Store the session. Return False if the page must wait, as the tab may hold another."""
    tab, session = _tab(), state.session()
    waiting = not tab.heard and st.context.cookies.get(_COOKIE) == "1"
    if tab.made_from != (session.data, session.history):
        tab.data, tab.made_from = snapshot.of_data(session), (session.data, session.history)
    data = {
        "prefix": _prefix(),
        "cookie": _COOKIE,
        "session": tab.session,
        "heard": tab.heard,
        "waiting": waiting,
        "table": tab.data,
        "beyond_link": bool(tab.data or session.choices),
    }
    with st.container(key="unseen"):
        _STORAGE(key="tab", data=data, on_kept_change=_restore)
        internals.redraw_on_reconnection()
        if not waiting:
            note_choices()
    with st.container(key="lost"):
        if tab.problem:
            st.warning(tab.problem, icon=":material/warning:")
            tab.problem = ""
    return not waiting


def address() -> dict[str, str]:
    return dict(parse_qsl(_tab().query.removeprefix("?")))


def address_has(**more: object) -> None:
    """Add what the present page keeps in the address bar, in place of what the last one did."""
    _tab().more = more


def note_choices() -> None:
    """Write the choices to the storage, and the link to the address bar."""
    tab, session = _tab(), state.session()
    tab.query = query = link.query(session.visit, **tab.more)
    choices = snapshot.of_choices(session, session=tab.session, link=query)
    # What a visitor typed must not be able to end the script.
    name, value, address = (
        json.dumps(text).replace("<", "\\u003c") for text in (_prefix() + "choices", choices, query)
    )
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
        if kept.get("choices") is not None:
            found = snapshot.restore(kept.get("table"), kept["choices"], kept.get("address"))
            vars(state.session()).update(vars(found))
    except InputError as error:
        tab.problem = f"{error} This page shows an example in its place; load your table again."
    tab.heard = True
