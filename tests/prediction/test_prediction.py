"""The Predict page's figures, against plain sums and counts."""

import pickle

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from scipy import stats

import bhgof
from bhgof.figures import prediction as figures
from bhgof.fitting.families import MODELS
from bhgof.prediction.answer import Prediction, answer
from bhgof.prediction.chance import chance
from bhgof.prediction.events import RELATIONS, SUBJECTS, Clause, Question, first_question
from bhgof.prediction.means import conditional_means
from bhgof.prediction.traits import traits_of
from tests.reference import table, table_of

X, Y = np.indices((60, 60))
HOME_WIN, DRAW = (Question(Clause("x-y", relation)) for relation in ">=")


def run(data, model="hermite", size=99):
    data = bhgof.example(data) if isinstance(data, str) else data
    return bhgof.gof_test(data, model, n_resamples=size, rng=1)


def said(result, question):
    return answer(result, chance(result, question), 0.05)


def pairs_of(data):
    cells = data.cells()
    return np.repeat(cells[:, :2], cells[:, 2], axis=0).T


@pytest.mark.parametrize("subject", SUBJECTS)
def test_every_clause_gives_the_plain_sum_and_the_plain_count(result, accidents, subject):
    pmf, (x, y) = result.fit_result.distribution.pmf(X, Y), pairs_of(accidents)
    sides = {"x": "x {} 2", "y": "y {} 2", "total": "x + y {} 2", "x-y": "x {} y"}[subject]
    for relation, operator in zip(RELATIONS, (">", ">=", "==", "!=", "<=", "<"), strict=True):
        on_grid, in_data = (
            eval(sides.format(operator), {"x": r, "y": s}) for r, s in ((X, Y), (x, y))
        )
        found = chance(result, Question(Clause(subject, relation, 2), Clause("y", "≥", 1)))
        assert found.model.estimate == pytest.approx(
            pmf[on_grid & (Y > 0)].sum() / pmf[Y > 0].sum()
        )
        seen = found.observed
        assert (seen.successes, seen.cases) == (in_data[y > 0].sum(), (y > 0).sum())
        exact = stats.binomtest(seen.successes, seen.cases).proportion_ci()
        assert (seen.low, seen.high) == pytest.approx(tuple(exact))


@pytest.mark.parametrize("model", MODELS)
def test_the_page_gives_the_intervals_that_python_does(accidents, model):
    result = run(accidents, model, 9)
    found, (of_y, of_x) = chance(result, HOME_WIN).model, conditional_means(result)
    slow = result.interval(
        lambda law: [
            law.probability(lambda x, y: x > y),
            law.given(x=2).mean(),
            law.given(y=0).mean(),
        ]
    )
    for end in "estimate", "low", "high":
        quick = getattr(found, end), getattr(of_y.model, end)[2], getattr(of_x.model, end)[0]
        assert quick == pytest.approx(getattr(slow, end), rel=1e-6)


def test_large_means_take_another_route_to_the_same_number():
    result = run(table("large means"), size=9)
    expected = result.fit_result.distribution.pmf(*np.indices((200, 200)))
    assert chance(result, HOME_WIN).model.estimate == pytest.approx(np.tril(expected, -1).sum())


def test_observed_means_have_their_t_intervals(result, accidents):
    (x, y), of_y = pairs_of(accidents), conditional_means(result)[0]
    sample = y[x == 3]
    low, high = stats.ttest_1samp(sample, 0).confidence_interval()
    assert (of_y.cases[3], of_y.observed[3]) == pytest.approx((len(sample), sample.mean()))
    assert of_y.error[3] == pytest.approx((high - low) / 2)
    assert np.isnan(of_y.error[of_y.cases < 5]).all()


def test_a_rejected_model_is_faulted_only_where_it_misses():
    result = run("bundesliga")
    draws = said(result, DRAW)
    assert draws.doubtful
    assert "disagree: the model is too low" in draws.judgement
    assert "quote the observed share" in draws.judgement
    near = said(result, Question(Clause("x", "≥", 2)))
    assert not near.doubtful
    assert "differ a little: the model is too high by 0.73 percentage points" in near.judgement
    assert "misfit does not show here" in said(run("epilepsy"), HOME_WIN).judgement


def test_the_judgement_keeps_its_level_on_samples_from_the_model():
    law, question = bhgof.BivariateHermite(1, 0.15, 1.2, 1, 0.2), Question(Clause("total", "≥", 4))
    results = (run(bhgof.CountTable.from_pairs(*law.rvs(300, seed).T)) for seed in range(25))
    pvalues = [chance(result, question).observed.pvalue for result in results]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


def test_agreement_is_not_claimed_where_the_data_cannot_check_it(result, accidents):
    assert "too few such cases" in said(result, Question(Clause("x", ">", 8))).judgement
    lacking = said(result, Question(Clause("y", ">", 0), Clause("x", ">", 8)))
    assert (lacking.observed, lacking.judgement[:14]) == ("", "No observation")
    zeros = Question(Clause("x", "=", 0))
    independent = bhgof.CountTable(np.outer(accidents.counts.sum(axis=1), [5, 3, 1]))
    assert "by design" in said(run(independent, "frank-hurdle", 19), zeros).judgement


