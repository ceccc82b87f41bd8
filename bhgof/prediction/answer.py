"""A prediction in plain words: the fit's figure, the data's, and whether the two agree."""

import math
from typing import NamedTuple

import numpy as np

from bhgof.data.terms import some
from bhgof.prediction.chance import Chance, Share
from bhgof.prediction.events import Unit
from bhgof.prediction.means import ENOUGH, ConditionalMeans
from bhgof.prediction.traits import extrapolations, traits_of
from bhgof.testing.gof import GofResult
from bhgof.testing.pvalues import p_text

# The level at which a gap counts, to go with the 95% intervals.
_LEVEL = 0.05
# With fewer successes or failures expected than this, agreement says little.
_FEW = 5
# A top class that leaves the share this uncertain leaves nothing to compare.
_HIDDEN = 0.1
# A gap is slight if it is under this share of the probability, or of its complement.
_SLIGHT = 0.1
_SMALLEST = 1e-6

_BAND = (
    "The line is the fit's mean, with a band in which 95% of the refits lie at each value. The "
    "last class takes in all larger values."
)
_POINTS = (
    " The points are the means observed, with their 95% intervals; a hollow one rests on fewer "
    f"than {ENOUGH} observations. The model misses where the line runs outside several intervals."
)


class Prediction(NamedTuple):
    """All that is shown for one question."""

    chance: Chance
    means: list[ConditionalMeans]


class Answer(NamedTuple):
    #: The fit's probability, then the data's share, then their comparison.
    model: str
    observed: str
    judgement: str
    #: Whether the figure should not be quoted as it is.
    doubtful: bool
    #: Which units and which law the figure is about, and how the intervals were found.
    notes: str
    #: What is amiss with the unit that was described.
    warnings: list[str]


def answer(result: GofResult, found: Chance, level: float) -> Answer:
    """`level` is that at which the model as a whole is tested."""
    question, (estimate, span) = found.question, shown(found)["Model"]
    span = f" ({span})" * bool(span)
    whose = "The" if question.unit is None else f"For a unit with {_described(question.unit)}, the"
    model = (
        f"{whose} fit gives a probability of {estimate}{span} that "
        f"{question.describe(result.fit_result.table.names)}."
    )
    judgement, doubtful = _judgement(found, result.rejects(level))
    warnings = extrapolations(traits_of(result.fit_result), question.unit) if question.unit else []
    return Answer(model, _observed(found), judgement, doubtful, _notes(result, found), warnings)


def about_means(means: list[ConditionalMeans]) -> str:
    return _BAND + _POINTS * bool(means[0].cases.any())


def _described(unit: Unit) -> str:
    values = (f"{value:,.6g}" if isinstance(value, float) else value for _, value in unit)
    stated = [f"{name} = {value}" for (name, _), value in zip(unit, values, strict=True)]
    return some(stated, len(stated))


def shown(found: Chance) -> dict[str, tuple[str, str]]:
    """The model's figure and any observed one, each with its interval, in per cent."""
    model, seen = found.model, found.observed
    # The sums cannot tell an impossible event from one far out in the tail.
    ends = np.clip([model.estimate, model.estimate, model.low, model.high], 1e-12, 1 - 1e-12)
    figures = {"Model": _percents(*ends.tolist())}
    if seen:
        figures["Observed"] = _percents(seen.least, seen.most, seen.low, seen.high)
    return figures


def _percents(least: float, most: float, low: float, high: float) -> tuple[str, str]:
    """A figure and its interval, with the decimals that the interval's width calls for."""
    digits = int(np.clip(1 - math.floor(math.log10(100 * (high - low) or 1)), 1, 4))

    def one(value: float) -> str:
        if min(value, 1 - value) < _SMALLEST:
            return f"{'practically ' * (0 < value < 1)}{round(value):.0%}"
        # A small probability keeps a digit of its own, however wide its interval.
        own = -math.floor(math.log10(100 * min(value, 1 - value)))
        return f"{value:.{min(max(digits, own), 4)}%}"

    figure = one(least) if one(least) == one(most) else f"{one(least)} to {one(most)}"
    span = "" if one(low) == one(high) else f"95% interval {one(low)} to {one(high)}"
    return figure, span


