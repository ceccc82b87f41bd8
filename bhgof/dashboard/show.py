"""Small pieces of every screen."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pandas as pd
import pyarrow as pa
import streamlit as st

from bhgof.base.errors import InputError
from bhgof.dashboard.drawing import Drawable, Drawing
from bhgof.figures import style

# Streamlit makes links, emoji, icons and arrows of these even when they are escaped.
_ACTIVE = re.compile(r"[:@]\S|www\.|--|[<>~]=|->|<-", re.IGNORECASE)


def literal(text: object) -> str:
    """Markdown that shows `text` as it is. Whatever can hold a user's words needs it."""
    words = str(text).split()
    escaped = [
        f"`{word.replace('`', '')}`"
        if _ACTIVE.search(word)
        else re.sub(r"[\\`*_\[\]<>#|~$&]", r"\\\g<0>", word)
        for word in words
    ]
    # A list marker counts only at the start of a line.
    return re.sub(r"^(\d*)([-+.)])(?= )", r"\1\\\2", " ".join(escaped))


@contextmanager
def refusals() -> Iterator[None]:
    """Show a refusal as a message, in place of whatever was to follow."""
    try:
        yield
    except InputError as error:
        st.error(literal(error))


def answer(markdown: str, rejected: bool) -> None:
    """A page's answer, in the colour of its outcome."""
    (st.warning if rejected else st.info)(markdown)


def chart(figure: Drawable, name: str, **options: Any) -> None:
    drawing = figure if isinstance(figure, Drawing) else Drawing(figure)
    st.plotly_chart(drawing, key=f"chart-{name}", config=style.config(name), **options)


def side_by_side(**figures: Drawable) -> None:
    for column, (name, figure) in zip(st.columns(len(figures)), figures.items(), strict=True):
        with column:
            chart(figure, name)


def facts(values: Mapping[str, str], helps: Mapping[str, str] | None = None) -> None:
    with st.container(horizontal=True, gap="medium"):
        for label, value in values.items():
            st.metric(label, value, help=(helps or {}).get(label), width="content")


def texts(frame: pd.DataFrame) -> None:
    """A short table that can hold a user's words."""
    table(frame.map(literal))


def table(frame: pd.DataFrame | pa.Table) -> None:
    """A short table of our own words and numbers."""
    st.table(frame, hide_index=True, border="horizontal")
