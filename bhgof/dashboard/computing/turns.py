"""Visitors' pages are drawn one after another, in the order in which they were asked for.

Python runs one thread at a time anyway. Left to interleave, a hundred pages all finish last; in
turns, the average visitor waits half as long. A turn lapses after a moment, so that a slow page
holds nobody up.
"""

import heapq
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

# The seconds after which a turn lapses.
_LEASE = 0.1

_lock = threading.Lock()
_tickets = count()
_line: list[tuple[int, threading.Event]] = []
# Whose turn it is, and since when.
_holder: tuple[int, float] | None = None
_mine = threading.local()


@contextmanager
def turn() -> Iterator[None]:
    """Wait until the pages asked for earlier are drawn, then draw inside this block."""
    if getattr(_mine, "ticket", None) is not None:
        yield
        return
    # A thread serves one request, which keeps its place from one part of a page to the next.
    _mine.ticket = ticket = vars(_mine).setdefault("place", next(_tickets))
    try:
        _take(ticket)
        yield
    finally:
        _mine.ticket = None
        _pass_on(ticket)


@contextmanager
def aside() -> Iterator[None]:
    """Let other pages be drawn while this block waits, and then go on ahead of later requests."""
    ticket = getattr(_mine, "ticket", None)
    if ticket is not None:
        _pass_on(ticket)
    yield
    if ticket is not None:
        _take(ticket)


def _take(ticket: int) -> None:
    global _holder
    called = threading.Event()
    with _lock:
        if _holder is None:
            _holder = ticket, time.monotonic()
            return
        heapq.heappush(_line, (ticket, called))
        # Whoever is far back need not look at the clock so often.
        patience = _LEASE * (1 + len(_line) // 10)
    while not called.wait(patience):
        if (holder := _holder) and time.monotonic() - holder[1] > _LEASE:
            _pass_on(holder[0])


def _pass_on(ticket: int) -> None:
    global _holder
    with _lock:
        if _holder and _holder[0] == ticket:
            _holder = None
            if _line:
                following, called = heapq.heappop(_line)
                _holder = following, time.monotonic()
                called.set()
