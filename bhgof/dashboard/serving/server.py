"""What the server does apart from drawing pages, from its start to its end."""

import asyncio
import os
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import cli_util
from streamlit.web.server import server_util

from bhgof.base import imports
from bhgof.dashboard.computing import jobs
from bhgof.dashboard.serving import allocator, hosts, release

_LOADED = threading.Event()


def _once_loaded(app: ASGIApp) -> ASGIApp:
    """No page starts while the libraries load: two threads in one import can each see half."""

    async def held(scope: Scope, receive: Receive, send: Send) -> None:
        while scope["type"] == "websocket" and not _LOADED.is_set():
            await asyncio.sleep(0.02)
        await app(scope, receive, send)

    return held


MIDDLEWARE = [Middleware(hosts.Explainer), Middleware(_once_loaded)]


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    allocator.share_heaps()
    # Arrow's own allocator, too, keeps a heap for each thread.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    jobs.QUEUE.open()
    sweeper = asyncio.create_task(release.sweep())
    threading.Thread(target=_load, daemon=True).start()
    if not st.get_option("server.headless"):
        threading.Thread(target=_open_browser, daemon=True).start()
    try:
        yield
    finally:
        sweeper.cancel()
        jobs.QUEUE.close()


def _load() -> None:
    """The libraries load while the browser loads the page."""
    try:
        imports.load("bhgof.dashboard.analysis")
    finally:
        _LOADED.set()


def _open_browser() -> None:
    """Streamlit leaves this undone for an app that has a lifespan."""
    host = st.get_option("server.address") or "localhost"
    cli_util.open_browser(server_util.get_url(server_util.get_display_address(host)))
