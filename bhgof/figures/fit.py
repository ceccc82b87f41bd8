"""The fitted law against the observed frequencies."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from bhgof.base.arrays import Floats
from bhgof.diagnosis.frequencies import IMPOSSIBLE, Cells, Margin
from bhgof.figures import style
from bhgof.fitting.result import FitResult


def frequency_maps(cells: Cells) -> tuple[go.Figure, ...]:
    return tuple(map(go.Figure, frequency_sketches(cells)))


def frequency_sketches(cells: Cells) -> tuple[style.Sketch, style.Sketch]:
    """Heat maps of the observed and the expected frequencies, on one colour scale."""
    scale = style.tints(max(cells.observed.max(), cells.expected.max()))
    return (
        _map(cells, "Observed", cells.observed, ".0f", **scale),
        _map(cells, "Expected from the fit", cells.expected, ".1f", **scale),
    )


def replicate_maps(data: Cells, refit: FitResult, number: int) -> list[style.Sketch]:
    """The data, a replicate and that replicate's own fit, on the data's classes and one scale."""
    observed, expected = data.on_classes(refit)
    most = max(data.observed.max(), observed.max(), expected.max())
    scale = style.tints(most) | {"showscale": False}
    return [
        _map(data, "The data", data.observed, ".0f", **scale),
        _map(data, f"Replicate {number:,}", observed, ".0f", **scale),
        _map(data, "Its own fit", expected, ".0f", **scale),
    ]


def residual_map(cells: Cells) -> go.Figure:
    reach = max(3, np.abs(cells.residuals).max())
    scale = {"colorscale": style.DIVERGING, "zmin": -reach, "zmax": reach}
    return go.Figure(_map(cells, "Residuals", cells.residuals, ".1f", **scale))


def _map(cells: Cells, title: str, values: Floats, digits: str, **scale: object) -> style.Sketch:
    traces = [style.cell_map(values, cells.x, cells.y, digits, **scale)]
    if cells.impossible.any():
        # No colour at all, and a cross: unlike an empty cell, it is not part of the table.
        traces[0]["z"] = np.where(cells.impossible, np.nan, values)
        row, column = np.nonzero(cells.impossible)
        mark = {"symbol": "x-thin", "size": 9, "line": {"color": style.GREY, "width": 1.5}}
        traces.append(
            {
                "type": "scatter",
                "y": cells.x.values[row],
                "x": cells.y.values[column],
                "mode": "markers",
                "marker": mark,
                "showlegend": False,
                "hovertemplate": "(%{y}, %{x}) cannot appear<extra></extra>",
            }
        )
        title += f" ({IMPOSSIBLE} cannot appear)"
    return style.sketch(traces, 360, title, **style.cell_axes(cells.names, cells.x, cells.y))


def margin_bars(margin: Margin, fits: Mapping[str, Floats] | None = None) -> go.Figure:
    """A margin's observed frequencies as bars, under a line for its fit or for each of `fits`."""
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
            z=np.where(cells.impossible, np.nan, cells.expected).T,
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
