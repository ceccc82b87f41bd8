"""The probability of an event under the fit, beside the share of the data in which it happened."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from bhgof.base.arrays import Bools, Floats
from bhgof.base.errors import InputError
from bhgof.data.recording import Top
from bhgof.diagnosis.frequencies import Window
from bhgof.distributions.law import Law
from bhgof.distributions.questions import Grid, decided
from bhgof.fitting.table_batch import Batch
from bhgof.prediction.events import Question
from bhgof.prediction.refits import Refits, ratio
from bhgof.testing import pvalues
from bhgof.testing.expected import margin_pmfs
from bhgof.testing.gof import GofResult
from bhgof.testing.intervals import Interval, cautions
from bhgof.testing.progress import Progress, no_progress

# The tail that the grid leaves out: the second for a law that is slow to tabulate. A condition must
# be this many times as likely.
_TAILS, _LEAST_CONDITION = (1e-11, 1e-6), 1_000
# In standard errors: a gap that no sample passes, if the fit follows the share by design.
_NO_GAP = 0.25
#: A law that no table shows is drawn as far as a sample of this size would reach.
PICTURED = 500


@dataclass(frozen=True)
class Share:
    """The observations that meet the condition, by whether the event happened."""

    successes: int
    failures: int
    #: The least and the most that the share can be. They differ where a top class hides the answer.
    least: float
    most: float
    #: Its exact 95% interval, which assumes no model.
    low: float
    high: float
    #: How often a sample from the fit lies as far from its own fit. NaN if fits leave no gap.
    pvalue: float

    @property
    def cases(self) -> int:
        return self.successes + self.failures


@dataclass(frozen=True, eq=False)
class Picture:
    """The law on a readable range of cells, and the part that each cell plays in the question."""

    x: Window
    y: Window
    pmf: Floats
    #: Whether a cell can hold a success, and whether a failure. An open class can hold both.
    succeeds: Bools
    fails: Bools


@dataclass(frozen=True, eq=False)
class Chance:
    """The answer to a `Question`."""

    question: Question
    model: Interval
    n_refits: int
    #: Whether a top class cannot decide the event, so that the law before recording answers.
    complete: bool
    #: None for one unit, and where no observation is known to meet the condition.
    observed: Share | None
    picture: Picture


def chance(result: GofResult, question: Question, *, progress: Progress = no_progress) -> Chance:
    """The model's answer with its interval and, for all units, the data's."""
    fit, refits = result.fit_result, Refits.of(result, question.unit)
    recorded, complete = _probabilities(refits, question, progress)
    values = recorded
    if complete:
        refits = Refits.of(result, question.unit, complete=True)
        values = _probabilities(refits, question, progress)[0]
    if np.isnan(values[0]):
        assert question.given
        raise InputError(
            f"The fit gives next to no chance that {question.given.describe(fit.table.names)}, so "
            "it has no answer under that condition."
        )
    # The law before recording takes in the units that a truncated table lacks.
    comparable = question.unit is None and not (complete and fit.table.truncated)
    return Chance(
        question,
        Interval.of(values, warnings=cautions(fit, complete)),
        len(values) - 1,
        complete,
        _observed(result, question, recorded) if comparable else None,
        _picture(result, question, refits.fitted, question.unit is None and not complete),
    )


def windows(result: GofResult, law: Law, with_data: bool) -> list[Window]:
    """The range of X and of Y for a picture of this law, and perhaps of the table too."""
    table, found = result.fit_result.table, []
    n = table.n if with_data else PICTURED
    for axis, (size, top) in enumerate(zip(law.reach(0.01 / n), law.formulas.top, strict=True)):
        due = n * margin_pmfs(law, law.theta, axis, size + 1)[0]
        seen = table.counts.sum(axis=1 - axis) if with_data else np.rint(due + (due == due.max()))
        found.append(Window.around(seen, due, top))
    return found


def _masks(question: Question, shape: tuple[int, ...], top: Top) -> Bools:
    """On a grid: where a success is sure and where possible, and the same of a failure."""
    outcomes = question.succeeds, question.fails
    return np.array([mask for outcome in outcomes for mask in decided(outcome, shape, top)])


def _probabilities(refits: Refits, question: Question, progress: Progress) -> tuple[Floats, bool]:
    """The answer under each law, and whether a top class leaves it in doubt.

    In that case it is the least that the answer can be. It is NaN if the condition is too rare.
    """
    for tail in _TAILS:
        reach = refits.reach(tail)
        grid = Grid.cheapest(question.classes(reach), reach)
        if not refits.is_slow(grid):
            break
    succeeds, may_succeed, fails, may_fail = _masks(question, grid.shape, refits.formulas.top)
    masks = np.array([succeeds, may_fail, (succeeds != may_succeed) | (fails != may_fail)], float)
    yes, no, doubt = refits.measure(
        grid, lambda pmf: np.tensordot(pmf, masks, ((1, 2), (1, 2))), progress
    ).T
    return ratio(yes, yes + no, _LEAST_CONDITION * tail), bool(doubt[0] > 1e-12)


def _observed(result: GofResult, question: Question, fitted: Floats) -> Share | None:
    """The data's share. `fitted` is what the fit, and then each refit, says of the least share."""
    replicates, top = result.replicates, result.fit_result.table.top

    def tally(batch: Batch) -> Floats:
        masks = _masks(question, (batch.x.max() + 1, batch.y.max() + 1), top)
        return np.array([batch.total(mask[batch.x, batch.y]) for mask in masks])

    batches = [replicates.observed, *(batch for _, batch in replicates.blocks(len(fitted) - 1))]
    counts = np.hstack([tally(batch) for batch in batches])
    successes, most, failures, most_failures = counts[:, 0].astype(int).tolist()
    if not successes + failures:
        return None
    low = betaincinv(successes, most_failures + 1, 0.025) if successes else 0
    high = betaincinv(most + 1, failures, 0.975) if failures else 1
    return Share(
        successes,
        failures,
        successes / (successes + most_failures),
        most / (most + failures),
        float(low),
        float(high),
        _gap_pvalue(counts[0], counts[0] + counts[3], fitted),
    )


def _gap_pvalue(successes: Floats, cases: Floats, fitted: Floats) -> float:
    """Rank the data's gap from its fit among the replicates' gaps from theirs, on either side.

    The share and the fit come from the same data, so their gap varies far less than either does,
    and whether their two intervals overlap is no test.
    """
    seen, due = (np.arcsin(np.sqrt(p.clip(0, 1))) for p in (ratio(successes, cases), fitted))
    # In standard errors of the share, rounded so that equal tables give equal gaps.
    gaps = np.round(2 * np.sqrt(cases) * (seen - due), 2)
    gaps = np.append(gaps[0], gaps[1:][~np.isnan(gaps[1:])])
    if np.isnan(gaps[0]) or np.abs(gaps).max() < _NO_GAP:
        return np.nan
    return float(min(2 * pvalues.pvalue(np.array([gaps, -gaps])).min(), 1))


def _picture(result: GofResult, question: Question, law: Law, with_data: bool) -> Picture:
    x, y = windows(result, law, with_data)
    shape = x.high + 1, y.high + 1
    _, succeeds, _, fails = _masks(question, shape, (x.high, y.high))[:, x.low :, y.low :]
    return Picture(x, y, x.fold(y.fold(law.grid(shape)), axis=0), succeeds, fails)
