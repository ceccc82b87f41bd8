"""Parts of a page that redraw alone."""

from collections.abc import Callable
from functools import wraps

import streamlit as st

from bhgof.dashboard import show, state, work
from bhgof.dashboard.browser import tab
from bhgof.dashboard.computing import turns
from bhgof.dashboard.widgets import binding


def parts() -> set[str]:
    """The names of the parts that the page on screen has finished drawing."""
    return state.kept("parts", set)


def live(draw: Callable[[], None]) -> Callable[[], None]:
    """Make a function such a part. A callback can redraw it by the function's name.

    Streamlit redraws a part only once the page has ended. So while a page waits for a slow test,
    the function is drawn as an ordinary piece of it, and its widgets answer at once.
    """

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
        parts().add(draw.__name__)

    def either() -> None:
        if work.is_pending():
            with st.container(), show.refusals():
                draw()
        else:
            part()

    return either
