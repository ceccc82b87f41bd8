"""Every model on the current table: which fits, what it has, and how it looks."""

import streamlit as st

from bhgof.dashboard import analysis, navigation, rivals, show, state, work
from bhgof.dashboard.widgets.binding import choice, choice_among
from bhgof.dashboard.widgets.settings import model_title
from bhgof.diagnosis.frequencies import Cells
from bhgof.export import frames, prose
from bhgof.figures import fit, models
from bhgof.fitting.families import MODELS

visit = analysis.begin("What fits better?")
settings, level = visit.settings, visit.settings.level

answer, picture = st.empty(), st.empty()
for step, comparison in enumerate(rivals.growing()):
    answer.caption(f"{len(comparison.results)} of {len(MODELS)} models tested so far.")
    with picture:
        if comparison.untried:
            show.chart(models.aic_dots(comparison, level), f"aic-{step}")
with picture:
    (dots,) = work.drawn(
        ("aic", *comparison.results), lambda: [models.aic_dots(comparison, level)], weighted=True
    )
    show.chart(dots, "aic")
with answer:
    words = comparison.conclusion(level), comparison.difference(level)
    show.answer("\n\n".join(map(show.literal, words)), comparison.rejected(level).all())
st.caption(
    f"A model counts as rejected if V at a₁ = {settings.a1:g}, a₂ = {settings.a2:g} or the overall "
    f"test rejects it at {prose.percent(level)}. AIC only ranks the models: the lowest may still "
    "fit badly."
)
for line in comparison.omissions:
    st.markdown(show.literal(line))
with st.expander("The numbers"):
    show.table(frames.models(comparison))
    st.markdown(comparison.lr_conclusion(level))

st.subheader("One model against the data", anchor=False)
names = list(comparison.summary.index)
with st.container(horizontal=True, vertical_alignment="bottom"):
    look = choice_among("look", names, comparison.best(level))
    model = st.selectbox("Model to look at", width=280, **look.among(names, model_title))
    if st.button("Use this model", type="primary", disabled=model == settings.model):
        state.session().change(model=model)
        navigation.go("test")
    log = st.toggle("Log scale, to see the tails", **choice("log", True).field())
fitted = comparison.results[model].fit_result
cells = work.remember(("cells", model), lambda _: Cells(fitted))
st.markdown(fitted.family.about)
x, y, residuals = work.drawn(
    ("rival", model, log, *comparison.results),
    lambda: [*models.rival_margins(cells, comparison, model, log), fit.residual_map(cells)],
)
show.side_by_side(rivals_x=x, rivals_y=y)
left, right = st.columns(2, gap="large")
with left:
    show.chart(residuals, "rival-residuals")
    st.caption(prose.RESIDUALS)
with right:
    show.table(frames.estimates(fitted))
    st.caption(" ".join([*prose.boundary_notes(fitted), prose.estimate_notes(fitted)]))
