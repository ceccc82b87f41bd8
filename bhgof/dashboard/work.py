"""A visitor's results: computed once, with a progress bar and a limit on time."""

import os
import time
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from bhgof.arrays import Floats
from bhgof.dashboard import state
from bhgof.diagnosis.comparison import Comparison, compare_with
from bhgof.diagnosis.diagnostics import Diagnostics, diagnose
from bhgof.diagnosis.frequencies import Cells
from bhgof.errors import InputError
from bhgof.testing.bootstrap import Progress
from bhgof.testing.gof import GofResult
from bhgof.testing.weights import pvalue_map

T = TypeVar("T")

# The current analysis and the one before it, and a few recent results of each.
_ANALYSES, _RESULTS = 2, 16
# The fit to the data cannot be interrupted, so its size is judged beforehand.
_MOST_TERMS = 3_000_000
_ELSEWHERE = 'The command "bhgof test" has no such limit.'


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
    base = base_result()
    return remember(
        "diagnostics", lambda progress: diagnose(base, progress=progress), "Checking the replicates"
    )


def weight_map() -> Floats:
    base = base_result()
    return remember("map", lambda progress: pvalue_map(base, progress), "Trying a hundred weights")


def comparison() -> Comparison:
    base, settings = base_result(), state.visit().settings
    found = remember(
        "comparison", lambda progress: compare_with(base, progress), "Testing each model"
    )
    return remember(
        ("comparison", settings.a1, settings.a2), lambda _: found.reweight(settings.a1, settings.a2)
    )


def base_result() -> GofResult:
    visit = state.visit()

    def run(progress: Progress) -> GofResult:
        if (visit.table.cells()[:, :2].min(axis=1) + 1).sum() > _MOST_TERMS:
            raise InputError(f"This table has too many large cells for the dashboard. {_ELSEWHERE}")
        return visit.settings.run(visit.table, progress=progress)

    return remember("test", run, "Drawing and refitting replicates")


def remember(name: Hashable, compute: Callable[[Progress], T], label: str = "") -> T:
    visit = state.visit()
    key = (
        visit.loaded.digest,
        visit.loaded.notes,
        visit.swap,
        visit.declared,
        replace(visit.settings, a1=1, a2=1, level=0.05),
    )
    results: dict[Hashable, Any] = _recent(state.kept("analyses", dict), key, dict, _ANALYSES)

    def attempt() -> T | InputError:
        watch = _Watch(label)
        try:
            return compute(watch)
        except InputError as error:
            # Kept too, so that a refusal is not worked for again at every click.
            return InputError(*error.args)
        finally:
            watch.close()

    outcome = _recent(results, name, attempt, _RESULTS)
    if isinstance(outcome, InputError):
        raise InputError(*outcome.args)
    return outcome


def _recent(cache: dict[Any, Any], key: Hashable, make: Callable[[], T], most: int) -> T:
    """Look up or make an entry, and drop those least recently used."""
    value = cache.pop(key, None)
    cache[key] = value = make() if value is None else value
    for old in list(cache)[:-most]:
        cache.pop(old, None)
    return value


class _Watch:
    """Shows a bar once work has lasted a moment, and refuses work that would last too long."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._bar: Any = None
        self._began = time.monotonic()
        self._due = self._began + 0.3

    def __call__(self, done: int, total: int) -> None:
        now, limit = time.monotonic(), max_seconds()
        spent = now - self._began
        needed = spent * total / done
        if done < total and spent > limit / 10 and needed > limit:
            raise InputError(
                f"This would take about {needed:,.0f} seconds, and the dashboard allows {limit:g} "
                f"for one request. Lower B. {_ELSEWHERE}"
            )
        if now >= self._due:
            # Streamlit can interrupt a run only at one of its own calls, such as this one.
            self._bar = self._bar or st.empty()
            self._bar.progress(done / total, f"{self._label}: about {needed - spent:.0f} s left")
            self._due = now + 0.15

    def close(self) -> None:
        if self._bar:
            self._bar.empty()
