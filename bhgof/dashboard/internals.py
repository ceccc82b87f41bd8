"""Everything that bhgof takes from Streamlit and Plotly beyond their documented interfaces.

Any of it may change in a new release of theirs. So each piece has a way to go on without it, and
says once in the log what is lost. Look here first when an upgrade of either misbehaves.
"""

import asyncio
import logging
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from starlette.types import ASGIApp, Message, Scope

_LOG = logging.getLogger("bhgof")
#: Streamlit's message ``BackMsg(app_heartbeat=True)``, as a browser sends it.
HEARTBEAT = b"\x88\x01\x01"
# The seconds that Streamlit has to answer it.
_PATIENCE = 30


@cache
def report(problem: str) -> None:
    """Log a problem with the installed Streamlit or Plotly, the first time that it occurs."""
    _LOG.warning("%s A newer bhgof may suit the installed Streamlit and Plotly better.", problem)


def option(name: str, default: Any) -> Any:
    """One of Streamlit's settings, or `default` if it no longer has one of that name."""
    try:
        return st.get_option(name)
    except Exception:
        report(f"Streamlit has no option {name}, so bhgof takes it to be {default!r}.")
        return default


def forbid_address_lookup() -> None:
    """Stop Streamlit from asking an outside service for this machine's public address.

    It does so to print that address, and to judge a page of another origin. No setting prevents it.
    """
    if not _replace("streamlit.net_util", "get_external_ip", lambda: None):
        report("bhgof could not stop Streamlit from looking up this machine's public address.")


def skip_console_check() -> None:
    """Spare the first page Streamlit's test of whether it runs in a Python console.

    That test goes through the file of every loaded module, and SciPy and pandas bring a thousand.
    """
    if not _replace("streamlit.env_util", "is_repl", lambda: False):
        report("The first page may take a moment longer than usual.")


def _replace(module: str, name: str, function: Callable[[], object]) -> bool:
    """Put our function in place of one of Streamlit's, and return whether there was such a one."""
    try:
        names = vars(import_module(module))
    except ImportError:
        return False
    if name in names:
        names[name] = function
    return name in names


@st.fragment(run_every=7 * 24 * 3600)
def redraw_on_reconnection() -> None:
    """Have the browser ask for the page again when it reconnects, as after a restart of the server.

    Streamlit does that for any page with a timed part, such as this empty one. Otherwise the tab
    would be restored only by the visitor's next click, and that click would be lost.
    """


async def empty_visit(app: ASGIApp, scope: Scope) -> None:
    """Open and close a session that draws no page, inside the server and without a socket.

    This makes Streamlit let go of closed tabs. It drops expired sessions only when it stores
    another, and its sending loop holds the last session that it served until it serves the next.
    `scope` describes a connection that Streamlit accepted earlier.
    """
    answered = asyncio.Event()
    script: list[Message] = [
        {"type": "websocket.connect"},
        {"type": "websocket.receive", "bytes": HEARTBEAT},
    ]

    async def receive() -> Message:
        if script:
            return script.pop(0)
        await asyncio.wait([waiting], timeout=_PATIENCE)
        return {"type": "websocket.disconnect", "code": 1000}

    async def send(message: Message) -> None:
        if message["type"] == "websocket.send":
            answered.set()

    waiting = asyncio.create_task(answered.wait())
    try:
        await app(dict(scope), receive, send)
    except Exception:
        answered.clear()
    finally:
        waiting.cancel()
    if not answered.is_set():
        report(
            "Streamlit did not answer bhgof's request to drop closed tabs, so their data may stay "
            "in memory until another visitor leaves."
        )


class UncheckedFigure(go.Figure):
    """A figure that is only its dictionary, and so skips Plotly's slow checks and copies.

    ``st.plotly_chart`` asks a Figure for nothing but ``to_dict``, whereas it would check a plain
    dictionary. If anything asks for more, a true Figure is built to answer.
    """

    def __init__(self, content: dict[str, Any]) -> None:
        self.__dict__.update(_content=content, _checked=None)

    def to_dict(self) -> dict[str, Any]:
        return self._content

    def __getattr__(self, name: str) -> Any:
        # Python comes here for the attributes that `go.Figure.__init__` would have set.
        if name in ("_content", "_checked") or not hasattr(go.Figure(), name):
            raise AttributeError(name)
        report("Charts are drawn more slowly than usual, since each must pass Plotly's checks.")
        if self._checked is None:
            self.__dict__["_checked"] = go.Figure(self._content, skip_invalid=True)
        return getattr(self._checked, name)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(…)"
