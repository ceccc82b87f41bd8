"""The test on the current data, one step at a time."""

import streamlit as st

from bhgof.dashboard import analysis, state
from bhgof.dashboard.lessons import steps
from bhgof.dashboard.widgets.binding import attribute, click
from bhgof.dashboard.widgets.live import live

analysis.begin("The test, step by step", plain=True)
place = state.form("walk", steps.Place)


@live
def walk() -> None:
    titles = list(steps.STEPS)
    st.segmented_control(
        "Step",
        range(len(titles)),
        format_func=lambda index: f"{index + 1} · {titles[index]}",
        required=True,
        label_visibility="collapsed",
        wrap=True,
        **attribute(place, "step").marked(),
    )
    picture, words = st.columns([5, 4], gap="large")
    with words:
        figure = steps.STEPS[titles[place.step]](place)
        with st.container(horizontal=True):
            st.button("Back", disabled=place.step == 0, **click(place.move, -1))
            last = place.step == len(titles) - 1
            st.button("Next", type="primary", disabled=last, **click(place.move, 1))
    with picture:
        steps.show_picture(place, figure)
    if place.at_dots:
        steps.chosen_replicate(place)


walk()
