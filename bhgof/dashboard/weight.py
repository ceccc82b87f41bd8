"""The widgets for a1 and a2. A change redraws only the page's part named ``weighted``."""

from contextlib import suppress
from functools import partial

import streamlit as st
from streamlit.errors import StreamlitAPIException

from bhgof.base.errors import InputError
from bhgof.dashboard import show, state
from bhgof.dashboard.serving import turns
from bhgof.testing.settings import Settings
from bhgof.testing.statistic import PAPER_WEIGHTS

_LOW, _HIGH = -0.9, 10.0
_EXPONENTS = {"a1": ("a₁", "X"), "a2": ("a₂", "Y")}
_PAIRS = {f"{a1}, {a2}": (a1, a2) for a1, a2 in PAPER_WEIGHTS}


@st.fragment(key="weight_controls")
@turns.turn()
def widgets() -> None:
    """Sliders, the paper's pairs, and exact values."""
    now = state.visit().settings
    for name, (symbol, count) in _EXPONENTS.items():
        st.slider(
            f"Weight exponent {symbol}{_beyond(getattr(now, name))}",
            _LOW,
            _HIGH,
            step=0.1,
            format="%g",
            help=f"Low values stress the small counts of {count}; high values stress its mean, "
            "variance and tail.",
            **state.mirror(name, min(max(getattr(now, name), _LOW), _HIGH), partial(_slid, name)),
        )
    st.pills(
        "The paper's pairs",
        list(_PAIRS),
        wrap=True,
        help="The seven weights of the paper's simulations. It recommends 1, 1.",
        **state.mirror("preset", _pair(now), _chosen),
    )
    # Opening it reruns this part, which brings the numbers up to date with the sliders.
    exact = st.popover("Type exact values", type="tertiary", key="exact", on_change="rerun")
    if exact.open:
        with exact:
            _exact_values(now)


def _exact_values(now: Settings) -> None:
    for name, (symbol, _) in _EXPONENTS.items():
        st.number_input(
            f"{symbol}, any number above −1",
            step=0.5,
            format="%g",
            **state.mirror(f"exact-{name}", getattr(now, name), partial(_typed, name)),
        )
    if refused := st.session_state.pop("refused", None):
        st.error(show.literal(refused))


def _pair(settings: Settings) -> str | None:
    return next((name for name, pair in _PAIRS.items() if pair == (settings.a1, settings.a2)), None)


def _beyond(value: float) -> str:
    return "" if _LOW <= value <= _HIGH else f" = {value:g}"


def _slid(name: str, value: float) -> None:
    visit = state.visit()
    before = visit.settings
    visit.change(**{name: value})
    _redraw(
        widgets_too=bool(_pair(before) or _pair(visit.settings) or _beyond(getattr(before, name)))
    )


def _chosen(pair: str | None) -> None:
    if pair:
        state.visit().change(a1=_PAIRS[pair][0], a2=_PAIRS[pair][1])
    _redraw()


def _typed(name: str, value: float) -> None:
    try:
        state.visit().change(**{name: value})
    except InputError as error:
        st.session_state["refused"] = str(error)
    _redraw()


def _redraw(widgets_too: bool = True) -> None:
    # The parts are unknown if the page's last run was cut short before them.
    with suppress(StreamlitAPIException):
        st.rerun(["weighted", *["weight_controls"] * widgets_too])
    st.rerun()
