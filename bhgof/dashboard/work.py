"""A visitor's results: computed once, with a progress bar and a limit on time."""

import os
import pickle
import time
from collections.abc import Callable, Hashable, Iterable
from contextlib import closing
from functools import cache
from typing import Any, TypeVar

import pandas as pd
import pyarrow as pa
import streamlit as st

from bhgof.arrays import Floats
from bhgof.dashboard import jobs, shelves, state, tab, tasks, turns
from bhgof.dashboard.drawing import Drawable, Drawing
from bhgof.dashboard.worker import Clock
from bhgof.diagnosis.diagnostics import Diagnostics, diagnose
from bhgof.diagnosis.frequencies import Cells
from bhgof.errors import InputError
from bhgof.examples import example
from bhgof.figures import laws
from bhgof.studies.design import Chunk, Design
from bhgof.testing.bootstrap import Progress
from bhgof.testing.gof import GofResult

T = TypeVar("T")

# What a result made in the server is taken to weigh, beside a number for each replicate.
_LIGHT_BYTES = 20_000


def max_seconds() -> float:
    given = os.environ.get("BHGOF_MAX_SECONDS", "120")
    try:
        return float(given)
    except ValueError:
        raise InputError(f"BHGOF_MAX_SECONDS must be a number; got {given!r}.") from None


def result() -> GofResult:
    """The test at the current settings. A change of weight reuses the replicates."""
    base, settings = base_result(), state.visit().settings
    weight = settings.a1, settings.a2
    return (
        base if weight == (base.a1, base.a2) else remember(weight, lambda _: base.reweight(*weight))
    )


def cells() -> Cells:
    fit = base_result().fit_result
    return remember("cells", lambda _: Cells(fit))


def diagnostics() -> Diagnostics:
    return queued("diagnostics", diagnose, base_result(), label="Checking the replicates")


def weight_map() -> Floats:
    return queued("map", tasks.weight_map, base_result(), label="Trying a hundred weights")


def base_result() -> GofResult:
    """The test at whichever weight was set when it was first asked for."""
    visit = state.visit()
    tab.keep()
    if isinstance(found := _shelf(visit).get("test"), GofResult):
        return found
    label = "Drawing and refitting replicates"
    return queued("test", tasks.whole_test, visit.table, visit.settings, label=label)


def remember(name: Hashable, compute: Callable[[Progress], T], label: str = "") -> T:
    """A light result of the current analysis, computed here on first use.

    `name` must tell it from all others of the same table, model, B and seed. For an example it is
    shared between visitors, so it must never be changed afterwards.
    """
    visit = state.visit()
    shelf = _shelf(visit)
    if (found := _look_up(shelf, name)) is None:
        try:
            with closing(_Bar(label)) as bar:
                found = compute(Clock(max_seconds(), bar.running))
        except InputError as error:
            raise _refusal(shelf, name, str(error)) from None
        shelf.put(name, found, _LIGHT_BYTES + 8 * visit.settings.n_resamples)
    return found


def drawn(
    name: Hashable, make: Callable[[], Iterable[Drawable]], *, weighted: bool = False
) -> list[Drawing]:
    """Figures, remembered in the form in which they are sent.

    They are `weighted` if they depend on a1, a2 or the level.
    """
    now = state.visit().settings
    key = "figures", name, (now.a1, now.a2, now.level) if weighted else None
    return remember(key, lambda _: [Drawing(figure) for figure in make()])


def tabulated(name: Hashable, make: Callable[[], pd.DataFrame]) -> pa.Table:
    """A frame without its index, remembered in the form in which it is sent."""

    def convert(_: Progress) -> pa.Table:
        frame = make()
        return pa.table(frame.to_numpy(object).T.tolist(), names=list(frame.columns))

    return remember(("frame", name), convert)


def queued(name: Hashable, function: Callable[..., T], *args: Any, label: str = "") -> T:
    """As `remember`, for heavy work: a worker process calls ``function(*args, progress=...)``."""
    return _queued(_shelf(state.visit()), name, function, args, label)


