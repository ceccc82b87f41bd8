"""Pictures of where a model fails."""

import re
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from bhgof.diagnosis.diagnostics import Rootogram
from bhgof.diagnosis.features import Check
from bhgof.figures import style

_BEFORE_NAME = re.compile("(mean of| in) ")
_EDGE = 1.6
_VISIBLE_BAND = 0.1


def check_ranges(checks: Sequence[Check]) -> go.Figure:
    """Each check on its own scale, on which its bootstrap range runs from 0 to 1."""
    traces, labels = [], []
    for row, check in enumerate(checks):
        span = check.high - check.low
        place = (check.observed - check.low) / span if span else 0.5
        if check.flagged and not span:
            place = np.copysign(np.inf, check.observed - check.low)
        shown = float(np.clip(place, 1 - _EDGE, _EDGE))
        symbol = "diamond" if check.flagged else "circle"
        if shown != place:
            symbol = "triangle-right" if place > 0 else "triangle-left"
        traces += [
            go.Scatter(
                x=[0, 1],
                y=[row, row],
                mode="lines+markers+text",
                line={"color": style.BAND, "width": 12},
                text=[check.show(check.low), check.show(check.high)],
                textposition="bottom center",
                textfont={"color": style.GREY},
                marker={"size": 16, "opacity": 0},
            ),
            go.Scatter(
                x=[shown],
                y=[row],
                mode="markers+text",
                marker={
                    "color": style.RED if check.flagged else style.BLUE,
                    "size": 13,
                    "symbol": symbol,
                },
                text=[f"<b>{check.show(check.observed)}</b>"],
                textposition="top center",
                cliponaxis=False,
            ),
        ]
        labels.append(_BEFORE_NAME.sub(r"\1<br>", style.text(check.label), count=1))
    return style.figure(
        traces,
        40 + 58 * len(checks),
        xaxis={"visible": False, "range": [0.8 - _EDGE, _EDGE + 0.2], "fixedrange": True},
        yaxis=style.axis(
            "",
            tickvals=list(range(len(checks))),
            ticktext=labels,
            range=[len(checks) - 0.4, -0.6],
            zeroline=False,
            fixedrange=True,
        ),
        showlegend=False,
        hovermode=False,
    )


def rootogram(root: Rootogram) -> go.Figure:
    margin = root.margin
    at, top, length = margin.window.values, np.sqrt(margin.expected), np.sqrt(margin.observed)
    # With a large n the bars would dwarf the band, so only their ends are drawn.
    whole = np.ptp(root.band) >= _VISIBLE_BAND * top.max()
    edges = np.repeat(at, 2) + np.tile([-0.5, 0.5], len(at))
    low, high = np.repeat(root.band, 2, axis=1)
    traces = [
        go.Bar(
            x=at,
            y=length if whole else top - length,
            base=top - length if whole else 0,
            name="Observed",
            marker_color=np.where(root.outside, style.RED, style.BLUE).tolist(),
            showlegend=False,
            opacity=0.75,
            customdata=np.column_stack([margin.observed, margin.expected]),
            hovertemplate="%{customdata[0]:,} observed, "
            "%{customdata[1]:,.1f} expected<extra></extra>",
        ),
        go.Scatter(
            x=np.append(edges, edges[::-1]),
            y=np.append(low, high[::-1]),
            name="Bootstrap band",
            mode="none",
            fill="toself",
            fillcolor="rgba(138, 143, 152, 0.45)",
            hoverinfo="skip",
        ),
    ]
    if whole:
        line = {"color": style.ORANGE}
        traces.append(go.Scatter(x=at, y=top, name="Fitted", line=line, hoverinfo="skip"))
    title = "√frequency" if whole else "√expected − √observed"
    return style.figure(
        traces,
        xaxis=style.count_axis(margin.name, margin.window),
        yaxis=style.axis(title),
        showlegend=True,
    )
