"""Several models side by side on one table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bhgof import checks
from bhgof.arrays import Floats
from bhgof.errors import InputError
from bhgof.fitting.families.mixed.estimator import Estimator
from bhgof.fitting.models import MODELS, model_named
from bhgof.table import TableLike
from bhgof.testing import pvalues
from bhgof.testing.bootstrap import Progress, no_progress
from bhgof.testing.expected import margin_pmf
from bhgof.testing.gof import DEFAULT_RESAMPLES, GofResult, gof_test

RIVALS = ("hermite", "poisson", "negative-binomial", "neyman-a")
# A model with one needless parameter is exactly this far behind, so the bound is inclusive.
_CLOSE_AIC = 2 + 1e-6


@dataclass(frozen=True, eq=False)
class Comparison:
    """The outcome of `compare_models`."""

    #: Each model's goodness-of-fit test.
    results: dict[str, GofResult]
    #: Twice the log-likelihood that Hermite gains on Poisson, and its bootstrap p-value.
    lr_statistic: float
    lr_pvalue: float
    #: Models that could not be tested, each with the reason.
    skipped: dict[str, str]

    def reweight(self, a1: float | None = None, a2: float | None = None) -> Comparison:
        """The same comparison under another weight, with no refit."""
        return replace(self, results={m: r.reweight(a1, a2) for m, r in self.results.items()})

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each model, lowest AIC first."""
        rows = {}
        for model, result in self.results.items():
            fit = result.fit_result
            rows[model] = fit.n_params, fit.loglik, fit.aic, fit.bic, result.pvalue
        columns = ["n_params", "loglik", "aic", "bic", "pvalue"]
        frame = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
        frame.insert(3, "delta_aic", frame.aic - frame.aic.min())
        return frame.sort_values("aic", kind="stable")

    def expected_margins(self) -> dict[str, list[Floats]]:
        """Each model's expected frequencies of X and of Y."""
        fits = {model: result.fit_result for model, result in self.results.items()}
        return {
            model: [fit.table.n * margin_pmf(fit.distribution, axis) for axis in (0, 1)]
            for model, fit in fits.items()
        }

    def conclusion(self, level: float = 0.05) -> str:
        """Which model the data favour, if any fits and if the data can tell."""
        frame, at = self.summary, f"at the {100 * checks.level(level):g}% level"
        best, standing = frame.index[0], frame.index[frame.pvalue > level]
        if standing.empty:
            return (
                f"None of these models fits: each is rejected {at}. {_named([best], 'The')} has "
                "the lowest AIC, which only makes it the least poor."
            )
        rejected = frame.index[frame.pvalue <= level]
        others = f"The test rejects {_named(rejected) if len(rejected) else 'no model'} {at}."
        close = standing[frame.aic[standing] - frame.aic[standing[0]] <= _CLOSE_AIC]
        if len(close) > 1:
            lead = f"The data cannot tell {_named(close)} apart: their AICs are within 2."
            if frame.n_params[close].nunique() > 1:
                lead += f" {_named([frame.n_params[close].idxmin()], 'The')} is the simplest."
        elif standing[0] == best:
            lead = f"{_named([best], 'The')} does best: it has the lowest AIC and is not rejected."
        else:
            lead = f"Of those not rejected, {_named(close)} has the lowest AIC."
        if best in rejected:
            others += f" Yet {_named([best])} has the lowest AIC of all, so trust none of them far."
        return f"{lead} {others}"

    def lr_conclusion(self, level: float = 0.05) -> str:
        verb = "is" if self.lr_pvalue <= level else "is no clear"
        return (
            f"Hermite against Poisson: the likelihood-ratio statistic is {self.lr_statistic:,.2f} "
            f"(bootstrap p = {self.lr_pvalue:.3g}), so there {verb} evidence of extra dispersion."
        )

    @property
    def omissions(self) -> list[str]:
        return [f"{_named([m], 'The')} was not tested. {why}" for m, why in self.skipped.items()]

    def describe(self, level: float = 0.05) -> str:
        table = self.summary.to_string(
            float_format="{:.3f}".format, formatters={"pvalue": "{:.3g}".format}
        )
        return "\n".join(
            [table, self.conclusion(level), self.lr_conclusion(level), *self.omissions]
        )

    def __repr__(self) -> str:
        return self.describe()


def compare_models(
    table: TableLike,
    models: Sequence[str] = RIVALS,
    *,
    a1: float = 1,
    a2: float = 1,
    n_resamples: int = DEFAULT_RESAMPLES,
    rng: checks.Seed = None,
    progress: Progress = no_progress,
) -> Comparison:
    """Fit and test each model, and test Hermite against Poisson by their likelihood ratio.

    ``hermite`` and ``poisson`` are always among the models. The options are those of `gof_test`,
    and each model gets the p-value that `gof_test` gives it with the same seed.

    Examples
    --------
    >>> from bhgof import example
    >>> compare_models(example("hospital"), n_resamples=99, rng=1).summary.index[0]
    'negative-binomial'
    """
    given = [models] if isinstance(models, str) else models
    names = list(dict.fromkeys(["hermite", "poisson", *(model_named(m).name for m in given)]))
    seed, results, skipped = checks.seed_from(rng), {}, {}

    def stage(index: int) -> Progress:
        return lambda done, total: progress(index * total + done, (len(names) + 1) * total)

    for index, name in enumerate(names):
        try:
            results[name] = gof_test(
                table, name, a1=a1, a2=a2, n_resamples=n_resamples, rng=seed, progress=stage(index)
            )
        except InputError as error:
            if index < 2:
                raise
            skipped[name] = str(error)

    # σ² = 0 is an edge of the Hermite family, so the ratio is not χ²: Poisson's replicates give it.
    poisson, estimator = results["poisson"]._replicates, Estimator(MODELS["hermite"])
    gains = [np.array([results["hermite"].fit_result.loglik - poisson.fit.loglik])]
    for rows, batch in poisson.blocks(progress=stage(len(names))):
        gains.append(estimator(batch).loglik - poisson.loglik[rows])
    ratio = 2 * np.concatenate(gains)
    ratio[ratio < 1e-6 + 1e-13 * abs(poisson.fit.loglik)] = 0
    return Comparison(results, float(ratio[0]), float(pvalues.pvalue(ratio)), skipped)


def compare_with(result: GofResult, progress: Progress = no_progress) -> Comparison:
    """The usual rivals and the result's own model, at the result's settings."""
    return compare_models(
        result.fit_result.table,
        (*RIVALS, result.fit_result.model),
        a1=result.a1,
        a2=result.a2,
        n_resamples=result.n_resamples,
        rng=result.seed,
        progress=progress,
    )


def _named(models: Iterable[str], article: str = "the") -> str:
    *first, last = (MODELS[model].label for model in models)
    return f"{article} {', '.join(first)} and {last} models" if first else f"{article} {last} model"
