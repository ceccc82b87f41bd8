"""The callback through which long work says how far it has got."""

from collections.abc import Callable

#: Called with the pieces of work done and their total.
Progress = Callable[[int, int], object]


def no_progress(done: int, total: int) -> None:
    """The callback for work that nobody watches."""
