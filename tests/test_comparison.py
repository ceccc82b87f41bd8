import pytest

import bhgof
from bhgof import teaching
from bhgof.distributions.alternatives import law_from
from bhgof.examples import EXAMPLES
from tests.reference import table, table_of


def compared(name):
    return bhgof.compare_models(bhgof.example(name), n_resamples=99, rng=1)


def test_accident_table(accidents):
    comparison = compared("accidents")
    assert comparison.lr_statistic == pytest.approx(2 * (2012.20399 - 1998.73293), abs=1e-4)
    assert comparison.lr_pvalue == 0.01
    alone = bhgof.gof_test(accidents, "neyman-a", a1=5, n_resamples=99, rng=1)
    assert comparison.reweight(a1=5).summary.pvalue["neyman-a"] == alone.pvalue


def test_likelihood_ratio_matches_single_fits_of_the_poisson_replicates():
    comparison = bhgof.compare_models(table("two peaks 2"), [], n_resamples=39, rng=1)
    tables = [teaching.replicate(comparison.results["poisson"], i).table for i in range(39)]
    ratios = [2 * (bhgof.fit(t).loglik - bhgof.fit(t, "poisson").loglik) for t in tables]
    exceed = sum(ratio >= comparison.lr_statistic for ratio in ratios)
    assert 0 < exceed < 39
    assert comparison.lr_pvalue == (1 + exceed) / 40


@pytest.mark.parametrize(
    ("name", "conclusion"),
    [
        ("accidents", "cannot tell the Neyman type A, Hermite and negative binomial models apart"),
        ("hospital", "The negative binomial model does best"),
        ("bundesliga", "None of these models fits"),
        ("bundesliga-2008", "The Poisson model is the simplest. The test rejects no model"),
        ("pairs", "The Hermite model does best"),
    ],
)
def test_each_example_teaches_its_lesson(name, conclusion):
    assert conclusion in compared(name).conclusion()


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
