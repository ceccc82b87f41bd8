import numpy as np
import pytest

import bhgof
from bhgof.testing.weights import MAP_EXPONENTS, pvalue_map, unit_square
from tests import oracle
from tests.reference import TABLES, table


@pytest.mark.parametrize("name", TABLES)
def test_matches_the_reference(name):
    law = bhgof.BivariateHermite(*TABLES[name]["fits"]["hermite"]["theta"])
    for a1, a2, expected in TABLES[name]["statistic"]:
        assert bhgof.statistic(table(name), law, a1=a1, a2=a2) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(("a1", "a2"), [(0, 0), (0.37, 3), (-0.4, 12)])
def test_matches_adaptive_quadrature_at_a_law_that_is_not_the_fit(accidents, a1, a2):
    expected = oracle.statistic(accidents.cells(), (0.1, 3, 2, 1), a1, a2, epsabs=0, epsrel=1e-9)
    law = bhgof.BivariateHermite(0.5, 0.025, 6, 4, 2)
    assert bhgof.statistic(accidents, law, a1=a1, a2=a2) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("model", ["hermite", "negative-binomial", "neyman-a"])
@pytest.mark.parametrize(("a1", "a2"), [(1, 1), (-0.999, 3000)])
def test_matches_the_trace_formula(model, a1, a2):
    data = bhgof.example("hospital")
    law = bhgof.fit(data, model).distribution
    r, s = np.indices((70, 70))
    gap = -law.pmf(r, s)
    gap[: data.counts.shape[0], : data.counts.shape[1]] += data.counts / data.n
    expected = data.n * np.trace(gap.T @ (1 / (r + s + a1 + 1)) @ gap @ (1 / (r + s + a2 + 1)))
    assert bhgof.statistic(data, law, a1=a1, a2=a2) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("a1", "a2"), [(1, 1), (-0.9, 7.5)])
def test_tiles_add_up_to_v_and_to_the_weight(result, a1, a2):
    square = unit_square(result.fit_result, a1, a2)
    assert square.contribution.sum() == pytest.approx(result.reweight(a1, a2).statistic)
    assert square.weight.mean() == pytest.approx(1 / ((a1 + 1) * (a2 + 1)))


def test_the_map_has_a1_down_and_a2_across(result):
    row, column = MAP_EXPONENTS.index(5), MAP_EXPONENTS.index(0)
    assert pvalue_map(result)[row, column] == result.reweight(5, 0).pvalue
