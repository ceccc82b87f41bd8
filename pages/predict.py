"""What the fit says: the probability of an event, and each count's mean along the other."""

import streamlit as st

from bhgof.dashboard import analysis, show, work
from bhgof.dashboard.widgets import question
from bhgof.figures import prediction
from bhgof.prediction.answer import about_means, answer

visit = analysis.begin("What does the fit say?")
asked = question.pickers()

with st.container(), show.refusals():
    found = question.chance_of(asked)
    said = answer(work.result(), found, visit.settings.level)
    model, observed, judgement = map(show.literal, (said.model, said.observed, said.judgement))
    show.answer(f"**{model}** {observed}\n\n{judgement}", said.doubtful)
    for warning in said.warnings:
        st.warning(show.literal(warning), icon=":material/warning:")
    left, right = st.columns([5, 4], gap="large")
    with left:
        show.chart(prediction.event_map(found, visit.table.names), "event")
    with right:
        show.chart(prediction.comparison(found), "probability")
        st.caption(show.literal(said.notes))

st.subheader("The mean of each count, given the other", anchor=False)
means = question.means_of(asked.unit)
of_y, of_x = work.drawn(("means", asked.unit), lambda: map(prediction.mean_curve, means))
show.side_by_side(mean_of_y=of_y, mean_of_x=of_x)
st.caption(about_means(means))
