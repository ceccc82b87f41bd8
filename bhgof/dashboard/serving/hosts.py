"""Saying why a visitor is turned away, which Streamlit answers with a blank page."""

import logging
import re
from contextlib import suppress
from fnmatch import fnmatchcase
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bhgof.dashboard import internals

_LOG = logging.getLogger("bhgof")
_MOST_REMARKS = 50


class Explainer:
    """Middleware that only explains. Whom to admit stays Streamlit's decision."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._said: set[str] = set()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(raw=scope.get("headers", []))
        if scope["type"] == "websocket":
            await self._app(scope, receive, self._watching(send, headers))
        elif _wants_page(scope, headers) and (advice := _about_host(headers)):
            self._say(advice)
            await PlainTextResponse(advice, 403)(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    def _watching(self, send: Send, headers: Headers) -> Send:
        answered = False

        async def watched(message: Message) -> None:
            nonlocal answered
            if not answered and message["type"] == "websocket.close":
                self._say(_about_host(headers) or _about_origin(headers))
            answered = True
            await send(message)

        return watched

    def _say(self, advice: str) -> None:
        # A refused browser tries again every few seconds.
        if advice not in self._said and len(self._said) < _MOST_REMARKS:
            self._said.add(advice)
            _LOG.warning(advice)


def _wants_page(scope: Scope, headers: Headers) -> bool:
    # A health check comes under whatever name it likes.
    return "text/html" in headers.get("accept", "") and "/_stcore/" not in scope["path"]


def _name(address: str) -> str:
    """The host name in an address, cut down to what is safe to print."""
    with suppress(ValueError):
        return re.sub(r"[^\w.:-]", "?", urlsplit(address).hostname or "")[:253].rstrip(".")
    return ""


def _about_host(headers: Headers) -> str:
    name = _name("//" + headers.get("host", ""))
    allowed = internals.option("server.allowedHosts", [])
    if not allowed or any(fnmatchcase(name, one.strip().lower().rstrip(".")) for one in allowed):
        return ""
    return (
        f'bhgof was asked for under the host name "{name}", which it is not set to answer to. If '
        f"that name is yours, start the server with STREAMLIT_SERVER_ALLOWED_HOSTS={name} in its "
        "environment. Separate several names by spaces."
    )


def _about_origin(headers: Headers) -> str:
    page, host = _name(headers.get("origin", "")), _name("//" + headers.get("host", ""))
    return (
        f'bhgof refused a page from "{page}" that reached it as "{host}". If that page is yours, '
        "have the proxy pass the Host header on unchanged, port included, or start the server with "
        f"STREAMLIT_SERVER_CORS_ALLOWED_ORIGINS=https://{page} in its environment."
    )
