"""The families whose margins have dispersions of their own."""

import io
import json
from decimal import Decimal, localcontext
from math import factorial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bhgof
from bhgof.export import prose, text
from bhgof.fitting.families import MODELS
from bhgof.fitting.table_batch import Batch
from bhgof.studies.alternatives import law_from
from tests import oracle_wider
from tests.reference import WIDER, table, table_of

NEW = ["hermite-five", "frank-nb", "frank-hurdle"]
LAWS = [
    ("hermite-five", [0.7, 0.3, 0.2, 0.9, 0.4]),
    ("hermite-five", [0, 1.5, 0.5, 0, 0]),
    ("frank-nb", [1.2, 0.3, 2, 0, -4]),
    ("frank-nb", [0.4, 0.85, 3, 0.6, 50]),
    ("frank-nb", [1, 0.2, 1, 0.2, 0]),
    ("frank-hurdle", [0, 0.6, 0.7, 2, 0.1, 0, 9]),
    ("frank-hurdle", [3, 0, 0.4, 0.5, 0.5, 0.2, -50]),
]


def law_of(model, theta):
    return MODELS[model].law(np.array(theta, float)[:, None])


@pytest.mark.parametrize(
    ("entry", "model"),
    [
        pytest.param(e, m, id=f"{e['name']}-{e.get('top')}-{e.get('truncated')}-{m}")
        for e in WIDER
        for m in e["fits"]
    ],
)
def test_reaches_the_reference(entry, model):
    data = table_of(entry["cells"], entry.get("top"), entry.get("truncated"))
    fit, expected = bhgof.fit(data, model), entry["fits"][model]
    assert fit.loglik == pytest.approx(expected["loglik"], abs=2e-5)
    if "V11" in expected:
        for law in fit.distribution, fit.complete:
            assert bhgof.statistic(data, law) == pytest.approx(expected["V11"], rel=1e-3)


def exact_frank(theta, x, y):
    """The four corners of C, in as many digits as the cancellation needs."""

    def cdfs(rows, value):
        alpha, beta, *zeros = map(Decimal, rows)
        alpha = alpha or Decimal("1e-60")
        terms = [(-alpha).exp() if beta == 0 else (alpha / beta * (1 - beta).ln()).exp()]
        for k in range(value):
            terms.append(terms[k] * (alpha + beta * k) / (k + 1))
        if zeros:
            terms = [zeros[0], *(term * (1 - zeros[0]) / (1 - terms[0]) for term in terms[1:])]
        return sum(terms[:-1], Decimal(0)), sum(terms)

    half, t = len(theta) // 2, Decimal(theta[-1] or "1e-40")
    (u0, u1), (v0, v1) = cdfs(theta[:half], x), cdfs(theta[half:-1], y)

    def c(u, v):
        return -(1 + ((-t * u).exp() - 1) * ((-t * v).exp() - 1) / ((-t).exp() - 1)).ln() / t

    return c(u1, v1) - c(u0, v1) - c(u1, v0) + c(u0, v0)


