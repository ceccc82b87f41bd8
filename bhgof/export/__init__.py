"""A result as something to keep: JSON, CSV, a Python snippet, an HTML report."""

from bhgof.diagnosis.comparison import Comparison
from bhgof.diagnosis.diagnostics import Diagnostics, diagnose
from bhgof.export.saved import load_analysis, to_json
from bhgof.prediction.answer import Prediction
from bhgof.testing.gof import GofResult

__all__ = ["html_report", "load_analysis", "to_json"]


def html_report(
    result: GofResult,
    *,
    level: float = 0.05,
    diagnostics: Diagnostics | None = None,
    comparison: Comparison | None = None,
    prediction: Prediction | None = None,
    source: str = "",
) -> str:
    """One self-contained page that opens offline. Write it to a file as UTF-8.

    The diagnostics are computed unless given; a comparison of models and a prediction are included
    if given. `source` says where the data came from, such as the name of their file.
    """
    # Imported here, so that importing bhgof does not load Plotly.
    from bhgof.export.report import render

    return render(result, level, diagnostics or diagnose(result), comparison, prediction, source)
