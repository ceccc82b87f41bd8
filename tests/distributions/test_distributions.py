import numpy as np
import pytest
from scipy import stats

from bhgof import BivariateHermite, BivariateNegativeBinomial, BivariateNeymanA, InputError
from bhgof.fitting.families.mixed.resampling import Resampler
from bhgof.studies.alternatives import law_from
from tests import oracle
from tests.reference import REFERENCE

X, Y = np.indices((70, 70))


@pytest.mark.parametrize("entry", REFERENCE["logpmf"])
def test_logpmf_matches_the_reference(entry):
    value = BivariateHermite(*entry["theta"]).logpmf(entry["x"], entry["y"])
    assert value == pytest.approx(entry["logpmf"], abs=1e-9)


def test_replicates_keep_a_long_tail():
    batch = Resampler(BivariateNegativeBinomial(1, 20, 10, 0, 0), 2000).draw(
        500, np.random.default_rng(3)
    )
    expected = 500 * 2000 * stats.nbinom.sf(1000, 1 / 20, 1 / 201)
    assert expected > 30
    assert abs(batch.total(batch.x > 1000).sum() - expected) < 4 * np.sqrt(expected)


@pytest.mark.parametrize(
    ("law", "model"),
    [(BivariateNegativeBinomial, "negative-binomial"), (BivariateNeymanA, "neyman-a")],
)
def test_rivals_match_their_textbook_recursions(law, model):
    theta = (0.9, 1.2, 0.7, 0.4)
    for x, y in (0, 0), (3, 1), (25, 30):
        expected = oracle.loglik(np.array([[x, y, 1]]), theta, model)
        assert law(1, *theta).logpmf(x, y) == pytest.approx(expected, abs=1e-10)


def test_rescaling_leaves_the_law_unchanged():
    law, rescaled = BivariateHermite(1, 0.3, 1, 2, 0.2), BivariateHermite(0.25, 0.3 / 16, 4, 8, 0.8)
    assert rescaled.pmf(X, Y) == pytest.approx(law.pmf(X, Y), rel=1e-10)


def test_off_the_support():
    law = BivariateHermite(1, 0.5, 1, 1, 0)
    assert law.pmf([-1, 0.5, np.inf, 1, 1e12], 0).tolist() == [0] * 5
    assert law.logpmf(1, 2) == -np.inf
    assert np.isnan(law.pmf(np.nan, 0))
    assert BivariateHermite(1, 0, 0, 0, 0).pmf([0, 1], 0).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("theta", "condition"),
    [
        ((1, 0.8, 1, 1, 0), r"mu ≥ sigma2·\(lambda1 \+ lambda2 \+ lambda3\): 1 < 1.6"),
        ((0, 0, 1, 1, 0), "mu > 0"),
        ((1, -0.1, 1, 1, 0), "sigma2 ≥ 0"),
        ((1, 0, 1, 1, -1), "lambda3 ≥ 0"),
        ((1, 0, np.nan, 1, 0), "lambda1 must be a finite number"),
    ],
)
def test_invalid_parameters_are_refused_with_their_condition(theta, condition):
    with pytest.raises(InputError, match=condition):
        BivariateHermite(*theta)


def shock(a, b, c, s, t):
    return a * (s - 1) + b * (t - 1) + c * (s * t - 1)


D = 1 - np.exp(-1)
ALTERNATIVES = {
    "BB(2;0.61,0.3,0.2)": lambda s, t: (1 + shock(0.41, 0.1, 0.2, s, t)) ** 2,
    "BP(1.5,1,0.31)": lambda s, t: np.exp(shock(1.19, 0.69, 0.31, s, t)),
    "BLS(5d/7,d/7,d/7)": lambda s, t: -np.log(1 - D * (5 * s + t + s * t) / 7),
    "BNB(2;0.92,0.97,0.3)": lambda s, t: (1 - shock(0.62, 0.67, 0.3, s, t)) ** -2,
    "BNTA(0.21;0.1,0.2,0.7)": lambda s, t: np.exp(0.21 * np.expm1(shock(0.1, 0.2, 0.7, s, t))),
    "BPP(0.31;(0.2,0.2,0.1),(1.0,1.2,0.9))": lambda s, t: (
        0.31 * np.exp(shock(0.1, 0.1, 0.1, s, t)) + 0.69 * np.exp(shock(0.1, 0.3, 0.9, s, t))
    ),
}


@pytest.mark.parametrize("notation", ALTERNATIVES)
def test_alternatives_sample_their_pgf(notation):
    law, pgf = law_from(notation), ALTERNATIVES[notation]
    x, y = law.rvs(100_000, np.random.default_rng(4)).T
    for s, t in (0, 0), (0.2, 0.8), (0.9, 0.4), (-0.6, -0.9):
        assert law.pgf(s, t) == pytest.approx(pgf(s, t), abs=1e-12)
        powers = s**x * t**y
        assert abs(powers.mean() - pgf(s, t)) <= 4 * stats.sem(powers) + 1e-12
    assert law.mean() == pytest.approx([x.mean(), y.mean()], rel=0.03)


@pytest.mark.parametrize(
    ("notation", "cause"),
    [
        ("BB(1;0.9,0.9,0.1)", "p1 . p2 − p3 ≤ 1"),
        ("BB(1.5;0.1,0.1,0)", "whole number"),
        ("BP(1,1,2)", "λ3 ≤ min"),
        ("BLS(0.5,0.4,0.1)", "< 1"),
        ("BNB(0;1,1,0)", "ν > 0"),
        ("BNTA(1;-1,1,0)", "≥ 0"),
        ("BPP(2;(1,1,0),(1,1,0))", "p ≤ 1"),
        ("BH(1,0.8,1,1,0)", "mu ≥"),
        ("BH(1,2)", "has 2 parameters"),
        ("BP(1,x,0)", "'x'"),
        ("BP(1,1/0,0)", "'1/0'"),
        ("normal", "Write one of"),
    ],
)
def test_bad_notation_is_refused(notation, cause):
    with pytest.raises(InputError, match=cause):
        law_from(notation)
