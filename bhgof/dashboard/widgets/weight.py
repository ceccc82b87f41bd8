"""The widgets for a1 and a2. A change redraws only the page's part named ``weighted``."""

from contextlib import suppress

import streamlit as st
from streamlit.errors import StreamlitAPIException

from bhgof.dashboard import state
from bhgof.dashboard.widgets import binding
from bhgof.dashboard.widgets.live import live, parts
from bhgof.testing.settings import Settings
from bhgof.testing.statistic import PAPER_WEIGHTS

_LOW, _HIGH = -0.9, 10.0
_EXPONENTS = {"a1": ("a₁", "X"), "a2": ("a₂", "Y")}
_PAIRS = {f"{a1}, {a2}": {"a1": a1, "a2": a2} for a1, a2 in PAPER_WEIGHTS}


@live
def widgets() -> None:
    """Sliders, the paper's pairs, and exact values."""
    session = state.session()
    now = session.visit.settings

    def exponent(key: str, name: str, value: float) -> binding.Control:
        return binding.Control(key, value, lambda new: session.change(**{name: new}))

    for name, (symbol, count) in _EXPONENTS.items():
        value = getattr(now, name)
        st.slider(
            f"Weight exponent {symbol}" + f" = {value:g}" * _off_scale(value),
            _LOW,
            _HIGH,
            step=0.1,
            format="%g",
            help=f"Low values stress the small counts of {count}; high values stress its mean, "
            "variance and tail.",
            **exponent(name, name, min(max(value, _LOW), _HIGH)).field(_slid),
        )
    pair = binding.Control("preset", _pair(now), lambda new: session.change(**_PAIRS.get(new, {})))
    st.pills(
        "The paper's pairs",
        list(_PAIRS),
        wrap=True,
        help="The seven weights of the paper's simulations. It recommends 1, 1.",
        **pair.marked(_changed),
    )
    # Opening it reruns this part, which brings the numbers up to date with the sliders.
    exact = st.popover("Type exact values", type="tertiary", key="exact", on_change="rerun")
    if exact.open:
        with exact:
            for name, (symbol, _) in _EXPONENTS.items():
                st.number_input(
                    f"{symbol}, any number above −1",
                    step=0.5,
                    format="%g",
                    **exponent(f"exact-{name}", name, getattr(now, name)).field(_changed),
                )
    binding.show_refusals("exact-a1", "exact-a2")


def _pair(settings: Settings) -> str | None:
    weight = {"a1": settings.a1, "a2": settings.a2}
    return next((name for name, pair in _PAIRS.items() if pair == weight), None)


def _off_scale(value: float) -> bool:
    """Whether a slider cannot stand at this value, so that its label must give it."""
    return not (_LOW <= value <= _HIGH and abs(10 * value - round(10 * value)) < 1e-9)


def _slid() -> None:
    """A slider's move leaves the widgets alone, unless they show a pair or a typed value."""
    before = state.visit().settings
    binding.collect()
    typed = _off_scale(before.a1) or _off_scale(before.a2)
    _changed(widgets_too=bool(typed or _pair(before) or _pair(state.visit().settings)))


def _changed(widgets_too: bool = True) -> None:
    binding.collect()
    wanted = ["weighted", *["widgets"] * widgets_too]
    # A page that was cut short, or that still waits for its test, must be drawn whole.
    if parts().issuperset(wanted):
        with suppress(StreamlitAPIException):
            st.rerun(wanted)
    st.rerun()
