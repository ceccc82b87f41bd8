"""What the server does apart from drawing pages, from its start to its end."""

import asyncio
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.middleware import Middleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bhgof.base import imports
from bhgof.dashboard import internals
from bhgof.dashboard.computing import jobs
from bhgof.dashboard.serving import hosts, release

_LOADED = threading.Event()
# The seconds after which the first worker starts. Any sooner, and it would slow the first page.
_FIRST_WORKER_AFTER = 8


def _while_loading(app: ASGIApp) -> ASGIApp:
    """Middleware for the first second or two, while the server imports its libraries.

    No page may run yet, since imports in two threads can clash, so the browser's messages wait.
    """

    async def starting(scope: Scope, receive: Receive, send: Send) -> None:
        async def held() -> Message:
            message = await receive()
            while message["type"] == "websocket.receive" and not _LOADED.is_set():
                await asyncio.sleep(0.02)
            return message

        await app(scope, receive if _LOADED.is_set() else held, send)

    return starting


MIDDLEWARE = [
    Middleware(hosts.Explainer),
    Middleware(release.watch_tabs),
    Middleware(_while_loading),
]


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
