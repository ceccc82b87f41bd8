"""The widgets for the test's settings."""

import streamlit as st

from bhgof.dashboard import state
from bhgof.dashboard.visit.session import MIN_RESAMPLES
from bhgof.dashboard.widgets.binding import Control, click
from bhgof.export import prose
from bhgof.fitting.families import MODELS
from bhgof.testing.gof import DEFAULT_SEED, MAX_RESAMPLES

_LARGEST_EXACT = 2**53 - 1


def _setting(name: str) -> Control:
    session = state.session()
    value = getattr(session.visit.settings, name)
    return Control(name, value, lambda new: session.change(**{name: new}))


def model_title(name: str) -> str:
    return MODELS[name].title


def sidebar() -> None:
    """Everything but the weight."""
    st.selectbox(
        "Model",
        help="The family under test. The paper simulates with λ₃ = 0, and states its theory for "
        "λ₃ ≤ λ₁, λ₂. The plain Hermite model needs neither restriction.",
        **_setting("model").among(MODELS, model_title),
    )
    size = _setting("n_resamples")
    st.number_input(
        "Replicates B",
        min(MIN_RESAMPLES, size.value),
        MAX_RESAMPLES,
        step=1000,
        help="Samples drawn from the fit, each refitted: from 99 to 99,999. More of them make the "
        "p-value more precise.",
        **size.field(),
    )
    level_and_seed()


def level_and_seed() -> None:
    left, right = st.columns(2)
    level, seed = _setting("level"), _setting("seed")
    left.selectbox(
        "Level",
        help="How often you are willing to reject a correct model.",
        **level.among(sorted({0.001, 0.01, 0.05, 0.1, level.value}), prose.percent),
    )
    if seed.value > _LARGEST_EXACT:
        # A saved analysis can bring a seed that a browser's numbers cannot hold.
        right.caption(f"Seed {seed.value}")
        right.button("Reset", **click(seed.store, DEFAULT_SEED))
        return
    right.number_input(
        "Seed",
        0,
        _LARGEST_EXACT,
        help="Fixes the random draws: a seed repeats its answer under one version of NumPy.",
        **seed.field(),
    )
