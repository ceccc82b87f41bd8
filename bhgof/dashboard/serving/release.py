"""Freeing what a closed tab leaves behind.

Streamlit drops a lapsed session only when the next one closes, and its objects then wait for a full
collection, which an idle server never makes.
"""

import asyncio
import gc
import time
from contextlib import suppress
from itertools import islice

import streamlit as st
from streamlit import runtime
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.runtime.scriptrunner import get_script_run_ctx

from bhgof.dashboard.serving.allocator import return_memory

#: When each session was last seen with its tab open.
_SEEN: dict[str, float] = {}


def watch_this_session() -> None:
    if context := get_script_run_ctx():
        _SEEN[context.session_id] = time.monotonic()


def several_tabs_open() -> bool:
    if len(_SEEN) < 2 or not runtime.exists():
        return False
    return len(list(islice(filter(runtime.get_instance().is_active_session, list(_SEEN)), 2))) > 1


async def sweep() -> None:
    """Close sessions in the last moments in which Streamlit still lets them be found."""
    grace = st.get_option("server.disconnectedSessionTTL")
    pause = min(max(grace / 8, 0.1), 5)
    sessions = runtime.get_instance()
    while True:
        await asyncio.sleep(pause)
        now, closed = time.monotonic(), False
        for session, seen in list(_SEEN.items()):
            if sessions.is_active_session(session):
                _SEEN[session] = now
            elif now - seen > grace - 3 * pause:
                sessions.close_session(session)
                del _SEEN[session]
                closed = True
        if closed:
            await _move_on(sessions)
            _collect()


def _collect() -> None:
    """Free all garbage, and spare what is left from the collections that interrupt a page."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()
    return_memory()


async def _move_on(sessions: runtime.Runtime) -> None:
    """Streamlit's sending loop holds on to the last session it served; give it an empty one."""
    client = _Nobody()
    session = sessions.connect_session(client, user_info={})
    try:
        sessions.handle_backmsg(session, BackMsg(app_heartbeat=True))
        with suppress(TimeoutError):
            await asyncio.wait_for(client.served.wait(), 5)
    finally:
        sessions.close_session(session)


class _Nobody(runtime.SessionClient):
    def __init__(self) -> None:
        self.served = asyncio.Event()

    def write_forward_msg(self, msg: object) -> None:
        self.served.set()
