"""The p-value done by eye."""

import streamlit as st

from bhgof.dashboard import analysis, controls, game, show, state, work
from bhgof.figures import teaching
from bhgof.teaching import lineup

visit = analysis.begin("Can you pick out the data?")
st.markdown(
    f"One of these {lineup.SIZE} maps shows how the data differ from their fit. The others show "
    "the same for replicates, for which the model is right. Blue cells hold more observations than "
    "expected and orange cells fewer, with X down and Y across. If the model fits, none stands out."
)


@controls.live
def guessing() -> None:
    result, play = work.result(), game.current(visit)
    maps = work.remember(("line-up", play.turn), lambda _: lineup.line_up(result, play.turn))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "The odd one out",
            range(1, lineup.SIZE + 1),
            None,
            placeholder="Pick a map",
            disabled=play.revealed,
            width=170,
            **state.attribute(play, "pick"),
        )
        st.button("Reveal", type="primary", disabled=play.revealed, on_click=play.reveal)
        st.button("Another line-up", on_click=play.again)
    with st.container():
        if play.revealed:
            st.info(lineup.outcome(result, maps.answer, play.pick, visit.settings.level))
    show.chart(teaching.line_up(maps, play.revealed), "line-up")


guessing()
