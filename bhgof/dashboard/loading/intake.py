"""A file or a paste on its way to a table: what was read, or what must be settled first."""

from dataclasses import replace

import streamlit as st

from bhgof.dashboard import show, state
from bhgof.dashboard.loading import overrides, preview
from bhgof.export import frames, saved
from bhgof.reading import ReadError


def show_read(visit: state.Visit, draft: state.Draft) -> None:
    """The file beside the table made from it."""
    if not draft.reading or not draft.reading.preview:
        return
    with st.expander("The file and its table", expanded=True):
        overrides.panel(draft)
        file, table = st.columns([3, 2])
        with file:
            preview.marked(draft.reading.preview, visit.swap)
        with table:
            st.dataframe(
                frames.as_read(visit.table),
                height=preview.HEIGHT,
                row_height=preview.ROW_HEIGHT,
                hide_index=True,
            )
            st.caption(f"The table made from it, n = {visit.table.n:,}")


def ask(visit: state.Visit, draft: state.Draft) -> None:
    """In place of a result: the refusal or the question, the ways on, and the way back."""
    title, problem = f"**{show.literal(draft.title)}**", draft.problem
    columns_asked = isinstance(problem, ReadError) and problem.asks and problem.option == "x"
    if columns_asked:
        st.info(f"{title} has several columns of counts. Choose the two to test.")
    elif problem and not getattr(problem, "asks", False):
        st.error(f"{title} cannot be tested as it is. {show.literal(problem)}")
    elif not problem and len(draft.offers) == 1:
        st.info(
            f"{title} may hold only the frequencies of each variable by itself, which do not say "
            "how X and Y are paired and cannot be tested. Does it hold pairs?"
        )
    else:
        st.info(f"{title} can be read in more than one way. Which is meant?")
    if problem and not saved.is_saved(draft.content):
        overrides.panel(draft)
    for number, offer in enumerate(draft.offers):
        verb = ("Or read" if columns_asked else "Read") + " as" * ("sheet" not in offer.choices)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                show.literal(f"{verb} {replace(offer, reason='')}"),
                key=f"reading-{number}",
                on_click=draft.choose,
                kwargs=dict(offer.choices),
            )
            if offer.reason:
                st.caption(show.literal(f"For it: {offer.reason}."))
    if rows := getattr(problem, "preview", None) or getattr(draft.reading, "preview", None):
        preview.plain(rows)
    st.button(
        f"Back to {show.literal(visit.title)}",
        key="back",
        icon=":material/arrow_back:",
        on_click=visit.go_back,
    )
