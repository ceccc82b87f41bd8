"""Results in words, shared by the dashboard, the report and the command line. Plain text only."""

import math
from typing import NamedTuple

from bhgof._version import __version__
from bhgof.arrays import Floats
from bhgof.diagnosis.diagnostics import Diagnostics
from bhgof.fitting.models import MODELS
from bhgof.fitting.result import FitResult
from bhgof.fitting.table_batch import Batch
from bhgof.table import CountTable
from bhgof.testing.gof import GofResult
from bhgof.testing.limit import LimitLaw
from bhgof.testing.residuals import features

SYMBOLS = {"mu": "μ", "sigma2": "σ²", "lambda1": "λ₁", "lambda2": "λ₂", "lambda3": "λ₃"}

MU_CONVENTION = (
    "μ is fixed at 1. The data determine only four of the five parameters: multiplying every λ by "
    "c, while dividing μ by c and σ² by c², gives the same distribution."
)
TUNING = (
    "The smallest p-value found by tuning a₁ and a₂ is not a p-value, because each try is another "
    "chance to reject a correct model; the combined p-value allows for trying the paper's seven."
)
RESULT_HELP = {
    "p-value": "How often a sample from the fitted model lies at least this far from its own fit. "
    "It is not the probability that the model is right.",
    "V": "The weighted squared gap between two probability generating functions: the "
    "data's and the fit's.",
    "Critical value": "The model is rejected when V exceeds this.",
    "Combined p-value": "The smallest p-value of the paper's seven weights, calibrated on the same "
    "replicates. It does not move with a₁ and a₂.",
}
PEARSON_DF = (
    "The degrees of freedom are the classes, less one, less the fitted parameters. As the fit "
    "uses the unpooled data, the asymptotic p-value runs a little low: prefer the bootstrap one."
)
EXPLORATORY = (
    "Each bar holds 99% of the replicates, and the mark is the data's value. The checks are "
    "exploratory: they suggest why a model fails, and are not tests in their own right."
)
RESIDUALS = (
    "Freeman–Tukey residuals: blue cells hold more observations than expected, orange cells "
    "fewer. If the model is right, about 19 in 20 lie between −2 and 2."
)
ROOTOGRAMS = (
    "Each bar is an observed frequency, hung from the fitted curve; a perfect fit ends at zero. In "
    "95% of the replicates it ends inside the grey band. A red bar does not: that count is too "
    "common if it ends below the band, and too rare if above."
)
INTERVALS = (
    "Percentile intervals from the refitted replicates. They assume that the model is right."
)


def p_text(p: float) -> str:
    """Three decimals, or more for a p-value that they would show as 0."""
    return f"{p:.3f}" if p >= 0.001 else f"{p:.5f}" if p >= 1e-5 else "< 0.00001"


def percent(level: float) -> str:
    return f"{100 * level:g}%"


class Verdict(NamedTuple):
    rejected: bool
    headline: str
    meaning: str


def verdict(result: GofResult, level: float) -> Verdict:
    """What the result does and does not show."""
    law = f"bivariate {MODELS[result.fit_result.model].label} model"
    at = f"at the {percent(level)} level (p = {p_text(result.pvalue)})"
    rejected, combined = result.pvalue <= level, result.combined_pvalue
    aside = ""
    if rejected != (combined <= level):
        aside = f" The answer depends on the weight: the combined p-value is {p_text(combined)}."
    if rejected:
        return Verdict(
            True,
            f"The {law} is rejected {at}.",
            "Samples from the model seldom lie this far from their fit. That shows a misfit, but "
            "not where it lies or whether it is large enough to matter." + aside,
        )
    meaning = (
        "The gap between data and fit is within what chance gives. That does not prove the model: "
        "others may fit as well, and a small departure can go unseen."
    )
    if math.isinf(result.critical_value(level)):
        meaning = f"With B = {result.n_resamples:,}, no p-value can reach this level. Raise B."
    return Verdict(False, f"The {law} is not rejected {at}.", meaning + aside)


def monte_carlo(result: GofResult, level: float) -> str:
    """How much of the p-value is simulation noise, and whether that could matter."""
    low, high = result.pvalue_interval()
    span = f"between {p_text(low)} and {p_text(high)}" if low else f"below {p_text(high)}"
    effect = (
        "More replicates could change the decision: raise B."
        if low <= level <= high
        else "More replicates are unlikely to change the decision."
    )
    return (
        f"Monte Carlo uncertainty with B = {result.n_resamples:,}: the p-value lies {span} "
        f"(95% interval). {effect}"
    )


