"""The controls that choose covariates and an exposure, and the hint that some are wanted."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from bhgof.base.errors import InputError
from bhgof.dashboard import show
from bhgof.dashboard.visit import covariates
from bhgof.dashboard.visit.session import Session
from bhgof.dashboard.visit.sources import TOO_MANY
from bhgof.dashboard.widgets import binding
from bhgof.dashboard.widgets.binding import Control, click
from bhgof.data.terms import Term, holds_numbers


def sidebar(session: Session) -> None:
    """Nothing is drawn unless the data are rows with other columns."""
    data = session.data
    if (rows := data.source.rows) is None:
        if data.source.is_too_large:
            st.caption(TOO_MANY)
        return
    others, terms = rows.unused, data.terms
    names: list[str] = []

    def control(name: str, value: Any, change: Callable[..., Sequence[Term]]) -> Control:
        names.append(name)
        return Control(name, value, lambda new: session.adjust(change(session.data.terms, new)))

    used = covariates.columns(terms)
    st.multiselect(
        "Adjust for",
        list(dict.fromkeys([*others, *used])),
        placeholder="No columns",
        select_all=False,
        help="Columns in which the units differ. The means of X and Y then follow them, and the "
        "model is tested for what is left.",
        **control("adjust", used, covariates.with_columns).marked(),
    )
    numeric = [name for name in others if holds_numbers(rows.frame[name])]
    exposure = Control("exposure", data.exposure, lambda name: session.adjust(exposure=name))
    st.selectbox(
        "Exposure",
        help="A length, a time or a size to which both means are proportional.",
        **exposure.among(numeric, none="(none)"),
    )
    shaped = [name for name in used if name in numeric]
    if shaped or len(used) > 1:
        more = st.popover("Logs, squares, interactions", key="forms", on_change="rerun")
        with more:
            for name in shaped if more.open else ():
                forms = control(
                    f"form-{name}", covariates.forms(terms, name), partial(_formed, name)
                )
                st.pills(
                    show.literal(name),
                    list(covariates.FORMS),
                    selection_mode="multi",
                    format_func=covariates.FORMS.__getitem__,
                    **forms.marked(),
                )
            if more.open and (pairs := covariates.possible_interactions(terms)):
                _interactions(pairs, terms, control)
        if any(len(term) > 1 or term[0].form != "plain" for term in terms):
            st.caption(show.literal(f"Terms: {', '.join(data.covariates)}."))
    binding.show_refusals("exposure", *names)


def _formed(column: str, terms: Sequence[Term], chosen: list[str]) -> list[Term]:
    return covariates.with_forms(terms, column, chosen)


def _interactions(
    pairs: list[Term], terms: Sequence[Term], control: Callable[..., Control]
) -> None:
    named = {" × ".join(map(str, pair)): pair for pair in pairs}
    st.multiselect(
        "Interactions",
        list(named),
        placeholder="None",
        select_all=False,
        help="With an interaction, the effect of one column can differ along the other.",
        **control(
            "interactions",
            [name for name, pair in named.items() if pair in terms],
            lambda now, chosen: covariates.with_interactions(now, map(named.__getitem__, chosen)),
        ).marked(),
    )


def offer(session: Session, found: pd.Series, **look: Any) -> None:
    """A button that allows for one of the columns in `omitted`."""

    def accept() -> None:
        try:
            if found.exposure:
                session.adjust(exposure=found.term)
            else:
                session.adjust([*session.data.covariates, found.term])
        except InputError as error:
            st.toast(show.literal(error))

    label = f"Use {found.term} as the exposure" if found.exposure else f"Adjust for {found.term}"
    st.button(show.literal(label), key=f"allow-{found.name}", **look, **click(accept))


def hint(session: Session, found: pd.Series) -> None:
    """One line on the unused column that goes most strongly with the counts."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"The counts go with **{show.literal(found.column)}**, which this test does not "
            "allow for.",
            width="content",
        )
        offer(session, found)


def withdrawal(session: Session) -> None:
    st.button("Remove the covariates", key="unadjust", **click(session.adjust, (), None))
