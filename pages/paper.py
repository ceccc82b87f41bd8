"""The paper's simulation study, run again."""

import streamlit as st

from bhgof.dashboard import navigation, show
from bhgof.dashboard.widgets.binding import choice
from bhgof.dashboard.widgets.settings import model_title
from bhgof.figures import study
from bhgof.studies import findings, paper
from bhgof.studies.results import rate_table

navigation.begin("The paper's study, run again")
st.markdown(
    "All 63 settings of González-Albornoz and Novoa-Muñoz (2019), at their full size. The paper "
    "draws its null samples with λ₃ = 0 and does not say whether it fits λ₃, so both are here."
)
with st.container(horizontal=True):
    model = st.selectbox(
        "Model under test",
        width=240,
        **choice("rerun-model", paper.RERUN_MODELS[0]).among(paper.RERUN_MODELS, model_title),
    )
    record, rates = paper.rerun(model)
    test = st.selectbox(
        "Test",
        help="V(a₁,a₂) is the test at that weight. The paper gives power for five of the seven.",
        width=240,
        **choice("rerun-test", "V(1,1)").among(
            rates.test.unique(), lambda t: study.NAMES.get(t, t)
        ),
    )

power, level, everything = st.tabs(["Power", "Level", "All rates"], key="rates", on_change="rerun")
if power.open:
    with power:
        st.info(findings.power_finding(rates, record["runs"]))
        own, overall = (findings.one_test(rates, name, null=False) for name in (test, "overall"))
        show.chart(study.power_dots(own, overall), "paper-power")
        st.markdown(
            "Every sample has n = 50, and whiskers are two standard errors. **The ceiling** is the "
            "power of the best possible test against the one law of the model that is nearest to "
            "the alternative (Neyman–Pearson). The bivariate Poisson (BP) is itself a Hermite law, "
            "with σ² = 0, so a valid test of the full model rejects it only 5% of the time. The "
            "paper names its alternatives without formulas. Ours are reconstructions, least "
            "certain for BNB and BNTA, which may explain part of the gap."
        )
if level.open:
    with level:
        st.info(findings.level_finding(rates, record["runs"]))
        alpha = st.radio(
            "Level",
            horizontal=True,
            **choice("rerun-level", 0.05).among([0.05, 0.1], "{:.0%}".format),
        )
        own = findings.one_test(rates, test, null=True, alpha=alpha)
        show.chart(study.level_dots(own), "paper-level")
        st.markdown(
            "Whiskers are two standard errors. Sparse samples make the test cautious. The one "
            "clear excess is at BH(1.5,1,1,0.25,0), where a longer run with another seed also "
            "rejects a little too often at the 10% level."
        )
if everything.open:
    with everything:
        st.dataframe(rate_table(rates), height=600)
        st.caption("Rejection rate in % (standard error) [the paper's figure].")
st.caption(f"Made by bhgof {record['version']} with:")
st.code(record["command"], "bash", wrap_lines=True)
