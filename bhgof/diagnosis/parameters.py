"""Percentile intervals for a fit's parameters, and for the moments that every model implies."""

import numpy as np
import pandas as pd

from bhgof.base.arrays import Bools, Floats
from bhgof.fitting.family import Family, Parameter, margin_parameters
from bhgof.fitting.result import FitResult
from bhgof.fitting.sampling import LONGEST_TAIL

MOMENTS = (
    *margin_parameters("X"),
    *margin_parameters("Y"),
    Parameter("correlation", "Correlation", "of X and Y under the fit"),
)


def parameter_intervals(fit: FitResult, theta: Floats) -> pd.DataFrame:
    """A row for each free parameter, and for each of the `MOMENTS` that is not one already.

    `theta` has a column for the fit, and then one for each refit.
    """
    rows = _parameters(fit.family, theta)
    # A law that a recording lets run off has no moments worth the long sums.
    endless = fit.undetermined and max(fit.complete.reach(1e-14)) > LONGEST_TAIL
    if any(moment.key not in rows for moment in MOMENTS) and not endless:
        rows |= {key: row for key, row in _moments(fit.family, theta).items() if key not in rows}
    table = [
        [values[0], *np.quantile(values[1:], [0.025, 0.975]), on_edge[1:].mean()]
        for values, on_edge in rows.values()
    ]
    return pd.DataFrame(table, list(rows), ["estimate", "low", "high", "on_boundary"])


def _parameters(family: Family, theta: Floats) -> dict[str, tuple[Floats, Bools]]:
    """Each free parameter's values, and which of the laws put it on a boundary."""
    on_edge = {parameter.key: np.zeros(theta.shape[1], bool) for parameter in family.parameters}
    for edge in family.edges(theta):
        on_edge[edge.parameter] |= edge.holds
    rows = zip(family.parameters, family.values(theta), strict=True)
    return {p.key: (values, on_edge[p.key]) for p, values in rows if p.estimated}


def _moments(family: Family, theta: Floats) -> dict[str, tuple[Floats, Bools]]:
    """Each moment's values, and which of the laws put it on a boundary.

    A count that is always zero is given a variance/mean of 1 and a correlation of 0.
    """
    moments, (least, most) = family.formulas.moments(theta), family.dispersions
    rows = []
    for mean, ratio in zip(moments.mean, np.nan_to_num(moments.dispersion, nan=1), strict=True):
        at_limit = (ratio <= least + 1e-12) | (ratio >= most - 1e-12)
        rows += [(mean, mean == 0), (ratio, at_limit & (least < most))]
    correlation = np.nan_to_num(moments.correlation)
    rows.append((correlation, (correlation == 0) & (not family.negative_correlation)))
    return {moment.key: row for moment, row in zip(MOMENTS, rows, strict=True)}
