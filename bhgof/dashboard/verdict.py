"""The sentence at the top."""

import streamlit as st

from bhgof.dashboard import navigation, show, work
from bhgof.export import prose
from bhgof.testing.gof import GofResult


def box(result: GofResult, level: float) -> bool:
    """Show the verdict, and return whether it is a rejection."""
    rejected, headline, meaning = work.remember(
        ("verdict", result.a1, result.a2, level), lambda _: prose.verdict(result, level)
    )
    show.answer(f"**{headline}** {show.literal(meaning)}", rejected)
    return rejected


def with_next_steps(result: GofResult, level: float) -> None:
    """The verdict, and links to the two questions that it raises."""
    rejected, n = box(result, level), result.fit_result.table.n
    with st.container(horizontal=True, gap="small"):
        if rejected:
            navigation.link_to("diagnostics", "Where does it fail?")
            navigation.link_to("models", "What fits better?")
        else:
            navigation.link_to(
                "lab", f"What else could n = {n:,} miss?", n=str(n), **{"for": "data"}
            )
            navigation.link_to("walkthrough", "How does the test work?")
