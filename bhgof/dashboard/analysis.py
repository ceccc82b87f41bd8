"""The frame of every page about the current table: the sidebar, and which data are shown."""

import streamlit as st

from bhgof.dashboard import navigation, show, state, work
from bhgof.dashboard.loading import editor, intake, recording, sources
from bhgof.dashboard.visit.session import Visit
from bhgof.dashboard.widgets import settings
from bhgof.fitting.families import MODELS
from bhgof.teaching.examples import EXAMPLES


def begin(title: str, *, details: bool = False) -> Visit:
    """Start such a page. With `details`, also say where the table is from and how it was read.

    While the data are refused or in doubt, the page ends here: no result may pass for theirs.
    """
    navigation.begin(title)
    session = state.session()
    visit, data = session.visit, session.data
    with st.sidebar:
        with st.container():
            sources.chooser(session)
        settings.sidebar()

    with st.container():
        # The grid keeps its place whatever its entries give, or the cursor would leave it.
        if session.panel == "Edit":
            editor.editor(session)
        if data.is_open:
            intake.ask(session)
            raise state.PageEnd
        st.caption(_heading(visit, details))
        recording.reminder(session)
        if data.file and details and session.panel != "Edit":
            intake.show_read(session, data.file)
        # The result may have been at hand before a saved analysis asked for it again.
        result = work.result()
        for warning in dict.fromkeys(result.warnings + visit.settings.discrepancy(result)):
            st.warning(show.literal(warning), icon=":material/warning:")
    return visit


def _heading(visit: Visit, details: bool) -> str:
    data, table = visit.data, visit.table
    more: list[str]
    if details:
        more = [EXAMPLES[data.example].source] if data.example else list(table.notes)
    else:
        more = [f"Model: {MODELS[visit.settings.model].label}.", table.selection]
    more.append(table.recording.describe(table.names))
    more += ["X and Y are swapped."] * data.swap
    return f"**{show.literal(data.title)}**, n = {table.n:,}. {show.literal(' '.join(more))}"
