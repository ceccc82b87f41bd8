"""The first rows of a file, with X, Y and the frequency marked."""

from typing import Any

import pandas as pd
import streamlit as st

from bhgof.reading import Preview

SIZE: dict[str, Any] = {"height": 206, "row_height": 28}

# Each role's name, its colour in Markdown, and a like tint that suits either theme.
_ROLES = {
    "x": ("X", "blue", "rgba(28, 131, 255, 0.22)"),
    "y": ("Y", "orange", "rgba(255, 164, 33, 0.28)"),
    "xy": ("X and Y", "blue", "rgba(28, 131, 255, 0.22)"),
    "count": ("frequency", "gray", "rgba(128, 132, 149, 0.22)"),
    "where": ("chooses rows", "violet", "rgba(154, 93, 255, 0.2)"),
}


def rows(preview: Preview, swap: bool = False, marked: bool = True) -> None:
    if not preview.cells:
        return
    roles = pd.DataFrame(preview.roles).replace({"x": "y", "y": "x"} if swap else {})
    roles = roles if marked else roles.map(lambda _: "")
    config = {}
    for j, title in enumerate(preview.titles):
        # The mark is in words too where a whole column has it.
        role = roles.iloc[0, j] if roles[j].nunique() == 1 and roles.iloc[0, j] != "where" else ""
        config[str(j)] = st.column_config.TextColumn(
            f"{_ROLES[role][0]}: {title}" if role else title
        )
    lines = pd.Index(preview.lines) if len({*preview.lines}) == len(preview.lines) else None
    frame = pd.DataFrame(preview.cells, index=lines).rename(columns=str)
    tints = roles.map(lambda role: f"background-color: {_ROLES[role][2]}" if role else "")
    used = (roles != "").any()
    # In a wide file, the columns in use come first.
    order = sorted(roles, key=lambda j: not used[j] and len(used) > 8)
    st.dataframe(
        frame.style.apply(lambda _: tints.to_numpy(), axis=None),
        column_config=config,
        column_order=[str(j) for j in order],
        **(SIZE if marked else {"row_height": SIZE["row_height"]}),
    )
    shown = set(roles.to_numpy().flat)
    legend = [f":{hue}-badge[{name}]" for r, (name, hue, _) in _ROLES.items() if r in shown]
    whole = preview.height == len(preview.cells)
    extent = "The file" if whole else f"The first {len(preview.cells)} of {preview.height:,} rows"
    st.caption(f"{extent} {' '.join(legend)}")
