"""Level and power, by simulation."""

import streamlit as st

from bhgof.dashboard import analysis, navigation, show, state
from bhgof.dashboard.browser import tab
from bhgof.dashboard.lessons import lab
from bhgof.dashboard.loading import recording
from bhgof.dashboard.widgets import settings
from bhgof.dashboard.widgets.binding import Control, attribute, click
from bhgof.figures import study as figures
from bhgof.fitting.families import MODELS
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
state.leave_out_covariates(True)
visit, form, study = state.visit(), lab.form(), lab.study()
tab.address_has(n=form.n, curve=1 if form.n and form.curve else None)
with st.container():
    analysis.note_plain_table()
    full, level = lab.filled(form, visit), visit.settings.level


def entry(name: str) -> Control:
    """It shows the value in use, and writes to the visitor's form."""
    return attribute(form, name)._replace(value=getattr(full, name))


law, notation, model = st.columns(3)
law.selectbox(
    "Draw from", **Control("family", form.family, form.choose).among([*lab.LAWS, lab.OWN_FIT])
)
forms = "\n".join(f"- {family.label}: {family.form}" for family in FAMILIES.values())
notation.text_input(
    "Its parameters",
    help=f"In the paper's notation:\n{forms}",
    **Control("draw", full.draw, form.write).field(),
)
model.selectbox("Model under test", **entry("tested").among(MODELS, settings.model_title))
size, runs, replicates, rest = st.columns([1, 1, 1, 1.5])
size.number_input("Sample size n", 1, MAX_SAMPLE, step=10, **entry("n").field())
runs.number_input(
    "Runs",
    1,
    MAX_RUNS,
    step=100,
    help="How many samples are tested. Until you set it, a slow study gets fewer.",
    **entry("runs").field(),
)
replicates.number_input(
    "Replicates B",
    19,
    MAX_RESAMPLES,
    step=100,
    help="For each sample. Until you set it, a slow study gets fewer.",
    **entry("replicates").field(),
)
with rest:
    settings.level_and_seed()

with st.container(horizontal=True, vertical_alignment="center"):
    st.button("Run", type="primary", **click(study.ask))
    stop = st.container(width="content")
    # The fit to the data is drawn as the data were recorded.
    if form.family != lab.OWN_FIT:
        panel = st.popover("How samples are recorded", key="samples-recorded", on_change="rerun")
        if panel.open:
            with panel:
                recording.boxes(entry("top_x"), entry("top_y"), entry("truncated"))
    st.toggle("Power against n: also run at n/2, 2n, 4n and 8n", **entry("curve").field())
with st.container():
    design = None
    with show.refusals():
        design = lab.design(full, visit)
    if design and (about := lab.about(full, design, visit)):
        st.markdown(show.literal(about))
    if design and not lab.fits_a_page(design):
        st.warning("That is too much work for a page. This command runs it on all your cores:")
        st.code(f"{command(design, lab.levels(level))} --out study", "bash", wrap_lines=True)
        design = None
    result = study.advance(design)
    if study.problem:
        st.error(show.literal(study.problem))
    if design and not result:
        st.info("Press **Run** to simulate these settings.")
stop.button("Stop", disabled=not study.running, **click(study.stop))

if result and result.done:
    status = "Running" if study.running else "Stopped" if study.unfinished else "Done"
    st.progress(result.done / result.total, f"{status}: {result.done:,} of {result.total:,} runs")
    st.info(show.literal(lab.summary(result, level)))
    rates = result.rates(lab.levels(level))
    show.side_by_side(
        rates=figures.rate_bars(rates[rates.n == result.design.settings[0].n]),
        pvalues=figures.pvalue_histogram(
            result.finished(0)[:, result.tests.index("V(1,1)")], "V(1,1)"
        ),
    )
    st.caption(
        "V(a₁,a₂) is the test at that weight. Whiskers are two standard errors. Dotted lines show "
        "what a correct model would give: rates at the level, and evenly spread p-values."
    )
    if len(result.design.settings) > 1:
        show.chart(figures.power_curves(rates, level), "power")
    with st.expander("The rates in % (standard error), and the command that repeats them"):
        st.dataframe(rate_table(rates).droplevel("draw"))
        st.code(command(result.design, lab.levels(level)), "bash", wrap_lines=True)

if study.running:
    st.rerun()
