"""`probability`, `margin`, `total` and `given`, against plain sums of the pmf."""

import numpy as np
import pytest
from scipy import stats

import bhgof
from bhgof import InputError
from bhgof.data.recording import Recording
from bhgof.distributions.recorded import as_recorded
from bhgof.fitting.families import MODELS
from bhgof.studies.alternatives import law_from

X, Y = np.indices((60, 60))
POISSON = bhgof.BivariateHermite(1, 0, 1.5, 2, 0)
RECORDINGS = [Recording(), Recording(truncated="origin"), Recording((4, None), "y")]


@pytest.mark.parametrize("model", MODELS)
def test_the_methods_agree_with_plain_sums(accidents, model):
    complete, k = bhgof.fit(accidents, model).distribution, np.arange(60)
    for recording in RECORDINGS:
        law = as_recorded(complete, recording)
        pmf = law.pmf(X, Y)
        for event in (
            lambda x, y: x + y > 3,
            lambda x, y: (x < 2) & (y % 2 == 1),
            lambda x, y: True,
        ):
            assert law.probability(event) == pytest.approx((pmf * event(X, Y)).sum(), abs=1e-12)
        assert law.margin("x").pmf(k) == pytest.approx(pmf.sum(axis=1), abs=1e-12)
        assert law.margin("y").mean() == pytest.approx(law.mean()[1])
        assert law.total().pmf(k) == pytest.approx([pmf[v == X + Y].sum() for v in k], abs=1e-12)
        assert law.given(x=4).pmf(k) == pytest.approx(pmf[4] / pmf[4].sum(), abs=1e-12)
        assert law.given(y=2).mean() == pytest.approx(k @ pmf[:, 2] / pmf[:, 2].sum())


def test_sums_follow_a_long_tail():
    law = law_from("FNB(40,60;3,20;0)")
    x, y = stats.nbinom(40 / 59, 1 / 60), stats.nbinom(3 / 19, 1 / 20)
    assert law.probability(lambda x, y: x > 600) == pytest.approx(x.sf(600), abs=1e-10)
    assert law.margin("x").var() == pytest.approx(x.var())
    assert law.total().var() == pytest.approx(x.var() + y.var(), rel=1e-6)
    assert law.given(y=90).ppf(0.9999) == x.ppf(0.9999)


def test_rare_events_and_conditions_keep_their_digits():
    assert POISSON.probability(lambda x, y: x > y) == pytest.approx(stats.skellam.sf(0, 1.5, 2))
    for k in 12, 30, 90:
        found = POISSON.probability(lambda x, y, k=k: x + y > k)
        assert found == pytest.approx(stats.poisson.sf(k, 3.5), rel=1e-9, abs=0)
    # Given X, the common events are binomial, and Y's own are Poisson.
    law = bhgof.BivariateHermite(1, 0, 0.1, 2, 0.9)
    assert law.given(x=120).mean() == pytest.approx(0.9 * 120 + 2)
    assert (
        bhgof.BivariateHermite(1, 0.5, 1, 1, 0).probability(lambda x, y: (x + y) % 2 == 1) < 1e-14
    )


def test_a_top_class_refuses_only_what_it_cannot_decide():
    law = as_recorded(POISSON, Recording((4, 4)))
    assert law.probability(lambda x, y: x >= 4) == pytest.approx(stats.poisson.sf(3, 1.5))
    for event in lambda x, y: x > y, lambda x, y: x == 4, lambda x, y: x + y > 900:
        with pytest.raises(InputError, match=r"cannot decide.*fit\.complete"):
            law.probability(event)
    with pytest.raises(InputError, match="cannot decide whether X = 5"):
        law.given(x=5)
    assert law.given(x=4).name == "Y given X ≥ 4, as recorded"
    far = as_recorded(POISSON, Recording((60, 60)))
    assert far.probability(lambda x, y: x > y) == pytest.approx(stats.skellam.sf(0, 1.5, 2))


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: as_recorded(POISSON, Recording(truncated="x")).given(x=0), "probability zero"),
        (lambda: bhgof.BivariateHermite(1, 0, 1, 0, 0).given(y=1), "Y = 1 has probability zero"),
        (lambda: POISSON.given(x=10**9), "too little to compute"),
        (lambda: POISSON.given(x=1, y=1), "value of one count"),
        (lambda: POISSON.given(x=1.5), "whole number"),
        (lambda: POISSON.margin("z"), '"x" or of "y"'),
        (lambda: POISSON.probability("x > y"), "function of two integer arrays"),
        (lambda: POISSON.probability(lambda x, y: x > 0 and y > 0), "in place of and"),
        (lambda: POISSON.probability(lambda x, y: x + y), "other values"),
        (lambda: law_from("FNB(400,1000;400,1000;1)").total(), "too many to add up"),
    ],
)
def test_what_has_no_answer_is_refused(ask, cause):
    with pytest.raises(InputError, match=cause):
        ask()
