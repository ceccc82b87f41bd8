"""What the server does apart from drawing pages, from its start to its end."""

import asyncio
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.middleware import Middleware
from starlette.types import ASGIApp, Receive, Scope, Send

from bhgof.base import imports
from bhgof.dashboard import internals
from bhgof.dashboard.computing import jobs
from bhgof.dashboard.serving import hosts, release

_LOADED = threading.Event()
# The seconds after which the first worker starts. Any sooner, and it would slow the first page.
_FIRST_WORKER_AFTER = 8


def _once_loaded(app: ASGIApp) -> ASGIApp:
    """Hold pages back until the libraries have loaded, since imports in two threads can clash."""

    async def held(scope: Scope, receive: Receive, send: Send) -> None:
        while scope["type"] == "websocket" and not _LOADED.is_set():
            await asyncio.sleep(0.02)
        await app(scope, receive, send)

    return held


MIDDLEWARE = [Middleware(hosts.Explainer), Middleware(release.watch_tabs), Middleware(_once_loaded)]


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    internals.forbid_address_lookup()
    internals.skip_console_check()
    jobs.QUEUE.open()
    asyncio.get_running_loop().call_later(_FIRST_WORKER_AFTER, jobs.QUEUE.grow, 1)
    sweeper = asyncio.create_task(release.sweep())
    threading.Thread(target=_load, daemon=True).start()
    if not internals.option("server.headless", True):
        threading.Thread(target=_open_browser, daemon=True).start()
    try:
        yield
    finally:
        sweeper.cancel()
        jobs.QUEUE.close()


def _load() -> None:
    """Import the libraries in the background, while the browser fetches Streamlit's scripts."""
    try:
        imports.load("bhgof.dashboard.analysis")
    finally:
        _LOADED.set()


def _open_browser() -> None:
    """Show the dashboard in the user's browser, which Streamlit does not do for an `st.App`."""
    host = internals.option("server.address", None)
    host = "localhost" if host in (None, "", "0.0.0.0", "::") else host
    host = f"[{host}]" if ":" in host else host
    scheme = "https" if internals.option("server.sslCertFile", None) else "http"
    port, path = internals.option("server.port", 8501), internals.option("server.baseUrlPath", "")
    webbrowser.open(f"{scheme}://{host}:{port}/{path.strip('/')}")
