"""Widgets that overrule the reader's choices."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from bhgof.dashboard import show, state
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


def panel(draft: state.Draft) -> None:
    """The columns and the rows stand in the open, and the other choices are folded away."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(draft.sheets) > 1:
            _choice(draft, "sheet", "Sheet or table", {name: name for name in draft.sheets})
        if draft.columns:
            _columns(draft)
        if draft.groups or draft.where:
            _rows(draft)
        form = st.popover("Layout and format", key="read-form", on_change="rerun")
        if form.open:
            with form:
                _form(draft)


def _columns(draft: state.Draft) -> None:
    """Each shows the column in use, whether the visitor or the reader chose it."""
    shown = {
        role: draft.options.get(role) or getattr(draft.reading, role, None)
        for role in ("x", "y", "count")
    }

    def store(role: str, column: str | None) -> None:
        # A column that had another role trades places with the one it replaces.
        chosen = {r: shown[role] if column and c == column else c for r, c in shown.items()}
        chosen[role] = column
        layout = draft.options.get("layout")
        if role == "count" and not column:
            layout = "pairs"
        elif chosen["count"] and layout == "pairs":
            layout = None
        # These are the columns of the sheet on view.
        draft.options = draft.options | {"sheet": draft.sheet}
        draft.choose(layout=layout, **chosen)

    for role, label in (("x", "X"), ("y", "Y"), ("count", "Frequency, if any")):
        st.selectbox(
            label,
            list(dict.fromkeys([*draft.columns, *filter(None, [shown[role]])])),
            None,
            placeholder="Choose" if draft.problem and role != "count" else "None",
            width=_WIDTH,
            **state.mirror(f"read-{role}", shown[role], partial(store, role)),
        )


def _rows(draft: state.Draft) -> None:
    def store(where: dict[str, list[str]]) -> None:
        before, after = ({c: v for c, v in w.items() if v} for w in (draft.where, where))
        draft.where, draft.unread = where, draft.unread or before != after

    def store_values(column: str, values: list[str]) -> None:
        store(draft.where | {column: values})

    st.multiselect(
        "Choose rows by",
        list(draft.groups | draft.where),
        placeholder="All rows",
        width=_WIDE,
        **state.mirror(
            "read-where",
            list(draft.where),
            lambda by: store({c: draft.where.get(c, []) for c in by}),
        ),
    )
    for column, values in draft.where.items():
        st.multiselect(
            f"{show.literal(column)} is",
            list(dict.fromkeys([*draft.groups.get(column, ()), *values])),
            placeholder="Any value",
            width=_WIDE,
            **state.mirror(f"read-where-{column}", values, partial(store_values, column)),
        )


def _form(draft: state.Draft) -> None:
    _choice(draft, "layout", "Layout", LAYOUTS)
    _choice(draft, "header", "Header or labels", {True: "Present", False: "Absent"})
    if not draft.sheets:
        _choice(draft, "delimiter", "Cells split by", _DELIMITERS)
        _choice(draft, "decimal", "Decimal mark", {".": "Point", ",": "Comma"})
        if isinstance(draft.content, bytes):
            _choice(draft, "encoding", "Encoding", _ENCODINGS)
    st.toggle(
        "Take a top class, such as 4+, as exactly 4",
        help="This understates the largest counts, so the result carries a warning.",
        **_option(draft, "open_as_exact", False),
    )


def _choice(draft: state.Draft, name: str, label: str, choices: Mapping[Any, str]) -> None:
    values = list(choices)
    if (current := draft.options.get(name)) is not None and current not in values:
        values.append(current)
    st.selectbox(
        label,
        values,
        None,
        format_func=lambda value: choices.get(value, str(value)),
        placeholder="Automatic",
        width=_WIDE if name == "sheet" else "stretch",
        **_option(draft, name, None),
    )


def _option(draft: state.Draft, name: str, default: object) -> dict[str, Any]:
    current = draft.sheet if name == "sheet" else draft.options.get(name, default)
    return state.mirror(f"read-{name}", current, lambda value: draft.choose(**{name: value}))
