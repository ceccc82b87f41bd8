"""The result as files to hand in."""

import streamlit as st

from bhgof import html_report, to_json
from bhgof.dashboard import analysis, rivals, work
from bhgof.export import prose, text

visit = analysis.begin("Save the result")
result, found, level = work.result(), work.diagnostics(), visit.settings.level
compared = st.toggle(
    "Include the comparison of models in the report", key="compared", persist_state="session"
)
comparison = rivals.comparison() if compared else None

downloads = (
    (
        "Report",
        "report.html",
        lambda: html_report(result, level=level, diagnostics=found, comparison=comparison),
        "One HTML page with the data, results, figures and methods. It opens offline and prints.",
    ),
    (
        "Analysis",
        "analysis.json",
        lambda: to_json(result, level=level),
        "JSON with the result, the table and the settings. Upload it to restore this analysis.",
    ),
    (
        "Frequencies",
        "expected.csv",
        lambda: text.expected_csv(result),
        "CSV: observed and expected.",
    ),
    (
        "Replicates",
        "replicates.csv",
        lambda: text.replicates_csv(result),
        "CSV: each replicate's V and fit.",
    ),
)
for label, name, content, about in downloads:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.download_button(
            label,
            content,
            f"bhgof-{name}",
            icon=":material/download:",
            type="primary" if label == "Report" else "secondary",
            on_click="ignore",
            width=150,
        )
        st.markdown(about)
st.caption("To save any chart as SVG, point at it and press the camera in its corner.")

st.subheader("For a manuscript", anchor=False)
st.code(prose.methods(result, level), None, wrap_lines=True)
st.subheader("To reproduce it in Python", anchor=False)
st.code(text.snippet(result), height=330)
