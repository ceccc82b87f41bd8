"""The matrix products that serve large counts, against sums taken term by term."""

import numpy as np
import pytest

import bhgof
from bhgof.fitting.derivatives import Jet
from bhgof.fitting.families import MODELS
from bhgof.fitting.families.mixed import likelihood, scan
from bhgof.fitting.table_batch import Batch

LAWS = {
    "near 60": bhgof.BivariateHermite(1, 0.005, 50, 50, 10),
    "near 400": bhgof.BivariateHermite(1, 0.0005, 350, 350, 50),
    "only pairs": bhgof.BivariateHermite(1, 1 / 90, 40, 30, 20),
    "only common": bhgof.BivariateHermite(1, 0.005, 0, 0, 80),
    "dispersed": bhgof.BivariateNegativeBinomial(1, 0.3, 70, 40, 20),
}
MIXINGS = ["hermite", "negative-binomial", "neyman-a"]


def sample(name, n=40):
    return bhgof.CountTable.from_pairs(*LAWS[name].rvs(n, 3).clip(0, 500).T)


@pytest.mark.parametrize("model", MIXINGS)
@pytest.mark.parametrize("name", LAWS)
def test_the_likelihood_and_its_derivatives(name, model, monkeypatch):
    table, law = sample(name, 300 if name == "near 60" else 40), MODELS[model].model.law
    u, w = (grid.ravel() for grid in np.meshgrid(*[[1e-7, 1e-3, 0.3, 1 - 1e-6]] * 2))
    common = u * table.mean().min()
    point = np.array([*(table.mean()[:, None] - common), common, w])
    batch = Batch.of(table)[np.zeros(len(u), int)]

    products = likelihood.Likelihood.of(batch, law.mixing)
    monkeypatch.setattr(likelihood, "_DEEP", np.inf)
    layered = likelihood.Likelihood.of(batch, law.mixing)
    assert products.pieces and not layered.pieces
    found, expected = (route(*Jet.variables(point)) for route in (products, layered))

    x, y, count = table.cells().T
    literal = [count @ law(1, p[3] / p[:3].sum(), *p[:3]).logpmf(x, y) for p in point.T]
    np.testing.assert_allclose(found.value, literal, rtol=1e-9)
    # In units of the distance to the nearest edge, which is the scale of a step there.
    unit = np.array([*point[:3], np.minimum(w, 1 - w)])
    for part, scale in ("gradient", unit), ("hessian", unit * unit[:, None]):
        ours, theirs = getattr(found, part) * scale, getattr(expected, part) * scale
        np.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=1e-4)
    # Near λ3 = 0 the curvature is a small difference of large numbers, and steers the climb.
    np.testing.assert_allclose(found.hessian[2, 2, 0], expected.hessian[2, 2, 0], rtol=1e-2)


@pytest.mark.parametrize("model", MIXINGS)
@pytest.mark.parametrize("name", ["near 60", "only pairs", "near 400"])
def test_the_scan_picks_the_same_starts(name, model, monkeypatch):
    batch = Batch.of(sample(name, 8))
    octave = round(np.log2(LAWS[name].mean().sum()))
    found = scan.ShapeGrid(MODELS[model].model, octave).starts(batch)[1]
    monkeypatch.setattr(scan, "_DEEP", np.inf)
    np.testing.assert_allclose(
        found, scan.ShapeGrid(MODELS[model].model, octave).starts(batch)[1], 1e-6
    )


def test_a_fit_of_large_counts_depends_on_neither_its_batch_nor_the_memory_left(monkeypatch):
    batch = Batch.stack([Batch.of(sample(name, n)) for name in LAWS for n in (3, 30)])
    together = MODELS["hermite"].estimator()(batch).theta
    monkeypatch.setattr(likelihood, "_KEPT_VALUES", 0)
    monkeypatch.setattr(scan, "_KEPT_VALUES", 0)
    alone = [MODELS["hermite"].estimator()(batch[i : i + 1]).theta for i in range(len(batch))]
    assert np.array_equal(together, np.hstack(alone))
