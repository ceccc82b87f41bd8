"""Results in words, shared by the dashboard, the report and the command line. Plain text only."""

import math
from typing import NamedTuple

import numpy as np

from bhgof._version import __version__
from bhgof.base.arrays import Floats
from bhgof.data.table import CountTable
from bhgof.diagnosis.diagnostics import Diagnostics
from bhgof.diagnosis.reasons import Misfit, blind_spot, main_reason, reasons
from bhgof.fitting.family import edge_name
from bhgof.fitting.result import FitResult
from bhgof.fitting.table_batch import Batch
from bhgof.testing import residuals
from bhgof.testing.decision import Decision
from bhgof.testing.gof import GofResult
from bhgof.testing.limit import LimitLaw
from bhgof.testing.pearson import POOLING_RULE
from bhgof.testing.pvalues import out_of_reach, p_text
from bhgof.testing.weights import MAP_REPLICATES

# From this n on, a misfit can be certain and still too small to matter.
_LARGE_N = 1_000

TUNING = (
    "The smallest p-value found by tuning a₁ and a₂ is not a p-value, because each try is another "
    "chance to reject a correct model; the combined p-value allows for trying the paper's seven."
)
CHOOSE_FIRST = (
    "If you must report one test, choose it beforehand: V at one weight, or the overall test. "
    "Each further try is another chance to reject a correct model."
)
RESULT_HELP = {
    "p-value": "How often a sample from the fitted model lies at least this far from its own fit. "
    "It is not the probability that the model is right.",
    "V": "The weighted squared gap between two probability generating functions: the "
    "data's and the fit's.",
    "Critical value": "The model is rejected when V exceeds this.",
    "Overall p-value": "One test of many departures at once: V, χ², the variances, the "
    "correlation, ties and outliers, on the same replicates. It does not move with a₁ and a₂.",
}
PEARSON_DF = (
    "The degrees of freedom are the classes, less one, less the fitted parameters. As the fit "
    "uses the unpooled data, the asymptotic p-value runs a little low: prefer the bootstrap one."
)
EXPLORATORY = (
    "The mark is the data's value. Each bar is what the fit implies, give or take the gap that 99% "
    "of the replicates show from their own fits. A frequency is that of the value that fits "
    "worst, with a bar that allows for that choice. The checks suggest why a model fails; the "
    "overall test is the one that allows for reading several."
)
RESIDUALS = (
    "Freeman–Tukey residuals: blue cells hold more observations than expected, orange cells "
    "fewer. If the model is right, about 19 in 20 lie between −2 and 2."
)
ROOTOGRAMS = (
    "Each bar is an observed frequency, hung from the fitted curve; a perfect fit ends at zero. In "
    "95% of the replicates it ends inside the grey band. An orange bar does not: that count is "
    "too common if it ends below the band, and too rare if above. With a large n, only the gap "
    "between each bar's end and zero is drawn."
)
COEFFICIENTS = (
    "Each ratio is the factor by which the mean changes when the term rises by 1, or against a "
    "factor's first level, with the other terms held fixed; the intercept's is the mean itself "
    "where all are 0. The interval and the p-value use the model's own standard error. The robust "
    "one does not assume the model's spread: where it is much larger, trust it instead."
)
TERMS = (
    "Each covariate is dropped from both means, with all others kept, and the model is fitted "
    "again. A small p-value says that the covariate matters for at least one count. Like the "
    "intervals, these tests assume that the model is right."
)
_CONDITIONAL = (
    "The fit and the tests were conditional on {}: each unit had its own two means, log-linear in "
    "any covariates and proportional to any exposure, and all shared the other parameters. The "
    "fitted generating function was the average of the units' own, and every bootstrap sample "
    "kept each unit's covariates."
)
INTERVALS = (
    "Percentile intervals from the refitted replicates. They assume that the model is right, and "
    "describe the counts before any top class or truncation."
)


def in_full(value: float) -> str:
    """Three digits without an exponent, so that two small values can be compared at a glance."""
    if value < 1e-8:
        return f"{value:.3g}"
    return np.format_float_positional(value, 3, fractional=False, trim="-")


def percent(level: float) -> str:
    return f"{100 * level:g}%"


class Verdict(NamedTuple):
    #: Whether V or the overall test rejects.
    rejected: bool
    headline: str
    meaning: str


