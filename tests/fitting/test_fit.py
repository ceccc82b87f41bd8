import numpy as np
import pytest

import bhgof
from bhgof.fitting.derivatives import Jet
from bhgof.fitting.families import MODELS
from bhgof.fitting.families.mixed.likelihood import Likelihood
from bhgof.fitting.table_batch import Batch
from tests import oracle
from tests.reference import TABLES, table, table_of


def batch_of(samples):
    return Batch.stack([Batch.of(table_of(cells)) for cells in samples])


@pytest.mark.parametrize(
    ("name", "model"), [(name, model) for name in TABLES for model in TABLES[name]["fits"]]
)
def test_reaches_the_reference_maximum(name, model):
    expected, fit = TABLES[name]["fits"][model], bhgof.fit(table(name), model)
    assert fit.loglik == pytest.approx(expected["loglik"], abs=1e-6)
    assert list(fit.params.values()) == pytest.approx(expected["theta"], rel=1e-4, abs=1e-5)


@pytest.mark.parametrize(
    ("model", "loglik", "n_params"),
    [
        ("hermite", -1998.73293, 4),
        ("hermite-no-common", -1999.73641, 3),
        ("poisson", -2012.20399, 3),
        ("negative-binomial", -1998.86797, 4),
        ("neyman-a", -1998.65087, 4),
    ],
)
def test_accident_table(accidents, model, loglik, n_params):
    fit = bhgof.fit(accidents, model)
    assert fit.loglik == pytest.approx(loglik, abs=1e-5)
    assert fit.aic == pytest.approx(2 * n_params - 2 * loglik)
    assert fit.bic == pytest.approx(np.log(708) * n_params - 2 * loglik)
    assert fit.distribution.mean() == pytest.approx(accidents.mean())


@pytest.mark.parametrize(
    ("model", "size"),
    [
        ("hermite", 600),
        ("hermite-no-common", 100),
        ("poisson", 60),
        ("negative-binomial", 100),
        ("neyman-a", 60),
    ],
)
def test_batched_fits_match_a_dense_grid_search(model, size):
    rng = np.random.default_rng(7)
    samples = [oracle.random_sample(rng) for _ in range(size)]
    theta, loglik = MODELS[model].estimator()(batch_of(samples))
    reached = [oracle.loglik(c, t, model) for c, t in zip(samples, theta.T, strict=True)]
    assert loglik == pytest.approx(reached, abs=1e-6)
    assert (loglik >= [oracle.dense_grid_maximum(c, model, 41) - 1e-6 for c in samples]).all()


@pytest.mark.parametrize(
    "cells",
    [
        [[0, 0, 31], [1, 0, 6], [2, 0, 9], [3, 0, 2], [3, 1, 1], [4, 0, 1]],
        [[0, 0, 2], [1, 0, 1], [1, 1, 1], [1, 2, 1], [2, 3, 1], [3, 2, 1], [3, 3, 1]],
        [[0, 1, 1], [0, 2, 1], [3, 3, 1]],
    ],
    ids=["ridge along u", "ridge along w", "flat at the corner"],
)
def test_nearly_level_likelihoods(cells):
    assert bhgof.fit(table_of(cells)).loglik >= oracle.dense_grid_maximum(np.array(cells)) - 1e-7


def test_ordered_fits_match_a_search_of_all_four_parameters():
    rng = np.random.default_rng(8)
    for theta in (0.3, 0.2, 0.3, 1), (0, 0.1, 1, 1), (0.6, 0.3, 0.3, 1), (0.1, 0, 0.5, 0.5):
        sample = bhgof.CountTable.from_pairs(*bhgof.BivariateHermite(1, *theta).rvs(40, rng).T)
        fit = bhgof.fit(sample, "hermite-ordered")
        law = fit.distribution
        assert law.lambda3 <= min(law.lambda1, law.lambda2)
        best = oracle.many_start_maximum(sample.cells(), "hermite-ordered", rng, 6)
        assert fit.loglik == pytest.approx(best, abs=1e-4)


def test_a_fit_does_not_depend_on_its_batch():
    rng = np.random.default_rng(9)
    batch = batch_of([oracle.random_sample(rng) for _ in range(30)] + [[[0, 0, 5]]])
    together = MODELS["hermite"].estimator()(batch).theta
    alone = [MODELS["hermite"].estimator()(batch[i : i + 1]).theta for i in range(31)]
    assert np.array_equal(together, np.hstack(alone))
    assert not together[:, -1].any()


@pytest.mark.parametrize("model", ["hermite", "negative-binomial", "neyman-a"])
def test_exact_derivatives_match_differences(accidents, model):
    likelihood = Likelihood.of(Batch.of(accidents), MODELS[model].formulas.mixing)
    point, h = np.array([[1.1], [0.8], [0.2], [0.4]]), 1e-6
    jet = likelihood(*Jet.variables(point))
    for i, step in enumerate(h * np.eye(4)[:, :, None]):
        up, down = (likelihood(*Jet.variables(point + s)) for s in (step, -step))
        assert jet.gradient[i] == pytest.approx((up.value - down.value) / (2 * h), rel=1e-5)
        assert jet.hessian[i] == pytest.approx((up.gradient - down.gradient) / (2 * h), rel=1e-5)


def test_one_odd_total_among_a_billion_keeps_the_fit_off_the_edge():
    cells = [[0, 0, 7 * 10**8], [2, 0, 5 * 10**7], [1, 1, 10**8], [0, 2, 5 * 10**7], [1, 0, 1]]
    fit = bhgof.fit(table_of(cells))
    assert np.isfinite(fit.loglik)
    assert 1 - 1e-7 < fit.distribution.dispersion < 1


@pytest.mark.parametrize(
    ("name", "model", "edges"),
    [
        ("accidents", "hermite", []),
        ("accidents", "hermite-no-common", []),
        ("accidents", "poisson", []),
        ("every total even", "hermite", ["σ²Λ = 1", "λ₃ = 0"]),
        ("x equals y", "hermite", ["σ² = 0", "λ₁ = 0", "λ₂ = 0"]),
        ("large common rate", "hermite-ordered", ["λ₃ = min(λ₁, λ₂)"]),
    ],
)
def test_boundaries_are_named(name, model, edges):
    assert list(bhgof.fit(table(name), model).boundaries) == edges


def test_degenerate_tables():
    with pytest.raises(bhgof.InputError, match=r"Every observation is \(0, 0\)"):
        bhgof.fit(bhgof.CountTable([[9]]))
    assert "Y is zero in every observation" in bhgof.fit(table("y all zero")).warnings[0]
    assert "n = 3" in bhgof.fit(bhgof.CountTable([[1, 1], [1, 0]])).warnings[0]
