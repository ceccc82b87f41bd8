"""The widgets for the test's settings."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import streamlit as st

from bhgof import prose
from bhgof.dashboard import link, show, state
from bhgof.errors import InputError
from bhgof.inference.gof import MAX_RESAMPLES
from bhgof.inference.integral import PAPER_WEIGHTS
from bhgof.inference.models import MODELS

_SLIDER = (-0.9, 10.0)
_LARGEST_EXACT = 2**53 - 1
_EXPONENTS = {"a1": ("a₁", "X"), "a2": ("a₂", "Y")}


def live(draw: Callable[[], None]) -> Callable[[], None]:
    """A part of a page that redraws alone when one of its own widgets changes."""

    @st.fragment
    @wraps(draw)
    def part() -> None:
        with show.refusals():
            draw()
        link.write(state.visit())

    return part


def _setting(
    name: str, key: str | None = None, shown: Callable[[Any], Any] = lambda v: v
) -> dict[str, Any]:
    visit = state.visit()

    def store(value: object) -> None:
        try:
            if value is not None:
                visit.change(**{name: value})
        except InputError as error:
            st.session_state["refused"] = str(error)

    return state.mirror(key or name, shown(getattr(visit.settings, name)), store)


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
    right.number_input(
        "Seed",
        0,
        _LARGEST_EXACT,
        "min" if now.seed <= _LARGEST_EXACT else None,
        placeholder=str(now.seed),
        help="Fixes the random draws: one seed gives one answer.",
        **_setting("seed", shown=lambda seed: seed if seed <= _LARGEST_EXACT else None),
    )


def weight() -> None:
    """a1 and a2: sliders, the paper's pairs, and exact values."""
    visit = state.visit()
    for name, (symbol, count) in _EXPONENTS.items():
        value = getattr(visit.settings, name)
        beyond = "" if _SLIDER[0] <= value <= _SLIDER[1] else f" = {value:g}"
        st.slider(
            f"Weight exponent {symbol}{beyond}",
            *_SLIDER,
            step=0.1,
            format="%g",
            help=f"Low values stress the small counts of {count}; high values stress its mean, "
            "variance and tail.",
            **_setting(name, shown=lambda a: min(max(a, _SLIDER[0]), _SLIDER[1])),
        )
    pairs = {f"{a1}, {a2}": (a1, a2) for a1, a2 in PAPER_WEIGHTS}
    now = f"{visit.settings.a1:g}, {visit.settings.a2:g}"

    def preset(label: str | None) -> None:
        if label:
            visit.change(a1=pairs[label][0], a2=pairs[label][1])

    st.pills(
        "The paper's pairs",
        list(pairs),
        wrap=True,
        help="The seven weights of the paper's simulations. It recommends 1, 1.",
        **state.mirror("preset", now if now in pairs else None, preset),
    )
    with st.popover("Type exact values", type="tertiary"):
        for name, (symbol, _) in _EXPONENTS.items():
            st.number_input(
                f"{symbol}, any number above −1",
                step=0.5,
                format="%g",
                **_setting(name, f"exact-{name}"),
            )
        if refused := st.session_state.pop("refused", None):
            st.error(show.literal(refused))
