import numpy as np
import pytest
from scipy import stats

import bhgof
from bhgof.testing.limit import LimitLaw
from tests.reference import table


def test_accident_table(accidents, result):
    limit = bhgof.limit_law(result.reweight(1, 0))
    assert limit.eigenvalues[:3] == pytest.approx([4.254e-3, 8.445e-4, 1.738e-4], rel=3e-4)
    assert limit.pvalue == pytest.approx(0.405, abs=5e-4)
    no_common = bhgof.gof_test(accidents, "hermite-no-common", a2=0, n_resamples=1)
    assert bhgof.limit_law(no_common).pvalue == pytest.approx(0.54, abs=5e-3)


@pytest.mark.parametrize("df", [1, 2, 5])
def test_equal_eigenvalues_give_chi_square(df):
    v = np.array([0.01, 0.5, 3, 12, 40])
    assert LimitLaw(np.full(df, 0.02), 0).sf(0.02 * v) == pytest.approx(
        stats.chi2.sf(v, df), abs=1e-9
    )


@pytest.mark.parametrize("model", ["hermite", "poisson", "negative-binomial", "neyman-a"])
def test_is_what_the_bootstrap_gives_at_a_large_n(accidents, model):
    result = bhgof.gof_test(bhgof.CountTable(1000 * accidents.counts), model, a2=3, rng=1)
    limit = bhgof.limit_law(result)
    assert stats.kstest(result.null_distribution, lambda v: 1 - limit.sf(v)).pvalue > 0.01


def test_is_withheld_on_a_boundary():
    with pytest.raises(bhgof.InputError, match=r"boundary \(σ² = 0"):
        bhgof.limit_law(bhgof.gof_test(table("underdispersed"), n_resamples=1))
