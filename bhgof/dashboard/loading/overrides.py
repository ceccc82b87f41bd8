"""Widgets that overrule the reader's choices."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from bhgof.dashboard import show
from bhgof.dashboard.visit.session import Session
from bhgof.dashboard.visit.sources import File
from bhgof.dashboard.widgets.binding import Control
from bhgof.reading import LAYOUTS

_WIDTH, _WIDE = 140, 230
_DELIMITERS = {",": "Commas", ";": "Semicolons", "\t": "Tabs", " ": "Spaces", "|": "Bars"}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "mac-roman": "Old Mac",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
}


def panel(session: Session, file: File) -> None:
    """The columns and the rows stand in the open, and the other choices are folded away."""
    columns, sheets, groups = file.choosable
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(sheets) > 1:
            sheet = Control("read-sheet", file.sheet, lambda name: session.read_as(sheet=name))
            st.selectbox("Sheet or table", placeholder="Choose", width=_WIDE, **sheet.among(sheets))
        if columns:
            _columns(session, file)
        if groups or file.where:
            _rows(session, file)
        form = st.popover("Layout and format", key="read-form", on_change="rerun")
        if form.open:
            with form:
                _form(session, file)


def _columns(session: Session, file: File) -> None:
    """Each box shows the column that plays that part in the test, so after any swap."""
    roles = ("y", "x") if session.data.swap else ("x", "y")
    for name, role, label in zip(
        ("x", "y", "count"), (*roles, "count"), ("X", "Y", "Frequency, if any"), strict=True
    ):
        box = Control(f"read-{name}", file.column(role), partial(session.use_column, role))
        # A column of scores such as 2-1 holds both counts, so a file can do without a Y.
        optional = role == "count" or (role == "y" and file.outcome.reading)
        none = "(none)" if optional else None
        options = box.among(file.choosable.columns, none=none)
        st.selectbox(label, placeholder="Choose", width=_WIDTH, **options)


def _rows(session: Session, file: File) -> None:
    def by(columns: list[str]) -> None:
        if now := session.data.file:
            where = {column: now.where.get(column, []) for column in columns}
            session.amend("the choice of rows", source=now.with_rows(where))

    def having(column: str, values: list[str]) -> None:
        if now := session.data.file:
            session.amend("the choice of rows", source=now.with_rows({**now.where, column: values}))

    groups = file.choosable.groups
    st.multiselect(
        "Choose rows by",
        list({**groups, **file.where}),
        placeholder="All rows",
        width=_WIDE,
        **Control("read-where", list(file.where), by).marked(),
    )
    for column, values in file.where.items():
        st.multiselect(
            f"{show.literal(column)} is",
            list(dict.fromkeys([*groups.get(column, ()), *values])),
            placeholder="Any value",
            width=_WIDE,
            **Control(f"read-where-{column}", values, partial(having, column)).marked(),
        )


def _form(session: Session, file: File) -> None:
    def option(name: str, default: object = None) -> Control:
        value = file.options.get(name, default)
        return Control(f"read-{name}", value, lambda new: session.read_as(**{name: new}))

    def box(name: str, label: str, choices: Mapping[Any, str]) -> None:
        st.selectbox(label, **option(name).among(choices, lambda v: choices.get(v, v), "Automatic"))

    box("layout", "Layout", LAYOUTS)
    box("header", "Header or labels", {True: "Present", False: "Absent"})
    if not file.choosable.sheets:
        box("delimiter", "Cells split by", _DELIMITERS)
        box("decimal", "Decimal mark", {".": "Point", ",": "Comma"})
        if file.panel == "Upload":
            box("encoding", "Encoding", _ENCODINGS)
    st.toggle(
        "Take a top class, such as 4+, as exactly 4",
        help="This understates the largest counts, so the result carries a warning.",
        **option("open_as_exact", False).field(),
    )
