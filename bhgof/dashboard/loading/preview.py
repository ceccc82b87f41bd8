"""The first rows of a file, as they are or with X, Y and the frequency marked."""

from html import escape

import pandas as pd
import streamlit as st

from bhgof.reading import Preview

HEIGHT, ROW_HEIGHT = 206, 28

# Each role's name, its colour in Markdown, and a like tint that suits either theme.
_ROLES = {
    "x": ("X", "blue", "rgba(28, 131, 255, 0.22)"),
    "y": ("Y", "orange", "rgba(255, 164, 33, 0.28)"),
    "xy": ("X and Y", "blue", "rgba(28, 131, 255, 0.22)"),
    "count": ("frequency", "gray", "rgba(128, 132, 149, 0.22)"),
    "where": ("chooses rows", "violet", "rgba(154, 93, 255, 0.2)"),
}
_LINE = "1px solid rgba(128, 132, 149, 0.25)"
_STYLE = f"""<style>
.file {{ max-height: {HEIGHT}px; overflow: auto; border: {_LINE}; border-radius: 0.5rem }}
.file table {{ width: 100%; border-collapse: collapse; font-size: 0.8rem; white-space: nowrap }}
.file td, .file th {{ height: {ROW_HEIGHT}px; padding: 0 8px; border: {_LINE}; text-align: left }}
.file th {{ font-weight: normal; opacity: 0.7 }}
{" ".join(f".file .{role} {{ background: {tint} }}" for role, (_, _, tint) in _ROLES.items())}
</style>"""


def plain(preview: Preview) -> None:
    if preview.cells:
        # Titles and line numbers may repeat, and the labels of a frame must not.
        frame = pd.DataFrame(preview.cells).rename(columns=str)
        if len({*preview.lines}) == len(frame):
            frame.index = pd.Index(preview.lines)
        titles = dict(zip(frame, preview.titles, strict=True))
        st.dataframe(frame, column_config=titles, row_height=ROW_HEIGHT)
        st.caption(_extent(preview))


def marked(preview: Preview, swap: bool) -> None:
    """In HTML, since to tint the cells of a data frame takes longer than to read the file."""
    other = {"x": "y", "y": "x"} if swap else {}
    roles = [[other.get(role, role) for role in row] for row in preview.roles]
    columns = [set(column) for column in zip(*roles, strict=True)]
    # In a wide file, the columns in use come first.
    order = sorted(range(len(columns)), key=lambda j: columns[j] == {""} and len(columns) > 8)
    head = "".join(f"<th>{_title(preview.titles[j], columns[j])}</th>" for j in order)
    body = "".join(
        f"<tr><th>{line}</th>"
        + "".join(f'<td class="{marks[j]}">{escape(cells[j])}</td>' for j in order)
        + "</tr>"
        for line, cells, marks in zip(preview.lines, preview.cells, roles, strict=True)
    )
    table = f"<table><tr><th></th>{head}</tr>{body}</table>"
    st.html(f'{_STYLE}<div class="file" tabindex="0">{table}</div>')
    shown = set().union(*columns)
    legend = [f":{hue}-badge[{name}]" for role, (name, hue, _) in _ROLES.items() if role in shown]
    st.caption(f"{_extent(preview)} {' '.join(legend)}")


def _title(title: str, roles: set[str]) -> str:
    """The mark is in words too where a whole column has it."""
    role = next(iter(roles)) if len(roles) == 1 else ""
    return escape(title if role in ("", "where") else f"{_ROLES[role][0]}: {title}")


def _extent(preview: Preview) -> str:
    rows = len(preview.cells)
    return "The file" if rows == preview.height else f"The first {rows} of {preview.height:,} rows"
