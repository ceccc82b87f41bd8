"""Every model on the current table, all handed to the queue at once."""

import math
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import replace

from bhgof.base.errors import InputError
from bhgof.dashboard import state, work
from bhgof.dashboard.computing import tasks
from bhgof.dashboard.computing.waiting import Call
from bhgof.data.units import Units
from bhgof.diagnosis.comparison import BASE, PLAIN, Comparison, likelihood_ratio
from bhgof.fitting.families import MODELS
from bhgof.testing.gof import GofResult

_ORDER = list(dict.fromkeys([BASE, PLAIN, *MODELS]))


def growing() -> Iterator[Comparison]:
    """The comparison so far, as the models finish. The last one is complete."""
    visit, own = state.visit(), work.result()
    table, settings = visit.data.subject, visit.settings
    if isinstance(table, Units):
        # Each result holds its rows, so the rivals get only the columns in use.
        table = work.remember("narrowed", lambda _: visit.data.units.narrowed())
    calls: dict[Hashable, Call] = {
        ("rival", model): Call(
            tasks.whole_test,
            (table, replace(settings, model=model)),
            f"Testing the {MODELS[model].label} model",
        )
        for model in _ORDER
        if model != settings.model
    }
    for outcomes in work.together(calls):
        results, skipped = {}, {}
        for model in _ORDER:
            found = own if model == settings.model else outcomes.get(("rival", model))
            if isinstance(found, InputError):
                skipped[model] = str(found)
            elif found:
                results[model] = _at_weight(found, settings.a1, settings.a2)
        if len(outcomes) < len(calls):
            yield Comparison(results, math.nan, math.nan, skipped)
    ratio = math.nan, math.nan
    if BASE in results and PLAIN in results:
        with suppress(InputError):
            label = "Setting Hermite against Poisson"
            ratio = work.queued(
                "ratio", likelihood_ratio, results[BASE], results[PLAIN], label=label
            )
    yield Comparison(results, *ratio, skipped)


def comparison() -> Comparison:
    return list(growing())[-1]


def _at_weight(found: GofResult, *weight: float) -> GofResult:
    if weight == (found.a1, found.a2):
        return found
    name = "rival", found.fit_result.model, *weight
    return work.remember(name, lambda _: found.reweight(*weight))
