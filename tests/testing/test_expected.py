"""Whatever is shown beside a table comes from the law of that table as it was recorded."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

import bhgof
from bhgof.diagnosis.comparison import Comparison
from bhgof.diagnosis.frequencies import Cells
from bhgof.testing import residuals

SIDE = 60
X, Y = np.indices((SIDE, SIDE))
RECORDINGS = {
    "exact": ((None, None), None),
    "two tops": ((4, 3), None),
    "one top": ((None, 2), None),
    "a top in the tail": ((11, None), None),
    "no origin": ((None, None), "origin"),
    "a top and no zero": ((3, None), "y"),
}
CASES = [("hermite", name) for name in RECORDINGS] + [
    (model, name)
    for model in ("negative-binomial", "hermite-five", "frank-hurdle")
    for name in ("two tops", "a top and no zero")
]
each_case = pytest.mark.parametrize(("model", "recording"), CASES)


def appears(x, y, truncated):
    return {None: x >= 0, "origin": x + y > 0, "y": y > 0}[truncated]


@cache
def result_of(model, recording):
    top, truncated = RECORDINGS[recording]
    x, y, count = bhgof.example("accidents").cells().T
    kept = appears(x, y, truncated)
    table = bhgof.CountTable.from_pairs(x[kept], y[kept], count[kept], truncated=truncated)
    return bhgof.gof_test(table.recorded(top), model, n_resamples=3, rng=1)


def folded(grid, last_x, last_y):
    out = np.zeros((SIDE, SIDE))
    x, y = np.indices(grid.shape)
    np.add.at(out, (np.minimum(x, last_x or SIDE), np.minimum(y, last_y or SIDE)), grid)
    return out


def by_hand(fit):
    """Expected frequencies from the complete law's pmf, cell by cell."""
    pmf = folded(fit.complete.pmf(X, Y) * appears(X, Y, fit.table.truncated), *fit.table.top)
    return fit.table.n * pmf / pmf.sum()


@each_case
def test_the_maps_and_margins_hold_the_expected_frequencies(model, recording):
    result = result_of(model, recording)
    cells, due = Cells(result.fit_result), by_hand(result.fit_result)
    rows, columns = cells.expected.shape
    assert cells.expected == pytest.approx(
        folded(due, rows - 1, columns - 1)[:rows, :columns], abs=1e-7
    )
    sums = due.sum(axis=1), due.sum(axis=0), np.bincount((X + Y).ravel(), due.ravel())
    for margin, whole in zip(cells.margins, sums, strict=True):
        assert margin.expected[:-1] == pytest.approx(whole[: margin.window.high], abs=1e-7)
    rivals = Comparison({model: result}, 0, 1, {}).expected_margins()[model]
    for shown, whole in zip(rivals, sums[:2], strict=True):
        assert shown[:SIDE] == pytest.approx(whole[: len(shown)], abs=1e-7)

    refit = result.replicates.one(2)
    expected = folded(by_hand(refit), rows - 1, columns - 1)[:rows, :columns]
    assert cells.on_classes(refit)[1] == pytest.approx(expected, abs=1e-7)


def span(label):
    """The values of a pooled class, from "2", "2–3" or "≥ 4"."""
    low, _, high = label.removeprefix("≥ ").partition("–")
    return slice(int(low), None if "≥" in label else int(high or low) + 1)


@each_case
def test_pearson_and_the_misfit_of_the_data_and_of_a_replicate(model, recording):
    result = result_of(model, recording)
    pearson, values = bhgof.diagnose(result).pearson, result.overall().values
    classes = [(span(row.x), span(row.y)) for row in pearson.classes.itertuples()]
    for index, fit in (0, result.fit_result), (3, result.replicates.one(2)):
        seen, due = folded(fit.table.counts, None, None), by_hand(fit)
        pooled = ([grid[place].sum() for place in classes] for grid in (seen, due))
        assert values["pearson"][index] == pytest.approx(stats.chisquare(*pooled)[0], rel=1e-4)
        assert values["misfit"][index] == pytest.approx(abs(seen - due).sum() / 2 / fit.table.n)
    assert pearson.statistic == pytest.approx(values["pearson"][0])


@each_case
def test_the_checks_are_centred_on_what_the_fit_implies(model, recording):
    fit = result_of(model, recording).fit_result
    law, pmf = fit.distribution, by_hand(fit) / fit.table.n
    cov = np.cov(X.ravel(), Y.ravel(), aweights=pmf.ravel(), ddof=0)
    expected = {
        "dispersion-x": cov[0, 0] / (X * pmf).sum(),
        "dispersion-y": cov[1, 1] / (Y * pmf).sum(),
        "correlation": cov[0, 1] / np.sqrt(cov[0, 0] * cov[1, 1]),
        "zeros": pmf[0, 0],
        "ties": pmf.trace(),
    }
    implied = residuals.Implied(law, fit.table.n)(law.theta)
    assert {key: implied[key][0] for key in expected} == pytest.approx(expected, abs=1e-6)


def test_the_limit_law_of_a_table_with_top_classes_is_what_the_bootstrap_gives(accidents):
    large = bhgof.CountTable(1000 * accidents.recorded((3, 3)).counts, top=(3, 3))
    result = bhgof.gof_test(large, n_resamples=1000, rng=1)
    limit = bhgof.limit_law(result)
    assert stats.kstest(result.null_distribution, lambda v: 1 - limit.sf(v)).pvalue > 0.01
    assert limit.eigenvalues.sum() == pytest.approx(result.null_distribution.mean(), rel=0.1)
