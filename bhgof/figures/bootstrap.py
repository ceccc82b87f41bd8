"""The bootstrap distribution of V."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from bhgof.base.arrays import Floats
from bhgof.figures import style
from bhgof.testing import pvalues
from bhgof.testing.gof import GofResult
from bhgof.testing.limit import LimitLaw

_BINS = 40
# The share of the axis that a label can take, on a phone.
_LABEL = 0.35


def histogram(result: GofResult, level: float, **options: Any) -> go.Figure:
    return go.Figure(sketch(result, level, **options))


def sketch(
    result: GofResult,
    level: float,
    *,
    limit: LimitLaw | None = None,
    unrefitted: Floats | None = None,
) -> style.Sketch:
    """A histogram of the replicates, with the tail and the critical value marked.

    The axis follows the replicates. A V far beyond them is pointed to rather than drawn.
    """
    observed, replicates = result.statistic, result.null_distribution
    critical = result.critical_value(level)
    end = max(np.quantile(replicates, 0.99), 1.15 * critical if critical < np.inf else 0)
    if unrefitted is not None:
        end = max(end, np.quantile(unrefitted, 0.7))
    inside = observed <= 2.5 * end
    end = max(end, 1.1 * observed if inside else 0) or observed or 1.0
    width = end / _BINS
    if inside and observed >= width:
        # V falls on the edge of a bin, so that no bar is part tail.
        width = observed / round(observed / width)
    centres = width * (np.arange(np.ceil(end / width) + 1) + 0.5)

    def bars(sample: Floats, name: str, colour: str, **options: object) -> dict[str, Any]:
        place = np.minimum(sample / width * (1 + 1e-5), len(centres) - 1).astype(int)
        counts = np.bincount(place, minlength=len(centres))
        look = {"type": "bar", "name": name, "marker": {"color": colour}}
        return {"x": centres, "y": counts, "width": width, **look, **options}

    tail = replicates >= pvalues.at_least(observed)
    traces = [
        bars(replicates[~tail], "V* below V", style.BLUE),
        bars(replicates[tail], f"V* ≥ V: {tail.sum():,}", style.ORANGE),
    ]
    if unrefitted is not None:
        traces.append(bars(unrefitted, "Without refitting", style.PINK, opacity=0.6, base=0))
    if limit is not None:
        mass = -np.diff(limit.sf(centres - width / 2))
        curve = {"x": centres[:-1], "y": len(replicates) * mass, "line": {"color": style.GREEN}}
        traces.append({"type": "scatter", "name": "Limit law", "mode": "lines", **curve})

    right = centres[-1] + width / 2
    beyond = f"V = {observed:.3g} ({observed / right:,.0f} × this axis) →"
    lines = [style.rule(observed, style.RED)] if inside else []
    at = min(observed, right)
    labels = [_label(at, "V" if inside else beyond, style.RED, 0.98, at > (1 - _LABEL) * right)]
    if critical < np.inf:
        lines.append(style.rule(critical, style.GREY, "dash") | {"y1": 0.85})
        # On the side where V's line will not cross it.
        crossed = inside and abs(observed - critical) < _LABEL * right
        leftward = observed > critical if crossed else critical > (1 - _LABEL) * right
        labels.append(_label(critical, "critical value", style.GREY, 0.8, leftward))
    figure = style.sketch(
        traces,
        xaxis=style.axis("V* (the last bar holds all larger values)", range=[0, right]),
        yaxis=style.axis("Replicates", exponentformat="none"),
        barmode="stack",
        showlegend=True,
        shapes=lines,
        annotations=labels,
    )
    # A third entry can wrap the legend, which then needs room.
    return style.fixed(figure) if len(traces) < 3 else figure


def _label(at: float, words: str, colour: str, height: float, leftward: bool) -> dict[str, object]:
    return {
        "x": at,
        "y": height,
        "yref": "paper",
        "text": f"<b>{words}</b>",
        "font": {"color": colour, "size": 13},
        "showarrow": False,
        "xanchor": "right" if leftward else "left",
        "xshift": -4 if leftward else 4,
    }
