"""A grid in which a small table is typed or corrected."""

import numpy as np
import pandas as pd
import streamlit as st

from bhgof.dashboard import show, state
from bhgof.data.recording import Recording
from bhgof.data.table import CountTable
from bhgof.reading import ReadOptions, read

_LARGEST = 30
_SPARE = 3


def grid(visit: state.Visit) -> None:
    table = visit.table
    with st.container(border=True):
        fits = max(_sizes(table)) <= _LARGEST + _SPARE
        if not fits:
            st.caption(
                f"The current table has counts of {_LARGEST} or more, so the grid starts empty."
            )
        blank = st.toggle("Start empty", not fits, disabled=not fits, key=f"blank-{table.digest}")
        original = None if blank else table
        frame = _frame(original)
        edited = st.data_editor(
            frame,
            key=f"grid-{table.digest}-{blank}",
            hide_index=True,
            column_config={name: st.column_config.TextColumn(" ", width=64) for name in frame},
            width="content",
        )
        recorded = original.recording.describe(original.names) if original else ""
        st.caption(
            "An empty cell is 0, and the grid grows with the table. For a top class, change a "
            f"label to X = 4+ or the like. {show.literal(recorded)}"
        )
        if st.button("Use this table", type="primary"):
            with show.refusals():
                labelled = edited.iloc[1:, 1:].set_axis(edited.iloc[0, 1:], axis=1)
                typed = typed_table(labelled.set_axis(edited.iloc[1:, 0]), original)
                # The truncation stays a declaration, which the visitor can take back.
                visit.load(_named(typed, typed, None), "Edited table")
                visit.declared, visit.draft = Recording(truncated=typed.truncated), None
                st.rerun()


def typed_table(frame: pd.DataFrame, original: CountTable | None) -> CountTable:
    """Read the grid as any other two-way table is read. It keeps the original's truncation."""
    cells = frame.fillna("").replace(r"^\s*$", "", regex=True)
    down, across = (
        pd.Index(axis).fillna("").astype(str).str.replace(r"^\s*[XYxy]\s*=?\s*", "", regex=True)
        for axis in frame.axes
    )
    filled = (cells != "").to_numpy()
    rows, columns = _kept(down, filled.any(axis=1)), _kept(across, filled.any(axis=0))
    kept = cells.replace("", "0").set_axis(down.rename("X")).set_axis(across, axis=1)
    text = kept.loc[rows, columns].to_csv(sep="\t")
    table = read(text, ReadOptions(layout="table", header=True, delimiter="\t")).table
    return _named(table, original or table, original.truncated if original else None)


def _kept(labels: pd.Index, used: np.ndarray) -> np.ndarray:
    """Empty lines go from the end and from above a top class; a top class stays though empty."""
    is_class = np.array([bool(label) and not label.isdecimal() for label in labels])
    last = np.flatnonzero(is_class)[0] if is_class.any() else np.flatnonzero(used).max(initial=1)
    return used | ((np.arange(len(labels)) <= last) & (labels != ""))


def _named(table: CountTable, like: CountTable, truncated: str | None) -> CountTable:
    return CountTable.from_pairs(
        *table.cells().T,
        names=like.names,
        warnings=table.warnings,
        top=table.top,
        truncated=truncated,
    )


def _sizes(table: CountTable) -> list[int]:
    """How many rows and columns the grid has: up to a top class, or a few to spare."""
    sides = zip(table.top, table.counts.shape, strict=True)
    return [top + 1 if top else size + _SPARE for top, size in sides]


def _frame(table: CountTable | None) -> pd.DataFrame:
    """The labels are cells too, so that they can be changed.

    Cells are text: a column of integers turns a pasted 2.7 into 2, and -3 into 3.
    """
    height, width = _sizes(table) if table else (7, 7)
    label = (table.recording if table else Recording()).label
    cells = np.full((height + 1, width + 1), "", dtype=object)
    cells[0, 1:] = [f"Y = {label(1, y)}" for y in range(width)]
    cells[1:, 0] = [f"X = {label(0, x)}" for x in range(height)]
    for x, y, count in table.cells().tolist() if table else ():
        cells[x + 1, y + 1] = str(count)
    return pd.DataFrame(cells).rename(columns=str)
