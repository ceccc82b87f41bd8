"""The frame of every page about the current table: the sidebar, and which data are shown."""

import streamlit as st

from bhgof.dashboard import controls, navigation, show, state, tab, work
from bhgof.dashboard.loading import editor, intake, sources
from bhgof.fitting.families import MODELS
from bhgof.teaching.examples import EXAMPLES


def begin(title: str, *, details: bool = False) -> state.Visit:
    """Start such a page. With `details`, also say where the table is from and how it was read.

    While a file is refused or in doubt, the page ends here: no result may pass for that file's.
    """
    navigation.begin(title)
    visit = state.visit()
    sources.settle(visit)
    with st.sidebar:
        sources.chooser(visit)
        st.toggle("Swap X and Y", help="Exchange the two counts.", **state.attribute(visit, "swap"))
        controls.settings()

    draft = visit.draft
    if draft and draft.is_open:
        with st.container():
            intake.ask(visit, draft)
        tab.keep()
        tab.note_choices()
        state.end_page()
    with st.container():
        st.caption(_heading(visit, details))
        if draft and details and visit.source != "Edit":
            intake.show_read(visit, draft)
        if visit.source == "Edit":
            editor.grid(visit)
        # The result may have been at hand before a saved analysis asked for it again.
        result = work.result()
        for warning in dict.fromkeys(result.warnings + visit.settings.discrepancy(result)):
            st.warning(show.literal(warning), icon=":material/warning:")
    return visit


def _heading(visit: state.Visit, details: bool) -> str:
    table, settings = visit.loaded, visit.settings
    if details:
        more = [EXAMPLES[visit.example].source] if visit.example else list(table.notes)
    else:
        more = [f"Model: {MODELS[settings.model].label}.", table.selection]
    more.append(visit.table.recording.describe(visit.table.names))
    more += ["X and Y are swapped."] * visit.swap
    return f"**{show.literal(visit.title)}**, n = {table.n:,}. {show.literal(' '.join(more))}"
