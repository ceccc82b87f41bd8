"""Pictures that let a class see the bootstrap."""

import numpy as np

from bhgof.figures import style
from bhgof.teaching.lineup import LineUp
from bhgof.testing.gof import GofResult

#: More dots than this could not be told apart.
MOST_DOTS = 999
_COLUMNS = 40


def dots(result: GofResult, shown: int, chosen: int) -> style.Sketch:
    """The first replicates, stacked at their V*. A dot's index in the first trace is its own."""
    values, observed = result.null_distribution[:MOST_DOTS], result.statistic
    end = float(np.quantile(values, 0.99))
    inside = observed <= 2.5 * end
    end = max(end, 1.1 * observed * inside) or 1.0
    column = np.minimum(values[:shown] / end * _COLUMNS, _COLUMNS).astype(int)
    height = np.tril(column[:, None] == column).sum(axis=1)
    at = (column + 0.5) * end / _COLUMNS
    size = float(np.clip(300 / height.max(), 5, 11))
    traces = [
        {
            "type": "scatter",
            "x": at,
            "y": height,
            "mode": "markers",
            "marker": {"color": style.BLUE, "size": size},
            "customdata": np.column_stack([np.arange(len(at)) + 1, values[:shown]]),
            "hovertemplate": "Replicate %{customdata[0]}: V* = %{customdata[1]:.3g}<extra></extra>",
        },
        {
            "type": "scatter",
            "x": at[chosen : chosen + 1],
            "y": height[chosen : chosen + 1],
            "mode": "markers",
            "marker": {"color": style.ORANGE, "size": size + 7},
            "hoverinfo": "skip",
        },
    ]
    right = end * (1 + 1.5 / _COLUMNS)
    label = {
        "x": min(observed, right),
        "y": 1,
        "yref": "paper",
        "text": "<b>V</b>" if inside else f"<b>V = {observed:.3g} →</b>",
        "font": {"color": style.RED},
        "showarrow": False,
        "xanchor": "right",
    }
    return style.sketch(
        traces,
        360,
        xaxis=style.axis("V* (the last column holds all larger values)", range=[0, right]),
        yaxis=style.axis("Replicates", range=[0, max(10, 1.08 * height.max())]),
        shapes=[style.rule(observed, style.RED)] if inside else [],
        annotations=[label],
        showlegend=False,
        hovermode="closest",
    )


def line_up(maps: LineUp, revealed: bool, pick: int | None = None, across: int = 5) -> style.Sketch:
    """All maps as one picture, on one scale that does not depend on them.

    The last trace has an unseen point in the middle of each map, by which a click can pick it.
    """
    count, rows, columns = maps.residuals.shape
    down, gap = count // across, 0.25
    traces, labels, frames, middles = [], [], [], []
    for index, residuals in enumerate(maps.residuals):
        top, left = (place * (1 + gap) for place in divmod(index, across))
        traces.append(
            {
                "type": "heatmap",
                "z": np.round(residuals, 2),
                "x": left + np.arange(columns + 1) / columns,
                "y": top + np.arange(rows + 1) / rows,
                "colorscale": style.DIVERGING,
                "zmin": -3.5,
                "zmax": 3.5,
                "showscale": False,
                "hoverinfo": "skip",
            }
        )
        found = revealed and index + 1 == maps.answer
        text = f"<b>{index + 1}{': the data' * found}</b>"
        labels.append({"x": left + 0.5, "y": top, "text": text, "yanchor": "bottom"})
        colour = style.RED if found else style.GREEN if index + 1 == pick else None
        line = {"color": colour or style.BAND, "width": 4 if colour else 1}
        middles.append((left + 0.5, top + 0.5))
        box = {"x0": left, "x1": left + 1, "y0": top, "y1": top + 1}
        frames.append({"type": "rect", "line": line, **box})
    x, y = np.transpose(middles)
    unseen = {"mode": "markers", "marker": {"opacity": 0}, "hoverinfo": "skip", "showlegend": False}
    traces.append({"type": "scatter", "x": x, "y": y, **unseen})
    hidden = {"visible": False, "fixedrange": True}
    return style.sketch(
        traces,
        125 * down,
        xaxis=hidden | {"range": [-0.05, across * (1 + gap) - gap + 0.05]},
        yaxis=hidden | {"range": [down * (1 + gap) - gap + 0.05, -gap]},
        shapes=frames,
        annotations=[label | {"showarrow": False} for label in labels],
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
    )
