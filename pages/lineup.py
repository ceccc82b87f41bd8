"""The p-value done by eye."""

import streamlit as st

from bhgof.dashboard import analysis, work
from bhgof.dashboard.browser import picking
from bhgof.dashboard.lessons import game
from bhgof.dashboard.widgets.binding import Control, click
from bhgof.dashboard.widgets.live import live
from bhgof.figures import teaching
from bhgof.teaching import lineup

visit = analysis.begin("Can you pick out the data?")


@live
def guessing() -> None:
    result, play = work.result(), game.current(visit)
    maps = work.remember(("line-up", play.turn), lambda _: lineup.line_up(result, play.turn))
    picture, words = st.columns([5, 2], gap="medium")
    with picture:
        figure = teaching.line_up(maps, play.revealed, play.pick)
        picking.chart(figure, "line-up", play.choose, reach=120)
    with words:
        st.selectbox(
            "The odd one out",
            placeholder="Click a map",
            disabled=play.revealed,
            **Control("pick", play.pick, play.choose).among(range(1, lineup.SIZE + 1)),
        )
        with st.container(horizontal=True):
            st.button("Reveal", type="primary", disabled=play.revealed, **click(play.reveal))
            st.button("Another line-up", **click(play.again))
        if play.revealed:
            st.info(lineup.outcome(result, maps.answer, play.pick, visit.settings.level))
        st.markdown(
            f"One of these {lineup.SIZE} maps shows how the data differ from their fit. The others "
            "show the same for replicates, for which the model is right. If it fits the data too, "
            "none stands out."
        )
        st.caption(
            "Blue cells hold more observations than expected and orange cells fewer, with X down "
            "and Y across."
        )


guessing()
