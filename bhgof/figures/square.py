"""Pictures of the weight, and of the pgfs on the unit square."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from bhgof.base.arrays import Floats
from bhgof.figures import style
from bhgof.testing.statistic import PAPER_WEIGHTS
from bhgof.testing.weights import MAP_EXPONENTS, Square


def pvalue_map(pvalues: Floats, level: float, a1: float, a2: float) -> go.Figure:
    """A heat map of the p-value over a1 and a2, with the sampled exponents evenly spaced."""
    steps = np.arange(len(MAP_EXPONENTS))
    ticks = {"tickvals": steps, "ticktext": [f"{a:g}" for a in MAP_EXPONENTS], "zeroline": False}

    def points(weights: Any, name: str, **marker: object) -> go.Scatter:
        x, y = np.interp(np.transpose(weights), MAP_EXPONENTS, steps)
        return go.Scatter(x=x, y=y, name=name, mode="markers", marker=marker, hoverinfo="skip")

    traces = [
        go.Heatmap(
            z=pvalues.T,
            **style.tints(1),
            colorbar={"title": "p", "thickness": 10, "outlinewidth": 0},
            hovertemplate="a₁ = %{x}, a₂ = %{y}: p = %{z:.3f}<extra></extra>",
        ),
        points(
            PAPER_WEIGHTS, "The paper's", color="white", size=8, line={"color": "black", "width": 1}
        ),
        points(
            [(a1, a2)],
            "Yours",
            color=style.ORANGE,
            size=16,
            symbol="star",
            line={"color": "black", "width": 1},
        ),
    ]
    if pvalues.min() <= level < pvalues.max():
        traces.append(
            go.Contour(
                z=pvalues.T,
                contours={"start": level, "end": level, "size": 1, "coloring": "none"},
                line={"color": style.RED, "width": 3},
                name=f"p = {level:g}",
                showscale=False,
                hoverinfo="skip",
            )
        )
    span = {"range": [-0.5, len(steps) - 0.5], **ticks}
    figure = style.figure(
        traces, 400, xaxis=style.axis("a₁", **span), yaxis=style.axis("a₂", **span)
    )
    # A third entry wraps the legend on a phone.
    return style.fixed(figure, r=55, t=28 if len(traces) < 4 else 52)


def gap_map(square: Square) -> go.Figure:
    return _map(square, square.gap, "Empirical less fitted pgf", colorscale=style.DIVERGING, zmid=0)


def weight_map(square: Square) -> go.Figure:
    return _map(square, square.weight, "Weight", **style.tints(square.weight.max()))


def contribution_map(square: Square) -> go.Figure:
    title = "What each tile adds to V"
    return _map(square, square.contribution, title, **style.tints(square.contribution.max()))


def _map(square: Square, values: Floats, title: str, **scale: object) -> go.Figure:
    heat = go.Heatmap(
        x=square.t,
        y=square.t,
        z=values.T,
        colorbar={"thickness": 10, "outlinewidth": 0, "exponentformat": "power"},
        hovertemplate="t = (%{x:.2f}, %{y:.2f}): %{z:.3g}<extra></extra>",
        **scale,
    )
    edge = {"range": [0, 1], "dtick": 1, "showgrid": False}
    axes: dict[str, Any] = {"xaxis": style.axis("t₁", **edge), "yaxis": style.axis("t₂", **edge)}
    return style.fixed(style.figure([heat], 320, title, **axes), l=50, r=80)


def pgf_slices(square: Square) -> go.Figure:
    """Both pgfs along t1, at three values of t2."""
    traces = []
    for rank, column in enumerate((len(square.t) - 1, len(square.t) * 5 // 8, 0)):
        fitted, first = square.fitted[:, column], {"showlegend": rank == 0}
        empirical = fitted + square.gap[:, column]
        words = [
            f"  t₂ = {square.t[column]:.2f}" * (i == len(square.t) - 1) for i in range(len(fitted))
        ]
        traces += [
            go.Scatter(
                x=square.t,
                y=fitted,
                name="Fitted",
                line={"color": style.ORANGE, "width": 3},
                mode="lines+text",
                text=words,
                textposition="middle right",
                **first,
            ),
            go.Scatter(
                x=square.t,
                y=empirical,
                name="Empirical",
                mode="markers",
                marker={"color": style.BLUE, "size": 5},
                **first,
            ),
        ]
    across = style.axis("t₁", range=[0, 1.22], tickvals=[0, 0.25, 0.5, 0.75, 1])
    return style.figure(traces, 360, xaxis=across, yaxis=style.axis("pgf"))
