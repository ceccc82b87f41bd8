"""An explorer for the bivariate Hermite distribution."""

from functools import partial

import streamlit as st

from bhgof.dashboard import navigation, show, state
from bhgof.figures import laws
from bhgof.teaching import lessons

navigation.begin("The bivariate Hermite distribution")
st.markdown(
    "Events arrive at random, some singly and some in pairs. Each adds one to X, to Y, or to "
    "both. With no pairs, X and Y are bivariate Poisson; pairs spread them wider and link them."
)
knobs = state.kept("knobs", lambda: lessons.PRESETS["Zero inflation"][0])
preset = next((name for name, (values, _) in lessons.PRESETS.items() if values == knobs), None)


def turn(name: str, value: float) -> None:
    st.session_state.knobs = st.session_state.knobs._replace(**{name: value})


def choose(name: str | None) -> None:
    if name:
        st.session_state.knobs = lessons.PRESETS[name][0]


left, right = st.columns([2, 5], gap="large")
with left:
    st.pills("Presets", list(lessons.PRESETS), wrap=True, **state.mirror("shape", preset, choose))
    for name, label, most in (
        ("lambda1", "λ₁, events that add to X only", 5.0),
        ("lambda2", "λ₂, events that add to Y only", 5.0),
        ("lambda3", "λ₃, events that add to both", 5.0),
        ("paired", "σ²Λ, the share that come in pairs", 1.0),
    ):
        st.slider(
            label,
            0.0,
            most,
            step=0.05,
            **state.mirror(name, getattr(knobs, name), partial(turn, name)),
        )
    st.caption("Λ = λ₁ + λ₂ + λ₃. A share cannot pass 1, and that is the law's one condition.")
with right:
    contrast = lessons.Contrast(knobs)
    show.side_by_side(**laws.joint_maps(contrast))
    show.table(contrast.moments())
    st.markdown(lessons.PRESETS[preset][1] if preset else "")
show.side_by_side(**laws.margin_bars(contrast))

left, right = st.columns(2, gap="large")
with left:
    st.subheader("Five parameters, four that count", anchor=False)
    c = st.select_slider(
        "Multiply each λ by c; divide μ by c and σ² by c²", [0.1, 0.25, 0.5, 1, 2, 4, 10], 2
    )
    parameters, change = lessons.rescaling(knobs.law, c)
    show.table(parameters)
    st.caption(f"The largest change in any probability is {change:.12f}: it is the same law.")
with right:
    st.subheader("Try the test on it", anchor=False)
    with st.container(horizontal=True):
        n = st.number_input("Sample size", 5, 100_000, 200, 50, key="size", persist_state="session")
        seed = st.number_input("Sample's seed", 0, 10**9, 1, key="draw", persist_state="session")
    st.caption("The sample is Hermite, so at 5% that model is rejected for about one seed in 20.")
    if st.button("Draw a sample and test it", type="primary"):
        visit = state.visit()
        visit.load(lessons.sample(knobs.law, n, seed), "Sample from the explorer")
        visit.draft = None
        st.switch_page(navigation.path("test"))
