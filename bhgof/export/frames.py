"""Result tables with their numbers as text, for a page or a report."""

import numpy as np
import pandas as pd

from bhgof.data.table import CountTable
from bhgof.diagnosis.comparison import Comparison
from bhgof.diagnosis.diagnostics import Diagnostics
from bhgof.diagnosis.digits import digits_apart
from bhgof.diagnosis.frequencies import IMPOSSIBLE
from bhgof.diagnosis.parameters import MOMENTS
from bhgof.export import prose
from bhgof.fitting.families import MODELS
from bhgof.fitting.result import FitResult
from bhgof.regression.result import UnitsFit
from bhgof.testing.gof import GofResult
from bhgof.testing.weights import paper_weight_results


def _shown(frame: pd.DataFrame, **columns: tuple[str, str]) -> pd.DataFrame:
    """The named columns, each under its heading and in its format."""
    return pd.DataFrame(
        {head: [format(v, form) for v in frame[key]] for key, (head, form) in columns.items()}
    )


def as_read(table: CountTable) -> pd.DataFrame:
    """Two-way while that is readable, and otherwise a list of the non-empty cells."""
    label = table.recording.label
    if max(table.counts.shape) > 25:
        frame = pd.DataFrame(table.cells(), columns=["X", "Y", "Frequency"])
        for axis in (axis for axis, top in enumerate(table.top) if top):
            frame["XY"[axis]] = [label(axis, value) for value in frame["XY"[axis]]]
        return frame
    impossible = table.recording.unseen(*np.indices(table.counts.shape))
    cells = np.where(impossible, IMPOSSIBLE, table.counts.astype(str)).tolist()
    heads = ["X \\ Y", *(label(1, y) for y in range(len(cells[0])))]
    # As one block of objects, which pandas builds far sooner than columns of strings.
    return pd.DataFrame([[label(0, x), *row] for x, row in enumerate(cells)], None, heads, object)


def estimates(fit: FitResult) -> pd.DataFrame:
    values = fit.params
    rows = [(p.symbol, f"{values[p.key]:z.4g}", p.meaning) for p in fit.family.parameters]
    return pd.DataFrame(rows, columns=["Parameter", "Estimate", "Meaning"])


def coefficients(fit: UnitsFit) -> pd.DataFrame:
    """The coefficients as ratios of means. A dash marks what has no finite estimate."""
    frame = fit.coefficients
    with np.errstate(over="ignore"):
        ratio, low, high = np.exp(frame[["estimate", "low", "high"]].to_numpy().T)
    # A ratio near 1, as for a column in millions, needs digits beyond those that its 1 takes.
    digits = np.clip(2 - np.floor(np.log10(frame.se.fillna(1).to_numpy())), 3, 15).astype(int)
    shown = _shown(
        frame.assign(
            name=frame["count"].map({"x": fit.units.x, "y": fit.units.y}),
            ratio=[f"{r:.{d}g}" for r, d in zip(ratio, digits, strict=True)],
            span=[f"{a:.{d}g} to {b:.{d}g}" for a, b, d in zip(low, high, digits, strict=True)],
            p=frame.pvalue.fillna(1).map(prose.p_text),
        ),
        name=("Count", ""),
        term=("Term", ""),
        ratio=("Ratio", ""),
        span=("95% interval", ""),
        p=("p-value", ""),
        estimate=("Coefficient", "z.4g"),
        se=("Standard error", ".3g"),
        robust_se=("Robust error", ".3g"),
    )
    shown.loc[frame.se.isna(), shown.columns[3:].drop("Coefficient")] = "–"
    shown.loc[~np.isfinite(frame.estimate), ["Ratio", "Coefficient"]] = "–"
    return shown


def before_and_after(change: pd.DataFrame) -> pd.DataFrame:
    shown = change.map(lambda v: "–" if np.isnan(v) else format(v, ",.0f" if v >= 100 else "z.2f"))
    return shown.rename_axis("Measure").reset_index()


def terms(fit: UnitsFit) -> pd.DataFrame:
    frame = fit.terms
    return _shown(
        frame.assign(p=frame.pvalue.map(prose.p_text)),
        term=("Covariate", ""),
        df=("df", ""),
        lr_statistic=("Likelihood ratio", ",.2f"),
        p=("p-value", ""),
    )


def paper_weights(result: GofResult) -> pd.DataFrame:
    frame = paper_weight_results(result)
    return _shown(
        frame.assign(pvalue=frame.pvalue.map(prose.p_text)),
        a1=("a₁", "g"),
        a2=("a₂", "g"),
        statistic=("V", ".3g"),
        pvalue=("p-value", ""),
    )


def intervals(found: Diagnostics) -> pd.DataFrame:
    symbols = {p.key: p.symbol for p in (*found.fit_result.family.parameters, *MOMENTS)}
    frame = found.intervals
    spans = [_span(row.low, row.high) for row in frame.itertuples()]
    return _shown(
        frame.assign(name=frame.index.map(symbols), span=spans),
        name=("Parameter", ""),
        estimate=("Estimate", "z.4g"),
        span=("95% interval", ""),
        on_boundary=("Refits on a boundary", ".0%"),
    )


def _span(low: float, high: float) -> str:
    """Both ends to three digits, or to as many more as tell them apart."""
    least = max(2 - int(np.floor(np.log10(max(abs(low), abs(high)) or 1))), 0)
    if least > 6:
        return f"{low:z.3g} to {high:z.3g}"
    digits = digits_apart([low, high], least)
    return f"{low:z.{digits}f} to {high:z.{digits}f}"


def pooled_classes(found: Diagnostics) -> pd.DataFrame:
    return _shown(
        found.pearson.classes,
        x=("X", ""),
        y=("Y", ""),
        observed=("Observed", ","),
        expected=("Expected", ",.1f"),
        term=("Adds to χ²", ",.2f"),
    )


def models(comparison: Comparison) -> pd.DataFrame:
    frame = comparison.summary
    return _shown(
        frame.assign(
            name=[MODELS[model].title for model in frame.index],
            p=frame.pvalue.map(prose.p_text),
            overall=frame.overall_pvalue.map(prose.p_text),
        ),
        name=("Model", ""),
        p=("p-value", ""),
        overall=("Overall p-value", ""),
        delta_aic=("AIC above best", ",.1f"),
        aic=("AIC", ",.1f"),
        bic=("BIC", ",.1f"),
        loglik=("Log-likelihood", ",.2f"),
        n_params=("Parameters", ""),
    )