def simulated(design: Design, chunk: Chunk, *, shared: bool) -> Floats:
    """A chunk of a study, from the queue. It may be `shared` only if no visitor chose any of it."""
    shelf = shelves.shared(design) if shared else state.kept("chunks", lambda: shelves.Shelf(2))
    return _queued(shelf, (design, chunk), tasks.chunk_of_study, (design, chunk), "Simulating")


def _queued(
    shelf: shelves.Shelf,
    name: Hashable,
    function: Callable[..., T],
    args: tuple[Any, ...],
    label: str,
) -> T:
    while (found := _look_up(shelf, name)) is None or isinstance(found, jobs.Job):
        job = shelf.setdefault(name, fresh := jobs.Job(function, args, max_seconds()))
        if not isinstance(job, jobs.Job):
            continue
        if job is fresh:
            jobs.QUEUE.submit(job)
        kind, value = _outcome(job, function, args, label)
        if kind == "done":
            shelf.put(name, value, job.size)
            return value
        shelf.remove(name, job)
        if kind == "refused":
            raise _refusal(shelf, name, value)
        if kind == "failed":
            raise jobs.WorkerError(value)
    return found


def _outcome(
    job: jobs.Job, function: Callable[..., Any], args: tuple[Any, ...], label: str
) -> tuple[str, Any]:
    with turns.aside(), closing(_Bar(label)) as bar:
        with jobs.QUEUE.wanted(job):
            while not job.ended.wait(0.25):
                if job.progress:
                    bar.running(*job.progress)
                else:
                    bar.waiting(jobs.QUEUE.ahead_of(job))
        if job.outcome[0] != "dropped" or jobs.QUEUE.is_open:
            return job.outcome
        # There are no workers.
        try:
            value = function(*args, progress=Clock(job.limit, bar.running))
        except InputError as error:
            return "refused", str(error)
        job.size = len(pickle.dumps(value))
        return "done", value


@cache
def example_card(name: str) -> tuple[int, Drawing]:
    """An example's n and its small picture."""
    table = example(name)
    return table.n, Drawing(laws.thumbnail(table))


@cache
def _example_digest(name: str) -> str:
    return example(name).digest


def _shelf(visit: state.Visit) -> shelves.Shelf:
    table, settings = visit.loaded, visit.settings
    choices = visit.swap, visit.declared, settings.model, settings.n_resamples, settings.seed
    key = table.digest, table.notes, *choices
    # A visitor's table is never shared, even one that equals an example.
    if visit.example and table.digest == _example_digest(visit.example):
        return shelves.shared(key)
    return shelves.own(state.kept("analyses", dict), key)


def _look_up(shelf: shelves.Shelf, name: Hashable) -> Any:
    found = shelf.get(name)
    if found is None and (reason := _refusals().get((shelf.mark, name))):
        raise InputError(reason)
    return found


def _refusal(shelf: shelves.Shelf, name: Hashable, reason: str) -> InputError:
    """Kept, so as not to be worked for again at every click; and by this visitor alone, since it
    may come of a busy moment."""
    refusals = _refusals()
    refusals[shelf.mark, name] = reason
    for old in list(refusals)[: -shelves.OWN[1]]:
        refusals.pop(old, None)
    return InputError(reason)


def _refusals() -> dict[Hashable, str]:
    return state.kept("refusals", dict)


class _Bar:
    """Appears once work has lasted a moment."""

    def __init__(self, label: str) -> None:
        self._label = label or "Computing"
        self._place: Any = None
        self._due = time.monotonic() + 0.4

    def running(self, share: float, left: float) -> None:
        self._show(share, f"{self._label}: about {left:.0f} s left", 0.2)

    def waiting(self, ahead: int | None) -> None:
        queue = f": waiting, with {ahead} in line before you" if ahead else ""
        self._show(0, self._label + queue, 2 if ahead else 0.2)

    def _show(self, share: float, words: str, pause: float) -> None:
        # Streamlit can interrupt a run only at one of its own calls, such as this one.
        state.visit()
        if (now := time.monotonic()) >= self._due:
            self._place = self._place or st.empty()
            self._place.progress(share, words)
            self._due = now + pause

    def close(self) -> None:
        if self._place:
            self._place.empty()
