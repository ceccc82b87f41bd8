"""A model never fits worse than one that it contains, however extreme the table."""

import numpy as np
import pytest

import bhgof
from bhgof.data.recording import Recording
from bhgof.fitting.families import MODELS
from bhgof.fitting.hypothesis import Hypothesis
from bhgof.fitting.table_batch import Batch
from tests.reference import table_of

CONTAINS = {
    "hermite": ["hermite-ordered", "hermite-no-common", "poisson"],
    "hermite-ordered": ["hermite-no-common"],
    "negative-binomial": ["poisson"],
    "neyman-a": ["poisson"],
    "hermite-five": ["poisson", "hermite-no-common"],
    "frank-hurdle": ["frank-nb"],
}
EQUAL = [[v, v, 1] for v in (307, 288, 286, 334, 333, 296, 275, 320)]


def extreme_cells(rng, kind, largest):
    n, count = rng.choice([3, 8, 30]), 1
    if kind == 0:  # equal counts
        x = y = rng.poisson(rng.uniform(2, largest), n)
    elif kind == 1:  # a few events among very many units
        x, y = rng.integers(0, 4, (2, 4)) * [0, 1, 1, 1]
        count = [10 ** rng.integers(3, 9), *rng.integers(1, 4, 3)]
    elif kind == 2:  # one to three cells
        x, y, count = rng.integers(1, [[6], [6], [15]], (3, rng.integers(1, 4)))
    elif kind == 3:  # one count never varies
        x, y = rng.integers(1, 5), rng.geometric(0.6, n)
    else:  # only even counts
        x, y = 2 * rng.poisson(rng.uniform(0.5, largest / 8), (2, n))
    return np.column_stack(np.broadcast_arrays(x, y, count))


@pytest.mark.parametrize(
    "recording",
    [Recording(), Recording((None, 3), "x"), Recording(truncated="both")],
    ids=repr,
)
def test_the_order_holds_on_extreme_tables(recording):
    rng, tables = np.random.default_rng(27), []
    for index in range(6 if recording else 25):
        cells = extreme_cells(rng, index % 5, 10 if recording else 150)
        cells = cells[~recording.unseen(*cells.T[:2])]
        if cells[:, :2].any():
            tables.append(Batch.of(table_of(cells, recording.top, recording.truncated)))
    batch = Batch.stack(tables)
    reached = {m: Hypothesis(f, recording).estimator()(batch).loglik for m, f in MODELS.items()}
    for wider, models in CONTAINS.items():
        for model in models:
            assert (reached[wider] >= reached[model] - 1e-4).all(), (wider, model)


@pytest.mark.parametrize(
    ("data", "wider", "loglik"),
    [
        (table_of(EQUAL), "hermite-ordered", -63.379),
        (table_of([[0, 0, 99_999_998], [1, 0, 1], [0, 1, 1]]), "frank-hurdle", -38.842),
        (table_of([[2, 1, 12], [2, 2, 5], [2, 4, 1]], (3, None), "both"), "frank-hurdle", -22.247),
    ],
    ids=["equal large counts", "two events in 10^8", "a corner of the law"],
)
def test_a_wider_model_reaches_what_the_narrower_does(data, wider, loglik):
    assert bhgof.fit(data, CONTAINS[wider][0]).loglik == pytest.approx(loglik, abs=2e-3)
    assert bhgof.fit(data, wider).loglik >= loglik


def test_a_share_of_zeros_can_come_within_one_unit_of_all():
    data = table_of([[0, 0, 99_999_998], [1, 0, 1], [0, 1, 1]])
    result = bhgof.gof_test(data, "frank-hurdle", n_resamples=19, rng=1)
    assert 1 - result.fit_result.params["zeros_x"] == pytest.approx(1e-8, rel=0.01)
    assert not result.rejects()
