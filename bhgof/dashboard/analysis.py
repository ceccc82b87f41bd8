"""The frame of every page about the current table: which data are shown, and their warnings."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bhgof.dashboard import navigation, show, state, work
from bhgof.dashboard.loading import editor, intake, recording
from bhgof.dashboard.visit.session import Visit
from bhgof.dashboard.widgets import live
from bhgof.fitting.families import MODELS
from bhgof.teaching.examples import ALL_EXAMPLES


def begin(
    title: str, *, details: bool = False, plain: bool = False, fit_first: bool = False
) -> Visit:
    """Start such a page, and return the visit that it is about.

    While the data are refused or in doubt, the page ends here: no result may pass for theirs.

    Parameters
    ----------
    details
        Also say where the table is from and how it was read.
    plain
        The page cannot use covariates, and works on the table alone.
    fit_first
        Do not wait for a slow test. The page shows the fit, and ends with `await_test`.
    """
    navigation.begin(title)
    state.leave_out_covariates(plain)
    live.parts().clear()
    session, visit = state.session(), state.visit()
    data = session.data

    with st.container(key="about-the-data"):
        # The grid keeps its place whatever its entries give, or the cursor would leave it.
        if session.panel == "Edit":
            editor.editor(session)
        if data.is_open:
            intake.ask(session)
            raise state.PageEnd
        st.caption(_heading(visit, details))
        if plain:
            note_plain_table()
        recording.reminder(session)
        if data.file and details and session.panel != "Edit":
            intake.show_read(session, data.file)
        if fit_first and work.is_pending():
            warnings = work.fit().warnings
        else:
            # The result may have been at hand before a saved analysis asked for it again.
            result = work.result()
            warnings = result.warnings + visit.settings.discrepancy(result)
        # The caution on standard errors belongs to the Covariates page, and to the chosen level.
        for warning in dict.fromkeys(w for w in warnings if w != work.fit().caution):
            st.warning(show.literal(warning), icon=":material/warning:")
    return visit


def note_plain_table() -> None:
    if state.session().data.is_adjusted:
        st.info("This page works on the plain table: it leaves out the covariates and exposure.")


def await_test(place: DeltaGenerator) -> None:
    """End a page that has shown only the fit: wait in `place`, and then draw the page whole."""
    if work.is_pending():
        with place, show.refusals():
            with st.container():
                work.result()
            st.rerun()


def _heading(visit: Visit, details: bool) -> str:
    data, table = visit.data, visit.table
    more: list[str]
    if details:
        more = [ALL_EXAMPLES[data.example].source] if data.example else list(table.notes)
    else:
        more = [f"Model: {MODELS[visit.settings.model].label}.", table.selection]
    if data.is_adjusted:
        more.append(f"Given {data.units.conditions}.")
    more.append(table.recording.describe(table.names))
    more += ["X and Y are swapped."] * data.swap
    return f"**{show.literal(data.title)}**, n = {table.n:,}. {show.literal(' '.join(more))}"
