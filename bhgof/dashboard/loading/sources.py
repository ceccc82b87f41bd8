"""The sidebar's ways to bring data: an example, a file, a paste or the grid."""

from typing import Any

import streamlit as st

from bhgof.dashboard import show, state
from bhgof.dashboard.visit.session import Session
from bhgof.dashboard.visit.sources import PANELS
from bhgof.dashboard.widgets.binding import Control, click, collect
from bhgof.teaching.examples import ALL_EXAMPLES

_PASTE_HINT = "x  y  count\n0  0  117\n0  1  61\n1  0  96\n…"


def chooser(session: Session) -> None:
    data = session.data
    st.segmented_control(
        "Data",
        PANELS,
        required=True,
        width="stretch",
        help="Pairs, a frequency list or a two-way table, in almost any form.",
        **Control("source", session.panel, session.open_panel).marked(),
    )
    if session.panel == "Example":
        box = Control("example", data.example, session.load_example)
        st.selectbox(
            "Example",
            placeholder="Choose an example",
            label_visibility="collapsed",
            **box.among(ALL_EXAMPLES, lambda name: ALL_EXAMPLES[name].title),
        )
    elif session.panel == "Upload":
        _uploader(session)
    elif session.panel == "Paste":
        st.text_area(
            "From a spreadsheet, a paper or a console",
            height=170,
            placeholder=_PASTE_HINT,
            **Control("pasted", session.pasted, session.read).field(),
        )
        st.button("Read the table", type="primary", width="stretch", **click(session.read_pasted))
    else:
        st.caption("Type or correct the frequencies in the grid on the page.")
    # Where the widgets above do not show which data are in use, words do.
    own_text = data.source.panel == "Paste"
    if not {"Example": data.example, "Paste": own_text, "Edit": True}.get(session.panel):
        unused = "This text is not in use. " * bool(session.panel == "Paste" and session.pasted)
        status = "Waiting" if data.is_open else "In use"
        st.caption(f"{unused}{status}: **{show.literal(data.title)}**")
    st.toggle(
        "Swap X and Y",
        help="Exchange the two counts.",
        **Control("swap", data.swap, lambda swap: session.amend("the swap", swap=swap)).field(),
    )


def _uploader(session: Session) -> None:
    """It lists a file only for as long as that file is the one in use."""
    last: dict[str, Any] = state.kept("last_upload", dict)

    def store(upload: Any) -> None:
        if upload:
            session.read(upload.getvalue(), upload.name)
        last.update(upload=upload, content=session.data.file and session.data.file.content)

    file = session.data.file
    if not file or file.content is not last.get("content"):
        last.clear()
    st.file_uploader(
        "CSV, text, spreadsheet, R, SPSS, Stata, SAS, Parquet, JSON, HTML, or a saved analysis",
        key=Control("upload", last.get("upload"), store).widget().key,
        on_change=collect,
    )
