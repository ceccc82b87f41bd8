"""Pictures of a law on its own, and of a table on its own."""

import numpy as np
import plotly.graph_objects as go

from bhgof.data.table import CountTable
from bhgof.diagnosis.frequencies import Window
from bhgof.figures import style
from bhgof.teaching.lessons import Contrast


def joint_maps(contrast: Contrast) -> dict[str, go.Figure]:
    """Each law's pmf in per cent, on one colour scale."""
    x, y = contrast.windows[:2]
    scale = style.tints(100 * max(pmf.max() for pmf in contrast.pmfs.values()))
    return {
        name: style.figure(
            [style.cell_map(100 * x.fold(y.fold(pmf), axis=0), x, y, ".0f", **scale)],
            320,
            f"{name}, probability in %",
            **style.cell_axes("XY", x, y),
        )
        for name, pmf in contrast.pmfs.items()
    }


def margin_bars(contrast: Contrast) -> dict[str, go.Figure]:
    figures = {}
    for index, name in enumerate(("X", "Y", "X + Y")):
        window = contrast.windows[index]
        hermite, poisson = (window.fold(pmfs[index]) for pmfs in contrast.margins.values())
        figures[name] = style.figure(
            [
                go.Bar(x=window.values, y=hermite, name="Hermite", marker_color=style.BLUE),
                go.Scatter(
                    x=window.values,
                    y=poisson,
                    name="Poisson",
                    mode="lines+markers",
                    marker_color=style.ORANGE,
                ),
            ],
            240,
            xaxis=style.count_axis(name, window),
            yaxis=style.axis("Probability", hoverformat=".3f"),
        )
    return figures


def thumbnail(table: CountTable, size: int = 10) -> go.Figure:
    x, y = (Window(0, min(top or size, size), bool(top and top <= size)) for top in table.top)
    counts = x.fold(y.fold(table.counts), axis=0)
    # Without numbers in the cells, even a single observation needs a tint that shows.
    scale = style.tints(counts.max()) | {"zmin": -0.05 * counts.max(), "showscale": False}
    return style.figure(
        [style.cell_map(np.where(counts, counts, np.nan), x, y, "", **scale)],
        220,
        **style.cell_axes(table.names, x, y),
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
    )
