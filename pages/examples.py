"""The gallery: one table for each lesson."""

import streamlit as st

from bhgof.dashboard import navigation, show, state, work
from bhgof.teaching.examples import ALL_EXAMPLES

navigation.begin("Examples")
st.markdown("Each example shows one thing that can happen when a model is tested.")
for index, (name, entry) in enumerate(ALL_EXAMPLES.items()):
    if index % 3 == 0:
        row = st.columns(3)
    with row[index % 3], st.container(border=True, height="stretch"):
        n, thumbnail = work.example_card(name)
        st.subheader(entry.moral, anchor=False)
        show.chart(thumbnail, name)
        st.markdown(f"**{entry.title}**, n = {n:,}. {entry.lesson}")
        if st.button("Test it", key=f"open-{name}"):
            state.session().load_example(name, model=entry.model)
            navigation.go("covariates" if entry.covariates else "test")
        st.caption(show.literal(entry.source))
