"""What the server does apart from drawing pages, from its start to its end."""

import asyncio
import os
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module

import streamlit as st
from starlette.middleware import Middleware
from streamlit import cli_util
from streamlit.web.server import server_util

from bhgof.dashboard import allocator, hosts, jobs, release

MIDDLEWARE = [Middleware(hosts.Explainer)]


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
    import_module("bhgof.dashboard.analysis")
    release.collect()


def _open_browser() -> None:
    """Streamlit leaves this undone for an app that has a lifespan."""
    host = st.get_option("server.address") or "localhost"
    cli_util.open_browser(server_util.get_url(server_util.get_display_address(host)))
