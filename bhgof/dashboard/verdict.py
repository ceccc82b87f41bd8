"""The sentence at the top."""

import streamlit as st

from bhgof import prose
from bhgof.dashboard import navigation, show, work
from bhgof.testing.gof import GofResult


def box(result: GofResult, level: float) -> bool:
    """Show the verdict, and return whether it is a rejection."""
    rejected, headline, meaning = work.remember(
        ("verdict", result.a1, result.a2, level), lambda _: prose.verdict(result, level)
    )
    show.answer(f"**{headline}** {show.literal(meaning)}", rejected)
    return rejected


def with_next_step(result: GofResult, level: float) -> None:
    if box(result, level):
        return
    n = result.fit_result.table.n
    st.page_link(
        navigation.path("lab"),
        label=f"What else could n = {n:,} miss?",
        icon=":material/arrow_forward:",
        query_params={"n": str(n)},
    )
