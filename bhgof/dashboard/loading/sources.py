"""Where the table comes from: an example, a file, a paste or the grid."""

from dataclasses import replace

import streamlit as st

from bhgof.base.errors import InputError
from bhgof.dashboard import state
from bhgof.export import saved
from bhgof.reading import ReadError, Reading, ReadOptions, read
from bhgof.teaching.examples import EXAMPLES

_PASTE_HINT = "x  y  count\n0  0  117\n0  1  61\n1  0  96\n…"


def chooser(visit: state.Visit) -> None:
    st.segmented_control(
        "Data",
        ["Example", "Upload", "Paste", "Edit"],
        required=True,
        width="stretch",
        help="Pairs, a frequency list or a two-way table, in almost any form.",
        **state.mirror("source", visit.source, _switched),
    )
    if visit.source == "Example":
        st.selectbox(
            "Example",
            list(EXAMPLES),
            0 if visit.example else None,
            format_func=lambda name: EXAMPLES[name].title,
            placeholder="Choose an example",
            label_visibility="collapsed",
            **state.mirror("example", visit.example, _chosen),
        )
    elif visit.source == "Upload":
        st.file_uploader(
            "CSV, text, spreadsheet, R, SPSS, Stata, SAS, Parquet, JSON, HTML, or a saved analysis",
            key="upload",
            on_change=_uploaded,
        )
    elif visit.source == "Paste":
        st.text_area(
            "From a spreadsheet, a paper or a console",
            height=170,
            placeholder=_PASTE_HINT,
            **state.mirror("pasted", visit.pasted, _pasted),
        )
        st.button("Read the table", type="primary", width="stretch", on_click=_pasted)
    else:
        st.caption("Type or correct the frequencies in the grid on the page.")


def _switched(source: str) -> None:
    visit = state.visit()
    visit.source = source
    if visit.draft and visit.draft.is_open:
        visit.draft = visit.origin and replace(visit.origin)


def _chosen(name: str | None) -> None:
    if name:
        state.visit().load_example(name)


def _uploaded() -> None:
    visit, file = state.visit(), st.session_state["upload"]
    visit.draft = state.Draft(file.name, file.getvalue()) if file else None


def _pasted(text: str | None = None) -> None:
    visit = state.visit()
    visit.pasted = st.session_state["pasted"] if text is None else text
    if visit.draft is None or visit.draft.content != visit.pasted:
        visit.draft = state.Draft("Pasted table", visit.pasted) if visit.pasted.strip() else None


def settle(visit: state.Visit) -> None:
    """Read a new or changed draft. While it is refused or in doubt, the last good table stays."""
    draft = visit.draft
    if draft is None or not draft.unread:
        return
    draft.reading = draft.problem = None
    try:
        if saved.is_saved(draft.content):
            table, settings = saved.restore(draft.content)
        else:
            where = {column: values for column, values in draft.where.items() if values}
            draft.reading = read(draft.content, ReadOptions(**draft.options, where=where))
            _learn(draft, draft.reading)
            table, settings = draft.reading.table, visit.settings
        if not draft.offers:
            visit.load(table, draft.title)
            visit.settings, visit.origin = settings, replace(draft, unread=False)
    except InputError as error:
        # Its traceback would keep all of the reader's working memory alive.
        error.__context__ = None
        draft.problem = error.with_traceback(None)
        if isinstance(error, ReadError):
            _learn(draft, error)
    draft.unread = False


def _learn(draft: state.Draft, outcome: Reading | ReadError) -> None:
    """Keep what can be chosen. A refusal may come too early to know it."""
    known = isinstance(outcome, Reading)
    draft.columns = outcome.columns if known or outcome.columns else draft.columns
    draft.sheets = outcome.sheets or draft.sheets
    draft.groups = dict(outcome.groups) if known or outcome.groups else draft.groups
