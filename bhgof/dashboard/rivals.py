"""Every model on the current table, tested one after another."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress

from bhgof.dashboard import state, work
from bhgof.diagnosis.comparison import BASE, PLAIN, Comparison, likelihood_ratio, rival
from bhgof.errors import InputError
from bhgof.fitting.families import MODELS
from bhgof.testing.gof import GofResult

_REDRAW = 0.15


def growing() -> Iterator[Comparison]:
    """The comparison so far, as the models finish. The last one is complete."""
    results: dict[str, GofResult] = {}
    skipped: dict[str, str] = {}
    due, ratio = time.monotonic() + _REDRAW, (math.nan, math.nan)
    for model in dict.fromkeys([BASE, PLAIN, *MODELS]):
        # Redrawing takes time too, so there is none after a model that was at hand.
        if results and time.monotonic() > due:
            yield Comparison(dict(results), math.nan, math.nan, dict(skipped))
            due = time.monotonic() + _REDRAW
        try:
            results[model] = _tested(model)
        except InputError as error:
            skipped[model] = str(error)
    if not results:
        raise InputError(skipped[BASE])
    if BASE in results and PLAIN in results:
        with suppress(InputError):
            label = "Setting Hermite against Poisson"
            ratio = work.queued(
                "ratio", likelihood_ratio, results[BASE], results[PLAIN], label=label
            )
    yield Comparison(results, *ratio, skipped)


def comparison() -> Comparison:
    return list(growing())[-1]


def _tested(model: str) -> GofResult:
    base, settings = work.base_result(), state.visit().settings
    if model == base.fit_result.model:
        return work.result()
    label = f"Testing the {MODELS[model].label} model"
    found = work.queued(("rival", model), rival, base, model, label=label)
    weight = settings.a1, settings.a2
    if weight == (found.a1, found.a2):
        return found
    return work.remember(("rival", model, *weight), lambda _: found.reweight(*weight))
