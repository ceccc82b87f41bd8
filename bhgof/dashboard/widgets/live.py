"""Parts of a page that redraw alone."""

from collections.abc import Callable
from functools import wraps

import streamlit as st

from bhgof.dashboard import show, state
from bhgof.dashboard.browser import tab
from bhgof.dashboard.serving import turns
from bhgof.dashboard.widgets import binding


def live(draw: Callable[[], None]) -> Callable[[], None]:
    """Make a function such a part. A callback can redraw it by the function's name."""

    @st.fragment(key=draw.__name__)
    @wraps(draw)
    def part() -> None:
        alone = not state.FRAMED.get()
        with turns.turn():
            if alone:
                binding.collect()
            with show.refusals():
                draw()
            if alone:
                tab.note_choices()

    return part
