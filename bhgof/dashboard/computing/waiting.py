"""How a page waits for a result that is not yet stored, with a progress bar and a time limit."""

import os
import pickle
import time
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import ExitStack
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from bhgof.base.errors import InputError
from bhgof.dashboard import state
from bhgof.dashboard.computing import turns
from bhgof.dashboard.computing.jobs import QUEUE, Job, WorkerError
from bhgof.dashboard.computing.stores import ResultStore
from bhgof.dashboard.computing.worker import Clock
from bhgof.testing.progress import Progress

T = TypeVar("T")

_MOST_REFUSALS = 32


class Call(NamedTuple):
    """``function(*args, progress=...)``, and what the progress bar calls it."""

    function: Callable[..., Any]
    args: tuple[Any, ...]
    label: str


def max_seconds() -> float:
    given = os.environ.get("BHGOF_MAX_SECONDS", "120")
    try:
        return float(given)
    except ValueError:
        raise InputError(f"BHGOF_MAX_SECONDS must be a number; got {given!r}.") from None


def here(store: ResultStore, name: Hashable, compute: Callable[[Progress], T], label: str) -> T:
    """Compute in the server itself."""
    if refusal := _refused(store, name):
        raise refusal
    bar = _Bar(label)
    try:
        value = compute(Clock(max_seconds(), bar.running))
    except InputError as error:
        bar.close()
        raise _refuse(store, name, str(error)) from None
    bar.close()
    return value


def for_one(store: ResultStore, name: Hashable, call: Call) -> Any:
    """The result of one call, from the store or else computed. A refusal is raised."""
    *_, outcomes = for_all(store, {name: call})
    if isinstance(outcomes[name], InputError):
        raise outcomes.pop(name)
    return outcomes[name]


def for_all(store: ResultStore, calls: Mapping[Hashable, Call]) -> Iterator[dict[Hashable, Any]]:
    """Yield the outcomes so far whenever there are more. A refusal is its `InputError`."""
    outcomes: dict[Hashable, Any] = {}
    jobs: dict[Hashable, Job] = {}
    bar, yielded = _Bar(), 0
    with ExitStack() as wanted:
        while True:
            for name, call in calls.items():
                if name in outcomes or (name in jobs and not jobs[name].ended.is_set()):
                    continue
                found = _collect(store, name, jobs.pop(name)) if name in jobs else None
                if found is None:
                    found = _look_up(store, name, call, in_batch=len(calls) > 1)
                if isinstance(found, Job):
                    jobs[name] = found
                    wanted.enter_context(QUEUE.wanted(found))
                elif found is not None:
                    outcomes[name] = found
            if len(outcomes) == len(calls):
                break
            if len(outcomes) > yielded:
                yielded = len(outcomes)
                yield dict(outcomes)
            with turns.aside():
                if jobs:
                    _wait(jobs, calls, bar)
                else:
                    name = next(name for name in calls if name not in outcomes)
                    outcomes[name] = _without_workers(store, name, calls[name])
    bar.close()
    yield outcomes


def _look_up(store: ResultStore, name: Hashable, call: Call, in_batch: bool) -> Any:
    """The value, a refusal, or the job that will give one; None if no worker can do it."""
    if (found := store.get(name)) is not None:
        return found
    if (refusal := _refused(store, name)) or not QUEUE.takes_work:
        return refusal
    job = Job(call.function, call.args, max_seconds(), in_batch=in_batch)
    # Another visitor may have asked for the same thing just now.
    if (found := store.setdefault(name, job)) is job:
        QUEUE.submit(job)
    return found


def _wait(jobs: dict[Hashable, Job], calls: Mapping[Hashable, Call], bar: "_Bar") -> None:
    """Show the progress until one of the jobs has ended."""
    while not any(job.ended.is_set() for job in jobs.values()):
        name = min(jobs, key=lambda name: jobs[name].began is None)
        if not jobs[name].ended.wait(0.25):
            bar.label = calls[name].label
            if progress := jobs[name].progress:
                bar.running(*progress)
            else:
                bar.waiting(QUEUE.ahead_of(jobs[name]))


def _collect(store: ResultStore, name: Hashable, job: Job) -> Any:
    """Store and return a finished job's result or refusal; None if the job was dropped."""
    kind, value = job.outcome
    if kind == "done":
        store.put(name, value, job.size, heavy=True)
        return value
    store.remove(name, job)
    if kind == "failed":
        raise WorkerError(value)
    return _refuse(store, name, value) if kind == "refused" else None


def _without_workers(store: ResultStore, name: Hashable, call: Call) -> Any:
    function, args, label = call
    try:
        value = here(store, name, lambda progress: function(*args, progress=progress), label)
    except InputError as error:
        return InputError(*error.args)
    store.put(name, value, len(pickle.dumps(value)), heavy=True)
    return value


def _refusals() -> dict[Hashable, str]:
    """The reasons why work was refused, kept so that it is not tried again at every click.

    They are not shared even for an example, since a busy moment can be the cause of one.
    """
    return state.kept("refusals", dict)


def _refused(store: ResultStore, name: Hashable) -> InputError | None:
    reason = _refusals().get((store.mark, name))
    return None if reason is None else InputError(reason)


def _refuse(store: ResultStore, name: Hashable, reason: str) -> InputError:
    refusals = _refusals()
    refusals[store.mark, name] = reason
    for old in list(refusals)[:-_MOST_REFUSALS]:
        refusals.pop(old, None)
    return InputError(reason)


class _Bar:
    """A progress bar that appears only once work has lasted a moment."""

    def __init__(self, label: str = "") -> None:
        self.label = label
        self._place: Any = None
        self._due = time.monotonic() + 0.4

    def running(self, share: float, left: float) -> None:
        self._show(share, f": about {left:.0f} s left", 0.2)

    def waiting(self, ahead: int | None) -> None:
        if ahead:
            self._show(0, f": waiting, with {ahead} in line before you", 2)
        else:
            self._show(0, "", 0.2)

    def _show(self, share: float, words: str, pause: float) -> None:
        # Streamlit can interrupt a run only at one of its own calls, such as this one.
        state.visit()
        if (now := time.monotonic()) >= self._due:
            self._place = self._place or st.empty()
            self._place.progress(share, (self.label or "Computing") + words)
            self._due = now + pause

    def close(self) -> None:
        if self._place:
            self._place.empty()
