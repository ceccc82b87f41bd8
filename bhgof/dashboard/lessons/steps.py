"""The steps of the walkthrough. Each writes its formula and words, and returns its picture."""

from collections.abc import Callable
from dataclasses import dataclass

import plotly.graph_objects as go
import streamlit as st

from bhgof.dashboard import show, state, verdict, work
from bhgof.dashboard.browser import picking
from bhgof.dashboard.drawing import Drawable
from bhgof.dashboard.widgets.binding import attribute, click
from bhgof.diagnosis.frequencies import Cells
from bhgof.export import prose
from bhgof.figures import bootstrap, fit, square
from bhgof.figures import teaching as pictures
from bhgof.teaching import lessons
from bhgof.testing.weights import unit_square


@dataclass
class Place:
    step: int = 0
    drawn: int = 1
    chosen: int = 1
    unrefitted: bool = False

    @property
    def at_dots(self) -> bool:
        return list(STEPS.values())[self.step] is _many

    def move(self, by: int) -> None:
        self.step = min(max(self.step + by, 0), len(STEPS) - 1)

    def draw(self, more: int, most: int) -> None:
        self.drawn = self.chosen = min(self.drawn + more, most)


def _table(place: Place) -> go.Figure:
    cells = work.cells()
    st.latex(r"O_{xy} = \#\{i : X_i = x,\ Y_i = y\}")
    st.markdown(
        f"Each of the {cells.n:,} observations is a pair of counts, and the table says how often "
        "each pair occurred. Could chance have made this table from some law in the model?"
    )
    return fit.frequency_maps(cells)[0]


def _fit(place: Place) -> go.Figure:
    fitted = work.result().fit_result
    st.latex(r"\hat\theta = \arg\max_\theta \sum_{x,y} O_{xy} \log f(x, y;\theta)")
    st.markdown(
        "The model is a family of laws, so we give it its best chance: the member that makes the "
        f"table most likely. It has {prose.estimate_list(fitted)}. The picture shows the "
        "table that this law expects."
    )
    return fit.frequency_maps(work.cells())[1]


def _pgfs(place: Place) -> go.Figure:
    result = work.result()
    st.latex(r"v_n(t) = \tfrac1n \textstyle\sum_i t_1^{X_i} t_2^{Y_i}")
    # Line by line and unaligned, so that each can wrap on a narrow screen.
    for line in f"v(t) = {result.fit_result.family.pgf_tex}".replace("&", "").split(r"\\"):
        st.latex(line)
    st.markdown(
        "The probability generating function (pgf) packs a whole law into one smooth surface, and "
        "no two laws share one. The data have a pgf too, $v_n$. If the model is right, it lies "
        "close to the fitted $v$; the picture cuts through both at three values of $t_2$."
        + " The formula is that of the complete counts: here $v$ is adjusted to the way the table "
        "was recorded." * bool(result.fit_result.table.recording)
    )
    return square.pgf_slices(unit_square(result.fit_result, result.a1, result.a2))


def _statistic(place: Place) -> go.Figure:
    result = work.result()
    st.latex(r"V = n \int_0^1\!\!\int_0^1 (v_n - v)^2\, t_1^{a_1} t_2^{a_2}\, dt_1 dt_2")
    st.markdown(
        f"Square the gap, weight it (now a₁ = {result.a1:g}, a₂ = {result.a2:g}) and add it up "
        f"over the unit square. That gives **V = {result.statistic:.3g}**. The number alone says "
        "nothing, until we know how large V gets when the model is right."
    )
    return square.contribution_map(unit_square(result.fit_result, result.a1, result.a2))


