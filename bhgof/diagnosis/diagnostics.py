"""Where a model fails and by how much, judged on the test's own refitted replicates."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bhgof.arrays import Bools, Floats
from bhgof.diagnosis.frequencies import Cells, Margin, margins
from bhgof.fitting.models import MODELS
from bhgof.fitting.result import FitResult
from bhgof.fitting.table_batch import Batch
from bhgof.testing.bootstrap import Progress, no_progress
from bhgof.testing.expected import Frequencies
from bhgof.testing.gof import GofResult
from bhgof.testing.pearson import PearsonTest, Pooling, pearson_test
from bhgof.testing.residuals import Check, features
from bhgof.testing.statistic import theta_of

# Enough for every range here, and it bounds the memory of the rootograms.
MOST_REPLICATES = 9_999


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


@dataclass(frozen=True)
class Misfit:
    """The share of observations that must move for table and fit to agree, and chance's share."""

    share: float
    typical: float
    high: float

    def __str__(self) -> str:
        form = ".1%" if self.typical >= 0.005 else ".3%"
        return (
            f"{self.share:{form}} of the observations would have to move for table and fit to "
            f"agree. Chance alone typically gives {self.typical:{form}}, and more than "
            f"{self.high:{form}} in one sample of twenty."
        )


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """The outcome of `diagnose`. It is exploratory: several checks are read at once."""

    fit_result: FitResult
    n_resamples: int
    checks: tuple[Check, ...]
    rootograms: tuple[Rootogram, ...]
    misfit: Misfit
    pearson: PearsonTest
    #: For each free parameter: the estimate, its 95% percentile interval, and the share of
    #: refits that put it on a boundary.
    intervals: pd.DataFrame
    largest_gap: str

    @property
    def findings(self) -> list[str]:
        """A sentence for each check that lies outside its range."""
        return [check.finding(self.fit_result) for check in self.checks if check.flagged]

    @property
    def interval_caution(self) -> str | None:
        if not self.fit_result.boundaries and self.intervals.on_boundary.max() <= 0.025:
            return None
        return (
            "The fit lies on or near a boundary, where bootstrap intervals can cover less often "
            "than 95%. Read them as a rough guide."
        )

    def __repr__(self) -> str:
        lines = [
            f"Exploratory checks, on {self.n_resamples:,} replicates",
            *(self.findings or ["No check lies outside its bootstrap range."]),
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
    replicates, fit = result._replicates, result.fit_result
    cells, grids = Cells(fit), Frequencies(fit.distribution, fit.table.n)
    fitted = theta_of(fit.distribution)
    data_grids = next(grids.of(replicates.observed, fitted))
    pooling = Pooling(data_grids[1][0])
    measured: dict[object, list[Floats]] = defaultdict(list)

    def measure(batch: Batch, theta: Floats) -> None:
        for key, feature in features(batch).items():
            measured[key].append(feature)
        for seen, due in grids.of(batch, theta):
            measured["pearson"].append(pooling.statistic(seen, due))
            measured["misfit"].append(np.abs(seen - due).sum(axis=(1, 2)) / (2 * fit.table.n))
            for margin, o, e in zip(cells.margins, margins(seen), margins(due), strict=True):
                fold = margin.window.fold
                measured[margin].append(np.sqrt(fold(e)) - np.sqrt(fold(o)))

    measure(replicates.observed, fitted)
    for rows, batch in replicates.blocks(MOST_REPLICATES, progress):
        measure(batch, replicates.theta[:, rows])
    values = {key: np.concatenate(parts) for key, parts in measured.items()}

    size = replicates.first(MOST_REPLICATES)
    return Diagnostics(
        fit,
        size,
        checks=tuple(
            Check.of(key, float(values[key][0]), values[key][1:], fit.table.names)
            for key, observed in features(replicates.observed).items()
            if not np.isnan(observed[0]) and not np.isnan(values[key][1:]).all()
        ),
        rootograms=tuple(
            Rootogram(margin, np.quantile(values[margin][1:], [0.025, 0.975], axis=0))
            for margin in cells.margins
        ),
        misfit=Misfit(float(values["misfit"][0]), *np.quantile(values["misfit"][1:], [0.5, 0.95])),
        pearson=pearson_test(pooling, *data_grids, values["pearson"], fit.n_params),
        intervals=_intervals(fit, replicates.theta[:, :size]),
        largest_gap=_largest_gap(cells),
    )


def _intervals(fit: FitResult, theta: Floats) -> pd.DataFrame:
    model = MODELS[fit.model]
    edge = theta == 0
    edge[0] |= theta[0] * theta[1:].sum(axis=0) > model.law.mixing.max_dispersion - 1e-12
    if model.ordered:
        edge[3] |= theta[3] == theta[1:3].min(axis=0)
    low, high = np.quantile(theta, [0.025, 0.975], axis=1)
    estimate = theta_of(fit.distribution)[:, 0]
    frame = pd.DataFrame(
        {"estimate": estimate, "low": low, "high": high, "on_boundary": edge.mean(axis=1)},
        index=["sigma2", "lambda1", "lambda2", "lambda3"],
    )
    return frame[[model.dispersed, True, True, model.common]]


def _largest_gap(cells: Cells) -> str:
    frame = cells.frame()
    cell = frame.loc[frame.residual.abs().idxmax()]
    return (
        f"The cell that fits worst is ({cell.x}, {cell.y}): {cell.observed:,} observed, "
        f"{cell.expected:,.1f} expected."
    )