def verdict(result: GofResult, level: float) -> Verdict:
    """What the result does and does not show."""
    fit, at = result.fit_result, f"at the {percent(level)} level"
    given = f", given {fit.conditions}," * bool(fit.conditions)
    law = f"bivariate {fit.family.label} model{given}"
    p, overall = (f"p = {p_text(value)}" for value in (result.pvalue, result.overall_pvalue))
    decision = Decision(result, level)
    by_v, by_overall = decision.by_v, decision.by_overall
    if decision.impossible:
        return Verdict(False, f"The {law} cannot be judged {at} ({p}).", decision.impossible)
    if not decision.rejected:
        caution = decision.dissent or f"That does not prove the model: {blind_spot(result)}"
        meaning = f"The overall test agrees. {caution}"
        return Verdict(False, f"The {law} is not rejected {at} ({p}).", meaning)

    words = [main_reason(result)]
    if result.fit_result.table.n >= _LARGE_N:
        words.append(f"In all, {Misfit.of(result).brief}.")
    if not by_v:
        headline = (
            f"V does not see the departure ({p}), but the overall test rejects the {law} {at}"
        )
        return Verdict(True, f"{headline} ({overall}).", " ".join(words))
    if not by_overall:
        words.append(f"The overall test does not reject it ({overall}), so the evidence is mixed.")
    return Verdict(True, f"The {law} is rejected {at} ({p}).", " ".join(words))


def monte_carlo(result: GofResult, level: float) -> str:
    """How much of the p-value is simulation noise, and whether that could matter."""
    low, high = result.pvalue_interval()
    span = f"between {p_text(low)} and {p_text(high)}" if low else f"below {p_text(high)}"
    effect = Decision(result, level).impossible or (
        "More replicates could change V's decision: raise B."
        if low <= level <= high
        else "More replicates are unlikely to change V's decision."
    )
    return (
        f"Monte Carlo uncertainty with B = {result.n_resamples:,}: the p-value lies {span} "
        f"(95% interval). {effect}"
    )


def settings_line(result: GofResult, level: float) -> str:
    given = f", given {result.fit_result.conditions}" * bool(result.fit_result.conditions)
    return (
        f"Model {result.fit_result.model}{given}; a₁ = {result.a1:g}, a₂ = {result.a2:g}; "
        f"B = {result.n_resamples:,}; level {percent(level)}; seed {result.seed}."
    )


def result_facts(result: GofResult, level: float) -> dict[str, str]:
    critical = result.critical_value(level)
    return {
        "p-value": p_text(result.pvalue),
        "V": f"{result.statistic:.3g}",
        "Critical value": "–" if math.isinf(critical) else f"{critical:.3g}",
        "Overall p-value": p_text(result.overall_pvalue),
    }


def estimate_list(fit: FitResult) -> str:
    values, parts = fit.params, []
    for key, symbol, *_ in fit.family.parameters:
        parts.append(f"{symbol[0].lower() + symbol[1:]} = {values[key]:z.3g}")
    return ", ".join(parts)


def estimate_notes(fit: FitResult) -> str:
    """What belongs under a table of estimates."""
    before = "The estimates describe the counts before they were recorded." * bool(
        fit.table.recording
    )
    note = fit.family.note(fit.distribution.theta)
    return " ".join(filter(None, [fit_quality(fit), before, note]))


def limit_note(limit: LimitLaw) -> str:
    first = ", ".join(f"{value:.3g}" for value in limit.eigenvalues[:3])
    return f"The limit law's p-value is {p_text(limit.pvalue)}. Its eigenvalues begin {first}."


def weight_summary(result: GofResult, pvalue_map: Floats, level: float) -> tuple[str, bool]:
    """What the map shows, and whether the model is rejected whichever weight is set."""
    low, high, at = pvalue_map.min(), pvalue_map.max(), f"at the {percent(level)} level"
    decision = Decision(result, level)
    if decision.impossible:
        outcome = f"{decision.impossible} On the map"
    elif out_of_reach(MAP_REPLICATES, level):
        outcome = f"The map has too few replicates to reject anything {at}"
    elif low > level:
        outcome = f"No weight on the map rejects the model {at}"
    elif high <= level:
        outcome = f"Every weight on the map rejects the model {at}"
    else:
        outcome = f"The decision {at} depends on the weight"
    span = (
        f"is {p_text(low)} throughout"
        if low == high
        else f"runs from {p_text(low)} to {p_text(high)}"
    )
    combined = p_text(result.combined_pvalue) + ", which rejects" * bool(
        result.combined_pvalue <= level < high
    )
    text = f"{outcome}: the p-value {span}. The combined p-value is {combined}."
    if decision.by_overall and level < high:
        text += f" The overall test rejects the model (p = {p_text(result.overall_pvalue)})."
    return text, min(high, result.combined_pvalue, result.overall_pvalue) <= level


def pooling(found: Diagnostics) -> str:
    """How Pearson's classes were made and, where it has any, what its degrees of freedom are."""
    return POOLING_RULE if found.pearson.df is None else f"{POOLING_RULE} {PEARSON_DF}"


def boundary_notes(fit: FitResult) -> list[str]:
    edges = fit.boundaries.items()
    return [f"The fit is on the boundary {edge_name(edge)}: {why}." for edge, why in edges]