def _observed(found: Chance) -> str:
    if (seen := found.observed) is None:
        return ""
    share, span = shown(found)["Observed"]
    cases = (
        f"{seen.cases:,} {'such ' * bool(found.question.given)}observation{'s' * (seen.cases > 1)}"
    )
    start = f"It happened in {seen.successes:,} of {cases}"
    if seen.least < seen.most:
        return f"{start} that a top class does not hide, so in {share} of all ({span})."
    return f"{start}, or {share} ({span})."


def _judgement(found: Chance, rejected: bool) -> tuple[str, bool]:
    seen, estimate = found.observed, found.model.estimate
    rests = (
        "so this figure rests on the model" + ", which was rejected: do not rely on it" * rejected
    )
    if seen is None or seen.most - seen.least > _HIDDEN:
        cause = "A top class hides what the data have to say"
        if found.question.unit is not None:
            cause = "The data have no share to set beside one unit"
        elif not found.complete:
            cause = "No observation meets the condition"
        return f"{cause}, {rests}.", rejected
    if seen.pvalue <= _LEVEL:
        return _disagreement(seen, estimate, rejected)
    if min(estimate, 1 - estimate) < 1e-12:
        return "The two agree: neither the fit nor the data have any other outcome.", False
    if seen.cases * min(estimate, 1 - estimate) < _FEW:
        return f"The data have too few such cases for a check, {rests}.", rejected
    if math.isnan(seen.pvalue):
        return "The two agree by design: this model follows that share in any data.", False
    gap = _points(estimate - (seen.least + seen.most) / 2)
    agree = f"a gap of {gap} is no more than chance gives (p = {p_text(seen.pvalue)})"
    if rejected:
        return (
            f"The model was rejected, but its misfit does not show here: {agree}. The observed "
            "interval is still the safer one to quote, since it does not assume the model."
        ), False
    return f"The two agree: {agree}.", False


def _disagreement(seen: Share, estimate: float, rejected: bool) -> tuple[str, bool]:
    gap = estimate - np.clip(estimate, seen.least, seen.most)
    by = f"by {_points(gap)}"
    beyond = f"more than chance explains (p = {p_text(seen.pvalue)})"
    if not gap:
        return (
            f"On the observations that a top class does not hide, the two differ by {beyond}.",
            True,
        )
    side = "high" if gap > 0 else "low"
    if seen.low <= estimate <= seen.high and abs(gap) < _SLIGHT * min(estimate, 1 - estimate):
        return (
            f"The two differ a little: the model is too {side} {by}. That is {beyond}, but less "
            "than the uncertainty of the observed share."
        ), False
    advice = "The model was rejected, and its misfit touches this figure: quote the observed share."
    if not rejected:
        advice = (
            "The model as a whole was not rejected, and one event in twenty differs so by chance; "
            "still, the observed share is the safer figure."
        )
    return f"The two disagree: the model is too {side} {by}, {beyond}. {advice}", True


def _points(gap: float) -> str:
    points = np.format_float_positional(100 * abs(gap), 2, fractional=False, trim="-")
    return f"{points} percentage point{'s' * (points != '1')}"


def _notes(result: GofResult, found: Chance) -> str:
    table, notes = result.fit_result.table, []
    if found.complete:
        unseen = ", which includes the units that the table lacks" * bool(table.truncated)
        notes.append(
            f"A top class cannot decide this event, so the law before recording is used{unseen}."
        )
    elif table.truncated:
        notes.append(f"Units for which {table.recording.lacks(table.names)} are left out.")
    notes.append(
        f"The model's interval comes from {found.n_refits:,} refits, and assumes that the model is "
        "right."
    )
    if found.observed:
        notes.append(
            "The observed one is the exact binomial interval. Both figures come from the same "
            "data, so the intervals can overlap even if the model is off. The p-value compares "
            "their gap with the gaps in the replicates."
        )
    return " ".join([*notes, *found.model.warnings])
