"""Fits with covariates, against reference values, the table's own fit and plain formulas."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bhgof
from bhgof.data.units import Units
from bhgof.fitting.families import MODELS
from bhgof.regression import climb
from tests.reference import DATA
from tests.regression import samples
from tests.regression.samples import units_of

REFERENCE = json.loads((DATA / "reference-covariates.json").read_text())
TERMS = {
    "epilepsy-trial": ["treatment", "log(baseline)", "log(age)"],
    "batters": ["log(at_bat)", "pitcher"],
}
LINKED = list(REFERENCE["batters"])


@pytest.fixture(scope="module")
def frame():
    return samples.rows(150, 1)


@pytest.fixture(scope="module")
def fit(frame):
    return bhgof.fit(units_of(frame))


@pytest.mark.parametrize("model", LINKED)
@pytest.mark.parametrize("name", TERMS)
def test_reference_fits(name, model):
    units, right = bhgof.example(name).adjusted(TERMS[name], None), REFERENCE[name][model]
    fit = bhgof.fit(units, model)
    assert fit.loglik == pytest.approx(right["loglik"], abs=1e-3)
    assert fit.coefficients.estimate.tolist() == pytest.approx(right["x"] + right["y"], abs=1e-4)
    assert list(fit.params.values()) == pytest.approx(right["shape"], abs=1e-4)
    assert fit.n_params == len(right["x"] + right["y"] + right["shape"])
    if "V11" in right:
        assert bhgof.statistic(units, fit.distribution) == pytest.approx(right["V11"], rel=1e-3)


@pytest.mark.parametrize("recording", [{}, {"top": (3, None), "truncated": "origin"}], ids=str)
@pytest.mark.parametrize("model", LINKED)
def test_with_an_exposure_of_one_the_fit_is_the_tables(frame, model, recording):
    rows = frame[frame.a + frame.b > 0].head(50).assign(km=1)
    units = units_of(rows, covariates=(), **recording)
    own, table = bhgof.fit(units, model), bhgof.fit(units.table, model)
    assert (own.loglik, own.aic) == pytest.approx((table.loglik, table.aic), abs=1e-5)
    assert own.distribution.grid((5, 5)) == pytest.approx(table.distribution.grid((5, 5)), abs=1e-4)


def test_units_without_covariates_give_exactly_their_tables_numbers(frame):
    units = Units(frame, "a", "b")
    own, table = (bhgof.gof_test(data, n_resamples=19, rng=1) for data in (units, units.table))
    assert own.fit_result.params == table.fit_result.params
    assert np.array_equal(own.values, table.values)
    assert np.exp(own.fit_result.coefficients.estimate).tolist() == pytest.approx(
        units.table.mean()
    )
    assert own.fit_result.means() == pytest.approx(np.tile(units.table.mean(), (150, 1)))


@pytest.mark.parametrize("model", [name for name in MODELS if name not in LINKED])
def test_two_models_are_refused_with_the_reason(frame, model):
    with pytest.raises(bhgof.InputError, match=f"{model} takes no covariates and no exposure: "):
        bhgof.fit(units_of(frame), model)


@pytest.mark.parametrize("model", LINKED)
def test_a_links_own_scores_are_the_slopes_of_the_familys_probabilities(model):
    link, rng = MODELS[model].link, np.random.default_rng(0)
    # The last pairs are too large for plain arithmetic.
    x, y = np.hstack([rng.poisson(3, (2, 30)), [[90, 200], [70, 3]]])
    at = np.vstack([np.log(np.add([x, y], rng.random((2, 32)))), rng.uniform(0.05, 0.3, (3, 32))])
    at = at[: 2 + len(link.shapes)]

    def log(at):
        return link.formulas.joint(link.theta(np.exp(at[:2]), at[2:]), np.arange(32), x, y).log

    with np.errstate(all="ignore"):
        found = link.scored(np.exp(at[:2]), at[2:], x, y)
    slopes = [
        (log(at + step) - log(at - step)) / 2e-6 for step in 1e-6 * np.eye(len(at))[..., None]
    ]
    assert found.log == pytest.approx(log(at), abs=1e-9)
    assert found.score == pytest.approx(np.array(slopes), rel=1e-5, abs=1e-5)


def test_errors_match_a_numerical_hessian_and_its_sandwich(frame):
    """The bivariate Poisson likelihood, written out, with the errors by plain differences."""
    fit = bhgof.fit(units_of(frame), "poisson")
    design = np.array([np.ones(150), frame.z, frame.zone == "south"], float)
    k, pairs = np.arange(15)[:, None], frame[["a", "b"]].to_numpy().T

    def logs(point):
        means = frame.km.to_numpy() * np.exp(point[:6].reshape(2, 3) @ design)
        both = samples.common_rate(*means, point[6])
        x, y = (stats.poisson.pmf(v - k, m - both) for v, m in zip(pairs, means, strict=True))
        return np.log((x * y * stats.poisson.pmf(k, both)).sum(axis=0))

    def slopes(f, point):
        return np.array([f(point + step) - f(point - step) for step in 1e-4 * np.eye(7)]) / 2e-4

    found = fit.coefficients
    point = np.append(found.estimate, fit.params["r"])
    inverse = np.linalg.inv(-slopes(lambda p: slopes(logs, p).sum(axis=1), point))
    influence = inverse @ slopes(logs, point)
    assert logs(point).sum() == pytest.approx(fit.loglik)
    assert found.se.to_numpy() == pytest.approx(np.sqrt(np.diag(inverse))[:6], rel=1e-4)
    assert found.robust_se.to_numpy() == pytest.approx(
        np.linalg.norm(influence, axis=1)[:6], rel=1e-4
    )
    assert found.high.to_numpy() == pytest.approx(point[:6] + 1.959964 * found.se.to_numpy())
    assert found.term.tolist() == 2 * ["Intercept", "z", "zone[south]"]


def test_a_terms_test_is_the_fit_without_it(frame, fit):
    without = bhgof.fit(units_of(frame, covariates=["z"]))
    term, df, ratio, pvalue = fit.terms.iloc[1]
    assert (term, df, ratio) == ("zone", 2, pytest.approx(2 * (fit.loglik - without.loglik)))
    assert pvalue == pytest.approx(np.exp(-ratio / 2))


@pytest.mark.parametrize(
    ("terms", "names"),
    [
        (["z", "zone", "zone:z"], ["z", "zone[south]", "zone[south]:z"]),
        (["zone:z"], ["zone[north]:z", "zone[south]:z"]),
        (["factor(k)", "z^2"], ["factor(k)[2]", "factor(k)[10]", "z^2"]),
        (["size"], ["size[large]"]),
    ],
)
def test_the_columns_of_terms(frame, terms, names):
    size = pd.Categorical(np.resize(["large", "small"], 150), ["tiny", "small", "large"])
    rows = frame.assign(k=np.resize([10.0, 2, 1], 150), size=size)
    fit = bhgof.fit(units_of(rows, covariates=terms), "poisson")
    assert (fit.coefficients.term.tolist(), fit.warnings) == (2 * ["Intercept", *names], ())


@pytest.mark.parametrize("model", ["hermite", "frank-nb"])
def test_the_fits_law_is_the_average_of_the_units_laws(model):
    rows = samples.rows(200, 2)
    fit = bhgof.fit(units_of(rows, top=(None, 4)), model)
    law, laws = fit.distribution, [fit.at(row) for row in rows.to_dict("records")]
    assert law.formulas.laws_in(law.theta) < 200
    own = [one.logpmf(a, min(b, 4)) for one, a, b in zip(laws, rows.a, rows.b, strict=True)]
    assert sum(own) == pytest.approx(fit.loglik)
    grid = np.mean([one.grid((40, 5)) for one in laws], axis=0)
    assert law.grid((40, 5)) == pytest.approx(grid, abs=1e-7)
    assert law.pmf(25, 3) == pytest.approx(grid[25, 3], rel=1e-4, abs=1e-15)
    x, y = np.indices(grid.shape).reshape(2, -1)
    assert law.pgf(0.3, 0.8) == pytest.approx(grid.ravel() @ (0.3**x * 0.8**y), abs=1e-8)
    assert law.cov() == pytest.approx(np.cov(x, y, aweights=grid.ravel(), ddof=0), rel=1e-4)
    assert law.formulas.totals(law.theta, 6)[0, 4] == pytest.approx(grid.ravel() @ (x + y == 4))
    assert law.rvs(20_000, rng=1).mean(axis=0) == pytest.approx(law.mean(), abs=0.05)
    with pytest.raises(bhgof.InputError, match="cannot decide"):
        law.probability(lambda x, y: y > 6)


def test_new_rows(frame, fit):
    row = {"z": 0.5, "zone": "south", "km": 2}
    right = 2 * np.exp(fit.coefficients.estimate.to_numpy().reshape(2, 3) @ [1, 0.5, 1])
    assert fit.means(row)[0] == pytest.approx(right)
    assert isinstance(fit.at(row), bhgof.BivariateHermite)
    assert fit.at(row).mean() == pytest.approx(right)
    assert fit.means(frame[5:7]) == pytest.approx(fit.means()[5:7])
    with pytest.raises(bhgof.InputError, match=r"zone is 'east' .* north and south"):
        fit.means(row | {"zone": "east"})
    with pytest.raises(bhgof.InputError, match="lack the exposure km"):
        fit.means(frame.drop(columns="km"))
    with pytest.raises(bhgof.InputError, match="z is missing in row 1"):
        fit.means([row, row | {"z": None}])


def test_a_collinear_column_is_dropped_and_not_counted(frame, fit):
    rows = frame.assign(twin=3 * frame.z - (frame.zone == "north"), same=0.1)
    other = bhgof.fit(units_of(rows, covariates=["z", "zone", "twin", "same"]))
    assert (other.n_params, other.aic) == (fit.n_params, pytest.approx(fit.aic))
    assert [w.split(" was dropped as collinear")[0] for w in other.warnings] == ["twin", "same"]


def test_a_column_in_millions_changes_only_its_own_scale(frame, fit):
    other = bhgof.fit(units_of(frame.assign(z=2e9 + 1e6 * frame.z, km=frame.km * 1e7)))
    assert (other.loglik, other.warnings) == (pytest.approx(fit.loglik, abs=1e-7), ())
    own, right = (f.coefficients.loc[[1, 4], ["estimate", "se"]].to_numpy() for f in (other, fit))
    assert 1e6 * own == pytest.approx(right, rel=1e-4)


@pytest.mark.parametrize(("level", "lost"), [("south", [2]), ("north", [0, 2])])
def test_a_level_without_events_has_no_estimate_and_the_test_still_runs(frame, level, lost):
    rows = frame.assign(a=frame.a * (frame.zone != level))
    result = bhgof.gof_test(units_of(rows), n_resamples=19, rng=1)
    found = result.fit_result.coefficients
    assert np.flatnonzero(np.isinf(found.estimate)).tolist() == lost
    assert found.estimate[lost[0]] < 0
    assert (
        np.flatnonzero(found[["se", "low", "high", "pvalue"]].isna().any(axis=1)).tolist() == lost
    )
    assert result.warnings[0].startswith(f"a is always 0 where zone is {level}.")
    assert np.isfinite(result.values).all()


def test_frequencies_are_repeated_rows(frame):
    rows = frame.head(40).assign(times=np.resize([3, 0, 1, 2], 40))
    both = units_of(rows, count="times"), units_of(rows.loc[rows.index.repeat(rows.times)])
    short, long = (bhgof.gof_test(units, n_resamples=9, rng=1) for units in both)
    pd.testing.assert_frame_equal(short.fit_result.coefficients, long.fit_result.coefficients)
    assert short.values == pytest.approx(long.values, rel=1e-3)
    assert short.overall_pvalue == long.overall_pvalue


def test_a_search_that_does_not_converge_says_so(frame, monkeypatch):
    monkeypatch.setattr(climb, "MOST_STEPS", 1)
    assert "did not converge" in bhgof.fit(units_of(frame)).warnings[-1]


def test_a_fit_pickles_without_its_design(fit):
    again = pickle.loads(pickle.dumps(fit))
    assert "basis" not in vars(again.family.design)
    assert again.distribution.pmf(1, 2) == fit.distribution.pmf(1, 2)
    assert repr(again) == repr(fit)
