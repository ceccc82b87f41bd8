"""How the weight shapes the test."""

import streamlit as st

from bhgof.dashboard import analysis, show, work
from bhgof.dashboard.drawing import Drawable
from bhgof.dashboard.widgets import weight
from bhgof.dashboard.widgets.live import live
from bhgof.export import frames, prose
from bhgof.figures import square
from bhgof.testing.weights import MAP_REPLICATES, unit_square

visit = analysis.begin("What does the weight change?")
base, level, pvalues = work.result(), visit.settings.level, work.weight_map()
show.answer(*prose.weight_summary(base, pvalues, level))

left, right = st.columns([5, 3], gap="large")
picture, numbers = left.container(), right.container()
first = f" The map uses the first {MAP_REPLICATES:,} replicates."
left.caption(prose.TUNING + first * (base.n_resamples > MAP_REPLICATES))
with right:
    weight.widgets()

st.subheader("Where V comes from", anchor=False)
st.markdown(
    "The gap between the two pgfs is squared and multiplied by the weight $t_1^{a_1} t_2^{a_2}$; "
    "the tiles then add up to V. Near (0, 0) the pgf sees little but the zeros. Near (1, 1) it "
    "sees the means, the variances and the tail."
)
gap, weighting, contribution = st.columns(3)
with gap:
    (picture_of_gap,) = work.drawn(
        "gap",
        lambda: [square.gap_map(unit_square(base.fit_result, base.a1, base.a2))],
        weighted=True,
    )
    show.chart(picture_of_gap, "gap")


@live
def weighted() -> None:
    result = work.result()
    facts = prose.result_facts(result, level)

    def figures() -> list[Drawable]:
        tiles = unit_square(result.fit_result, result.a1, result.a2)
        marked = square.pvalue_map(pvalues, level, result.a1, result.a2)
        return [marked, square.weight_map(tiles), square.contribution_map(tiles)]

    of_pvalues, of_weight, of_contribution = work.drawn("weights", figures, weighted=True)
    with numbers:
        show.facts({key: facts[key] for key in ("p-value", "V")}, prose.RESULT_HELP)
    with picture:
        show.chart(of_pvalues, "pvalue-map")
    with weighting:
        show.chart(of_weight, "weight")
    with contribution:
        show.chart(of_contribution, "contribution")


weighted()
with st.expander("The paper's seven weights"):
    show.table(work.tabulated("paper weights", lambda: frames.paper_weights(base)))
