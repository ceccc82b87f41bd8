"""How long work says how far it has got."""

from collections.abc import Callable

#: Called with the pieces of work done and their total.
Progress = Callable[[int, int], object]

_STEPS = 10**9


def no_progress(done: int, total: int) -> None:
    """The callback for work that nobody watches."""


def stage(progress: Progress, first: int, stages: int, span: int = 1) -> Progress:
    """The callback for `span` out of so many equal stages of a larger piece of work."""
    return lambda done, total: progress(
        first * _STEPS + span * _STEPS * done // total, stages * _STEPS
    )


def counted(progress: Progress, pieces: int) -> Progress:
    """The callback that hands on any work as so many pieces."""
    return lambda done, total: progress(pieces * done // total, pieces)
