"""What all figures share. The colours are colour-blind safe and show on light and on dark."""

import html
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import plotly.graph_objects as go

from bhgof.base.arrays import Floats
from bhgof.diagnosis.frequencies import Window

#: A figure as Plotly's own JSON has it, in full: ``{"marker": {"color": c}}``, never a short form.
#: It takes a twentieth of the time that a checked `Figure` does, which counts on the first screen.
Sketch: TypeAlias = dict[str, Any]

BLUE, ORANGE, RED, GREEN, PINK, GREY = (
    "#3d8fc9",
    "#e69f00",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#8a8f98",
)
SERIES = (ORANGE, GREEN, PINK, RED, GREY)
BAND = "rgba(138, 143, 152, 0.28)"
# Cells are tints of the page's own background, never so strong that its own text is hard to read.
_BLUE_TINT, _ORANGE_TINT = "rgba(61, 143, 201, {:.3f})", "rgba(230, 140, 0, {:.3f})"
DIVERGING = [
    [0, _ORANGE_TINT.format(0.62)],
    [0.499, _ORANGE_TINT.format(0.02)],
    [0.501, _BLUE_TINT.format(0.02)],
    [1, _BLUE_TINT.format(0.78)],
]
# Colour follows the square root of the value, so that one large cell does not flatten the rest.
ROOT_SCALE = [[(i / 7) ** 2, _BLUE_TINT.format(0.05 + 0.73 * i / 7)] for i in range(8)]
#: For numbers in cells. The dashboard's style sheet replaces it by its theme's text colour.
INK = "#1c2128"

_MOST_LABELLED = 13
_MOST_TICKS = 10
_LONGEST_NAME = 40


def config(name: str) -> dict[str, Any]:
    """The toolbar: its camera saves the chart as SVG, and nothing in it leaves the machine."""
    return {
        "displaylogo": False,
        "showSendToCloud": False,
        "responsive": True,
        "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
        "toImageButtonOptions": {"format": "svg", "filename": name},
    }


def text(name: str) -> str:
    """A user's name for a variable, safe from Plotly's tags, templates and TeX."""
    short = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
    return html.escape(short, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def figure(traces: Sequence[Any], height: int = 320, title: str = "", **layout: Any) -> go.Figure:
    return go.Figure(sketch(traces, height, title, **layout))


def sketch(traces: Sequence[Any], height: int = 320, title: str = "", **layout: Any) -> Sketch:
    base = {
        "height": height,
        # So that a finger on a chart scrolls the page. The toolbar still offers zoom.
        "dragmode": False,
        "title": {"text": title, "font": {"size": 15}, "x": 0, "y": 0.98, "yanchor": "top"},
        "margin": {"l": 10, "r": 10, "t": 34 if title else 28, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
    }
    return {"data": list(traces), "layout": base | layout}


def fixed(figure: Any, **margins: int) -> Any:
    """Give a chart fixed margins, so that it follows a slider quickly.

    To find the margins by itself, Plotly would draw the chart twice.
    """
    layout = figure["layout"]
    layout["margin"].update({"l": 60, "b": 52, "autoexpand": False} | margins)
    layout["xaxis"]["automargin"] = layout["yaxis"]["automargin"] = False
    return figure


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {"title": {"text": title}, "automargin": True, "exponentformat": "power"} | options


def count_ticks(window: Window) -> dict[str, Any]:
    """Round whole numbers, and the last class, whose label says that it is open-ended."""
    steps = (digit * 10**power for power in range(6) for digit in (1, 2, 5))
    step = next(step for step in steps if len(window.values) <= _MOST_TICKS * step)
    shown = (window.values % step == 0) & (window.values <= window.high - step)
    shown[-1] = True
    return {"tickvals": window.values[shown], "ticktext": np.array(window.labels)[shown].tolist()}


def count_axis(name: str, window: Window) -> dict[str, Any]:
    return axis(text(name), showgrid=False, zeroline=False, tickangle=0, **count_ticks(window))


def cell_axes(names: Sequence[str], x: Window, y: Window) -> dict[str, Any]:
    """X down and Y across, as in every table."""
    down, across = count_axis(names[0], x), count_axis(names[1], y)
    return {
        "xaxis": across | {"range": [y.low - 0.5, y.high + 0.5]},
        "yaxis": down | {"range": [x.high + 0.5, x.low - 0.5]},
    }


def tints(most: float) -> dict[str, Any]:
    """A heat map's colour scale from 0 to `most`. Plotly ignores one end without the other."""
    return {"colorscale": ROOT_SCALE, "zmin": 0, "zmax": most or 1}


def cell_map(values: Floats, x: Window, y: Window, digits: str, **options: Any) -> dict[str, Any]:
    """A heat map of ``values[x, y]`` for `cell_axes`, with the numbers where they have room."""
    labelled = max(values.shape) <= _MOST_LABELLED
    if labelled and digits:
        written = [[_written(value, digits) for value in row] for row in values.tolist()]
        options |= {"text": written, "texttemplate": "%{text}", "textfont": {"color": INK}}
    return {
        "type": "heatmap",
        "z": values,
        "x": y.values,
        "y": x.values,
        "xgap": int(labelled),
        "ygap": int(labelled),
        "colorbar": {"thickness": 10, "outlinewidth": 0},
        "hoverongaps": False,
        "hovertemplate": "(%{y}, %{x}): %{z:,.4~r}<extra></extra>",
    } | options


def _written(value: float, digits: str) -> str:
    if abs(value) >= 1e5:
        return f"{value / 1e6:.3g}M" if abs(value) >= 999_500 else f"{value / 1e3:.0f}k"
    shown = format(value, ".0f" if abs(value) >= 100 else digits)
    return shown if float(shown) else ""


def rule(at: float, colour: str, dash: str = "solid", vertical: bool = True) -> dict[str, Any]:
    """A line right across the plot."""
    along, across = ("x", "y") if vertical else ("y", "x")
    return {
        "type": "line",
        "line": {"color": colour, "dash": dash, "width": 2},
        f"{along}0": at,
        f"{along}1": at,
        f"{across}ref": "paper",
        f"{across}0": 0,
        f"{across}1": 1,
    }
