"""Counting the open tabs, and freeing the data of closed ones.

Streamlit keeps a closed tab's session for two minutes, in case the tab comes back. On an idle
server it would then keep it for ever, so `sweep` has it dropped and collects the garbage.
"""

import asyncio
import gc
import time
from collections import deque
from typing import NamedTuple
from weakref import WeakSet

import streamlit as st
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bhgof.dashboard import internals
from bhgof.dashboard.computing.jobs import QUEUE


class _Closed(NamedTuple):
    """When a tab closed, and what `internals.empty_visit` needs to connect as it did."""

    time: float
    app: ASGIApp
    scope: Scope


class _Marker:
    """An object that is kept in one session, and so lives exactly as long as its data do."""


_CLOSED: deque[_Closed] = deque()
_MARKERS: WeakSet[_Marker] = WeakSet()


def watch_tabs(app: ASGIApp) -> ASGIApp:
    """Middleware that notes when each tab's connection opens and closes."""

    async def watched(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "websocket":
            return await app(scope, receive, send)
        # Without the visitor's cookies, address and session.
        host = [header for header in scope["headers"] if header[0] == b"host"]
        anonymous = {**scope, "headers": host, "client": None, "subprotocols": []}
        accepted = False

        async def sending(message: Message) -> None:
            nonlocal accepted
            if message["type"] == "websocket.accept":
                accepted = True
                QUEUE.count_tabs(+1)
            await send(message)

        try:
            return await app(scope, receive, sending)
        finally:
            if accepted:
                QUEUE.count_tabs(-1)
                _CLOSED.append(_Closed(time.monotonic(), app, anonymous))

    return watched


def watch_this_session() -> None:
    """Let `sweep` check that this session's data really go after its tab has closed."""
    _MARKERS.add(st.session_state.setdefault("bhgof_marker", _Marker()))


async def sweep() -> None:
    """Free each closed tab's data once Streamlit's time for it to come back has passed."""
    grace = internals.option("server.disconnectedSessionTTL", 120)
    while True:
        await asyncio.sleep(min(max(grace / 8, 0.1), 5))
        expired = None
        while _CLOSED and time.monotonic() - _CLOSED[0].time > grace:
            expired = _CLOSED.popleft()
        if expired:
            await internals.empty_visit(expired.app, expired.scope)
            _collect()
            if len(_MARKERS) > QUEUE.tabs + len(_CLOSED):
                internals.report("The data of a closed tab are still in memory after their time.")


def _collect() -> None:
    """Free all garbage. What survives is frozen, so that routine collections stay short."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()
