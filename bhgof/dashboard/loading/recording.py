"""Declaring how a table was recorded: top classes, and zeros that cannot appear."""

from dataclasses import asdict
from functools import partial
from typing import Any

import streamlit as st

from bhgof.base.errors import InputError
from bhgof.dashboard import show
from bhgof.dashboard.visit.session import Session
from bhgof.dashboard.widgets import binding
from bhgof.dashboard.widgets.binding import Control, click
from bhgof.data.recording import TRUNCATIONS, Recording
from bhgof.data.values import MAX_VALUE
from bhgof.fitting.result import FitResult


def boxes(top_x: Control, top_y: Control, truncated: Control) -> None:
    for column, axis, top in zip(st.columns(2), "XY", (top_x, top_y), strict=True):
        column.selectbox(
            f"Top class of {axis}",
            help=f"With 4+, {axis} = 4 stands for “4 or more”; larger values are folded into it.",
            **top.among(range(1, MAX_VALUE + 1), "{}+".format, "none"),
        )
    st.selectbox(
        "Units cannot appear when",
        help="A register, for example, holds only the units that had an event.",
        **truncated.among(
            TRUNCATIONS, lambda kind: Recording(truncated=kind).lacks(), "all can appear"
        ),
    )


def declaration(session: Session) -> None:
    """The control, out of the way until it is wanted."""
    panel = st.popover("Top class or missing zeros", key="recording", on_change="rerun")
    if not panel.open:
        return

    def top(axis: int, value: int | None) -> None:
        tops = list(session.data.table.top)
        tops[axis] = value
        _declare(session, top=tuple(tops))

    now = session.data.table.recording
    controls = (
        Control("declared-x", now.top[0], partial(top, 0)),
        Control("declared-y", now.top[1], partial(top, 1)),
        Control("declared-truncated", now.truncated, lambda k: _declare(session, truncated=k)),
    )
    with panel:
        boxes(*controls)
        binding.show_refusals(*(control.name for control in controls))


def offers(session: Session, fit: FitResult) -> None:
    """One button for each recording that the table seems to hide, and one to take it back."""
    data = session.data
    if not (fit.suspicions or data.declared):
        return
    now, names = data.table.recording, data.table.names
    with st.container(horizontal=True, vertical_alignment="center"):
        for index, (_, suspected) in enumerate(fit.suspicions):
            tops = [
                f"{name} = {k} means {k}+"
                for name, k in zip(names, suspected.top, strict=True)
                if k
            ]
            label = tops[0] if tops else f"Units cannot appear when {suspected.lacks(names)}"
            st.button(
                show.literal(f"Declare: {label}"),
                key=f"offer-{index}",
                **click(_accept, session, now.plus(suspected)),
            )
        if data.declared and not data.carried:
            st.caption("You declared how the table was recorded.", width="content")
            withdrawal(session, type="tertiary")


def reminder(session: Session) -> None:
    """Say so if a declaration came along from an earlier text, which may be another table's."""
    if (data := session.data).carried:
        declared = data.shown(data.declared).describe(data.table.names)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(f"Your earlier declaration still applies. {show.literal(declared)}")
            withdrawal(session)


def withdrawal(session: Session, **look: Any) -> None:
    action = click(session.amend, "the removal", declared=Recording())
    st.button("Remove the declaration", key="withdraw", **look, **action)


def _declare(session: Session, **changes: Any) -> None:
    session.take(session.data.declaring(**changes), "the declaration")


def _accept(session: Session, recording: Recording) -> None:
    try:
        _declare(session, **asdict(recording))
    except InputError as error:
        st.toast(show.literal(error))
