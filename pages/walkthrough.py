"""The test on the current data, one step at a time."""

import streamlit as st

from bhgof.dashboard import analysis, controls, state, steps

analysis.begin("The test, step by step")
place = state.kept("walk", steps.Place)


@controls.live
def walk() -> None:
    titles = list(steps.STEPS)
    st.segmented_control(
        "Step",
        range(len(titles)),
        format_func=lambda index: f"{index + 1} · {titles[index]}",
        required=True,
        label_visibility="collapsed",
        wrap=True,
        **state.attribute(place, "step"),
    )
    picture, words = st.columns([5, 4], gap="large")
    with words:
        figure = steps.STEPS[titles[place.step]](place)
        with st.container(horizontal=True):
            st.button("Back", disabled=place.step == 0, on_click=place.move, args=(-1,))
            last = place.step == len(titles) - 1
            st.button("Next", type="primary", disabled=last, on_click=place.move, args=(1,))
    with picture:
        steps.show_picture(place, figure)
    if place.at_dots:
        steps.chosen_replicate(place)


walk()
