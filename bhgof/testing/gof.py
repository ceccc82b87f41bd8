"""The goodness-of-fit test."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from bhgof.base import checks, randomness
from bhgof.base.arrays import Floats
from bhgof.regression.result import Data, RegressionFit, fit
from bhgof.testing import pvalues
from bhgof.testing.bootstrap import MOST_CHECKED, ConditionalReplicates, Replicates
from bhgof.testing.intervals import Interval, Quantity, cautions, interval_of
from bhgof.testing.overall import Overall
from bhgof.testing.progress import Progress, no_progress, stage
from bhgof.testing.unseen import Unseen

DEFAULT_SEED = 1
DEFAULT_RESAMPLES = 999
MAX_RESAMPLES = 99_999
LARGE_MEAN = 10
_STEEP_WEIGHT = 10_000


def resamples(value: object) -> int:
    return checks.whole_number(value, "B, the number of replicates,", 1, MAX_RESAMPLES)


class GofResult:
    """The outcome of `gof_test`.

    Attributes
    ----------
    statistic, pvalue
        V, and (1 + #{V* ≥ V}) / (B + 1).
    null_distribution
        V* of every replicate, in the order drawn.
    fit_result
        The fit to the data.
    a1, a2, n_resamples, seed
        The settings. Passing ``rng=seed`` repeats the run.
    """

    def __init__(self, replicates: Replicates, a1: float, a2: float) -> None:
        self.replicates = replicates
        self.a1, self.a2 = checks.exponent(a1, "a1"), checks.exponent(a2, "a2")
        self.fit_result = replicates.fit
        #: Warnings from whoever ran the test, which hold at this weight only.
        self.remarks: tuple[str, ...] = ()
        self.n_resamples, self.seed = replicates.size, replicates.seed
        #: V of the data, then of each replicate.
        self.values = replicates.statistics([(self.a1, self.a2)])[0]
        self.values.flags.writeable = False
        self.statistic = float(self.values[0])
        self.null_distribution: Floats = self.values[1:]
        self.pvalue = float(pvalues.pvalue(self.values))

    def reweight(self, a1: float | None = None, a2: float | None = None) -> GofResult:
        """The same replicates under another weight, with no refit. An exponent left out stays."""
        a1, a2 = self.a1 if a1 is None else a1, self.a2 if a2 is None else a2
        return GofResult(self.replicates, a1, a2)

    def critical_value(self, level: float = 0.05) -> float:
        """The value that V must exceed for the test to reject."""
        return pvalues.critical_value(self.values, checks.level(level))

    def pvalue_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Where the p-value would settle with endless replicates."""
        return pvalues.pvalue_interval(self.values, checks.level(confidence))

    @property
    def combined_pvalue(self) -> float:
        """One valid p-value for all seven of the paper's weights; a1 and a2 do not enter it."""
        return self.replicates.combined_pvalue

    @property
    def overall_pvalue(self) -> float:
        """One valid p-value for many kinds of departure; a1 and a2 do not enter it."""
        return self.overall().pvalue

    def rejects(self, level: float = 0.05) -> bool:
        """Whether V or the overall test rejects the model."""
        return min(self.pvalue, self.overall_pvalue) <= checks.level(level)

    def overall(self, progress: Progress = no_progress) -> Overall:
        """The overall test with its parts. It is computed when first asked for, and then kept."""
        return self.replicates.overall(progress)

    def interval(
        self,
        quantity: Quantity,
        confidence: float = 0.95,
        *,
        at: Any = None,
        complete: bool = False,
    ) -> Interval:
        """A figure of the fitted law, with its percentile interval over the refits.

        `quantity` takes a law and gives a number or an array, as ``lambda law:
        law.given(x=1).mean()`` does. It gets the law of what the table shows or, with `complete`,
        the law before any recording. With covariates that is the law averaged over the units, or
        that of the one unit whose values `at` gives by column. Up to 9,999 refits are used.
        """
        fit = self.fit_result
        hypothesis, own = fit.hypothesis.at(fit.distribution.theta, at)
        others = fit.hypothesis.at(self.replicates.theta[:, :MOST_CHECKED], at)[1]
        law = hypothesis.family.law if complete else hypothesis.law
        refits = (law(theta[:, None]) for theta in others.T)
        return interval_of(quantity, law(own), refits, confidence, cautions(fit, complete))

    @property
    def unseen(self) -> Unseen | None:
        """For a truncated table, how many units the fit says went unseen."""
        return self.replicates.unseen

    @property
    def warnings(self) -> tuple[str, ...]:
        found = self.replicates.warnings + self.remarks
        if (mean := self.fit_result.table.mean().max()) > LARGE_MEAN:
            found += (
                f"With a mean of {mean:.3g}, the pgf is almost zero outside a corner of the unit "
                "square. V then gives most say to the smallest observations and can miss other "
                "departures, so read the overall test beside it.",
            )
        if self.fit_result.caution and self.rejects():
            found += (self.fit_result.caution,)
        if min(self.a1, self.a2) > _STEEP_WEIGHT:
            found += (f"With both exponents above {_STEEP_WEIGHT:,}, V is largely rounding error.",)
        return found

    def describe(self, level: float = 0.05) -> str:
        low, high = self.pvalue_interval()
        lines = [
            repr(self.fit_result),
            f"Goodness of fit at a1 = {self.a1:g}, a2 = {self.a2:g}, "
            f"B = {self.n_resamples:,}, seed {self.seed}",
            f"  V = {self.statistic:.6g}, "
            f"{100 * level:g}% critical value = {self.critical_value(level):.6g}",
            f"  p-value = {self.pvalue:.4g} (95% Monte Carlo interval {low:.3g} to {high:.3g})",
            *([f"  {self.unseen}"] if self.unseen else []),
        ]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.describe()


def gof_test(
    table: Data,
    model: str = "hermite",
    *,
    a1: float = 1,
    a2: float = 1,
    n_resamples: int = DEFAULT_RESAMPLES,
    rng: randomness.Seed = None,
    progress: Progress = no_progress,
) -> GofResult:
    """Test whether paired counts follow a model, by the pgf statistic and a parametric bootstrap.

    Parameters
    ----------
    table
        The data, in any form that `fit` takes. With covariates or an exposure, the test is
        conditional on them: each replicate keeps every unit's own.
    model
        The null model; see `fit`.
    a1, a2
        The exponents of the weight t1^a1 · t2^a2: any real numbers above -1.
    n_resamples
        B, at most 99,999. Every replicate is refitted, and none is dropped.
    rng
        A seed or a NumPy generator. One seed gives one answer, and a larger B keeps the earlier
        replicates. Without it a fresh seed is drawn, and recorded in the result.
    progress
        Called with (replicates done, B) between blocks.

    Examples
    --------
    >>> from bhgof import example
    >>> result = gof_test(example("accidents"), a1=1, a2=0, rng=1)
    >>> round(result.statistic, 5), round(result.pvalue, 1)
    (0.00436, 0.4)
    """
    a1, a2 = checks.exponent(a1, "a1"), checks.exponent(a2, "a2")
    size = resamples(n_resamples)
    seed = randomness.seed_from(rng)
    found = fit(table, model, progress=lambda *_: progress(0, size))
    kind = ConditionalReplicates if isinstance(found, RegressionFit) else Replicates
    return GofResult(kind(found, size, seed, progress), a1, a2)


def with_overall(test: Callable[..., GofResult], progress: Progress) -> GofResult:
    """Run ``test(progress=...)`` and then its overall test, as one piece of work."""
    result = test(progress=stage(progress, 0, 4, 3))
    result.overall(stage(progress, 3, 4))
    return result
