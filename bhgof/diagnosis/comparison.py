"""Several models side by side on one table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from bhgof.base import randomness
from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.base.lazy import lazy
from bhgof.diagnosis.advantage import advantage
from bhgof.diagnosis.reasons import Misfit, main_reason
from bhgof.fitting.families import MODELS, model_named
from bhgof.regression.result import Data
from bhgof.testing import pvalues
from bhgof.testing.expected import margin_pmfs
from bhgof.testing.gof import DEFAULT_RESAMPLES, GofResult, gof_test, resamples, with_overall
from bhgof.testing.progress import Progress, counted, no_progress, stage

#: The model that the others are set against, and its edge without extra dispersion.
BASE, PLAIN = "hermite", "poisson"
RIVALS = (BASE, PLAIN, "negative-binomial", "neyman-a")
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
        return self._ranking.copy()

    @lazy
    def _ranking(self) -> pd.DataFrame:
        rows = {}
        for model, result in self.results.items():
            fit = result.fit_result
            tests = result.pvalue, result.overall_pvalue
            rows[model] = fit.n_params, fit.loglik, fit.aic, fit.bic, *tests
        columns = ["n_params", "loglik", "aic", "bic", "pvalue", "overall_pvalue"]
        frame = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
        frame.insert(3, "delta_aic", frame.aic - frame.aic.min())
        # Two models that reach the same law keep their order, whatever rounding says.
        return frame.sort_values("aic", kind="stable", key=lambda aic: (aic - aic.min()).round(5))

    def rejected(self, level: float = 0.05) -> pd.Series:
        """For each model, lowest AIC first, whether V or the overall test rejects it."""
        return pd.Series({m: self.results[m].rejects(level) for m in self._ranking.index})

    def out_of_reach(self, level: float) -> str:
        """Why B lets no model be rejected at this level; empty if it does."""
        sizes = (result.n_resamples for result in self.results.values())
        return pvalues.out_of_reach(max(sizes), level)

    @property
    def saturated(self) -> list[str]:
        """The models that reproduce the table exactly, so that no test can judge them."""
        return [m for m in self._ranking.index if self.results[m].fit_result.is_saturated]

    def best(self, level: float = 0.05) -> str:
        """The model of lowest AIC among those not rejected, or failing that among all.

        A model that merely reproduces the table counts only if every model does.
        """
        rejected = self.rejected(level)
        judged = rejected.drop(self.saturated)
        return str((judged if len(judged) else rejected).idxmin())

    def expected_margins(self, models: Iterable[str] = ()) -> dict[str, list[Floats]]:
        """The expected frequencies of X and of Y under these models, or under each."""
        out = {}
        for model in models or self.results:
            fit = self.results[model].fit_result
            law, n = fit.distribution, fit.table.n
            sizes = enumerate(law.reach(1e-14))
            out[model] = [n * margin_pmfs(law, law.theta, a, size)[0] for a, size in sizes]
        return out

    def conclusion(self, level: float = 0.05) -> str:
        """Which model the data favour, if any fits and if the data can tell."""
        if not (copies := self.saturated):
            return self._favoured(level)
        s = "s" * (len(copies) == 1)
        words = (
            f"{_named(copies, 'The')} merely reproduce{s} this table, which is no sign of a good "
            "fit: the table has too few cells to test so many parameters."
        )
        if others := {m: result for m, result in self.results.items() if m not in copies}:
            rest = replace(self, results=others, skipped=self.skipped | dict.fromkeys(copies, ""))
            words += f" That leaves the others. {rest._favoured(level)}"
        return words

    def _favoured(self, level: float) -> str:
        frame, out, at = self._ranking, self.rejected(level), f"at the {100 * level:g}% level"
        if why := self.out_of_reach(level):
            lowest = _named([frame.index[0]], "The")
            return f"No model can be judged. {why} {lowest} has the lowest AIC."
        best, standing, rejected = frame.index[0], frame.index[~out], frame.index[out]
        if standing.empty:
            wider = ' Wider families may fit: ask for the models "all" (--models all).'
            return (
                f"None of these models fits: each is rejected {at}. {_named([best], 'The')} has "
                f"the lowest AIC, which only makes it the least poor. Under it, "
                f"{Misfit.of(self.results[best]).brief}. {main_reason(self.results[best])}"
            ) + wider * bool(self.untried)
        others = f"The tests reject {_named(rejected) if len(rejected) else 'no model'} {at}."
        if len(rejected) > 3:
            others = f"The tests reject {len(rejected)} of the {len(frame)} models {at}."
        # A restricted model that reaches the very same fit is not a further candidate.
        twins = frame.loc[standing, ["n_params", "delta_aic"]].round(4).duplicated()
        fitted = {m: MODELS[m].formulas for m in standing}
        twins &= pd.Series(fitted).duplicated()
        close = standing[(frame.aic[standing] - frame.aic[standing[0]] <= _CLOSE_AIC) & ~twins]
        if len(close) > 1:
            lead = f"The data cannot tell {_named(close)} apart: their AICs are within 2."
            if frame.n_params[close].nunique() > 1:
                lead += f" {_named([frame.n_params[close].idxmin()], 'The')} is the simplest."
        elif standing[0] == best:
            lead = f"{_named([best], 'The')} does best: it has the lowest AIC and is not rejected."
        else:
            lead = f"Of those not rejected, {_named(close)} has the lowest AIC."
        if (gap := frame.delta_aic[standing[0]]) > _CLOSE_AIC:
            others += f" Yet {_named([best])} has the lowest AIC of all, so trust none of them far."
        elif best in rejected:
            others += f" Though rejected, {_named([best])} has the lowest AIC of all, by {gap:.1f}."
        return f"{lead} {others}"

    def difference(self, level: float = 0.05) -> str:
        """What the best model has that the Hermite lacks; nothing where it gains too little."""
        if BASE not in self.results:
            return ""
        best, base = (self.results[model].fit_result for model in (self.best(level), BASE))
        return advantage(best, base) if base.aic - best.aic > _CLOSE_AIC else ""

    def lr_conclusion(self, level: float = 0.05) -> str:
        if np.isnan(self.lr_pvalue):
            return "Hermite was not tested against Poisson."
        verb = "is" if self.lr_pvalue <= level else "is no clear"
        why = self.out_of_reach(level)
        ending = f". {why}" if why else f", so there {verb} evidence of extra dispersion."
        return (
            f"Hermite against Poisson: the likelihood-ratio statistic is {self.lr_statistic:,.2f} "
            f"(bootstrap p = {self.lr_pvalue:.3g}){ending}"
        )

    @property
    def untried(self) -> list[str]:
        """The models that are neither among the results nor skipped."""
        return [model for model in MODELS if model not in self.results | self.skipped]

    @property
    def omissions(self) -> list[str]:
        return [f"{_named([m], 'The')} was not tested. {why}" for m, why in self.skipped.items()]

    def describe(self, level: float = 0.05) -> str:
        p = "{:.3g}".format
        table = self.summary.to_string(
            float_format="{:.3f}".format, formatters={"pvalue": p, "overall_pvalue": p}
        )
        words = self.conclusion(level), self.difference(level), self.lr_conclusion(level)
        return "\n".join([table, *filter(None, words), *self.omissions])

    def __repr__(self) -> str:
        return self.describe()


def compare_models(
    table: Data,
    models: str | Sequence[str] = RIVALS,
    *,
    a1: float = 1,
    a2: float = 1,
    n_resamples: int = DEFAULT_RESAMPLES,
    rng: randomness.Seed = None,
    progress: Progress = no_progress,
) -> Comparison:
    """Fit and test each model, and test Hermite against Poisson by their likelihood ratio.

    `models` are names, or ``"all"``; ``hermite`` and ``poisson`` are always among them. The
    options are those of `gof_test`, and each model gets the p-values that `gof_test` gives it
    with the same seed. With covariates, all models get the same ones on the same rows, and a model
    that takes none is skipped with the reason.

    Examples
    --------
    >>> from bhgof import example
    >>> compare_models(example("hospital"), n_resamples=99, rng=1).summary.index[0]
    'negative-binomial'
    """
    names = _names(models)
    progress = counted(progress, (len(names) + 1) * resamples(n_resamples))
    first = gof_test(
        table,
        BASE,
        a1=a1,
        a2=a2,
        n_resamples=n_resamples,
        rng=rng,
        progress=stage(progress, 0, len(names) + 2),
    )
    return compare_with(first, names, stage(progress, 1, len(names) + 2, len(names) + 1))


def compare_with(
    result: GofResult, models: str | Sequence[str] = RIVALS, progress: Progress = no_progress
) -> Comparison:
    """Compare a result's model with other models, using its data and settings."""
    names = _names([*_names(models), result.fit_result.model])
    results, skipped = {}, {}
    for index, name in enumerate(names):
        try:
            results[name] = _rival(result, name, stage(progress, index, len(names) + 1))
        except InputError as error:
            if name in (BASE, PLAIN):
                raise
            skipped[name] = str(error)
    last = stage(progress, len(names), len(names) + 1)
    return Comparison(results, *likelihood_ratio(results[BASE], results[PLAIN], last), skipped)


