"""The fitted law against the observed frequencies."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from bhgof.arrays import Floats
from bhgof.diagnosis.comparison import Comparison
from bhgof.diagnosis.frequencies import Cells, Margin
from bhgof.figures import style
from bhgof.fitting.models import MODELS


def frequency_maps(cells: Cells) -> tuple[go.Figure, go.Figure]:
    """Observed and expected, on one colour scale."""
    scale = {"zmin": 0, "zmax": max(cells.observed.max(), cells.expected.max())}
    return (
        _map(cells, "Observed", cells.observed, ".0f", colorscale=style.ROOT_SCALE, **scale),
        _map(
            cells,
            "Expected from the fit",
            cells.expected,
            ".1f",
            colorscale=style.ROOT_SCALE,
            **scale,
        ),
    )


def residual_map(cells: Cells) -> go.Figure:
    reach = max(3, np.abs(cells.residuals).max())
    scale = {"colorscale": style.DIVERGING, "zmin": -reach, "zmax": reach}
    return _map(cells, "Residuals", cells.residuals, ".1f", **scale)


def _map(cells: Cells, title: str, values: Floats, digits: str, **scale: object) -> go.Figure:
    return style.figure(
        [style.cell_map(values, cells.x, cells.y, digits, **scale)],
        360,
        title,
        xaxis=style.count_axis(cells.names[0], cells.x),
        yaxis=style.count_axis(cells.names[1], cells.y),
    )


def margin_bars(margin: Margin, fits: Mapping[str, Floats] | None = None) -> go.Figure:
    """Observed bars, with the margin's own fit over them or else the given ones."""
    at = margin.window.values
    traces = [
        go.Bar(x=at, y=margin.observed, name="Observed", marker_color=style.BLUE, opacity=0.8)
    ]
    marks = zip(style.SERIES, ("circle", "square", "diamond", "x", "triangle-up"), strict=True)
    for name, expected in (fits or {"Fitted": margin.expected}).items():
        colour, symbol = next(marks)
        marker = {"color": colour, "symbol": symbol, "size": 8 if len(at) < 25 else 4}
        traces.append(go.Scatter(x=at, y=expected, name=name, mode="lines+markers", marker=marker))
    return style.figure(
        traces,
        xaxis=style.count_axis(margin.name, margin.window),
        yaxis=style.axis("Frequency", hoverformat=",.4~r", exponentformat="SI"),
        hovermode="x unified",
    )


def rival_margins(cells: Cells, comparison: Comparison, log: bool) -> list[go.Figure]:
    """The margins of X and of Y, each with every model's fit."""
    fitted, figures = comparison.expected_margins(), []
    for axis, margin in enumerate(cells.margins[:2]):
        fits = {MODELS[model].title: margin.window.fold(fitted[model][axis]) for model in fitted}
        figure = margin_bars(margin, fits).update_layout(height=380)
        if log:
            top = np.log10(max(margin.observed.max(), margin.expected.max())) + 0.2
            figure.update_yaxes(type="log", range=[-1, top], dtick=1)
        figures.append(figure)
    return figures


def surface(cells: Cells) -> go.Figure:
    """The expected frequencies as a surface, and the observed ones as pins through it."""
    row, column = np.nonzero(cells.observed)
    height, x, y = cells.observed[row, column], cells.x.values[row], cells.y.values[column]
    gap = np.full(len(x), np.nan)
    stems = [
        np.column_stack(ends).ravel() for ends in ((x, x, gap), (y, y, gap), (0 * x, height, gap))
    ]
    traces = [
        go.Surface(
            x=cells.x.values,
            y=cells.y.values,
            z=cells.expected.T,
            name="Fitted",
            colorscale=[[0, style.ORANGE], [1, style.ORANGE]],
            opacity=0.6,
            showscale=False,
            showlegend=True,
        ),
        go.Scatter3d(
            **dict(zip("xyz", stems, strict=True)),
            mode="lines",
            line={"color": style.BLUE, "width": 4},
            showlegend=False,
            hoverinfo="skip",
        ),
        go.Scatter3d(
            x=x,
            y=y,
            z=height,
            name="Observed",
            mode="markers",
            marker={"color": style.BLUE, "size": 4},
        ),
    ]
    scene = {
        "xaxis": {"title": style.text(cells.names[0]), **style.count_ticks(cells.x)},
        "yaxis": {"title": style.text(cells.names[1]), **style.count_ticks(cells.y)},
        "zaxis": {"title": "Frequency"},
        "aspectratio": {"x": 1, "y": 1, "z": 0.7},
        "camera": {"eye": {"x": 1.6, "y": 1.0, "z": 0.6}, "center": {"z": -0.15}},
    }
    return style.figure(traces, 480, scene=scene, dragmode="turntable")