def _replicate(place: Place) -> go.Figure:
    result = work.result()
    index = min(place.drawn, result.n_resamples) - 1
    refit = lessons.replicate(result, index)
    own, data = map(prose.in_full, (result.null_distribution[index], result.statistic))
    st.latex(r"O^* \sim f(\cdot\,;\hat\theta) \;\to\; \hat\theta^* \;\to\; V^*")
    st.markdown(
        f"So we make data for which the model is right: {refit.table.n:,} pairs drawn from the "
        "fit, then treated just like the real ones. "
        f"Replicate {index + 1:,} refits to {prose.estimate_list(refit)} and gives "
        f"**V\\* = {own}**, against V = {data}."
    )

    def another() -> None:
        place.drawn = place.chosen = (index + 1) % result.n_resamples + 1

    st.button("Draw another", icon=":material/casino:", **click(another))
    return fit.frequency_maps(Cells(refit))[0].update_layout(title_text=f"Replicate {index + 1:,}")


def _many(place: Place) -> Drawable:
    result = work.result()
    size = min(result.n_resamples, pictures.MOST_DOTS)
    shown = min(place.drawn, size)
    st.latex(r"V^*_1,\ V^*_2,\ \dots,\ V^*_B")
    st.markdown(
        "Repeat that B times, with a dot for each V\\*. The pile settles into the law that "
        f"V has when the model is right. So far: **{shown:,} of {result.n_resamples:,}** "
        "replicates. Click a dot to see its table."
    )
    everything = "All" if size == result.n_resamples else f"First {size:,}"
    if size < result.n_resamples:
        st.caption(
            f"More than {size:,} dots could not be told apart, so the picture stops there. The "
            f"p-value in the next step counts all {result.n_resamples:,} replicates."
        )
    with st.container(horizontal=True):
        for label, more in ("Add 1", 1), ("Add 10", 10), ("Add 100", 100), (everything, size):
            st.button(label, disabled=shown == size, **click(place.draw, more, size))
        st.button("Restart", type="tertiary", **click(place.draw, 0, 1))
    place.chosen = min(place.chosen, shown)
    st.number_input("Replicate shown", 1, shown, width=170, **attribute(place, "chosen").field())
    return pictures.dots(result, shown, place.chosen - 1)


def show_picture(place: Place, figure: Drawable) -> None:
    """The step's picture. Only that of the replicates answers to a click."""
    if not place.at_dots:
        show.chart(figure, f"step-{place.step + 1}")
        return

    picking.chart(figure, "dots", attribute(place, "chosen").store, reach=25)


def chosen_replicate(place: Place) -> None:
    """Its table and its own fit, beside the data."""
    result, index = work.result(), place.chosen - 1
    refit = lessons.replicate(result, index)
    data, table, expected = fit.replicate_maps(work.cells(), refit, place.chosen)
    show.side_by_side(data=data, replicate=table, refit=expected)
    st.caption(
        f"Replicate {place.chosen:,} refits to {prose.estimate_list(refit)}, and lies "
        f"V\\* = {prose.in_full(result.null_distribution[index])} from that fit. The data lie "
        f"V = {prose.in_full(result.statistic)} from theirs."
    )


def _pvalue(place: Place) -> go.Figure:
    result, level = work.result(), state.visit().settings.level
    st.latex(
        r"p = \frac{1 + \#\{V^* \ge V\}}{B + 1} = "
        rf"\frac{{1 + {lessons.tail_count(result)}}}{{{result.n_resamples + 1}}}"
    )
    st.markdown(
        "The p-value is the share of samples, ours included, that lie at least as far from "
        "their fit."
    )
    st.toggle("What if the replicates were not refitted?", **attribute(place, "unrefitted").field())
    if not place.unrefitted:
        verdict.box(result, level)
        return bootstrap.histogram(result, level)
    wrong = lessons.without_refit(result)
    st.markdown(
        "The data were measured against a law fitted to them, which flatters them. Replicates "
        f"denied that favour lie further off (median V\\* {wrong.median:.2g} against "
        f"{wrong.right_median:.2g}), and the p-value would be **{prose.p_text(wrong.pvalue)}**. "
        "Such a test would let many wrong models pass."
    )
    return bootstrap.histogram(result, level, unrefitted=wrong.values)


STEPS: dict[str, Callable[[Place], Drawable]] = {
    "Table": _table,
    "Fit": _fit,
    "Two pgfs": _pgfs,
    "V": _statistic,
    "One replicate": _replicate,
    "Many": _many,
    "p-value": _pvalue,
}
