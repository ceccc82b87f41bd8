"""The HTML report. Every piece of text passes through `escape`."""

from collections.abc import Iterator
from html import escape

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from bhgof._version import __version__
from bhgof.diagnosis import effects
from bhgof.diagnosis.comparison import Comparison
from bhgof.diagnosis.covariates import omitted_in_words
from bhgof.diagnosis.diagnostics import Diagnostics
from bhgof.diagnosis.frequencies import Cells
from bhgof.export import frames, prose
from bhgof.export.text import snippet
from bhgof.figures import bootstrap, diagnostics, fit, style
from bhgof.figures import prediction as predicted
from bhgof.figures.covariates import forest
from bhgof.prediction.answer import Prediction, about_means, answer
from bhgof.regression.result import RegressionFit
from bhgof.testing.gof import GofResult

_MOST_COLUMNS = 16
_MOST_CLASSES = 80
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data: blob:"
)
# The text is no wider than a printed page, since Plotly does not redraw a chart for print.
_CSS = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2128; background: white;
       max-width: 680px; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word; }
h1 { font-size: 1.6em; } h2 { font-size: 1.2em; margin-top: 1.8em; break-after: avoid; }
h3 { font-size: 1em; break-after: avoid; }
table { border-collapse: collapse; margin: 1em 0; font-size: 13px; }
th, td { padding: 2px 7px; text-align: left; border-bottom: 1px solid #d0d7de; }
.table, .wide { overflow-x: auto; } .wide table { font-size: 11px; }
.charts { display: flex; flex-wrap: wrap; } .charts > div, table { break-inside: avoid; }
.charts > div { flex: 1 1 300px; min-width: 0; }
.js-plotly-plot .plotly .modebar { top: -22px !important; }
@media (hover: none) { .modebar { display: none !important; } }
.answer, .warning { padding: .5em 1em; border-left: 4px solid #3d8fc9; background: #f3f7fb; }
.warning, .rejected { border-color: #e69f00; background: #fdf6e7; }
.note { color: #57606a; font-size: 13px; }
pre { white-space: pre-wrap; font-size: 12px; background: #f6f8fa; padding: 1em; }
@page { margin: 14mm; }
@media print { body { margin: 0 auto; padding: 0; } .modebar { display: none !important; } }
"""


def render(
    result: GofResult,
    level: float,
    found: Diagnostics,
    comparison: Comparison | None,
    prediction: Prediction | None,
    source: str,
) -> str:
    fitted = result.fit_result
    cells = Cells(fitted)
    title = escape(f"Goodness of fit: {' and '.join(cells.names)}")
    sections = [
        *_answer(result, level, source),
        *_data(result, cells),
        *(_covariates(fitted) if isinstance(fitted, RegressionFit) else ()),
        *_diagnostics(result, found, level),
        *(_comparison(comparison, level) if comparison else ()),
        *(_prediction(result, prediction, level) if prediction else ()),
        "<h2>Methods</h2>",
        _p(prose.methods(result, level)),
        f"<h2>To reproduce</h2><pre>{escape(snippet(result, level, rows=False))}</pre>",
    ]
    body = "\n".join(sections)
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>{title}</title>
<style>{_CSS}</style><script>{get_plotlyjs()}</script></head>
<body><h1>{title}</h1>
{body}
<script>dispatchEvent(new Event("resize"))</script>
</body></html>
"""


def _answer(result: GofResult, level: float, source: str) -> Iterator[str]:
    verdict = prose.verdict(result, level)
    made = f"Made by bhgof {__version__} with NumPy {np.__version__}."
    data = f"Data: {source}. " * bool(source)
    yield _p(f"{data}{prose.settings_line(result, level)} {made}", "note")
    kind = "answer rejected" if verdict.rejected else "answer"
    yield f'<p class="{kind}"><b>{escape(verdict.headline)}</b> {escape(verdict.meaning)}</p>'
    yield from (_p(warning, "warning") for warning in result.warnings)
    combined = {"Combined p-value": prose.p_text(result.combined_pvalue)}
    yield _table(pd.DataFrame([prose.result_facts(result, level) | combined]))
    yield _p(f"{prose.monte_carlo(result, level)} {prose.CHOOSE_FIRST}", "note")
    yield _charts(bootstrap=bootstrap.histogram(result, level))


def _data(result: GofResult, cells: Cells) -> Iterator[str]:
    fitted = result.fit_result
    yield "<h2>Data and fit</h2>"
    recording = fitted.table.recording.describe(fitted.table.names)
    yield _p(" ".join(filter(None, [prose.axes(fitted.table), recording, *fitted.table.notes])))
    yield _table(pd.DataFrame([prose.table_facts(fitted.table)]))
    yield _table(frames.estimates(fitted))
    yield from map(_p, prose.boundary_notes(fitted))
    if result.unseen:
        yield _p(str(result.unseen))
    yield _p(prose.estimate_notes(fitted), "note")
    observed, expected = fit.frequency_maps(cells)
    yield _charts(observed=observed) + _charts(expected=expected)
    yield _charts(residuals=fit.residual_map(cells))
    yield _p(prose.RESIDUALS, "note")
    yield _charts(x=fit.margin_bars(cells.margins[0]), y=fit.margin_bars(cells.margins[1]))
    if cells.observed.shape[1] <= _MOST_COLUMNS:
        yield "<h3>Observed (expected), with X down and Y across</h3>"
        yield f'<div class="wide">{cells.two_way().to_html(border=0)}</div>'


def _covariates(fitted: RegressionFit) -> Iterator[str]:
    yield "<h2>What changes the counts</h2>"
    yield _p(f"The fit and every test in this report are conditional on {fitted.conditions}.")
    found = effects.effects(fitted)
    lines = (escape(str(line)) for line in [*found, *effects.remarks(fitted)])
    yield f"<ul>{''.join(f'<li>{line}</li>' for line in lines)}</ul>"
    if found:
        yield _charts(forest=go.Figure(forest(found)))
    yield _table(frames.coefficients(fitted)) + _p(prose.COEFFICIENTS, "note")
    if len(fitted.terms):
        yield _table(frames.terms(fitted)) + _p(prose.TERMS, "note")


def _diagnostics(result: GofResult, found: Diagnostics, level: float) -> Iterator[str]:
    yield "<h2>Diagnostics</h2>"
    summary, points = prose.diagnosis(result, found, level)
    yield _p(f"{summary.headline} {summary.meaning}")
    yield f"<ul>{''.join(f'<li>{escape(point)}</li>' for point in points)}</ul>"
    yield from map(_p, filter(None, [omitted_in_words(found.omitted), str(found.misfit)]))
    yield _charts(checks=diagnostics.check_ranges(found.checks))
    yield _p(prose.EXPLORATORY, "note")
    x, y, total = map(diagnostics.rootogram, found.rootograms)
    yield _charts(rootogram_x=x, rootogram_y=y) + _charts(rootogram_total=total)
    yield _p(prose.ROOTOGRAMS, "note")
    yield "<h3>Parameter intervals</h3>" + _table(frames.intervals(found))
    yield _p(f"{prose.INTERVALS} {found.interval_caution or ''}", "note")
    yield ("<h3>Pearson's χ²</h3>" + _p(str(found.pearson)) + _p(prose.pooling(found), "note"))
    if len(found.pearson.classes) <= _MOST_CLASSES:
        yield _table(frames.pooled_classes(found))


def _comparison(comparison: Comparison, level: float) -> Iterator[str]:
    yield "<h2>Other models</h2>"
    yield _p(f"{comparison.conclusion(level)} {comparison.difference(level)}")
    yield _table(frames.models(comparison))
    yield from map(_p, [comparison.lr_conclusion(level), *comparison.omissions])


def _prediction(result: GofResult, prediction: Prediction, level: float) -> Iterator[str]:
    (found, means), names = prediction, result.fit_result.table.names
    said = answer(result, found, level)
    kind = "answer rejected" if said.doubtful else "answer"
    yield "<h2>What the fit says</h2>"
    rest = escape(f"{said.observed} {said.judgement}")
    yield f'<p class="{kind}"><b>{escape(said.model)}</b> {rest}</p>'
    yield from (_p(warning, "warning") for warning in said.warnings)
    yield _charts(event=go.Figure(predicted.event_map(found, names)))
    yield _charts(probability=go.Figure(predicted.comparison(found)))
    yield _p(said.notes, "note")
    of_y, of_x = (go.Figure(predicted.mean_curve(one)) for one in means)
    yield _charts(mean_of_y=of_y, mean_of_x=of_x)
    yield _p(about_means(means), "note")


def _p(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>'


def _table(frame: pd.DataFrame) -> str:
    return f'<div class="table">{frame.to_html(index=False, border=0)}</div>'


def _charts(**figures: go.Figure) -> str:
    parts = []
    for name, figure in figures.items():
        figure.update_layout(template="plotly_white")
        chart = figure.to_html(
            style.config(name), include_plotlyjs=False, full_html=False, div_id=name
        )
        parts.append(chart)
    return f'<div class="charts">{"".join(parts)}</div>'
