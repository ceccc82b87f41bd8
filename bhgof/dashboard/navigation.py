"""The pages, and the frame around them."""

from contextvars import ContextVar
from pathlib import Path

import streamlit as st

from bhgof.dashboard import link, show, state

_GROUPS = {
    "": {
        "test": "Test",
        "weights": "Weights",
        "diagnostics": "Diagnostics",
        "models": "Models",
        "report": "Report",
    },
    "Learn": {
        "walkthrough": "Step by step",
        "distribution": "The distribution",
        "examples": "Examples",
    },
    "Simulate": {"lab": "Level and power", "paper": "The paper's study"},
}
_FRAMED = ContextVar("framed", default=False)
_CSS = """<style>
[data-testid="stMainBlockContainer"] { max-width: 80rem; padding-top: 4rem; }
@media (min-width: 50rem) { [data-testid="stMainBlockContainer"] { padding-inline: 2.5rem; } }
[data-testid="stSidebarHeader"] { margin-bottom: 0; height: 2.5rem; }
[data-testid="stSidebar"] [data-testid="stButtonGroup"] button { padding-inline: 0.4rem; }
[data-testid="stCaptionContainer"] { opacity: 0.78; }
[data-testid="stMetricValue"] { font-size: 1.6rem; }
[data-testid="stExpandSidebarButton"] { width: auto; gap: 0.3rem; }
[data-testid="stExpandSidebarButton"]::after { content: "Menu"; white-space: nowrap; }
h1 { font-size: 1.9rem !important; padding-bottom: 0.25rem !important; }
h3 { font-size: 1.3rem !important; }
textarea { font-family: monospace !important; white-space: pre !important; }
</style>"""


def path(name: str) -> str:
    return f"pages/{name}.py"


def run() -> None:
    icon = Path(__file__).with_name("icon.svg").read_text()
    st.set_page_config(page_icon=icon, layout="wide")
    page = _build()
    st.set_page_config(page_title=f"{page.title} · bhgof")
    st.html(_CSS)
    link.read_once()
    token = _FRAMED.set(True)
    try:
        with show.refusals():
            page.run()
    finally:
        _FRAMED.reset(token)
    link.write(state.visit())


def begin(title: str) -> None:
    """Start a page.

    When a deep link is the server's first request, Streamlit runs the page without ``app.py``.
    The page then builds the frame itself, and runs inside it.
    """
    if not _FRAMED.get():
        run()
        st.stop()
    st.title(title, anchor=False)


def _build() -> st.Page:
    groups = {
        group: [
            st.Page(path(name), title=title, default=name == "test")
            for name, title in pages.items()
        ]
        for group, pages in _GROUPS.items()
    }
    return st.navigation(groups, position="top")
