"""Pictures of simulation studies."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from bhgof.base.arrays import Floats
from bhgof.figures import style

NAMES = {"combined": "Combined", "pearson": "Pearson's χ²", "overall": "Overall"}
_RATE = {"tickformat": ".0%", "hoverformat": ".1%", "rangemode": "tozero"}


def _errors(rates: pd.DataFrame) -> dict[str, object]:
    return {"array": 2 * rates.se, "color": style.GREY, "thickness": 1.2, "width": 3}


def rate_bars(rates: pd.DataFrame) -> go.Figure:
    """One setting's rejection rates, with two standard errors and the nominal levels."""
    groups = list(zip(rates.groupby("alpha"), (style.BLUE, style.ORANGE), strict=True))
    traces = [
        go.Bar(
            x=rows.test.replace(NAMES),
            y=rows.rate,
            error_y=_errors(rows),
            name=f"At the {100 * alpha:g}% level",
            marker_color=colour,
        )
        for (alpha, rows), colour in groups
    ]
    lines = [style.rule(alpha, colour, "dot", vertical=False) for (alpha, _), colour in groups]
    return style.figure(traces, yaxis=style.axis("Rejected", **_RATE), shapes=lines)


def pvalue_histogram(pvalues: Floats, name: str) -> go.Figure:
    counts = np.histogram(pvalues - 1e-12, 20, (0, 1))[0]
    colours = [style.ORANGE] + [style.BLUE] * 19
    return style.figure(
        [go.Bar(x=np.arange(20) / 20 + 0.025, y=counts, width=0.047, marker_color=colours)],
        xaxis=style.axis(f"p-value of {name}", range=[0, 1]),
        yaxis=style.axis("Runs"),
        shapes=[style.rule(len(pvalues) / 20, style.GREY, "dot", vertical=False)],
    )


def power_curves(rates: pd.DataFrame, level: float = 0.05) -> go.Figure:
    chosen = rates[rates.alpha == level].sort_values("n")
    traces = []
    for test, colour, symbol in (
        ("V(1,1)", style.BLUE, "circle"),
        ("overall", style.GREEN, "square"),
        ("pearson", style.ORANGE, "diamond"),
    ):
        rows = chosen[chosen.test == test]
        marker = {"color": colour, "symbol": symbol, "size": 8}
        traces.append(
            go.Scatter(
                x=rows.n,
                y=rows.rate,
                error_y=_errors(rows),
                name=NAMES.get(test, test),
                mode="lines+markers",
                marker=marker,
            )
        )
    return style.figure(
        traces,
        xaxis=style.axis("n", type="log", tickvals=chosen.n.unique(), tickformat=","),
        yaxis=style.axis(f"Rejected at the {100 * level:g}% level", **_RATE),
        shapes=[style.rule(level, style.GREY, "dot", vertical=False)],
    )


def _dots(
    rates: pd.Series, rows: pd.Series, name: str, colour: str, symbol: str, **more: object
) -> go.Scatter:
    marker = {
        "color": colour,
        "symbol": symbol,
        "size": 9,
        "line": {"width": 2 * ("line" in symbol), "color": colour},
    }
    return go.Scatter(x=rates, y=rows, name=name, mode="markers", marker=marker, **more)


def _dot_chart(traces: list[go.Scatter], rows: int, title: str, level: float) -> go.Figure:
    return style.figure(
        traces,
        110 + 21 * rows,
        xaxis=style.axis(title, **_RATE),
        yaxis=style.axis(
            "", range=[rows - 0.5, -0.5], dtick=1, tickfont={"size": 11}, showgrid=True
        ),
        shapes=[style.rule(level, style.GREY, "dot")],
        hovermode="y unified",
    )


def level_dots(rates: pd.DataFrame) -> go.Figure:
    """One test's type I error in every null setting, beside the paper's."""
    rows = rates.draw + ", n = " + rates.n.astype(str)
    traces = [
        _dots(rates.rate, rows, "Rerun", style.BLUE, "circle", error_x=_errors(rates)),
        _dots(rates.paper, rows, "Paper", style.ORANGE, "diamond"),
    ]
    return _dot_chart(traces, len(rows), "Rejected", rates.alpha.iloc[0])


def power_dots(rates: pd.DataFrame, overall: pd.DataFrame) -> go.Figure:
    """A test's power at each law, beside the paper's, the overall test's and the ceiling."""
    traces = [
        _dots(rates.rate, rates.draw, "Rerun", style.BLUE, "circle", error_x=_errors(rates)),
        _dots(rates.paper, rates.draw, "Paper", style.ORANGE, "diamond"),
        _dots(overall.rate, overall.draw, "Overall test", style.GREEN, "square-open"),
        _dots(rates.ceiling, rates.draw, "Ceiling", style.PINK, "line-ns"),
    ]
    traces[2].marker.line.width = 2
    return _dot_chart(traces, len(rates), "Power at 5%", 0.05)
