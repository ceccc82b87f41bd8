import numpy as np
import pytest
from scipy import stats

import bhgof
from bhgof.export import prose
from bhgof.fitting.families import MODELS
from bhgof.fitting.families.mixed.estimator import MixedEstimator
from bhgof.fitting.families.mixed.resampling import Resampler
from bhgof.teaching import lessons
from bhgof.testing import bootstrap, pvalues
from bhgof.testing.statistic import PAPER_WEIGHTS
from tests import oracle
from tests.reference import REFERENCE, TABLES, table, table_of


@pytest.mark.parametrize("model", ["hermite", "hermite-no-common"])
def test_accident_pvalues_match_the_reference(accidents, model):
    result = bhgof.gof_test(accidents, model, n_resamples=9999, rng=5)
    for entry in (entry for entry in REFERENCE["pvalues"] if entry["model"] == model):
        # Three standard errors of the difference.
        expected = pytest.approx(entry["pvalue"], abs=0.019)
        assert result.reweight(entry["a1"], entry["a2"]).pvalue == expected


def test_accident_statistic(result):
    assert result.reweight(1, 0).statistic == pytest.approx(0.0043583, abs=1e-7)


def test_each_replicate_is_refitted_and_measured_like_the_data():
    result = bhgof.gof_test(table("two peaks 1"), a1=0.5, a2=2, n_resamples=520, rng=3)
    for index in 0, 1, 2, 3, 499, 519:
        refit = lessons.replicate(result, index)
        cells, theta = refit.table.cells(), list(refit.params.values())[1:]
        assert refit.table.n == 30
        assert oracle.loglik(cells, theta) >= oracle.dense_grid_maximum(cells) - 1e-6
        expected = oracle.statistic(cells, theta, 0.5, 2, epsabs=1e-11)
        assert result.null_distribution[index] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("name", ["accidents", "two peaks 2", "large means"])
def test_one_seed_gives_one_answer_and_raising_b_keeps_the_replicates(name):
    small, large = (9, 30) if name == "large means" else (99, 1200)
    first, more, other = (
        bhgof.gof_test(table(name), n_resamples=size, rng=seed).null_distribution
        for size, seed in ((small, 1), (large, 1), (small, 2))
    )
    assert np.array_equal(first, more[:small])
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("rng", [None, np.random.default_rng(1)])
def test_the_recorded_seed_repeats_a_run(accidents, rng):
    first = bhgof.gof_test(accidents, n_resamples=20, rng=rng)
    again = bhgof.gof_test(accidents, n_resamples=20, rng=first.seed)
    assert np.array_equal(first.null_distribution, again.null_distribution)


def test_reweight_equals_a_fresh_run_without_drawing_or_fitting(accidents, result, monkeypatch):
    fresh = bhgof.gof_test(accidents, a1=5, a2=1, rng=result.seed)
    monkeypatch.delattr(MixedEstimator, "__call__")
    monkeypatch.delattr(Resampler, "draw")
    assert np.array_equal(result.reweight(a1=5).null_distribution, fresh.null_distribution)


def test_tables_past_the_memory_bound_are_drawn_again_unchanged(accidents, result, monkeypatch):
    monkeypatch.setattr(bootstrap.tables, "_KEPT_BYTES", 0)
    lean = bhgof.gof_test(accidents, rng=result.seed)
    assert not lean.replicates._kept
    assert np.array_equal(lean.null_distribution, result.null_distribution)


def test_progress_counts_up_to_b(accidents):
    calls = []
    bhgof.gof_test(accidents, n_resamples=1200, progress=lambda *call: calls.append(call))
    assert calls == [(500, 1200), (1000, 1200), (1200, 1200)]


def test_ties_count_and_empty_replicates_are_kept():
    # One observation of (1, 0) is fitted by Poisson(1). Its replicates are single counts, so the
    # exact p-value is a short sum, in which the ties at 1 weigh 1/e.
    result = bhgof.gof_test(bhgof.CountTable([[0], [1]]), "poisson", n_resamples=9999, rng=1)
    assert np.mean(result.null_distribution == 0) == pytest.approx(np.exp(-1), abs=0.015)
    exact = sum(
        stats.poisson.pmf(x, 1)
        for x in range(12)
        if oracle.statistic(np.array([[x, 0, 1]]), (0, x, 0, 0), 1, 1) >= result.statistic - 1e-9
    )
    assert result.pvalue == pytest.approx(exact, abs=0.015)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", [*list(TABLES)[1:8], "single", "billion"])
def test_awkward_tables_give_a_full_finite_bootstrap(name, model):
    extra = {"single": [[1, 2, 1]], "billion": [[0, 0, 10**9 - 9], [1, 1, 5], [0, 3, 4]]}
    data = table_of(extra[name]) if name in extra else table(name)
    result = bhgof.gof_test(data, model, n_resamples=9, rng=1)
    assert len(result.null_distribution) == 9
    assert np.isfinite([result.statistic, *result.null_distribution]).all()


def test_critical_value_and_pvalue_always_agree():
    rng = np.random.default_rng(1)
    for _ in range(500):
        values, level = rng.integers(1, 40, rng.integers(2, 120)) / 7, rng.choice([0.01, 0.05, 0.1])
        rejects = values[0] > pvalues.critical_value(values, level)
        assert rejects == (pvalues.pvalue(values) <= level)


def test_combined_pvalue_matches_its_definition(accidents):
    result = bhgof.gof_test(accidents, n_resamples=199, rng=2)
    each = [result.reweight(*weight) for weight in PAPER_WEIGHTS]
    values = np.array([[r.statistic, *r.null_distribution] for r in each])
    smallest = (values[:, None, :] >= values[:, :, None]).mean(axis=2).min(axis=0)
    assert result.combined_pvalue == np.mean(smallest <= smallest[0])


def test_monte_carlo_interval_is_clopper_pearson(result):
    exact = stats.binomtest(round(result.pvalue * 1000) - 1, 999).proportion_ci()
    assert result.pvalue_interval() == pytest.approx(tuple(exact))
    assert "unlikely to change" in prose.monte_carlo(result, 0.05)
    assert "could change" in prose.monte_carlo(result, result.pvalue)


def test_the_verdict_says_when_b_is_too_small_to_reject():
    result = bhgof.gof_test(bhgof.example("epilepsy"), n_resamples=9, rng=1)
    assert "no p-value can reach the 5% level" in prose.verdict(result, 0.05).meaning
    assert prose.verdict(result, 0.1).rejected


def test_large_means_carry_a_warning(result):
    assert (
        "smallest observations" in bhgof.gof_test(table("large means"), n_resamples=1).warnings[0]
    )
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"a1": -1}, "a1 must be greater than -1"),
        ({"a2": np.nan}, "a2 must be a finite number"),
        ({"n_resamples": 0}, "from 1 to 99,999"),
        ({"n_resamples": 10.5}, "whole number"),
        ({"rng": -1}, "seed must be at least 0"),
        ({"model": "gauss"}, "Choose from: hermite"),
    ],
)
def test_bad_settings_are_refused(accidents, options, cause):
    with pytest.raises(bhgof.InputError, match=cause):
        bhgof.gof_test(accidents, **options)
