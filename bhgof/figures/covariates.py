"""Pictures of what the covariates do."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd

from bhgof.diagnosis.effects import Effect
from bhgof.figures import style

_COUNTS = (style.BLUE, "circle", -0.16), (style.ORANGE, "diamond", 0.16)
# The axis of ratios ends here at the latest, and a longer interval runs off it.
_WIDEST = 1e4


def forest(effects: Sequence[Effect]) -> style.Sketch:
    """The ratios of means with their intervals, on a log scale on which 1 is no effect."""
    ratios = np.array([effect.ratios for effect in effects]).clip(1 / _WIDEST**2, _WIDEST**2)
    traces = []
    for name, (ratio, low, high), (colour, symbol, shift) in zip(
        effects[0].names, ratios.transpose(1, 2, 0), _COUNTS, strict=True
    ):
        known = np.flatnonzero(np.isfinite(ratio))
        ratio, low, high = ratio[known], low[known], high[known]
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": style.text(name),
                "x": ratio,
                "y": known + shift,
                "marker": {"color": colour, "symbol": symbol, "size": 10},
                "error_x": {"array": high - ratio, "arrayminus": ratio - low, "width": 0},
                "customdata": np.column_stack([low, high]),
                "hovertemplate": "%{x:.3~g} (%{customdata[0]:.3~g} to %{customdata[1]:.3~g})",
            }
        )
    logs = np.log10(np.append(ratios[np.isfinite(ratios)], 1).clip(1 / _WIDEST, _WIDEST))
    margin = 0.06 * np.ptp(logs) + 0.002
    labels = ["<br>".join(map(style.text, textwrap.wrap(e.label, 24)[:3])) for e in effects]
    lines = max(label.count("<br>") for label in labels)
    return style.sketch(
        traces,
        110 + (38 + 8 * lines) * len(effects),
        xaxis=style.axis(
            "Ratio of means",
            type="log",
            range=[logs.min() - margin, logs.max() + margin],
            tickvals=(ticks := _ticks(logs.min(), logs.max())),
            ticktext=[f"{tick:g}" for tick in ticks],
            showgrid=True,
        ),
        yaxis=style.axis(
            "",
            tickvals=np.arange(len(effects)),
            ticktext=labels,
            range=[len(effects) - 0.5, -0.5],
            showgrid=False,
            zeroline=False,
        ),
        shapes=[style.rule(1, style.GREY, "dot")],
        showlegend=True,
    )


def _ticks(low: float, high: float) -> list[float]:
    """About five round ratios between these powers of ten, with 1 among them."""
    wanted = 10 ** (np.arange(-6, 7) * max(high - low, 0.004) / 5)
    digits = 1 if high - low > 1.2 else 2 if high - low > 0.25 else 3 if high - low > 0.03 else 4
    return sorted({float(f"{tick:.{digits}g}") for tick in wanted})


def means_along(found: pd.DataFrame, column: str, names: Sequence[str]) -> list[style.Sketch]:
    """For X and for Y: each class's observed mean, against the fitted one and its band."""
    figures = []
    for (_, rows), name in zip(found.groupby("count"), names, strict=True):
        at, banded = np.arange(len(rows)), bool(rows.low.notna().all())
        outside = (
            (rows.observed < rows.low - 1e-6) | (rows.observed > rows.high + 1e-6)
        ).to_numpy()
        band = {
            "type": "bar",
            "name": "95% band",
            "x": at,
            "base": rows.low.to_numpy(),
            "y": (rows.high - rows.low).to_numpy(),
            "width": 0.55,
            "marker": {"color": style.BAND},
            "hoverinfo": "skip",
        }
        fitted = {
            "type": "scatter",
            "name": "Fitted",
            "mode": "lines+markers" if rows.centre.notna().any() else "markers",
            "x": at,
            "y": rows.fitted.to_numpy(),
            "line": {"color": style.GREEN, "width": 1.5},
            "marker": {"symbol": "line-ew", "size": 20, "line": {"color": style.GREEN, "width": 3}},
            "hovertemplate": "%{y:.3~g}",
        }
        observed = [
            {
                "type": "scatter",
                "name": label,
                "mode": "markers",
                "x": at[some],
                "y": rows.observed.to_numpy()[some],
                "customdata": rows.n.to_numpy()[some],
                "marker": {"color": colour, "symbol": symbol, "size": 9},
                "hovertemplate": "%{y:.3~g}, in %{customdata:,} units",
            }
            for some, label, colour, symbol in (
                (~outside, "Observed", style.BLUE, "circle"),
                (outside, "Outside", style.RED, "diamond"),
            )
        ]
        ticks = {"tickvals": at, "ticktext": [style.text(label) for label in rows.label]}
        figures.append(
            style.sketch(
                [*[band] * banded, fitted, *observed],
                340,
                xaxis=style.axis(style.text(column), showgrid=False, zeroline=False, **ticks),
                yaxis=style.axis(f"Mean of {style.text(name)}", rangemode="tozero"),
                showlegend=True,
            )
        )
    return figures
