"""The result as files to hand in."""

import streamlit as st

from bhgof import html_report, to_json
from bhgof.dashboard import analysis, rivals, show, work
from bhgof.dashboard.browser import download
from bhgof.dashboard.widgets import question
from bhgof.dashboard.widgets.binding import choice, click
from bhgof.export import prose, text
from bhgof.regression.result import RegressionFit

visit = analysis.begin("Save the result")
result, level, source = work.result(), visit.settings.level, visit.data.title
compared = st.toggle(
    "Include the comparison of models in the report", **choice("compared", False).field()
)


def report() -> str:
    found, comparison = work.diagnostics(), rivals.comparison() if compared else None
    if isinstance(fit := result.fit_result, RegressionFit):
        # The report asks for these. Here they have a progress bar and a limit on their time.
        work.remember("tests of terms", fit.term_tests, "Dropping each covariate")
    return html_report(
        result,
        level=level,
        diagnostics=found,
        comparison=comparison,
        prediction=question.for_report(),
        source=source,
    )


rows = " **It holds the rows** of the columns in use." * visit.data.is_adjusted
files = {
    "report.html": (
        "Report",
        report,
        "One HTML page with the data, results, figures and methods. It opens offline and prints."
        + " It includes your question on the Predict page." * question.was_seen(),
    ),
    "analysis.json": (
        "Analysis",
        lambda: to_json(result, level=level),
        "JSON that restores this analysis when you upload it." + rows,
    ),
    "script.py": (
        "Script",
        lambda: text.snippet(result, level),
        "Python that needs no other file and prints the same numbers." + rows,
    ),
    "expected.csv": (
        "Frequencies",
        lambda: text.expected_csv(result),
        "CSV: observed and expected.",
    ),
    "replicates.csv": (
        "Replicates",
        lambda: text.replicates_csv(result),
        "CSV: each replicate's V and fit.",
    ),
}
st.caption(f"Each file is made from these settings: {prose.settings_line(result, level)}")
asked = download.asked()
for name, (label, _, about) in files.items():
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.button(
            label,
            key=name,
            icon=":material/download:",
            type="primary" if label == "Report" else "secondary",
            width=150,
            **click(asked.add, name),
        )
        st.markdown(about)
making = st.container()
st.caption("To save any chart as SVG, point at it and press the camera in its corner.")

st.subheader("For a manuscript", anchor=False)
st.code(prose.methods(result, level), None, wrap_lines=True)
st.subheader("To reproduce it in Python", anchor=False)
st.code(text.snippet(result, level, rows=False), height=330)

for name in [name for name in files if name in asked]:
    with making, show.refusals():
        download.send(text.file_name(source, result, name), files[name][1]())
    asked.discard(name)