def _rival(result: GofResult, model: str, progress: Progress) -> GofResult:
    """Both tests of a model at a result's settings. For its own model, that is the result."""
    if model == result.fit_result.model:
        result.overall(progress)
        return result
    options: dict[str, Any] = {"a1": result.a1, "a2": result.a2, "n_resamples": result.n_resamples}
    test = partial(gof_test, result.fit_result.data, model, rng=result.seed, **options)
    return with_overall(test, progress)


def likelihood_ratio(
    base: GofResult, plain: GofResult, progress: Progress = no_progress
) -> tuple[float, float]:
    """The likelihood-ratio statistic of Hermite against Poisson, and its bootstrap p-value.

    Poisson lies on a boundary of the Hermite model, so the statistic does not follow χ². The
    p-value comes from the replicates of the Poisson fit.
    """
    poisson, fit = plain.replicates, base.fit_result
    gains = poisson.logliks_under(fit, progress) - poisson.loglik
    ratio = 2 * np.append(fit.loglik - poisson.fit.loglik, gains)
    ratio[ratio < poisson.precision + 1e-13 * abs(poisson.fit.loglik)] = 0
    return float(ratio[0]), float(pvalues.pvalue(ratio))


def _names(models: str | Sequence[str]) -> list[str]:
    given = [models] if isinstance(models, str) else list(models)
    chosen = MODELS if "all" in given else [model_named(model).name for model in given]
    return list(dict.fromkeys([BASE, PLAIN, *chosen]))


def _named(models: Iterable[str], article: str = "the") -> str:
    *first, last = (MODELS[model].label for model in models)
    return f"{article} {', '.join(first)} and {last} models" if first else f"{article} {last} model"
