"""Two requests to glibc's allocator, which otherwise sits on freed memory. Elsewhere, nothing."""

import ctypes
import sys
from contextlib import suppress

_M_ARENA_MAX = -8


def return_memory() -> None:
    """Hand freed memory back to the system."""
    _call("malloc_trim", 0)


def share_heaps() -> None:
    """Keep each visitor's thread from growing a heap of its own."""
    _call("mallopt", _M_ARENA_MAX, 2)


def _call(name: str, *numbers: int) -> None:
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):
            getattr(ctypes.CDLL(None), name)(*numbers)
