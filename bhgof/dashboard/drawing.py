"""A figure in its last form, which costs next to nothing to send again."""

from functools import cache
from typing import Any, TypeAlias

import numpy as np
import plotly.graph_objects as go
import plotly.io as pio

from bhgof.figures.style import Sketch

Drawable: TypeAlias = go.Figure | Sketch


class Drawing(go.Figure):
    """For ``st.plotly_chart`` alone, which takes a Figure's ``to_dict`` on trust.

    A dictionary it would check, and a true Figure would copy itself, each time that it is shown.
    """

    def __init__(self, figure: Drawable) -> None:
        content = _plain(figure) if isinstance(figure, dict) else figure.to_dict()
        kinds = frozenset(trace["type"] for trace in content["data"])
        content["layout"]["template"] = _template(pio.templates.default, kinds)
        self._content = content

    def to_dict(self) -> dict[str, Any]:
        return self._content

    def __repr__(self) -> str:
        return "Drawing(…)"


@cache
def _template(name: str, kinds: frozenset[str]) -> dict[str, Any]:
    """Streamlit's theme, without its defaults for the kinds of trace that a figure lacks."""
    theme = pio.templates[name].to_plotly_json()
    return theme | {"data": {kind: look for kind, look in theme["data"].items() if kind in kinds}}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
