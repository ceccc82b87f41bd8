"""The widgets for the test's settings."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import streamlit as st

from bhgof.dashboard import navigation, show, state, tab
from bhgof.dashboard.serving import turns
from bhgof.export import prose
from bhgof.fitting.families import MODELS
from bhgof.testing.gof import DEFAULT_SEED, MAX_RESAMPLES

_LARGEST_EXACT = 2**53 - 1


def live(draw: Callable[[], None]) -> Callable[[], None]:
    """A part of a page that redraws alone, and that a callback can redraw by its name."""

    @st.fragment(key=draw.__name__)
    @wraps(draw)
    def part() -> None:
        with turns.turn():
            with show.refusals():
                draw()
            if not navigation.framed():
                tab.note_choices()

    return part


def _setting(name: str) -> dict[str, Any]:
    visit = state.visit()

    def store(value: object) -> None:
        if value is not None:
            visit.change(**{name: value})

    return state.mirror(name, getattr(visit.settings, name), store)


def model_box(label: str, **options: Any) -> str:
    return st.selectbox(label, list(MODELS), format_func=lambda name: MODELS[name].title, **options)


def settings() -> None:
    """Everything but the weight."""
    now = state.visit().settings
    model_box(
        "Model",
        help="The family under test. The paper simulates with λ₃ = 0, and states its theory for "
        "λ₃ ≤ λ₁, λ₂. The plain Hermite model needs neither restriction.",
        **_setting("model"),
    )
    st.number_input(
        "Replicates B",
        min(state.MIN_RESAMPLES, now.n_resamples),
        MAX_RESAMPLES,
        step=1000,
        help="Samples drawn from the fit, each refitted: from 99 to 99,999. More of them make the "
        "p-value more precise.",
        **_setting("n_resamples"),
    )
    left, right = st.columns(2)
    left.selectbox(
        "Level",
        sorted({0.001, 0.01, 0.05, 0.1, now.level}),
        format_func=prose.percent,
        help="How often you are willing to reject a correct model.",
        **_setting("level"),
    )
    if now.seed > _LARGEST_EXACT:
        # A saved analysis can bring a seed that a browser's numbers cannot hold.
        right.caption(f"Seed {now.seed}")
        right.button("Reset", on_click=lambda: state.visit().change(seed=DEFAULT_SEED))
        return
    right.number_input(
        "Seed",
        0,
        _LARGEST_EXACT,
        help="Fixes the random draws: one seed gives one answer.",
        **_setting("seed"),
    )
