"""The effects in words and in the forest plot, and the lessons of the examples with rows."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import bhgof
from bhgof.data.units import Units
from bhgof.diagnosis import effects
from bhgof.diagnosis.covariates import means_along, strongest_omitted
from bhgof.figures import covariates


@pytest.fixture(scope="module")
def frame():
    rng, n = np.random.default_rng(3), 600
    rows = pd.DataFrame(
        {
            "age": rng.integers(20, 70, n),
            "income": rng.lognormal(10, 0.4, n),
            "zone": rng.choice(["<b>a", "b", "c"], n),
            "sex": rng.integers(1, 3, n),
        }
    )
    mean = np.exp(0.02 * (rows.age - 45) + 0.9 * (rows.zone == "b") - 0.4 * (rows.sex == 2))
    return rows.assign(visits=rng.poisson(mean), stays=rng.poisson(0.8, n) * (rows.zone != "c"))


def fitted(frame, *terms):
    return bhgof.fit(Units(frame, "visits", "stays", covariates=terms), "poisson")


@pytest.mark.parametrize(
    ("terms", "label", "before", "after"),
    [
        (["age"], "age: 1 more", {}, {"age": 41}),
        (["income"], "income: 10,000 more", {}, {"income": 30_000}),
        (["log(income)"], "income: doubled", {}, {"income": 40_000}),
        (["sex"], "sex: 2 against 1", {}, {"sex": 2}),
        (["zone"], "zone: b against <b>a", {}, {"zone": "b"}),
        (["age", "zone", "age:zone"], "age: 1 more, where zone is <b>a", {}, {"age": 41}),
        (["age:zone"], "age: 1 more, where zone is b", {"zone": "b"}, {"age": 41}),
    ],
)
def test_a_ratio_is_that_of_the_fitted_means_of_two_units(frame, terms, label, before, after):
    fit = fitted(frame, *terms)
    first = {"age": 40, "income": 20_000, "zone": "<b>a", "sex": 1} | before
    means = fit.means([first, first | after])
    (effect,) = (one for one in effects.effects(fit) if one.label == label)
    assert effect.ratios[:, 0] == pytest.approx(means[1] / means[0])


def test_the_words_give_each_kind_of_effect(frame):
    fit = fitted(frame, "age", "zone", "sex", "income", "income^2")
    age, b, c, sex = effects.effects(fit)
    row = fit.coefficients.set_index(["count", "term"]).loc["x", "age"]
    size, low, high = (f"{100 * np.expm1(value):.2g}" for value in row[["estimate", "low", "high"]])
    words = f"Each rise of 1 in age raises visits by {size}% ({low} to {high}%), and has no clear"
    assert str(age).replace(".0", "").startswith(words)
    assert "multiplies visits by 2." in str(b) and "lowers visits by" in str(sex)
    assert str(c).endswith("has no finite estimate for stays.")
    assert effects.remarks(fit) == [
        "The means follow a curve along income, so no one ratio describes it."
    ]
    robust = effects.effects(fit, robust=True)[0].ratios[0]
    assert np.log(robust[2] / robust[0]) == pytest.approx(1.959964 * row.robust_se)

    forest = go.Figure(covariates.forest([age, b, c, sex]))
    assert [len(trace.x) for trace in forest.data] == [4, 3]
    assert "<b>" not in "".join(forest.layout.yaxis.ticktext)
    for figure in covariates.means_along(means_along(fit, "zone"), "zone", fit.table.names):
        assert go.Figure(figure).layout.xaxis.ticktext[0] == "&lt;b&gt;a"


def test_before_and_after_are_plain_moments_of_the_counts_and_of_the_residuals(frame):
    fit = bhgof.fit(Units(frame, "visits", "stays", covariates=["age", "sex"]), "poisson")
    change, counts = effects.before_and_after(fit), frame[["visits", "stays"]].to_numpy()
    means = fit.means()
    assert change.Before.iloc[:3].tolist() == pytest.approx(
        [*counts.var(axis=0, ddof=1) / counts.mean(axis=0), np.corrcoef(counts.T)[0, 1]]
    )
    pearson = (counts - means) / np.sqrt(means)
    spreads = ((counts - means) ** 2).sum(axis=0) / means.sum(axis=0) * 600 / 599
    assert change.After.iloc[:3].tolist() == pytest.approx([*spreads, np.corrcoef(pearson.T)[0, 1]])


def test_the_roads_fail_as_a_table_and_pass_given_their_length():
    roads = bhgof.example("roads")
    plain = bhgof.gof_test(roads, n_resamples=99, rng=1)
    hint = strongest_omitted(plain.fit_result)
    assert (plain.rejects(), hint.term, hint.exposure) == (True, "length_km", True)
    assert not bhgof.gof_test(roads.adjusted(exposure="length_km"), n_resamples=99, rng=1).rejects()


def test_the_drug_lowers_the_mean_by_a_quarter_but_not_surely():
    result = bhgof.gof_test(
        bhgof.example("epilepsy-trial"), "negative-binomial", n_resamples=39, rng=1
    )
    ratio, _, high = effects.effects(result.fit_result)[0].ratios[0]
    assert not result.rejects() and 0.7 < ratio < 0.8 and high > 1


def test_the_batters_association_changes_sign():
    fit = bhgof.fit(bhgof.example("batters"), "frank-nb")
    change = effects.before_and_after(fit)
    assert change.loc["The model's θ"].round(1).tolist() == [5.7, -1.4]
    assert effects.association(change, fit.table.n).endswith("so it changes sign.")


def test_a_level_without_events_is_not_the_base_of_the_ratios(frame):
    units = Units(frame, "visits", "stays", covariates=["factor(sex)", "zone"])
    fit = bhgof.fit(units.releveled({"zone": "c"}), "poisson")
    assert np.isnan([one.ratios[1] for one in effects.effects(fit)[1:]]).all()
    ((levels, base),) = effects.base_levels(fit).values()
    assert (levels[0], base) == ("c", frame.zone[frame.zone != "c"].mode()[0])
    again = bhgof.fit(fit.units.releveled({"zone": base, "sex": "2"}), "poisson")
    assert again.loglik == pytest.approx(fit.loglik, abs=1e-3)
    assert [np.isfinite(one.ratios[1]).all() for one in effects.effects(again)] == [1, 0, 1]


def test_the_report_gives_the_effects_in_words_and_keeps_levels_as_text(frame):
    units = Units(frame.iloc[:150], "visits", "stays", covariates=["zone"])
    result = bhgof.gof_test(units, "poisson", n_resamples=19, rng=1)
    body = bhgof.html_report(result).split("<body>")[1]
    assert "<li>Going from zone = &lt;b&gt;a to b " in body and 'id="forest"' in body
