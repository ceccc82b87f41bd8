"""The reason given for a rejection is the one that a statistician would give."""

import json
import re

import numpy as np
import pytest
from scipy import stats

import bhgof
from bhgof.diagnosis.advantage import advantage
from bhgof.diagnosis.features import Check, checks_of
from bhgof.diagnosis.reasons import main_reason, reasons
from bhgof.export import frames
from bhgof.fitting.families import MODELS
from bhgof.studies.alternatives import law_from
from tests.reference import table_of


def run(pairs, model="hermite", size=99, **recording):
    data = bhgof.CountTable.from_pairs(*np.transpose(pairs), **recording)
    return bhgof.gof_test(data, model, n_resamples=size, rng=1)


@pytest.mark.parametrize("model", ["frank-nb", "hermite"])
def test_a_heap_is_named_with_its_frequencies(model):
    rng = np.random.default_rng(3)
    pairs = law_from("FNB(1.5,1.5;2.5,1.8;1.5)").rvs(4000, rng)
    pairs[np.isin(pairs[:, 1], (4, 6)) & (rng.random(4000) < 0.3), 1] = 5
    result = run(pairs, model)
    due = 4000 * result.fit_result.distribution.pmf(np.arange(80), 5).sum()
    assert main_reason(result) == (
        f"Y heaps at 5, at the cost of the values beside it: {np.sum(pairs[:, 1] == 5)} times, "
        f"where the fit expects {due:.0f}."
    )


def test_the_range_of_a_frequency_is_as_wide_as_its_sampling_error():
    # Far in a Poisson margin the fit takes up little of a class's binomial variance.
    result = run(np.random.default_rng(1).poisson(30, (3000, 2)), "poisson", 199)
    shape = result.replicates.shapes[0]
    errors = (shape.high - shape.low) / 2 / np.sqrt(shape.expected)
    classes = sum(len(one.starts) for one in result.replicates.shapes)
    assert np.median(errors) == pytest.approx(stats.norm.isf(0.005 / classes), rel=0.15)
    assert (shape.observed.sum(), shape.expected.sum()) == pytest.approx((3000, 3000))
    assert shape.expected.min() >= 5


def test_classes_follow_the_recording():
    pairs = np.random.default_rng(2).poisson(2, (900, 2))
    result = run(pairs[pairs[:, 0] > 0], size=39, top=(None, 3), truncated="x")
    x, y = result.replicates.shapes
    assert (x.starts[0], y.starts.tolist()) == (1, [0, 1, 2, 3])
    assert not any(checks_of(result)[key].flagged for key in ("shape-x", "shape-y"))


@pytest.mark.parametrize("n", [30, 300, 3000])
def test_what_the_model_cannot_do_comes_first(n):
    for seed in range(3):
        result = run(np.random.default_rng(seed).binomial(5, 0.6, (n, 2)))
        first, *others = reasons(result, rejected=True)
        assert "cannot go below 1" in first
        # The counts are independent, so a sample correlation below zero is mere chance.
        assert "correlation is negative" not in " ".join(others)


def test_a_finding_shows_the_difference_that_it_speaks_of():
    rng = np.random.default_rng(0)
    pairs = rng.poisson([2.5, 0.9], (120_000, 2)) * (rng.random((120_000, 1)) > 0.01)
    for model in "hermite", "frank-nb":
        findings = reasons(run(pairs, model), rejected=True)
        assert len(findings) > 2
        for finding in findings:
            numbers = [float(v) for v in re.findall(r"-?\d+\.\d+", finding)]
            assert len(set(numbers)) == len(numbers), finding


def test_a_limit_is_blamed_only_when_the_data_are_clearly_past_it(accidents):
    check = Check("dispersion-x", "", 0.9953, 1.017, 1.03, 1.043)
    assert check.finding(bhgof.fit(accidents)).endswith("the fitted model gives 1.02 to 1.04.")
    huge = bhgof.fit(bhgof.CountTable(10_000 * accidents.counts))
    assert check.finding(huge).endswith("0.995 times its mean, and this model cannot go below 1.")


