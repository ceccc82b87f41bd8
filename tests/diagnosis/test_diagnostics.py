import numpy as np
import pytest
from scipy import stats

import bhgof
from bhgof.diagnosis.frequencies import Cells
from bhgof.export import prose
from bhgof.teaching import lessons
from bhgof.testing.residuals import SCALES
from tests.reference import table

LAW = bhgof.BivariateHermite(1, 0.15, 1.2, 1, 0.2)


def diagnosed(pairs, model="hermite"):
    data = bhgof.CountTable.from_pairs(*pairs.T)
    return bhgof.diagnose(bhgof.gof_test(data, model, n_resamples=199, rng=1))


def too_many_zeros(rng):
    return bhgof.BivariateHermite(1, 0, 2.5, 2.5, 0).rvs(600, rng) * (rng.random((600, 1)) > 0.15)


def negative_correlation(rng):
    return rng.multinomial(8, [0.25, 0.25, 0.5], 400)[:, :2]


def heavy_tail(rng):
    return bhgof.BivariateNegativeBinomial(1, 1.5, 2, 2, 0).rvs(400, rng)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("defect", "sentence"),
    [
        (too_many_zeros, "too many (0, 0) pairs"),
        (negative_correlation, "correlation is negative"),
        (negative_correlation, "cannot go below 1"),
        (heavy_tail, "tail is too heavy"),
        (heavy_tail, "cannot exceed 2"),
    ],
)
def test_a_known_defect_gets_its_sentence(defect, sentence, seed):
    assert sentence in " ".join(diagnosed(defect(np.random.default_rng(seed))).findings)


def test_null_data_are_rarely_flagged():
    found = [diagnosed(LAW.rvs(200, seed)) for seed in range(60)]
    assert sum(bool(one.findings) for one in found) <= 7
    assert stats.kstest([one.pearson.pvalue for one in found], "uniform").pvalue > 0.01
    covered = [one.intervals.low.lambda1 <= 1.2 <= one.intervals.high.lambda1 for one in found]
    assert 50 <= sum(covered) < 60


def test_the_limit_of_two_is_claimed_only_for_hermite():
    pairs = np.vstack([LAW.rvs(300, 1), [[60, 0]]])
    assert "cannot exceed 2" not in " ".join(diagnosed(pairs, "negative-binomial").findings)
    assert "the two are equal" in " ".join(diagnosed(pairs, "poisson").findings)


def test_checks_misfit_and_bands_match_a_replicate_by_replicate_computation(accidents):
    result = bhgof.gof_test(accidents, n_resamples=59, rng=1)
    found, rows, implied, ends = bhgof.diagnose(result), [], [], []
    for fit in result.fit_result, *(lessons.replicate(result, i) for i in range(59)):
        cells = fit.table.cells()
        x, y = np.repeat(cells[:, :2], cells[:, 2], axis=0).T
        expected = 708 * fit.distribution.pmf(*cells[:, :2].T)
        moved = 1 - np.minimum(cells[:, 2], expected).sum() / 708
        ratios = x.var(ddof=1) / x.mean(), y.var(ddof=1) / y.mean()
        shares = np.mean(x + y == 0), np.mean(x == y)
        rows.append([*ratios, np.corrcoef(x, y)[0, 1], *shares, max(*x, *y), moved])
        pmf, cov = fit.distribution.pmf(*np.indices((40, 40))), fit.distribution.cov()
        below = (pmf.sum(axis=0).cumsum() * pmf.sum(axis=1).cumsum()) ** 708
        rho, spreads = cov[0, 1] / np.sqrt(cov[0, 0] * cov[1, 1]), np.diag(cov) / fit.table.mean()
        implied.append([*spreads, rho, pmf[0, 0], np.trace(pmf), (1 - below).sum()])
        due = 708 * fit.distribution.pmf([0, 1, 2], [2, 1, 0]).sum()
        ends.append(np.sqrt(due) - np.sqrt(np.sum(x + y == 2)))
    *columns, misfit = np.transpose(rows)
    for check, values, due in zip(found.checks[:6], columns, np.transpose(implied), strict=True):
        to, back = SCALES[check.key]
        gaps = (to(values) - to(due))[1:]
        assert [check.observed, check.low, check.high] == pytest.approx(
            [values[0], *back(to(due[0]) + np.array([gaps.min(), gaps.max()]))], abs=3e-4
        )
    assert [found.misfit.share, found.misfit.typical] == pytest.approx(
        [misfit[0], np.median(misfit[1:])], rel=1e-5
    )
    assert found.rootograms[2].band[:, 2] == pytest.approx(
        np.quantile(ends[1:], [0.025, 0.975]), abs=1e-4
    )


def test_pearson_classes_cover_everything_and_match_the_cdf(result):
    pearson, law = bhgof.diagnose(result).pearson, result.fit_result.distribution
    classes = pearson.classes
    assert (classes.observed.sum(), classes.expected.sum()) == pytest.approx((708, 708))
    assert classes.expected.min() >= 5
    last = classes.iloc[-1]
    x, y = (int(label.removeprefix("≥ ")) - 1 for label in (last.x, last.y))
    corner = 1 - law.cdf(x, np.inf) - law.cdf(np.inf, y) + law.cdf(x, y)
    assert last.expected == pytest.approx(708 * corner, rel=1e-4)
    plain = stats.chisquare(classes.observed, classes.expected, ddof=4)
    assert (pearson.statistic, pearson.asymptotic_pvalue) == pytest.approx(tuple(plain))


@pytest.mark.parametrize("name", ["y all zero", "x equals y", "one far outlier", "large means"])
def test_awkward_tables(name):
    result = bhgof.gof_test(table(name), n_resamples=19, rng=1)
    found, cells = bhgof.diagnose(result), Cells(result.fit_result)
    assert "nan" not in repr(found) + str(prose.diagnosis(result, found, 0.05))
    assert (found.interval_caution is not None) >= bool(result.fit_result.boundaries)
    assert [cells.observed.sum(), cells.expected.sum()] == pytest.approx([cells.n] * 2)
    assert max(cells.observed.shape) < 70


def test_expected_frequencies_are_n_times_the_pmf(result):
    cells = Cells(result.fit_result)
    inner = 708 * result.fit_result.distribution.pmf(*np.indices((7, 7)))
    assert cells.expected[:7, :7] == pytest.approx(inner)
    assert cells.two_way().loc["Total", "Total"] == "708 (708.0)"
