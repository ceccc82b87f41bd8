"""The rival models, side by side."""

import streamlit as st

from bhgof.dashboard import analysis, show, work
from bhgof.export import frames
from bhgof.figures import fit

visit = analysis.begin("What fits better?")
comparison, settings = work.comparison(), visit.settings

st.info(comparison.conclusion(settings.level))
show.table(frames.models(comparison))
st.caption(
    f"Each p-value is that model's own goodness-of-fit test, at a₁ = {settings.a1:g}, "
    f"a₂ = {settings.a2:g}. AIC and BIC only rank the models: lower is better, and the best may "
    "still fit badly."
)
for line in (comparison.lr_conclusion(settings.level), *comparison.omissions):
    st.markdown(line)

st.subheader("The margins under each model", anchor=False)
log = st.toggle("Log scale, to see the tails", True, key="log", persist_state="session")
x, y = fit.rival_margins(work.cells(), comparison, log)
show.side_by_side(rivals_x=x, rivals_y=y)
st.caption(
    "Every model here is a bivariate Poisson whose rates share a random factor. They differ in "
    "that factor's law: constant (Poisson), normal in form (Hermite), gamma (negative binomial) "
    "or Poisson (Neyman type A). Only the last two allow variance/mean above 2."
)