def diagnosis(result: GofResult, found: Diagnostics, level: float) -> tuple[Verdict, list[str]]:
    """The tests set against each other, and what stands out."""
    tests = {"V": result.pvalue, "the overall test": result.overall_pvalue}
    decision = Decision(result, level)
    rejected = decision.rejected
    if found.pearson.pvalue <= level and not rejected:
        tests["Pearson's χ²"] = found.pearson.pvalue
    first, *others = (
        f"{name} {'rejects' if p <= level else 'does not reject'} (p = {p_text(p)})"
        for name, p in tests.items()
    )
    points = reasons(result, rejected)
    meaning = "What stands out, the main reason first:"
    if not points:
        meaning = main_reason(result) if rejected else "Every check is within its range."
    headline = "; ".join([first, *others]) + "."
    if decision.impossible:
        headline = f"{verdict(result, level).headline} {decision.impossible}"
    return Verdict(rejected, headline, f"{decision.dissent} {meaning}".strip()), points


def methods(result: GofResult, level: float) -> str:
    """A paragraph for a manuscript."""
    fit, table = result.fit_result, result.fit_result.table
    decision, at = Decision(result, level), f"at the {percent(level)} level"
    by_v, by_overall = decision.by_v, decision.by_overall
    if decision.impossible:
        outcome = (
            f"With so few samples no p-value can fall to {percent(level)}, so "
            f"the tests allow no decision {at}."
        )
    elif decision.dissent:
        outcome = (
            f"Neither V at this weight nor the overall test rejected the model {at}, but the "
            "combined p-value did."
        )
    elif by_v == by_overall:
        both = "Both V and" if by_v else "Neither V nor"
        outcome = f"{both} the overall test rejected the model {at}."
    elif by_v:
        outcome = f"V rejected the model {at}, and the overall test did not."
    else:
        outcome = f"The overall test rejected the model {at}; V did not see the departure."
    edges = " and ".join(map(edge_name, fit.boundaries))
    sentences = [
        f"We fitted the bivariate {fit.family.label} distribution to n = {table.n:,} pairs of "
        f"counts by maximum likelihood{fit.family.convention()} ({estimate_list(fit)}; "
        f"log-likelihood {fit.loglik:.2f}).",
        _CONDITIONAL.format(fit.conditions) * bool(fit.conditions),
        table.selection,
        table.recording.describe(table.names),
        "The likelihood, the statistics and the bootstrap used the law of the counts as so "
        "recorded." * bool(table.recording),
        f"The estimate lies on the boundary {edges}." * bool(edges),
        "Goodness of fit was assessed with the "
        "Cramér–von Mises statistic of González-Albornoz and Novoa-Muñoz (2019, arXiv:1911.12400), "
        "which compares the empirical and the fitted probability generating function under the "
        f"weight t₁^a₁ t₂^a₂, with a₁ = {result.a1:g} and a₂ = {result.a2:g}. Its null "
        f"distribution was estimated from B = {result.n_resamples:,} parametric bootstrap samples, "
        "each refitted, and the p-value computed as (1 + #{V* ≥ V})/(B + 1). We obtained "
        f"V = {result.statistic:.4g} and p = {p_text(result.pvalue)}.",
        "The combined p-value, which allows for trying all seven weights of that paper, was "
        f"{p_text(result.combined_pvalue)}.",
        "An overall test, which combines V with other statistics of misfit and is calibrated on "
        f"the same samples, gave p = {p_text(result.overall_pvalue)}.",
        outcome,
        main_reason(result) if result.rejects(level) else "",
        "The model's own standard errors may therefore be too small."
        * bool(fit.caution and result.rejects(level)),
        f"The computations used bhgof {__version__} and NumPy {np.__version__}, with seed "
        f"{result.seed}.",
    ]
    return " ".join(filter(None, sentences))


def table_facts(table: CountTable) -> dict[str, str]:
    """n, the means, variance/mean and the correlation. A dash marks what is undefined."""
    found = {key: float(value[0]) for key, value in residuals.observed(Batch.of(table)).items()}

    def shown(*values: float) -> str:
        return ", ".join(
            "–" if math.isnan(value) else f"{value:z#.3g}".rstrip(".") for value in values
        )

    of = ", as recorded" * table.recording.capped
    return {
        "n": f"{table.n:,}",
        f"Means{of}": shown(*table.mean()),
        f"Variance/mean{of}": shown(found["dispersion-x"], found["dispersion-y"]),
        f"Correlation{of}": f"{found['correlation']:z.3f}".replace("nan", "–"),
    }


def axes(table: CountTable) -> str:
    """What X and Y are."""
    x, y = table.names
    if (x.upper(), y.upper()) == ("Y", "X"):
        return "The two counts are swapped, and each keeps the name that it has in the data."
    return f"X is {x} and Y is {y}." if (x.upper(), y.upper()) != ("X", "Y") else ""


def fit_quality(fit: FitResult) -> str:
    return f"Log-likelihood {fit.loglik:,.2f}; AIC {fit.aic:,.1f}, with {fit.n_params} parameters."