def result_facts(result: GofResult, level: float) -> dict[str, str]:
    critical = result.critical_value(level)
    return {
        "p-value": p_text(result.pvalue),
        "V": f"{result.statistic:.3g}",
        "Critical value": "–" if math.isinf(critical) else f"{critical:.3g}",
        "Combined p-value": p_text(result.combined_pvalue),
    }


def estimate_list(fit: FitResult) -> str:
    return ", ".join(f"{SYMBOLS[k]} = {v:.3g}" for k, v in fit.params.items() if k != "mu")


def limit_note(limit: LimitLaw) -> str:
    first = ", ".join(f"{value:.3g}" for value in limit.eigenvalues[:3])
    return f"The limit law's p-value is {p_text(limit.pvalue)}. Its eigenvalues begin {first}."


def weight_summary(result: GofResult, pvalue_map: Floats, level: float) -> str:
    low, high, at = pvalue_map.min(), pvalue_map.max(), f"at the {percent(level)} level"
    if low > level:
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
    return (
        f"{outcome}: the p-value {span}. The combined p-value is {p_text(result.combined_pvalue)}."
    )


def boundary_notes(fit: FitResult) -> list[str]:
    return [f"The fit is on the boundary {edge}: {why}." for edge, why in fit.boundaries.items()]


def diagnosis(result: GofResult, found: Diagnostics, level: float) -> str:
    """One statement that sets the test, the checks and Pearson's χ² against each other."""
    by_v, by_pearson = result.pvalue <= level, found.pearson.pvalue <= level
    test = f"The test {'rejects' if by_v else 'does not reject'} (p = {p_text(result.pvalue)})"
    if by_v != by_pearson:
        test += f", though Pearson's χ² does{' not' * by_v} (p = {p_text(found.pearson.pvalue)})"
    count = len(found.findings)
    if count:
        return f"{test}. {'One check stands' if count == 1 else f'{count} checks stand'} out:"
    if by_v or by_pearson:
        return f"{test}. No single check explains it. {found.largest_gap}"
    return f"{test}, and every check lies within its bootstrap range."


def methods(result: GofResult, level: float) -> str:
    """A paragraph for a manuscript."""
    fit = result.fit_result
    edges = " and ".join(fit.boundaries)
    edges = edges and f" The estimate lies on the boundary {edges}."
    return (
        f"We fitted the bivariate {MODELS[fit.model].label} distribution to n = {fit.table.n:,} "
        f"pairs of counts by maximum likelihood, fixing μ = 1 for identifiability "
        f"({estimate_list(fit)}; log-likelihood {fit.loglik:.2f}).{edges} "
        "Goodness of fit was assessed with the "
        "Cramér–von Mises statistic of González-Albornoz and Novoa-Muñoz (2019, arXiv:1911.12400), "
        "which compares the empirical and the fitted probability generating function under the "
        f"weight t₁^a₁ t₂^a₂, with a₁ = {result.a1:g} and a₂ = {result.a2:g}. Its null "
        f"distribution was estimated from B = {result.n_resamples:,} parametric bootstrap samples, "
        "each refitted, and the p-value computed as (1 + #{V* ≥ V})/(B + 1). We obtained "
        f"V = {result.statistic:.4g} and p = {p_text(result.pvalue)}, so the model was "
        f"{'' if result.pvalue <= level else 'not '}rejected at the {percent(level)} level. The "
        f"computations used bhgof {__version__} with seed {result.seed}."
    )


def table_facts(table: CountTable) -> dict[str, str]:
    """n, the means, variance/mean and the correlation. A dash marks what is undefined."""
    found = {key: float(value[0]) for key, value in features(Batch.of(table)).items()}

    def shown(*values: float) -> str:
        return ", ".join(
            "–" if math.isnan(value) else f"{value:z#.3g}".rstrip(".") for value in values
        )

    return {
        "n": f"{table.n:,}",
        "Means": shown(*table.mean()),
        "Variance/mean": shown(found["dispersion-x"], found["dispersion-y"]),
        "Correlation": f"{found['correlation']:z.3f}".replace("nan", "–"),
    }


def axes(table: CountTable) -> str:
    x, y = table.names
    return f"X is {x} and Y is {y}." if (x.upper(), y.upper()) != ("X", "Y") else ""


def fit_quality(fit: FitResult) -> str:
    return f"Log-likelihood {fit.loglik:,.2f}; AIC {fit.aic:,.1f}, with {fit.n_params} parameters."
