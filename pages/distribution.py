"""An explorer for the bivariate Hermite distribution."""

import streamlit as st

from bhgof.dashboard import navigation, show, state
from bhgof.dashboard.visit.sources import Given
from bhgof.dashboard.widgets.binding import Control, choice
from bhgof.figures import laws
from bhgof.teaching import lessons

navigation.begin("The bivariate Hermite distribution")
st.markdown(
    "Events arrive at random, some singly and some in pairs. Each adds one to X, to Y, or to "
    "both. With no pairs, X and Y are bivariate Poisson; pairs spread them wider and link them."
)
start = lessons.PRESETS["Zero inflation"][0]
dials = {name: choice(name, value) for name, value in start._asdict().items()}
knobs = lessons.Knobs(*(dial.value for dial in dials.values()))
preset = next((name for name, (values, _) in lessons.PRESETS.items() if values == knobs), None)


def choose(name: str | None) -> None:
    for dial, value in zip(
        dials.values(), lessons.PRESETS[name][0] if name else knobs, strict=True
    ):
        dial.store(value)


left, right = st.columns([2, 5], gap="large")
with left:
    st.pills(
        "Presets", list(lessons.PRESETS), wrap=True, **Control("shape", preset, choose).marked()
    )
    for name, label, most in (
        ("lambda1", "λ₁, events that add to X only", 5.0),
        ("lambda2", "λ₂, events that add to Y only", 5.0),
        ("lambda3", "λ₃, events that add to both", 5.0),
        ("paired", "σ²Λ, the share that come in pairs", 1.0),
    ):
        st.slider(label, 0.0, most, step=0.05, **dials[name].field())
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
        "Multiply each λ by c; divide μ by c and σ² by c²",
        [0.1, 0.25, 0.5, 1, 2, 4, 10],
        **choice("factor", 2).field(),
    )
    parameters, change = lessons.rescaling(knobs.law, c)
    show.table(parameters)
    st.caption(f"The largest change in any probability is {change:.12f}: it is the same law.")
with right:
    st.subheader("Try the test on it", anchor=False)
    with st.container(horizontal=True):
        n = st.number_input("Sample size", 5, 100_000, step=50, **choice("size", 200).field())
        seed = st.number_input("Sample's seed", 0, 10**9, **choice("sample-seed", 1).field())
    st.caption(
        "The sample is Hermite, and it is tested against the Hermite model. At 5%, that model is "
        "rejected for about one seed in 20."
    )
    if st.button("Draw a sample and test it", type="primary"):
        sample = Given("Sample from the explorer", lessons.sample(knobs.law, n, seed))
        state.session().load(sample, model="hermite")
        navigation.go("test")
