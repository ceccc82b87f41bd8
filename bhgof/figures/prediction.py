"""Pictures of what a fit predicts."""

from typing import Any

import numpy as np

from bhgof.figures import style
from bhgof.prediction.answer import shown
from bhgof.prediction.chance import Chance
from bhgof.prediction.means import ConditionalMeans

# Even a cell of no probability is tinted, so that the whole event shows.
_PARTS = {
    "The event": "230, 140, 0",
    "Partly": "204, 121, 167",
    "Not the event": "61, 143, 201",
    "Outside the condition": "138, 143, 152",
}
_FAINT, _STRONG = 0.2, 0.72
# The legend stands under the map. It is only a key, so a click on it does nothing.
_LEGEND = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"}
_KEY: dict[str, Any] = {
    "legend": _LEGEND | {"itemclick": False, "itemdoubleclick": False},
    "showlegend": True,
}


def event_map(found: Chance, names: tuple[str, str]) -> style.Sketch:
    """The probability of each cell in per cent, coloured by its part in the question."""
    picture, traces = found.picture, []
    yes, no, percent = picture.succeeds, picture.fails, 100 * picture.pmf
    for (name, rgb), cells in zip(
        _PARTS.items(), (yes & ~no, yes & no, no & ~yes, ~yes & ~no), strict=True
    ):
        if not cells.any():
            continue
        faint, strong = (_FAINT, _STRONG) if (yes | no)[cells].any() else (0.04, 0.2)
        scale = [
            [s**2, f"rgba({rgb}, {faint + (strong - faint) * s:.3f})"] for s in (0, 0.3, 0.6, 1)
        ]
        options = style.tints(percent.max()) | {"colorscale": scale, "showscale": False}
        heat = style.cell_map(np.where(cells, percent, 0), picture.x, picture.y, ".1f", **options)
        hover = f"(%{{y}}, %{{x}}): %{{z:.3~r}}%<extra>{name}</extra>"
        marker = {"color": f"rgba({rgb}, {strong})", "symbol": "square", "size": 12}
        traces += [
            heat | {"z": np.where(cells, percent, np.nan), "hovertemplate": hover},
            _points([None], [None], name, marker=marker),
        ]
    layout = style.cell_axes(names, picture.x, picture.y)
    return style.sketch(traces, 380, "Probability of each pair, in %", **_KEY, **layout)


def comparison(found: Chance) -> style.Sketch:
    """The model's probability and the observed share, each with its interval."""
    model, seen, traces = found.model, found.observed, []
    rows = {"Model": (model.estimate, model.low, model.high, style.ORANGE, "diamond")}
    if seen:
        rows["Observed"] = (seen.least + seen.most) / 2, seen.low, seen.high, style.BLUE, "circle"
    for name, (value, low, high, colour, symbol) in rows.items():
        bar = {"array": [high - value], "arrayminus": [value - low], "color": colour, "width": 6}
        traces.append(
            _points(
                [value],
                [name],
                name,
                mode="markers+text",
                marker={"color": colour, "size": 13, "symbol": symbol},
                error_x=bar | {"type": "data", "symmetric": False, "thickness": 3},
                text=[f"<b>{shown(found)[name][0]}</b>"],
                textposition="top center",
                cliponaxis=False,
                hovertemplate=f"{shown(found)[name][1]}<extra></extra>",
            )
        )
    low, high = min(row[1] for row in rows.values()), max(row[2] for row in rows.values())
    room = max(0.15 * (high - low), 1e-5)
    return style.sketch(
        traces,
        100 + 60 * len(rows),
        xaxis=style.axis(
            "Probability, with its 95% interval",
            tickformat=".4~%",
            nticks=5,
            zeroline=False,
            range=[max(low - room, -room / 4), min(high + room, 1 + room / 4)],
        ),
        yaxis=style.axis("", range=[len(rows) - 0.5, -0.7], showgrid=False, fixedrange=True),
        showlegend=False,
    )


def mean_curve(means: ConditionalMeans) -> style.Sketch:
    """The fit's mean of one count along the other, with its band and the means observed."""
    at, model = means.window.values, means.model
    known = ~np.isnan(model.estimate)
    traces = [
        {
            "type": "scatter",
            "x": np.append(at[known], at[known][::-1]),
            "y": np.append(model.low[known], model.high[known][::-1]),
            "mode": "none",
            "fill": "toself",
            "fillcolor": "rgba(230, 159, 0, 0.25)",
            "showlegend": False,
            "hoverinfo": "skip",
        },
        _points(
            at,
            model.estimate,
            "Model",
            mode="lines+markers",
            line={"color": style.ORANGE},
            marker={"symbol": "diamond", "size": 6 if len(at) < 25 else 2},
            customdata=np.column_stack([model.low, model.high]),
            hovertemplate="%{y:.3~f} (%{customdata[0]:.3~f} to %{customdata[1]:.3~f})",
        ),
    ]
    if means.cases.any():
        rough = np.isnan(means.error)
        symbols = np.where(rough, "circle-open", "circle").tolist()
        traces.append(
            _points(
                at,
                means.observed,
                "Observed",
                marker={"color": style.BLUE, "size": 8 if len(at) < 25 else 5, "symbol": symbols},
                error_y={"type": "data", "array": means.error, "color": style.BLUE, "width": 0},
                customdata=means.cases,
                hovertemplate="%{y:.3~f}, from %{customdata:,}",
            )
        )
    title = f"Mean of {style.text(means.of)}{', as recorded' * means.capped}"
    return style.sketch(
        traces,
        340,
        xaxis=style.count_axis(means.given, means.window),
        yaxis=style.axis(title, rangemode="nonnegative"),
        hovermode="x unified",
        showlegend=True,
    )


def _points(x: Any, y: Any, name: str, **options: Any) -> dict[str, Any]:
    return {"type": "scatter", "x": x, "y": y, "name": name, "mode": "markers"} | options
