"""Widgets that overrule the reader's choices."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from bhgof.dashboard import state
from bhgof.export import saved
from bhgof.reading import LAYOUTS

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
    """What the reader asks for stands in the open, and the other choices are folded away."""
    if saved.is_saved(draft.content):
        return
    asked = getattr(draft.problem, "option", None)
    in_open = {"x": _columns, "open_as_exact": _open_ended}.get(asked or "")
    if in_open:
        in_open(draft)
    with st.expander("Change how it is read", expanded=bool(asked) and not in_open):
        for part in _columns, _form, _open_ended:
            if part is not in_open:
                part(draft)


def _columns(draft: state.Draft) -> None:
    if columns := {name: name for name in draft.columns}:
        with st.container(horizontal=True):
            _choice(draft, "x", "X column", columns)
            _choice(draft, "y", "Y column", columns)
            _choice(draft, "count", "Frequency column, if any", columns)


def _form(draft: state.Draft) -> None:
    with st.container(horizontal=True):
        if len(draft.sheets) > 1:
            _choice(draft, "sheet", "Sheet", {name: name for name in draft.sheets})
        _choice(draft, "layout", "Layout", LAYOUTS)
        _choice(draft, "header", "Header or labels", {True: "Present", False: "Absent"})
        if not draft.sheets:
            _choice(draft, "delimiter", "Cells split by", _DELIMITERS)
            _choice(draft, "decimal", "Decimal mark", {".": "Point", ",": "Comma"})
            if isinstance(draft.content, bytes):
                _choice(draft, "encoding", "Encoding", _ENCODINGS)


def _open_ended(draft: state.Draft) -> None:
    st.toggle(
        "Treat an open-ended class, such as 4+, as exactly 4",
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
        placeholder="Choose" if draft.problem and name in ("x", "y") else "Automatic",
        width=190,
        **_option(draft, name, None),
    )


def _option(draft: state.Draft, name: str, default: object) -> dict[str, Any]:
    def store(value: object) -> None:
        if name in ("sheet", "layout", "header", "delimiter"):
            # These decide which columns there are.
            draft.options = {k: v for k, v in draft.options.items() if k not in ("x", "y", "count")}
        draft.options[name], draft.unread = value, True

    return state.mirror(f"read-{name}", draft.options.get(name, default), store)
