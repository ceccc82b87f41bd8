"""The test, the diagnosis and the comparison, given covariates."""

import numpy as np
import pandas as pd
import pytest

import bhgof
from bhgof.data.units import Units
from bhgof.diagnosis.covariates import means_along, strongest_omitted
from bhgof.export import prose
from bhgof.regression import climb
from bhgof.regression.omitted import omitted
from bhgof.regression.search import search
from tests.regression import samples
from tests.regression.samples import units_of


@pytest.fixture(scope="module")
def frame():
    return samples.rows(300, 3)


@pytest.fixture(scope="module")
def result(frame):
    return bhgof.gof_test(units_of(frame), n_resamples=99, rng=1)


def test_a_true_regression_passes_where_its_table_fails(result):
    assert bhgof.gof_test(result.fit_result.table, n_resamples=99, rng=1).rejects()
    assert not result.rejects()
    found = bhgof.diagnose(result)
    assert (result.warnings, found.findings, found.pearson.asymptotic_pvalue) == ((), [], None)
    assert max(rootogram.outside.mean() for rootogram in found.rootograms) < 0.3
    assert "given z, zone and the exposure km, is not" in prose.verdict(result, 0.05).headline
    assert "conditional on z, zone and the exposure km" in prose.methods(result, 0.05)


@pytest.mark.parametrize("weight", [(1, 1), (-0.5, 7), (100, 2)])
def test_a_replicates_statistic_is_that_of_its_rows_fitted_afresh(frame, result, weight):
    a, b = result.replicates.one(5).pairs[:, 0]
    fresh = bhgof.fit(units_of(frame.assign(a=a, b=b)))
    right = bhgof.statistic(fresh.table, fresh.distribution, a1=weight[0], a2=weight[1])
    assert result.reweight(*weight).null_distribution[5] == pytest.approx(right, rel=0.01)
    assert result.replicates.loglik[5] == pytest.approx(fresh.loglik, abs=1e-4)


def test_each_unit_is_drawn_from_its_own_law(result):
    pairs = np.concatenate([pairs for _, pairs in result.replicates.samples()], axis=1)
    means = result.fit_result.means().T
    # The variance of a Hermite count lies between its mean and twice that.
    assert 1 < np.mean(99 * (pairs.mean(axis=1) - means) ** 2 / means) < 1.6


def test_a_larger_b_keeps_the_earlier_replicates_and_progress_rises(frame, result):
    calls = []
    fewer = bhgof.gof_test(
        units_of(frame), n_resamples=20, rng=1, progress=lambda *c: calls.append(c)
    )
    assert fewer.values == pytest.approx(result.values[:21], rel=1e-6)
    assert (calls[0], calls[-1], calls) == ((0, 20), (20, 20), sorted(calls))


def test_refits_that_do_not_converge_are_counted_and_kept(frame, monkeypatch):
    monkeypatch.setattr(climb, "MOST_STEPS", 2)
    result = bhgof.gof_test(units_of(frame), n_resamples=19, rng=1)
    assert any(w.startswith("19 of the 19 refits did not converge") for w in result.warnings)
    assert np.isfinite(result.null_distribution).sum() == 19


def test_a_recording_holds_in_every_replicate(frame):
    units = units_of(frame[frame.a > 0].head(60), top=(None, 2), truncated="x")
    replicates = bhgof.gof_test(units, n_resamples=9, rng=1).replicates
    _, pairs = next(replicates.samples())
    assert (pairs[0].min(), pairs[1].max()) == (1, 2)
    fit = replicates.fit
    assert replicates.loglik[0] == pytest.approx(
        search(fit.regression.likelihood(), pairs[:, :1]).height[0], abs=1e-3
    )
    zeros = np.array(
        [fit.family.base.law(fit.at(r).theta).cdf(0, np.inf) for _, r in units.rows.iterrows()]
    )
    assert replicates.unseen.estimate == pytest.approx(np.sum(zeros / (1 - zeros)))


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("z", "The mean of a bends with z"),
        ("km", "is not proportional to the exposure km"),
        ("zone", "spread out in zone"),
    ],
)
def test_the_first_finding_names_the_column_and_the_fault(fault, words):
    result = bhgof.gof_test(units_of(samples.faulty(fault, 1000, 0)), n_resamples=99, rng=1)
    assert result.overall_pvalue == 0.01
    assert words in bhgof.diagnose(result).findings[0]
    assert "standard errors may be too small" in result.warnings[-1]


def test_too_much_spread_everywhere_is_not_blamed_on_a_column():
    units = units_of(samples.rows(500, 0, samples.negative_binomial))
    first = bhgof.diagnose(bhgof.gof_test(units, "poisson", n_resamples=99, rng=1)).findings[0]
    assert "varies more than the model allows" in first


