"""Result tables with their numbers as text, for a page or a report."""

import pandas as pd

from bhgof import prose
from bhgof.diagnosis.comparison import Comparison
from bhgof.diagnosis.diagnostics import Diagnostics
from bhgof.fitting.models import MODELS
from bhgof.fitting.result import FitResult
from bhgof.table import CountTable
from bhgof.testing.gof import GofResult
from bhgof.testing.weights import paper_weight_results


def _shown(frame: pd.DataFrame, **columns: tuple[str, str]) -> pd.DataFrame:
    """The named columns, each under its heading and in its format."""
    return pd.DataFrame(
        {head: [format(v, form) for v in frame[key]] for key, (head, form) in columns.items()}
    )


def as_read(table: CountTable) -> pd.DataFrame:
    """Two-way while that is readable, and otherwise a list of the non-empty cells."""
    if max(table.counts.shape) > 25:
        return pd.DataFrame(table.cells(), columns=["X", "Y", "Frequency"])
    return pd.DataFrame(table.counts).rename(columns=str).reset_index(names="X \\ Y").astype(str)


def estimates(fit: FitResult) -> pd.DataFrame:
    meanings = (
        "fixed, to set the scale",
        "variance of a factor that scales all three rates",
        "rate of events that add to X only",
        "rate of events that add to Y only",
        "rate of events that add to both",
    )
    values = [f"{value:.4g}" for value in fit.params.values()]
    return pd.DataFrame(
        {"Parameter": list(prose.SYMBOLS.values()), "Estimate": values, "Meaning": meanings}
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
    return _shown(
        found.intervals.assign(name=found.intervals.index.map(prose.SYMBOLS)),
        name=("Parameter", ""),
        estimate=("Estimate", ".4g"),
        low=("95% from", ".3g"),
        high=("to", ".3g"),
        on_boundary=("Refits on a boundary", ".0%"),
    )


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
        frame.assign(name=[MODELS[m].title for m in frame.index], p=frame.pvalue.map(prose.p_text)),
        name=("Model", ""),
        p=("p-value", ""),
        delta_aic=("AIC above best", ",.1f"),
        aic=("AIC", ",.1f"),
        bic=("BIC", ",.1f"),
        loglik=("Log-likelihood", ",.2f"),
        n_params=("Parameters", ""),
    )
