"""The pages, and the frame around them."""

import textwrap
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import streamlit as st

from bhgof.dashboard import show, state
from bhgof.dashboard.browser import download, tab
from bhgof.dashboard.computing import turns
from bhgof.dashboard.loading import adjusting, sources
from bhgof.dashboard.serving import release
from bhgof.dashboard.visit import link
from bhgof.dashboard.widgets import binding, settings

_GROUPS = {
    "": {
        "test": "Test",
        "weights": "Weights",
        "diagnostics": "Diagnostics",
        "models": "Models",
        "covariates": "Covariates",
        "predict": "Predict",
        "report": "Report",
    },
    "Learn": {
        "walkthrough": "Step by step",
        "lineup": "The line-up",
        "distribution": "The distribution",
        "examples": "Examples",
    },
    "Simulate": {"lab": "Level and power", "paper": "The paper's study"},
}
_WITHOUT_SIDEBAR = "distribution", "examples", "lab", "paper"
_ICON = "data:image/svg+xml," + quote(Path(__file__).with_name("icon.svg").read_text())
_CSS = """<style>
[data-testid="stMainBlockContainer"] { max-width: 80rem; padding-top: 4rem; }
@media (min-width: 50rem) { [data-testid="stMainBlockContainer"] { padding-inline: 2.5rem; } }
[data-testid="stSidebarHeader"] { margin-bottom: 0; height: 2.5rem; }
[data-testid="stSidebar"] [data-testid="stButtonGroup"] button { padding-inline: 0.4rem; }
[data-testid="stCaptionContainer"] { opacity: 0.78; }
[data-testid="stMetricValue"] { font-size: 1.6rem; }
[data-testid="stExpandSidebarButton"] { width: auto; gap: 0.3rem; }
[data-testid="stExpandSidebarButton"]::after { content: "Menu"; white-space: nowrap; }
[data-testid="stLayoutWrapper"]:has(> [class*="st-key-unseen"], > .st-key-lost:empty) {
  display: none;
}
/* While a result is being computed, what is left of the last one must not pass for it. */
[data-testid="stMain"]:has(.st-key-about-the-data):has([data-testid="stProgress"])
  [data-stale="true"] { opacity: 0 !important; transition: none; }
.katex-display > .katex { white-space: normal; }
.js-plotly-plot .plotly .modebar { top: -22px !important; }
.js-plotly-plot, [class*="st-key-chart-"] { overflow: visible !important; }
@media (hover: none) { .js-plotly-plot .plotly .modebar { display: none; } }
.js-plotly-plot .heatmap-label text { fill: currentColor !important; }
h1 { font-size: 1.9rem !important; padding-bottom: 0.25rem !important; }
h3 { font-size: 1.3rem !important; }
textarea { font-family: monospace !important; white-space: pre !important; }
</style>"""


def path(name: str) -> str:
    return f"pages/{name}.py"


def go(name: str) -> None:
    # With any other query, Streamlit would put this page into the browser's history a second time.
    st.switch_page(path(name), query_params=tab.address())


def link_to(name: str, label: str, **query: str) -> None:
    st.page_link(path(name), label=label, icon=":material/arrow_forward:", query_params=query)


def run() -> None:
    release.watch_this_session()
    with turns.turn():
        page = _build()
        st.set_page_config(f"{page.title} · bhgof", _ICON, "wide")
        st.html(_CSS.replace("</style>", f"{_mark(page)}</style>"))
        binding.collect()
        if st.session_state.get("page") != page.url_path:
            _arrive(page)
        if not tab.keep():
            return
        if page.url_path not in _WITHOUT_SIDEBAR:
            _sidebar()
        token = state.FRAMED.set(True)
        try:
            with show.refusals(), suppress(state.PageEnd):
                page.run()
        finally:
            state.FRAMED.reset(token)
        tab.note_choices()


def _sidebar() -> None:
    """It belongs to the frame, so a value typed just before a change of page goes along."""
    with st.sidebar, binding.across_pages():
        with st.container():
            sources.chooser(state.session())
        with st.container():
            adjusting.sidebar(state.session())
        settings.sidebar()


def _arrive(page: st.Page) -> None:
    """Leave behind what belonged to the last page, and take what a link to this one asks for."""
    binding.forget()
    download.asked().clear()
    tab.address_has()
    if "page" in st.session_state and "for" in st.query_params:
        state.session().choices[link.SAMPLE_SIZE] = st.query_params.get("n")
    st.session_state["page"] = page.url_path


def begin(title: str) -> None:
    """Start a page with its title, and with Undo if there is anything to undo.

    When a deep link is the server's first request, Streamlit runs the page without ``app.py``.
    The page then builds the frame itself, and runs inside it.
    """
    if not state.FRAMED.get():
        run()
        st.stop()
    session = state.session()
    with st.container(
        horizontal=True, horizontal_alignment="distribute", vertical_alignment="bottom"
    ):
        st.title(title, anchor=False, width="content")
        if session.history:
            step = session.history[-1]
            label = f"Undo {step.what}" if step.what else f"Undo: back to {step.data.title}"
            st.button(
                show.literal(textwrap.shorten(label, 60, placeholder="…")),
                key="undo",
                icon=":material/undo:",
                **binding.click(session.undo),
            )


def _mark(page: st.Page) -> str:
    """Streamlit marks the current page only if it is not inside a menu. This marks that menu."""
    menus = [pages for group, pages in _GROUPS.items() if group]
    menu = '[data-testid="stTopNavSection"]'
    return "".join(
        f".rc-overflow > :nth-child({place} of :has({menu})) {menu} "
        "{ background: rgba(151, 160, 175, 0.2); & p { font-weight: 600; } }"
        for place, pages in enumerate(menus, start=1)
        if page.url_path in pages
    )


def _build() -> st.Page:
    groups = {
        group: [
            st.Page(path(name), title=title, default=name == "test")
            for name, title in pages.items()
        ]
        for group, pages in _GROUPS.items()
    }
    return st.navigation(groups, position="top")
