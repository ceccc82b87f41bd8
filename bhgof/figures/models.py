"""Several models on one table."""

import numpy as np
import plotly.graph_objects as go

from bhgof.diagnosis.comparison import BASE, Comparison
from bhgof.diagnosis.frequencies import Cells
from bhgof.figures import style
from bhgof.figures.fit import margin_bars
from bhgof.fitting.families import MODELS
from bhgof.testing.pvalues import p_text


def aic_dots(comparison: Comparison, level: float) -> go.Figure:
    """Each model's AIC above the lowest, on a root scale, and marked with its verdict."""
    frame, rejected = comparison.summary, comparison.rejected(level).to_numpy()
    titles = np.array([MODELS[model].title for model in frame.index])
    at = np.sqrt(frame.delta_aic.to_numpy())
    text = np.array([f" {gap:,.1f}" for gap in frame.delta_aic])
    tests = frame[["pvalue", "overall_pvalue"]].map(p_text).to_numpy()
    traces = [
        go.Scatter(
            x=at[rows],
            y=titles[rows],
            name=name,
            mode="markers+text",
            marker={"color": colour, "symbol": symbol, "size": 13},
            text=text[rows],
            textposition="middle right",
            customdata=tests[rows],
            hovertemplate="p = %{customdata[0]}, overall p = %{customdata[1]}<extra></extra>",
            cliponaxis=False,
            showlegend=True,
        )
        for rows, name, colour, symbol in (
            (
                ~rejected,
                "Not judged" if comparison.out_of_reach(level) else "Not rejected",
                style.BLUE,
                "circle",
            ),
            (rejected, "Rejected", style.RED, "x"),
        )
    ]
    end = 1.25 * max(at.max(), 3)
    ticks = np.array([0, 2, *(d * 10**p for p in range(1, 12) for d in (1, 3))])
    ticks = ticks[(ticks == 0) | (np.sqrt(ticks) > end / 9)]
    return style.figure(
        traces,
        110 + 30 * len(frame),
        xaxis=style.axis(
            "AIC above the lowest",
            range=[-0.04 * end, end],
            tickvals=np.sqrt(ticks),
            ticktext=[f"{tick:,}" for tick in ticks],
            zeroline=False,
        ),
        yaxis=style.axis(
            "", categoryorder="array", categoryarray=titles[::-1], showgrid=True, dtick=1
        ),
    )


def rival_margins(cells: Cells, comparison: Comparison, model: str, log: bool) -> list[go.Figure]:
    """The margins of X and of Y, with one model's fit beside the Hermite's."""
    shown = [name for name in dict.fromkeys([model, BASE]) if name in comparison.results]
    fitted, figures = comparison.expected_margins(shown), []
    for axis, margin in enumerate(cells.margins[:2]):
        fits = {MODELS[name].title: margin.window.fold(fitted[name][axis]) for name in shown}
        figure = margin_bars(margin, fits)
        if log:
            top = np.log10(max(margin.observed.max(), margin.expected.max())) + 0.2
            least = min(margin.observed.min(), *(expected.min() for expected in fits.values()))
            bottom = np.floor(np.log10(max(least / 2, 0.1)))
            figure.update_yaxes(type="log", range=[bottom, top], dtick=1)
        figures.append(figure)
    return figures