def test_what_a_top_class_cannot_decide_is_answered_by_the_law_before_recording():
    result = run("premier-league-1995", size=19)
    counts, found = result.fit_result.table.counts, chance(result, HOME_WIN)
    assert found.model.estimate == pytest.approx(result.fit_result.complete.pmf(X, Y)[X > Y].sum())
    wins = np.tril(counts, -1).sum()
    assert (found.observed.least, found.observed.most) == (wins / 380, (wins + counts[4, 4]) / 380)
    assert "the law before recording is used" in said(result, HOME_WIN).notes
    assert not chance(result, first_question(result.fit_result.table)).complete
    assert (
        "A top class hides" in said(result, Question(HOME_WIN.event, Clause("x", ">", 5))).judgement
    )


def test_an_impossible_condition_is_refused():
    result = run("register", size=9)
    assert "both counts are 0 are left out" in said(result, HOME_WIN).notes
    with pytest.raises(bhgof.InputError, match=r"next to no chance that .* \+ .* is 0,"):
        chance(result, Question(DRAW.event, Clause("total", "=", 0)))


def test_the_map_marks_the_cells_of_the_event(result):
    found = chance(result, Question(Clause("y", "≥", 1), Clause("x", "=", 2)))
    event, _, other, _, outside, _ = figures.event_map(found, ("X", "Y"))["data"]
    assert np.nansum(event["z"]) / np.nansum([event["z"], other["z"]]) == pytest.approx(
        found.model.estimate
    )
    assert np.nansum([event["z"], other["z"], outside["z"]]) == pytest.approx(100)
    assert np.argwhere(~np.isnan(other["z"])).tolist() == [[2, 0]]


@pytest.mark.parametrize("name", ["y all zero", "x equals y", "one far outlier", "large means"])
def test_awkward_tables_have_answers_and_valid_figures(name):
    result = run(table(name), size=19)
    for question in first_question(result.fit_result.table), DRAW, Question(Clause("x", "≥", 0)):
        found = pickle.loads(pickle.dumps(chance(result, question)))
        assert 0 <= found.model.low <= found.model.estimate <= found.model.high <= 1
        assert "nan" not in str(answer(result, found, 0.05))
    go.Figure(figures.event_map(found, ("X", "Y"))), go.Figure(figures.comparison(found))
    for means in conditional_means(result):
        go.Figure(figures.mean_curve(means))


def test_the_report_has_what_was_chosen_and_keeps_names_as_text():
    cells = table_of([[0, 0, 30], [1, 0, 20], [0, 1, 15], [2, 1, 9]]).counts
    result = run(bhgof.CountTable(cells, names=("<b>home", "away")), size=19)
    prediction = Prediction(chance(result, HOME_WIN), conditional_means(result))
    page = bhgof.html_report(result, prediction=prediction)
    assert "that &lt;b&gt;home is more than away." in page
    assert "It happened in 29 of 74 observations, or 39.2%" in page
    assert "<b>home" not in page


@pytest.fixture(scope="module")
def adjusted():
    rng = np.random.default_rng(4)
    frame = pd.DataFrame(
        {
            "zone": rng.choice(["east", "west"], 200, p=[0.3, 0.7]),
            "floor": rng.integers(1, 4, 200),
            "age": rng.integers(20, 70, 200),
            "years": rng.uniform(0.5, 2, 200),
        }
    )
    rate = frame.years * np.exp(0.01 * frame.age - 0.5 * (frame.zone == "east"))
    frame["a"], frame["b"] = rng.poisson(rate), rng.poisson(rate / 2)
    terms = ["zone", "factor(floor)", "log(age)"]
    return run(bhgof.read_units(frame, x="a", y="b", covariates=terms, exposure="years"), size=19)


def test_with_covariates_the_answer_is_for_all_units_or_for_one(adjusted):
    fit = adjusted.fit_result
    x, y = np.nonzero(np.tri(25, k=-1))
    expected = fit.distribution.pmf(x, y).sum()
    assert chance(adjusted, HOME_WIN).model.estimate == pytest.approx(expected, abs=1e-4)

    traits = traits_of(fit)
    unit = tuple((t.column, t.value(v)) for t, v in zip(traits, ["?", 3.0, 90, 1], strict=True))
    found = chance(adjusted, Question(HOME_WIN.event, unit=unit))
    row = {"zone": "west", "floor": 3, "age": 90, "years": 1}
    slow = adjusted.interval(lambda law: [law.pmf(x, y).sum(), law.given(x=1).mean()], at=row)
    curve = conditional_means(adjusted, unit)[0]
    for end in "estimate", "low", "high":
        quick = getattr(found.model, end), getattr(curve.model, end)[1]
        assert quick == pytest.approx(getattr(slow, end), rel=1e-6)
    assert (found.observed, curve.cases.sum()) == (None, 0)
    words = answer(adjusted, found, 0.05)
    assert "unit with zone = west, floor = 3, age = 90 and years = 1, the fit" in words.model
    assert words.warnings == [
        "In the data age runs from 20 to 69, so the answer at 90 is an extrapolation."
    ]
