"""Declaring how a table was recorded: top classes, and zeros that cannot appear."""

from dataclasses import asdict, replace
from typing import Any

import streamlit as st

from bhgof.base.errors import InputError
from bhgof.dashboard import show, state
from bhgof.data.recording import TRUNCATIONS, Recording
from bhgof.fitting.result import FitResult, check_testable

_NONE = "none"
_REFUSAL = "recording-refusal"


def _boxes(top_x: dict[str, Any], top_y: dict[str, Any], truncated: dict[str, Any]) -> None:
    """The three widgets, each with the arguments that bind it."""
    for column, axis, bound in zip(st.columns(2), "XY", (top_x, top_y), strict=True):
        column.number_input(
            f"Top class of {axis}",
            1,
            None,
            None,
            placeholder=_NONE,
            help=f"With 4, {axis} = 4 stands for “4 or more”; larger values are folded into it.",
            **bound,
        )
    st.selectbox(
        "Units cannot appear when",
        list(TRUNCATIONS),
        None,
        format_func=lambda kind: Recording(truncated=kind).lacks(),
        placeholder="all can appear",
        help="A register, for example, holds only the units that had an event.",
        **truncated,
    )


def for_samples(form: object) -> None:
    """The same control for the attributes of a simulation's form."""
    panel = st.popover("How samples are recorded", key="samples-recorded", on_change="rerun")
    if panel.open:
        with panel:
            _boxes(*(state.attribute(form, name) for name in ("top_x", "top_y", "truncated")))


def declaration(visit: state.Visit) -> None:
    """The control, out of the way until it is wanted."""
    panel = st.popover("Top class or missing zeros", key="recording", on_change="rerun")
    if not panel.open:
        return
    now = visit.table.recording

    def bind(name: str, value: object, changed: Any) -> dict[str, Any]:
        return state.mirror(f"declared-{name}", value, lambda new: _declare(visit, **changed(new)))

    with panel:
        _boxes(
            bind("x", now.top[0], lambda k: {"top": (k, now.top[1])}),
            bind("y", now.top[1], lambda k: {"top": (now.top[0], k)}),
            bind("truncated", now.truncated, lambda kind: {"truncated": kind}),
        )
        if refusal := st.session_state.pop(_REFUSAL, None):
            st.error(show.literal(refusal))


def offers(visit: state.Visit, fit: FitResult) -> None:
    """One button for each recording that the table seems to hide, and one to take it back."""
    if not (fit.suspicions or visit.declared):
        return
    now, names = visit.table.recording, visit.table.names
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
                on_click=_declare,
                args=(visit,),
                kwargs=asdict(now.plus(suspected)),
            )
        if visit.declared:
            st.caption("You declared how the table was recorded.", width="content")
            st.button(
                "Undo", type="tertiary", on_click=setattr, args=(visit, "declared", Recording())
            )


def _declare(visit: state.Visit, **changes: Any) -> None:
    """Change the recording of the table as it is shown. If that is refused, it stays as it was."""
    try:
        shown = replace(visit.table.recording, **changes)
        wanted = shown.swapped() if visit.swap else shown
        table = visit.loaded.recorded(**asdict(wanted))
        check_testable(table)
        if table.recording != wanted:
            raise InputError("The table itself is marked so, and that cannot be taken away here.")
    except InputError as error:
        st.session_state[_REFUSAL] = str(error)
        return
    visit.declared = Recording() if wanted == visit.loaded.recording else wanted