def test_intervals_for_all_units_and_for_one(result):
    row, fit = {"z": 0, "zone": "north", "km": 1}, result.fit_result
    one = result.interval(lambda law: np.log(law.mean()[0]), at=row)
    intercept = fit.coefficients.iloc[0]
    assert one.estimate == pytest.approx(intercept.estimate)
    assert (one.low, one.high) == pytest.approx((intercept.low, intercept.high), abs=0.06)
    every = result.interval(lambda law: law.mean()[1])
    assert every.low < every.estimate == pytest.approx(fit.means()[:, 1].mean()) != every.high


def test_the_limit_law_is_refused(result):
    with pytest.raises(bhgof.InputError, match="takes no covariates"):
        bhgof.limit_law(result)


def test_models_are_compared_on_the_same_rows(frame):
    units = units_of(frame.assign(z=frame.z.mask(frame.index >= 200)))
    found = bhgof.compare_models(units, ["frank-hurdle", "hermite-five"], n_resamples=19, rng=1)
    fits = {model: result.fit_result for model, result in found.results.items()}
    assert {(fit.table.n, fit.conditions) for fit in fits.values()} == {(200, units.conditions)}
    assert list(found.skipped) == ["frank-hurdle"]
    assert found.lr_statistic == pytest.approx(
        2 * (fits["hermite"].loglik - fits["poisson"].loglik)
    )
    assert found.lr_pvalue == 0.05
    plain = found.results["poisson"].replicates
    a, b = plain.one(3).pairs[:, 0]
    fresh = bhgof.fit(units_of(units.rows.assign(a=a, b=b)))
    assert plain.logliks_under(fits["hermite"])[3] == pytest.approx(fresh.loglik, abs=1e-3)


def test_omitted_columns_come_with_the_term_that_allows_for_them():
    frame = samples.rows(1000, 4).sort_values("a").assign(id=range(1000))
    frame = frame.assign(total=frame.a + frame.b, winner=np.where(frame.a > frame.b, "a", "b"))
    frame = frame.assign(name=frame.id.astype(str), noise=np.random.default_rng(0).random(1000))
    found = omitted(bhgof.fit(Units(frame, "a", "b")))
    assert found[["column", "term", "exposure"]].to_numpy().tolist() == [
        ["km", "km", True],
        ["z", "z", False],
        ["zone", "zone", False],
    ]
    assert omitted(bhgof.fit(units_of(frame))).empty
    logged = frame.assign(z=np.exp(3 * frame.z))
    assert strongest_omitted(bhgof.fit(units_of(logged, covariates=["zone"]))).term == "log(z)"


def test_noise_is_seldom_listed_even_where_the_model_fails():
    rng, listed = np.random.default_rng(0), 0
    for seed in range(40):
        noise = pd.DataFrame(rng.lognormal(size=(200, 4))).assign(
            rare=rng.random(200) < 0.02, group=rng.choice(list("abcdef"), 200)
        )
        counts = samples.rows(200, seed, samples.negative_binomial)[["a", "b"]]
        listed += len(omitted(bhgof.fit(Units(noise.join(counts), "a", "b"), "poisson")))
    assert listed <= 4


def test_means_along_a_column(frame, result):
    found = means_along(result, "zone").set_index(["count", "label"])
    fitted = pd.Series(result.fit_result.means()[:, 1]).groupby(frame.zone).mean()
    assert found.observed["y"].tolist() == pytest.approx(frame.groupby("zone").b.mean().tolist())
    assert found.fitted["y"].tolist() == pytest.approx(fitted.tolist())
    along = means_along(result, "km", 6)
    assert along.n.tolist() == [50] * 12
    # The band is about four standard errors of a class's mean wide.
    assert ((along.high - along.low) / np.sqrt(1.3 * along.fitted / 50)).between(2.5, 5).all()
    plain = means_along(bhgof.fit(Units(frame, "a", "b")), "km", 6)
    assert plain.observed[0] < plain.low[0] < plain.fitted[0] == pytest.approx(frame.a.mean())


def test_a_fit_on_the_searchs_bound_gives_no_number_of_unseen_units():
    rng = np.random.default_rng(2)
    x = rng.poisson(1.2, 90)
    frame = pd.DataFrame({"x": x, "y": x, "z": rng.uniform(size=90)})[x > 0]
    units = bhgof.read_units(frame, x="x", y="y", covariates=["z"], truncated="origin")
    result = bhgof.gof_test(units, "frank-nb", n_resamples=9, rng=1)
    assert "θ = 50" in result.fit_result.boundaries
    assert np.isnan(result.unseen.estimate)
