import numpy as np
import pytest

import bhgof
from bhgof.diagnosis.advantage import advantage
from bhgof.diagnosis.comparison import compare_with
from bhgof.fitting.families import MODELS
from bhgof.studies.alternatives import law_from
from bhgof.teaching import lessons
from bhgof.teaching.examples import EXAMPLES
from tests.reference import table, table_of


def compared(name, *models):
    return bhgof.compare_models(bhgof.example(name), *models, n_resamples=99, rng=1)


def test_accident_table(accidents):
    comparison = compared("accidents")
    assert comparison.lr_statistic == pytest.approx(2 * (2012.20399 - 1998.73293), abs=1e-4)
    assert comparison.lr_pvalue == 0.01
    alone = bhgof.gof_test(accidents, "neyman-a", a1=5, n_resamples=99, rng=1)
    assert comparison.reweight(a1=5).summary.pvalue["neyman-a"] == alone.pvalue


def test_likelihood_ratio_matches_single_fits_of_the_poisson_replicates():
    comparison = bhgof.compare_models(table("two peaks 2"), [], n_resamples=39, rng=1)
    tables = [lessons.replicate(comparison.results["poisson"], i).table for i in range(39)]
    ratios = [2 * (bhgof.fit(t).loglik - bhgof.fit(t, "poisson").loglik) for t in tables]
    exceed = sum(ratio >= comparison.lr_statistic for ratio in ratios)
    assert 0 < exceed < 39
    assert comparison.lr_pvalue == (1 + exceed) / 40


@pytest.mark.parametrize(
    ("name", "conclusion"),
    [
        ("accidents", "cannot tell the Neyman type A, Hermite and negative binomial models apart"),
        ("hospital", "The negative binomial model has the lowest AIC"),
        ("bundesliga", "None of these models fits"),
        ("bundesliga-2008", "The Poisson model is the simplest. The tests reject no model"),
        ("pairs", "The Hermite model does best"),
    ],
)
def test_each_example_teaches_its_lesson(name, conclusion):
    assert conclusion in compared(name).conclusion()


def test_the_default_keeps_its_four_models_and_points_to_all_when_they_fail():
    four = compared("premier-league-2018")
    assert set(four.results) == {"hermite", "poisson", "negative-binomial", "neyman-a"}
    # V passes the Hermite law here; only the overall test keeps it from being recommended.
    assert four.summary.pvalue["hermite"] > 0.05
    assert four.conclusion().startswith("None of these models fits")
    assert '"all"' in four.conclusion()

    every = compared("premier-league-2018", "all")
    assert set(every.results) == set(MODELS)
    assert every.conclusion().startswith("The Frank negative binomial model does best")
    assert every.difference().endswith("a negative correlation (-0.16).")


def test_where_none_fits_the_best_ones_misfit_is_given():
    comparison = compared("bundesliga", "all")
    fit = comparison.results[comparison.best()].fit_result
    x, y, count = fit.table.cells().T
    moved = 1 - np.minimum(count / fit.table.n, fit.distribution.pmf(x, y)).sum()
    assert f"{moved:.1%} of the observations" in comparison.conclusion()
    assert "too many pairs of equal counts" in comparison.conclusion()
    assert '"all"' not in comparison.conclusion()


@pytest.mark.parametrize(
    ("draw", "model", "words"),
    [
        ("BH5(0.2,0.9,2,0,0.1)", "hermite-five", "a dispersion for each count"),
        ("FNB(2,4;2,4;3)", "frank-nb", "variance/mean above 2"),
        ("FNB(2,1.1;2,1.1;-4)", "frank-nb", "a negative correlation"),
        ("FH(2,1.2,0.02;2,1.2,0.15;1)", "frank-hurdle", "fewer zeros in X"),
    ],
)
def test_the_difference_is_judged_from_the_estimates(draw, model, words):
    data = bhgof.CountTable.from_pairs(*law_from(draw).rvs(1500, 1).T)
    assert words in advantage(bhgof.fit(data, model), bhgof.fit(data))


def test_the_test_at_hand_is_reused(result):
    assert compare_with(result, []).results["hermite"] is result


def test_a_fit_at_the_poisson_edge_has_ratio_zero():
    comparison = compared("bundesliga-2008")
    assert (comparison.lr_statistic, comparison.lr_pvalue) == (0, 1)


def test_a_rival_that_cannot_be_tested_is_named():
    corners = table_of([[0, 0, 1], [0, 500, 1], [500, 0, 1], [500, 500, 1]])
    comparison = bhgof.compare_models(corners, ["negative-binomial"], n_resamples=1, rng=1)
    assert "negative binomial model was not tested" in repr(comparison)


@pytest.mark.parametrize("name", ["pairs", "small"])
def test_simulated_examples_are_what_their_labels_say(name):
    words = EXAMPLES[name].source.split()
    size, law, seed = int(words[1]), law_from(words[-3].rstrip(",")), int(words[-1].rstrip("."))
    assert bhgof.CountTable.from_pairs(*law.rvs(size, seed).T) == bhgof.example(name)


def test_the_accident_example_is_the_corrected_table(accidents):
    assert accidents == table("accidents")
