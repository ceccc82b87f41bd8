"""A figure made ready for the browser once, so that showing it again costs almost nothing."""

from functools import cache
from typing import Any, TypeAlias

import numpy as np
import plotly.graph_objects as go
import plotly.io as pio

from bhgof.dashboard.internals import UncheckedFigure
from bhgof.figures.style import Sketch

Drawable: TypeAlias = go.Figure | Sketch


class Drawing(UncheckedFigure):
    """A finished figure with Streamlit's theme. Pass it to ``st.plotly_chart``; never change it."""

    def __init__(self, figure: Drawable) -> None:
        content = _plain(figure) if isinstance(figure, dict) else figure.to_dict()
        if theme := pio.templates.default:
            kinds = frozenset(trace["type"] for trace in content["data"])
            content["layout"]["template"] = _template(theme, kinds)
        super().__init__(content)


@cache
def _template(name: str, kinds: frozenset[str]) -> dict[str, Any]:
    """Streamlit's theme, without its defaults for the kinds of trace that a figure lacks."""
    theme = pio.templates[name].to_plotly_json()
    looks = theme.get("data", {})
    return theme | {"data": {kind: look for kind, look in looks.items() if kind in kinds}}


def _plain(value: Any) -> Any:
    """A copy with lists and Python numbers in place of NumPy's."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