def exact_five(theta, x, y):
    def poisson(rate, k):
        return (-Decimal(rate)).exp() * (Decimal(rate) ** k if k else 1) / factorial(k)

    def own(singles, pairs, v):
        return sum(poisson(singles, v - 2 * j) * poisson(pairs, j) for j in range(v // 2 + 1))

    return sum(
        poisson(theta[4], k) * own(*theta[:2], x - k) * own(*theta[2:4], y - k)
        for k in range(min(x, y) + 1)
    )


@pytest.mark.parametrize(("model", "theta"), LAWS)
def test_tail_probabilities_match_high_precision_arithmetic(model, theta):
    for x, y in (0, 1), (1, 1), (2, 3), (6, 1), (40, 2), (2, 60), (36, 30), (200, 1):
        with localcontext(prec=40 if model == "hermite-five" else 450):
            exact = (exact_five if model == "hermite-five" else exact_frank)(theta, x, y)
        expected = float(exact.ln())
        assert law_of(model, theta).logpmf(x, y) == pytest.approx(expected, abs=1e-10), (x, y)


@pytest.mark.parametrize("model", NEW)
def test_batched_fits_match_an_independent_search(model):
    rng = np.random.default_rng(5)
    samples = [oracle_wider.random_sample(rng)[0] for _ in range(12)]
    batch = Batch.stack([Batch.of(table_of(cells)) for cells in samples])
    theta, loglik = MODELS[model].estimator()(batch)
    for index, cells in enumerate(samples):
        own = oracle_wider.loglik(cells, theta[:, [index]], model)
        assert loglik[index] == pytest.approx(own[0], abs=1e-6)
        assert own >= oracle_wider.many_start_maximum(cells, model, rng, starts=3)[0] - 1e-5
    alone = MODELS[model].estimator()(batch[3:4])
    assert alone.theta[:, 0] == pytest.approx(theta[:, 3], abs=1e-7)


def test_the_narrow_peak_of_nearly_even_counts_is_found():
    # Variance/mean is near 1, so the moments point away from the pairs that the parity shows.
    rng = np.random.default_rng(2)
    x = 2 * rng.binomial(20, 0.5, 800) + rng.poisson(0.15, 800)
    data = bhgof.CountTable.from_pairs(x, rng.poisson(2, 800))
    fit = bhgof.fit(data, "hermite-five")
    assert fit.params["b1"] + fit.params["b5"] == pytest.approx(0.15, abs=0.05)
    assert fit.distribution.mean() == pytest.approx(data.mean(), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "model", "edges"),
    [
        ("aircraft_aborts", "hermite-five", ["b₅ = 0"]),
        ("nmes1988_emergency_hospital", "frank-hurdle", ["logarithmic X"]),
        ("accidents", "frank-nb", []),
    ],
)
def test_edges_are_reached_and_named(name, model, edges):
    data = table_of(next(entry["cells"] for entry in WIDER if entry["name"] == name))
    assert list(bhgof.fit(data, model).boundaries) == edges


@pytest.mark.parametrize(
    ("notation", "cause"),
    [
        ("BH5(1,1,1,-1,0)", "≥ 0"),
        ("FNB(1,0.5;1,1;0)", "1 ≤ d1"),
        ("FNB(1,1;1,1;60)", "θ| ≤ 50"),
        ("FH(1.2,1.8,0.45;1,9,0.1;0)", "can have variance/mean d2"),
        ("BPO(0.1;(1.5,2),(1,1,0))", "whole numbers"),
    ],
)
def test_impossible_laws_are_refused(notation, cause):
    with pytest.raises(bhgof.InputError, match=cause):
        law_from(notation)


@pytest.mark.parametrize("model", NEW)
def test_a_model_is_a_full_citizen(accidents, model):
    result = bhgof.gof_test(accidents, model, a1=0.5, a2=3, n_resamples=59, rng=2)
    fit, found = result.fit_result, bhgof.diagnose(result)
    r, s = np.indices((40, 40))
    gap = np.pad(accidents.counts, (0, 32)) / 708 - fit.distribution.pmf(r, s)
    trace = 708 * np.trace(gap.T @ (1 / (r + s + 1.5)) @ gap @ (1 / (r + s + 4)))
    assert result.statistic == pytest.approx(trace, rel=1e-7)

    cov = fit.distribution.cov()
    assert fit.params["dispersion_y"] == pytest.approx(cov[1, 1] / fit.params["mean_y"])
    assert (found.intervals.low < found.intervals.estimate).all()
    assert (found.intervals.estimate < found.intervals.high).all()
    refits = pd.read_csv(io.StringIO(text.replicates_csv(result)))
    assert refits.mean_x.quantile(0.975) == pytest.approx(found.intervals.high.mean_x)

    scope = {}
    exec(text.snippet(result), scope)
    assert scope["result"].pvalue == result.pvalue
    saved = bhgof.to_json(result)
    assert json.loads(saved)["format"] == 1
    data, settings = bhgof.load_analysis(io.StringIO(saved))
    assert settings.run(data).overall_pvalue == result.overall_pvalue
    assert f"variance/mean of Y = {fit.params['dispersion_y']:.3g}" in prose.methods(result, 0.05)
    assert "μ" not in prose.methods(result, 0.05) + prose.estimate_notes(fit)


@pytest.mark.parametrize("model", NEW)
def test_the_limit_law_is_what_the_bootstrap_gives_at_a_large_n(accidents, model):
    result = bhgof.gof_test(
        bhgof.CountTable(1000 * accidents.counts), model, n_resamples=400, rng=1
    )
    limit = bhgof.limit_law(result)
    assert stats.kstest(result.null_distribution, lambda v: 1 - limit.sf(v)).pvalue > 0.01


@pytest.mark.parametrize("model", NEW)
def test_an_all_zero_margin_and_counts_near_500(model):
    fit = bhgof.fit(table("y all zero"), model)
    assert fit.params["mean_y"] == 0
    assert fit.distribution.pgf(1, 0) == pytest.approx(1)
    pairs = np.random.default_rng(1).poisson([440, 420], (12, 2))
    result = bhgof.gof_test(bhgof.CountTable.from_pairs(*pairs.T), model, n_resamples=2, rng=1)
    assert result.fit_result.distribution.mean() == pytest.approx(pairs.mean(axis=0), rel=0.01)
    assert 0 < result.overall_pvalue <= 1


def test_a_table_that_the_model_reproduces_is_not_judged_by_rounding_error():
    result = bhgof.gof_test(
        bhgof.CountTable([[30, 9], [12, 14]]), "frank-hurdle", rng=1, n_resamples=99
    )
    assert (result.statistic, result.pvalue, result.overall_pvalue) == (0, 1, 1)
    assert "reproduce this table exactly" in result.warnings[0]
