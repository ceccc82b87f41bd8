"""Callbacks for the parts of a larger piece of work."""

from bhgof.base.progress import Progress, no_progress

__all__ = ["Progress", "counted", "no_progress", "stage"]

_STEPS = 10**9


def stage(progress: Progress, first: int, stages: int, span: int = 1) -> Progress:
    """A callback for one part of a job, which reports the progress of the whole.

    The job has `stages` equal stages, and the part covers `span` of them, starting at `first`.
    """
    return lambda done, total: progress(
        first * _STEPS + span * _STEPS * done // total, stages * _STEPS
    )


def counted(progress: Progress, pieces: int) -> Progress:
    """A callback that rescales any progress to a total of `pieces`."""
    return lambda done, total: progress(pieces * done // total, pieces)
