"""What the other columns do to the counts."""

import streamlit as st

from bhgof.dashboard import analysis, regression, state, verdict, work
from bhgof.regression.result import RegressionFit

visit = analysis.begin("What changes the counts?", fit_first=True)
session = state.session()

if visit.data.source.rows is None:
    regression.invitation(session)
elif not isinstance(fit := work.fit(), RegressionFit):
    st.info(
        "Nothing is adjusted for yet. Choose columns under **Adjust for** or **Exposure** in the "
        "sidebar, or take one that is offered below."
    )
    regression.unused(session)
    regression.means_along(session)
else:
    answer = st.container()
    if not work.is_pending():
        with answer:
            regression.caution(verdict.box(work.result(), visit.settings.level))
    regression.ratios(fit)
    left, right = st.columns(2, gap="large") if fit.units.terms else [st.container()] * 2
    with left:
        regression.term_tests(fit)
    with right:
        regression.before_and_after(fit)
    regression.means_along(session)
    regression.unused(session)
    analysis.await_test(answer)
