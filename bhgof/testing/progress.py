"""Callbacks for the parts of a larger piece of work."""

from bhgof.base.progress import Progress, no_progress

__all__ = ["Progress", "counted", "no_progress", "stage"]

_STEPS = 10**9


def stage(progress: Progress, first: int, stages: int, span: int = 1) -> Progress:
    """The callback for `span` out of so many equal stages of a larger piece of work."""
    return lambda done, total: progress(
        first * _STEPS + span * _STEPS * done // total, stages * _STEPS
    )


def counted(progress: Progress, pieces: int) -> Progress:
    """The callback that hands on any work as so many pieces."""
    return lambda done, total: progress(pieces * done // total, pieces)
