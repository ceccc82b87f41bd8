"""A grid in which a small table is typed or corrected. Each entry takes effect at once."""

from typing import Any

import pandas as pd
import streamlit as st

from bhgof.dashboard.loading import recording
from bhgof.dashboard.visit import grid
from bhgof.dashboard.visit.data import Data
from bhgof.dashboard.visit.session import Session
from bhgof.dashboard.widgets.binding import Control, click, collect
from bhgof.data.recording import Recording


def editor(session: Session) -> None:
    data = session.data
    own = getattr(data.source, "recording", None) or getattr(
        data.source.outcome.table, "recording", Recording()
    )
    tops = data.shown(Recording(own.top)) if data.entries else Recording()
    control = Control(
        "grid",
        (data.entries, grid.room(data.entries), tops),
        lambda value: session.take(session.data.edited(value[0]), "the entry"),
    )
    widget = control.widget()
    first, size, _ = widget.first
    widget.read = lambda edits: (_after(first, edits), size, tops)
    frame = _frame(first, size, tops)
    with st.container(border=True):
        st.data_editor(
            frame,
            key=widget.key,
            on_change=collect,
            height=290,
            row_height=28,
            disabled=["_index"],
            column_config={name: st.column_config.TextColumn(width=64) for name in frame},
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            empty = click(session.take, Data(grid.Typed("Typed table", {})))
            st.button("Start empty", disabled=not data.entries, **empty)
            if not data.is_open:
                recording.declaration(session)
            large = not data.entries and not data.is_open
            st.caption(
                f"The table has counts of {grid.LARGEST} or more, so the grid starts empty."
                if large
                else "An empty cell is 0. A block of frequencies can be pasted into any cell."
            )
        if data.source.rows:
            st.caption(
                "The grid works on the plain table, so an entry leaves the rows and any covariates "
                "behind. Undo brings them back."
            )


def _frame(entries: grid.Entries, size: tuple[int, int], tops: Recording) -> pd.DataFrame:
    """Cells are text, since a column of integers turns a pasted 2.7 into 2, and -3 into 3."""
    rows, columns = map(range, size)
    return pd.DataFrame(
        [[entries.get((x, y), "") for y in columns] for x in rows],
        [f"X = {tops.label(0, x)}" for x in rows],
        [f"Y = {tops.label(1, y)}" for y in columns],
        object,
    )


def _after(first: grid.Entries, edits: dict[str, Any]) -> grid.Entries:
    """The entries once the edits that Streamlit reports are made."""
    entries = dict(first)
    for x, row in edits["edited_rows"].items():
        for label, text in row.items():
            if label.startswith("Y = "):
                entries[int(x), int(label[4:].rstrip("+"))] = str(text or "").strip()
    return {place: text for place, text in entries.items() if text}
