"""How the weight shapes the test."""

import streamlit as st

from bhgof import prose
from bhgof.dashboard import analysis, controls, show, work
from bhgof.export import frames
from bhgof.figures import square
from bhgof.inference.weights import MAP_REPLICATES, unit_square

visit = analysis.begin("What does the weight change?")


@controls.live
def weighted() -> None:
    result, level, pvalues = work.result(), visit.settings.level, work.weight_map()
    st.info(prose.weight_summary(result, pvalues, level))
    left, right = st.columns([5, 3], gap="large")
    with left:
        show.chart(square.pvalue_map(pvalues, level, result.a1, result.a2), "pvalue-map")
        first = f" The map uses the first {MAP_REPLICATES:,} replicates."
        st.caption(prose.TUNING + first * (result.n_resamples > MAP_REPLICATES))
    with right:
        facts = prose.result_facts(result, level)
        show.facts({key: facts[key] for key in ("p-value", "V")}, prose.RESULT_HELP)
        controls.weight()

    st.subheader("Where V comes from", anchor=False)
    st.markdown(
        "The gap between the two pgfs is squared and multiplied by the weight "
        "$t_1^{a_1} t_2^{a_2}$; the tiles then add up to V. Near (0, 0) the pgf sees little but "
        "the zeros. Near (1, 1) it sees the means, the variances and the tail."
    )
    tiles = unit_square(result.fit_result, result.a1, result.a2)
    show.side_by_side(
        gap=square.gap_map(tiles),
        weight=square.weight_map(tiles),
        contribution=square.contribution_map(tiles),
    )


weighted()
with st.expander("The paper's seven weights"):
    show.table(frames.paper_weights(work.result()))
