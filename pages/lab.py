"""Level and power, by simulation."""

import streamlit as st

from bhgof.dashboard import controls, lab, navigation, show, state
from bhgof.dashboard.loading import recording
from bhgof.figures import study
from bhgof.studies.alternatives import FAMILIES
from bhgof.studies.design import MAX_RUNS, MAX_SAMPLE
from bhgof.studies.record import command
from bhgof.studies.results import rate_table
from bhgof.testing.gof import MAX_RESAMPLES

navigation.begin("Could the test see that departure?")
st.markdown(
    "Draw many samples from a known law and test each. If the law belongs to the model, the share "
    "rejected is the test's **level**; if not, it is its **power**."
)
form = state.kept("lab", lab.Lab)
form.follow(st.query_params.get("n"))

law, notation, model = st.columns(3)
law.selectbox(
    "Draw from", [*lab.LAWS, lab.OWN_FIT], **state.mirror("family", form.family, form.choose)
)
forms = "\n".join(f"- {family.label}: {family.form}" for family in FAMILIES.values())
notation.text_input(
    "Its parameters", help=f"In the paper's notation:\n{forms}", **state.attribute(form, "draw")
)
with model:
    controls.model_box("Model under test", **state.attribute(form, "tested"))
size, runs, replicates = st.columns(3)
size.number_input("Sample size n", 1, MAX_SAMPLE, step=10, **state.attribute(form, "n"))
runs.number_input(
    "Runs",
    1,
    MAX_RUNS,
    step=100,
    help="How many samples are tested.",
    **state.attribute(form, "runs"),
)
replicates.number_input(
    "Replicates B",
    19,
    MAX_RESAMPLES,
    step=100,
    help="For each sample.",
    **state.attribute(form, "replicates"),
)

with st.container(horizontal=True, vertical_alignment="center"):
    buttons = st.container(horizontal=True, width="content")
    recording.for_samples(form)
    st.toggle("Power against n: also run at n/2, 2n, 4n and 8n", **state.attribute(form, "curve"))
with st.container():
    design = None
    with show.refusals():
        design = form.design()
    possible = design is not None and lab.fits_a_page(design)
    if design and not possible:
        st.warning("That is too much work for a page. This command runs it on all your cores:")
        st.code(f"{command(design)} --out study", "bash", wrap_lines=True)
    if design and possible and form.result is None:
        form.start(design)
    form.work()
    if form.problem:
        st.error(show.literal(form.problem))
buttons.button("Run", type="primary", disabled=not possible, on_click=form.start, args=(design,))
buttons.button("Stop", disabled=not form.running, on_click=form.stop)

if (result := form.result) and result.done:
    status = "Running" if form.running else "Stopped" if form.unfinished else "Done"
    st.progress(result.done / result.total, f"{status}: {result.done:,} of {result.total:,} runs")
    st.info(show.literal(lab.summary(result)))
    rates = result.rates()
    show.side_by_side(
        rates=study.rate_bars(rates[rates.n == result.design.settings[0].n]),
        pvalues=study.pvalue_histogram(
            result.finished(0)[:, result.tests.index("V(1,1)")], "V(1,1)"
        ),
    )
    st.caption(
        "V(a₁,a₂) is the test at that weight. Whiskers are two standard errors. Dotted lines show "
        "what a correct model would give: rates at the level, and evenly spread p-values."
    )
    if len(result.design.settings) > 1:
        show.chart(study.power_curves(rates), "power")
    with st.expander("The rates in % (standard error), and the command that repeats them"):
        st.dataframe(rate_table(rates).droplevel("draw"))
        st.code(command(result.design), "bash", wrap_lines=True)

if form.running:
    st.rerun()
