"""Formulas that are given several laws use all of them, and refuse one that is no law."""

import numpy as np
import pytest

import bhgof
from bhgof.data.recording import Recording
from bhgof.fitting.families import MODELS
from bhgof.fitting.hypothesis import Hypothesis

HURDLES = np.array([[0.5, 0.3, 0.6, 1, 0.1, 0.2, 3], [2, 0.2, 0.1, 0.2, 0.5, 0.5, -4]]).T


def two_laws(model):
    link = MODELS[model].link
    if isinstance(link, str):
        return HURDLES
    # The first law is so seldom seen under truncation that it is drawn from its grid.
    return link.theta(np.array([[0.02, 3], [1, 0.5]]), np.full((len(link.shapes), 2), 0.1))


@pytest.mark.parametrize("recording", [Recording(), Recording((None, 2), "x")], ids=repr)
@pytest.mark.parametrize("model", [name for name in MODELS if name != "hermite-ordered"])
def test_laws_take_turns_in_a_draw(model, recording):
    formulas, theta = Hypothesis(MODELS[model], recording).formulas, two_laws(model)
    pairs = formulas.draw(theta, 8_000, np.random.default_rng(0)).clip(0, 3)
    for law, grid in enumerate(formulas.grids(theta, (4, 4))):
        seen = np.bincount(pairs[law::2] @ [4, 1], minlength=16)
        assert np.abs(np.sqrt(seen + 1) - np.sqrt(4_000 * grid.ravel() + 1)).max() < 2
    with pytest.raises(ValueError, match="2 laws cannot share 5 draws"):
        formulas.draw(theta, 5, np.random.default_rng(0))


@pytest.mark.parametrize("model", ["hermite", "neyman-a", "frank-nb"])
def test_totals_add_up_the_grid(model):
    formulas, theta = MODELS[model].formulas, two_laws(model)
    sums = np.add.outer(np.arange(12), np.arange(12)).clip(0, 9).ravel()
    right = [np.bincount(sums, grid.ravel()) for grid in formulas.grids(theta, (12, 12))]
    assert formulas.totals(theta, 10) == pytest.approx(np.array(right), abs=1e-9)


def test_a_hermite_law_beyond_its_bound_is_refused():
    theta, zero = np.array([[0.4, 0.6], [1, 1], [1, 1], [0, 0]]), np.zeros(1, int)
    with pytest.raises(bhgof.InputError, match=r"σ²Λ ≤ 1: it is 1\.2"):
        MODELS["hermite"].formulas.joint(theta, zero, zero, zero)
