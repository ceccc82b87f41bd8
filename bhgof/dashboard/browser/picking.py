"""A chart whose points can be picked by a click or a tap, while a swipe still scrolls the page."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from bhgof.dashboard import show
from bhgof.dashboard.drawing import Drawable

_SCRIPT = Path(__file__).with_name("picking.js").read_text(encoding="utf-8")
_PICKER = st.components.v2.component("bhgof_picking", js=_SCRIPT, isolate_styles=False)


def chart(figure: Drawable, name: str, pick: Callable[[int], object], reach: int) -> None:
    """`pick` gets the number, from 1, of the nearest point within `reach` pixels.

    The points are those of the figure's first scatter trace. A page can have one such chart.
    """
    key = f"picker-{name}"

    def picked() -> None:
        if type(number := st.session_state[key].get("picked")) is int and number > 0:
            pick(number)

    show.chart(figure, name)
    with st.container(key=f"unseen-{name}"):
        _PICKER(key=key, data={"chart": f"chart-{name}", "reach": reach}, on_picked_change=picked)
