"""A grid in which a small table is typed or corrected."""

import numpy as np
import pandas as pd
import streamlit as st

from bhgof.dashboard import show, state
from bhgof.reading import ReadOptions, read
from bhgof.table import CountTable

_LARGEST = 30


def grid(visit: state.Visit) -> None:
    table = visit.table
    with st.container(border=True):
        fits = max(table.counts.shape) <= _LARGEST
        if not fits:
            st.caption(
                f"The current table has counts of {_LARGEST} or more, so the grid starts empty."
            )
        blank = st.toggle("Start empty", not fits, disabled=not fits, key=f"blank-{table.digest}")
        counts = np.zeros((4, 4), int) if blank else table.counts
        # Cells are text: a column of integers turns a pasted 2.7 into 2, and -3 into 3.
        cells = np.pad(counts, (0, 3))
        frame = (
            pd.DataFrame(np.where(cells, cells.astype(str), ""))
            .rename(columns=str)
            .rename_axis("X \\ Y")
        )
        edited = st.data_editor(
            frame,
            key=f"grid-{table.digest}-{blank}",
            disabled=["_index"],
            column_config={name: st.column_config.TextColumn(width=60) for name in frame},
            width="content",
        )
        st.caption("Rows are X and columns Y; an empty cell is 0. The grid grows with the table.")
        if st.button("Use this table", type="primary"):
            with show.refusals():
                visit.load(typed_table(edited, None if blank else table), "Edited table")
                visit.draft = None
                st.rerun()


def typed_table(frame: pd.DataFrame, original: CountTable | None) -> CountTable:
    """Read the grid as any other two-way table is read."""
    text = frame.fillna("").replace(r"^\s*$", "0", regex=True).to_csv(sep="\t")
    table = read(text, ReadOptions(layout="table", header=True, delimiter="\t")).table
    return CountTable(table.counts, names=(original or table).names, warnings=table.warnings)
