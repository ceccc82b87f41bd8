"""Where the model fails, and by how much."""

import streamlit as st

from bhgof.dashboard import analysis, show, work
from bhgof.export import frames, prose
from bhgof.figures import diagnostics

visit = analysis.begin("Where does the model fail?")
result, found = work.result(), work.diagnostics()

summary, points = prose.diagnosis(result, found, visit.settings.level)
listed = "".join(f"\n- {show.literal(point)}" for point in points)
show.answer(f"**{summary.headline}** {show.literal(summary.meaning)}\n{listed}", summary.rejected)

left, right = st.columns([5, 3], gap="large")
with left:
    st.subheader("Checks", anchor=False)
    show.chart(work.drawn("checks", lambda: [diagnostics.check_ranges(found.checks)])[0], "checks")
    fewer = f" They use the first {found.n_resamples:,} replicates."
    st.caption(prose.EXPLORATORY + fewer * (found.n_resamples < result.n_resamples))
with right:
    st.subheader("Size of the misfit", anchor=False)
    st.markdown(f"{found.misfit}")
    st.subheader("Pearson's χ²", anchor=False)
    st.markdown(f"{found.pearson}")
    with st.expander("How the cells were pooled"):
        st.caption(prose.pooling(found))
        st.dataframe(
            work.tabulated("classes", lambda: frames.pooled_classes(found)), hide_index=True
        )

st.subheader("Rootograms", anchor=False)
x, y, total = work.drawn("rootograms", lambda: map(diagnostics.rootogram, found.rootograms))
show.side_by_side(rootogram_x=x, rootogram_y=y, rootogram_total=total)
st.caption(prose.ROOTOGRAMS)

st.subheader("Parameter intervals", anchor=False)
show.table(work.tabulated("intervals", lambda: frames.intervals(found)))
st.caption(f"{prose.INTERVALS} {found.interval_caution or ''}")