def test_the_ends_of_an_interval_differ_however_large_the_sample(accidents):
    result = bhgof.gof_test(bhgof.CountTable(10**5 * accidents.counts), n_resamples=19, rng=1)
    for span in frames.intervals(bhgof.diagnose(result))["95% interval"]:
        low, high = map(float, span.split(" to "))
        assert low < high


def test_a_comparison_names_only_the_count_that_is_past_the_limit():
    data = bhgof.CountTable.from_pairs(*law_from("FNB(2,1.8;2,2.6;0)").rvs(3000, 1).T)
    best = bhgof.fit(data, "frank-nb")
    words = f"variance/mean above 2 in Y ({best.params['dispersion_y']:.2f})"
    assert words in advantage(best, bhgof.fit(data))


def test_a_fit_that_runs_off_gives_no_number_of_unseen_units():
    # The logarithmic series is the limit of negative binomial laws of which nothing is seen.
    pairs = law_from("BLS(0.3,0.3,0.1)").rvs(1500, np.random.default_rng(1))
    result = run(np.vstack([pairs, [[9, 12]] * 3]), "negative-binomial", truncated="origin")
    estimate, low, high = result.unseen
    assert result.fit_result.unseen > 1e8
    assert (np.isnan(estimate), 0 < low < 150_000, high) == (True, True, np.inf)
    assert re.search(f"cannot be estimated.*only a lower limit, {low:,.0f}", repr(result))
    stored = json.loads(bhgof.to_json(result))["unseen"]
    assert stored == {"estimate": None, "low": low, "high": None}


def test_a_fit_on_the_bound_of_its_search_gives_no_number_either():
    pairs = np.repeat([[1, 1], [2, 2], [3, 3], [4, 4], [2, 1]], [30, 20, 9, 3, 1], axis=0)
    result = run(pairs, "frank-nb", 19, truncated="origin")
    assert "|θ| = 50" in result.fit_result.boundaries
    assert result.fit_result.undetermined is None
    assert "cannot be estimated" in str(result.unseen)


def test_too_few_classes_give_no_limit_for_the_unseen():
    data = table_of([[0, 1, 30], [1, 0, 20], [1, 1, 9]], (1, 1), "origin")
    assert "no lower limit" in str(bhgof.gof_test(data, n_resamples=9, rng=1).unseen)


def test_one_observation_is_no_pile():
    x = np.repeat([0, 1, 2, 5, 10, 20, 30, 40, 54], [480, 90, 60, 90, 120, 90, 30, 8, 1])
    fit = bhgof.fit(
        bhgof.CountTable.from_pairs(x, np.random.default_rng(1).poisson(1, len(x))), "frank-nb"
    )
    assert len(x) * fit.distribution.margin("x").sf(54) > 5
    assert fit.suspicions == ()


@pytest.mark.parametrize("model", MODELS)
def test_every_model_has_intervals_for_the_moments(accidents, model):
    result = bhgof.gof_test(accidents, model, n_resamples=9, rng=1)
    rows = []
    for theta in result.fit_result.distribution.theta[:, 0], *result.replicates.theta.T:
        law = MODELS[model].law(theta[:, None])
        (x, y), cov = law.mean(), law.cov()
        rows.append([x, cov[0, 0] / x, y, cov[1, 1] / y, cov[0, 1] / np.sqrt(np.diag(cov).prod())])
    keys = ["mean_x", "dispersion_x", "mean_y", "dispersion_y", "correlation"]
    found = bhgof.diagnose(result).intervals.loc[keys, ["estimate", "low", "high"]].to_numpy().T
    assert found == pytest.approx(np.array([rows[0], *np.quantile(rows[1:], [0.025, 0.975], 0)]))
