"""The gallery: one table for each lesson."""

import streamlit as st

from bhgof.dashboard import navigation, show, state, work
from bhgof.teaching.examples import EXAMPLES

navigation.begin("Examples")
st.markdown("Each table shows one thing that can happen when the Hermite model is tested.")
for index, (name, entry) in enumerate(EXAMPLES.items()):
    if index % 3 == 0:
        row = st.columns(3)
    with row[index % 3], st.container(border=True, height="stretch"):
        n, thumbnail = work.example_card(name)
        st.subheader(entry.moral, anchor=False)
        show.chart(thumbnail, name)
        st.markdown(f"**{entry.title}**, n = {n:,}. {entry.lesson}")
        if st.button("Test it", key=f"open-{name}"):
            state.session().load_example(name, model="hermite")
            st.switch_page(navigation.path("test"))
        st.caption(show.literal(entry.source))
