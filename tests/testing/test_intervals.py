import numpy as np
import pytest
from scipy import stats

import bhgof
from bhgof.teaching import lessons
from tests.reference import table_of


@pytest.fixture(scope="module")
def small(accidents):
    return bhgof.gof_test(accidents, n_resamples=39, rng=1)


def test_the_interval_of_a_mean_is_that_of_the_textbook(result, accidents):
    found = result.interval(lambda law: law.mean(), confidence=0.8)
    error = np.sqrt(np.diag(result.fit_result.distribution.cov()) / 708)
    low, high = stats.norm.interval(0.8, accidents.mean(), error)
    assert found.estimate == pytest.approx(accidents.mean())
    assert np.abs([found.low - low, found.high - high] / error).max() < 0.3


def test_the_ends_are_order_statistics_of_the_replicates_fitted_anew(small):
    k, means = np.arange(40), []
    for index in range(39):
        row = bhgof.fit(lessons.replicate(small, index).table).distribution.pmf(1, k)
        means.append(k @ row / row.sum())
    found = small.interval(lambda law: law.given(x=1).mean())
    assert (found.low, found.high) == pytest.approx((min(means), max(means)))
    assert repr(found) == f"{found.estimate:.4g} (95% interval {found.low:.4g} to {found.high:.4g})"
    assert "at least 199 refits" in small.interval(lambda law: law.mean(), 0.99).warnings[0]


def test_the_law_before_recording_is_given_only_when_asked_for():
    result = bhgof.gof_test(bhgof.example("register"), n_resamples=19, rng=1)
    assert result.interval(lambda law: law.pmf(0, 0)).high == 0
    found = result.interval(lambda law: law.pmf(0, 0), complete=True)
    assert found.low < found.estimate == result.fit_result.complete.pmf(0, 0) < found.high


def test_refits_under_which_the_figure_is_undefined_are_counted():
    result = bhgof.gof_test(table_of([[0, 0, 20], [1, 0, 9], [0, 1, 1]]), n_resamples=99, rng=1)
    empty = sum(not lessons.replicate(result, i).table.mean()[1] for i in range(99))
    found = result.interval(lambda law: law.given(y=1).mean())
    assert f"undefined under {empty} of 99 refits" in repr(found)
    assert "boundary" in found.warnings[0]
    assert np.isfinite([found.low, found.high]).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0.3,), "function of a law"),
        ((lambda law: law.margin("x"),), "must give a number"),
        ((lambda law: np.nan,), "no finite value"),
        ((lambda law: law.mean(), 95), "between 0 and 1"),
    ],
)
def test_bad_requests_are_refused(small, arguments, cause):
    with pytest.raises(bhgof.InputError, match=cause):
        small.interval(*arguments)
