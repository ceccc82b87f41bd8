"""The test: the answer, then the pictures, then the detail."""

import streamlit as st

from bhgof import limit_law
from bhgof.base.errors import InputError
from bhgof.dashboard import analysis, navigation, show, state, verdict, work
from bhgof.dashboard.loading import adjusting, recording
from bhgof.dashboard.widgets import weight
from bhgof.dashboard.widgets.binding import choice
from bhgof.dashboard.widgets.live import live
from bhgof.export import frames, prose
from bhgof.figures import bootstrap, fit

visit = analysis.begin("Does the model fit these counts?", details=True, fit_first=True)

session = state.session()
with st.container():
    recording.offers(session, work.fit())

answer, hint = st.container(), st.container()
left, right = st.columns([5, 3], gap="large")
with right:
    weight.widgets()
    st.caption(prose.CHOOSE_FIRST)


@live
def weighted() -> None:
    if work.is_pending():
        (gaps,) = work.drawn("residuals", lambda: [fit.residual_map(work.cells())])
        show.chart(gaps, "first-look")
        st.caption(f"The fit is ready, and its p-value follows. {prose.RESIDUALS}")
        return
    result, level, limit = work.result(), visit.settings.level, None
    with answer:
        verdict.with_next_steps(result, level)
    notes = [prose.monte_carlo(result, level)]
    if overlay:
        try:
            limit = work.remember(("limit", result.a1, result.a2), lambda _: limit_law(result))
            notes.append(prose.limit_note(limit))
        except InputError as withheld:
            notes.append(str(withheld))
    show.facts(prose.result_facts(result, level), prose.RESULT_HELP)
    (histogram,) = work.drawn(
        ("bootstrap", overlay),
        lambda: [bootstrap.sketch(result, level, limit=limit)],
        weighted=True,
    )
    show.chart(histogram, "bootstrap")
    st.caption("\n\n".join(notes))


@live
def pictures() -> None:
    cells = work.cells()
    names = ["Heat maps", "Residuals", "Margins", "3-D", "Table"]
    maps, residuals, margins, solid, table = st.tabs(names, key="view", on_change="rerun")
    if maps.open:
        with maps:
            observed, expected = work.drawn("maps", lambda: fit.frequency_sketches(cells))
            show.side_by_side(observed=observed, expected=expected)
    if residuals.open:
        with residuals:
            show.chart(work.drawn("residuals", lambda: [fit.residual_map(cells)])[0], "residuals")
            st.caption(prose.RESIDUALS)
    if margins.open:
        with margins:
            x, y = work.drawn("margins", lambda: map(fit.margin_bars, cells.margins[:2]))
            show.side_by_side(x=x, y=y)
    if solid.open:
        with solid:
            show.chart(work.drawn("surface", lambda: [fit.surface(cells)])[0], "surface")
    if table.open:
        with table:
            st.dataframe(cells.two_way())
            st.caption("Observed (expected), with X down and Y across.")


overlay = right.toggle(
    "Show the limit law",
    help="The distribution that V approaches as n grows: the paper's Theorem 1.",
    **choice("overlay", False).field(),
)
with left:
    weighted()
st.subheader("Fitted against observed", anchor=False)
pictures()

data, estimates = st.columns(2, gap="large")
with data:
    st.subheader("The table as read", anchor=False)
    show.facts(work.remember("facts", lambda _: prose.table_facts(visit.table)))
    st.dataframe(work.tabulated("as read", lambda: frames.as_read(visit.table)), hide_index=True)
    st.caption(show.literal(prose.axes(visit.table)))
    if session.panel != "Edit":
        recording.declaration(session)
with estimates:
    fitted = work.fit()
    st.subheader("Estimates", anchor=False)
    show.table(work.tabulated("estimates", lambda: frames.estimates(fitted)))
    for note in prose.boundary_notes(fitted):
        st.markdown(note)
    if not work.is_pending() and (unseen := work.result().unseen):
        st.markdown(str(unseen))
    st.caption(prose.estimate_notes(fitted))
    if visit.data.is_adjusted:
        navigation.link_to("covariates", "What the covariates do")

navigation.link_to("report", "Save a report")
with hint, show.refusals():
    if (strongest := work.strongest_omitted()) is not None:
        adjusting.hint(session, strongest)
analysis.await_test(answer)
