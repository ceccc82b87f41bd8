"""Where a model fails and by how much, judged on the test's own refitted replicates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from bhgof.base.arrays import Bools, Floats
from bhgof.diagnosis.covariates import omitted_in_words
from bhgof.diagnosis.features import Check, checks_of
from bhgof.diagnosis.frequencies import Cells, Margin, margins
from bhgof.diagnosis.parameters import parameter_intervals
from bhgof.diagnosis.reasons import Misfit, largest_gap, reasons
from bhgof.fitting.result import FitResult
from bhgof.fitting.table_batch import Batch
from bhgof.regression.omitted import omitted
from bhgof.testing.bootstrap import MOST_CHECKED
from bhgof.testing.expected import Frequencies
from bhgof.testing.gof import GofResult
from bhgof.testing.intervals import NEAR_BOUNDARY
from bhgof.testing.pearson import PearsonTest, Pooling, pearson_test
from bhgof.testing.progress import Progress, counted, no_progress, stage

_LEVEL = 0.05
# Where a law is an average of many wide ones, the bands rest on fewer replicates than the checks.
_BAND_CELLS, _LEAST_BANDED = 100_000_000, 199


@dataclass(frozen=True, eq=False)
class Rootogram:
    """A margin, and the band in which √expected − √observed falls in 95% of the replicates."""

    margin: Margin
    band: Floats

    @property
    def outside(self) -> Bools:
        end = np.sqrt(self.margin.expected) - np.sqrt(self.margin.observed)
        # The slack is for classes that are always empty, whose band has no width.
        return (end < self.band[0] - 0.01) | (end > self.band[1] + 0.01)


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """The outcome of `diagnose`. It is exploratory: several checks are read at once."""

    fit_result: FitResult
    n_resamples: int
    checks: tuple[Check, ...]
    rootograms: tuple[Rootogram, ...]
    misfit: Misfit
    pearson: PearsonTest
    #: For each free parameter, the means, the variance/mean ratios and the correlation: the
    #: estimate, its 95% percentile interval, and the share of refits that put it on a boundary.
    intervals: pd.DataFrame
    largest_gap: str
    #: A sentence for each check outside its range, the main one first. If the overall test
    #: rejects at 5%, an outlier or a check near the end of its range can be among them.
    findings: list[str]
    #: For units, the unused columns that go with the residuals, the strongest first: `column`,
    #: `pvalue`, and the `term` that would allow for it, or whether it serves as the `exposure`.
    omitted: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def interval_caution(self) -> str | None:
        if not self.fit_result.boundaries and self.intervals.on_boundary.max() <= 0.025:
            return None
        return NEAR_BOUNDARY

    def __repr__(self) -> str:
        lines = [
            f"Exploratory checks, on {self.n_resamples:,} replicates",
            *(self.findings or ["No check lies outside its bootstrap range."]),
            *filter(None, [omitted_in_words(self.omitted)]),
            self.largest_gap,
            str(self.misfit),
            str(self.pearson),
            "95% intervals: "
            + "; ".join(
                f"{r.Index} {r.low:.4g} to {r.high:.4g}" for r in self.intervals.itertuples()
            ),
            *filter(None, [self.interval_caution]),
        ]
        return "\n  ".join(lines)


def diagnose(result: GofResult, *, progress: Progress = no_progress) -> Diagnostics:
    """Checks, rootograms, the size of the misfit, Pearson's χ² and parameter intervals.

    They use the result's replicates, up to the first 9,999, and do not depend on a1 and a2.

    Examples
    --------
    >>> from bhgof import example, gof_test
    >>> diagnose(gof_test(example("epilepsy"), rng=1)).findings[0]
    'The variance of Weeks 1–2 is 24.59 times its mean, and this model cannot exceed 2.'
    """
    replicates, fit = result.replicates, result.fit_result
    progress = counted(progress, replicates.first(MOST_CHECKED))
    cells, grids = Cells(fit), Frequencies(fit.distribution, fit.table.n)
    fitted = fit.distribution.theta
    data_grids = next(grids.of(replicates.observed, fitted))
    pooling = Pooling(data_grids[1][0])
    overall = result.overall(stage(progress, 0, 2))
    measured: dict[object, list[Floats]] = defaultdict(list)

    cost = fit.distribution.formulas.laws_in(replicates.own) * cells.margins[2].window.high ** 2
    banded = max(_BAND_CELLS // cost, _LEAST_BANDED)

    def hang(observed: Sequence[Floats], expected: Sequence[Floats]) -> None:
        for margin, o, e in zip(cells.margins, observed, expected, strict=True):
            fold = margin.window.fold
            measured[margin].append(np.sqrt(fold(e)) - np.sqrt(fold(o)))

    def measure(batch: Batch, theta: Floats) -> None:
        for seen, due in grids.of(batch, theta):
            measured["pearson"].append(pooling.statistic(seen, due))
            if grids.covers:
                hang(margins(seen), margins(due))
        if not grids.covers and sum(map(len, measured[cells.margins[0]])) <= banded:
            hang(*cells.margins_of(batch, fit.distribution.formulas, theta))

    measure(replicates.observed, fitted)
    for rows, batch in replicates.blocks(MOST_CHECKED, stage(progress, 1, 2)):
        measure(batch, replicates.theta[:, rows])
    values = {key: np.concatenate(parts) for key, parts in measured.items()}

    return Diagnostics(
        fit,
        overall.n_resamples,
        checks=tuple(checks_of(result).values()),
        rootograms=tuple(
            Rootogram(margin, np.quantile(values[margin][1:], [0.025, 0.975], axis=0))
            for margin in cells.margins
        ),
        misfit=Misfit.of(result),
        pearson=pearson_test(
            pooling, *data_grids, values["pearson"], None if fit.conditions else fit.n_params
        ),
        intervals=parameter_intervals(fit, replicates.laws()[1]),
        largest_gap=largest_gap(cells),
        findings=reasons(result, overall.pvalue <= _LEVEL),
        omitted=omitted(fit, lambda *_: progress(1, 1)),
    )
