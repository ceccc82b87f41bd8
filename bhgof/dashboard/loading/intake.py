"""A file or a paste on its way to a table: what was read, or what must be settled first."""

from dataclasses import replace

import streamlit as st

from bhgof.dashboard import show
from bhgof.dashboard.loading import adjusting, overrides, preview, recording
from bhgof.dashboard.visit.session import Session
from bhgof.dashboard.visit.sources import File, NothingYet
from bhgof.dashboard.widgets.binding import click
from bhgof.export import frames
from bhgof.reading import ReadError


def show_read(session: Session, file: File) -> None:
    """The file beside the table made from it."""
    reading, data = file.outcome.reading, session.data
    if file.content is None:
        st.caption(show.literal(file.wanted_again))
    if not reading or not reading.preview:
        return
    with st.expander("The file and its table", expanded=True):
        overrides.panel(session, file)
        left, right = st.columns([3, 2])
        with left:
            preview.marked(reading.preview, data.swap)
        with right:
            st.dataframe(
                frames.as_read(data.table),
                height=preview.HEIGHT,
                row_height=preview.ROW_HEIGHT,
                hide_index=True,
            )
            st.caption(f"The table made from it, n = {data.table.n:,}")


def ask(session: Session) -> None:
    """In place of a result: the refusal or the question, the ways on, and the way back."""
    data = session.data
    title, problem, offers = f"**{show.literal(data.title)}**", data.problem, data.source.offers
    columns_asked = isinstance(problem, ReadError) and problem.asks and problem.option == "x"
    if isinstance(problem, NothingYet):
        st.info(show.literal(problem))
    elif columns_asked:
        st.info(f"{title} has several columns of counts. Choose the two to test.")
    elif problem and not getattr(problem, "asks", False):
        st.error(f"{title} cannot be tested as it is. {show.literal(problem)}")
    elif not problem and len(offers) == 1:
        st.info(
            f"{title} may hold only the frequencies of each variable by itself, which do not say "
            "how X and Y are paired and cannot be tested. Does it hold pairs?"
        )
    else:
        st.info(f"{title} can be read in more than one way. Which is meant?")
    if problem and not data.source.outcome.problem:
        if data.declared and data.plain.problem:
            recording.withdrawal(session)
        elif data.is_adjusted:
            adjusting.withdrawal(session)
    if (file := data.file) and not isinstance(problem, NothingYet):
        if problem and not file.is_analysis:
            overrides.panel(session, file)
        for number, offer in enumerate(offers):
            verb = ("Or read" if columns_asked else "Read") + " as" * ("sheet" not in offer.choices)
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button(
                    show.literal(f"{verb} {replace(offer, reason='')}"),
                    key=f"reading-{number}",
                    **click(session.read_as, **offer.choices),
                )
                if offer.reason:
                    st.caption(show.literal(f"For it: {offer.reason}."))
        reading = file.outcome.reading
        if rows := getattr(problem, "preview", None) or (reading and reading.preview):
            preview.plain(rows)
    st.button(
        f"Back to {show.literal(session.last_good.title)}",
        key="back",
        icon=":material/arrow_back:",
        **click(session.go_back),
    )
