"""What goes wrong along the covariates: findings in words, and the means along any column."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.special import ndtri

from bhgof.base import checks
from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.data import terms
from bhgof.fitting.result import FitResult
from bhgof.regression.along import Part
from bhgof.regression.classes import Classes
from bhgof.regression.omitted import omitted, strongest
from bhgof.regression.result import UnitsFit
from bhgof.testing.bootstrap import ConditionalReplicates
from bhgof.testing.gof import GofResult
from bhgof.testing.progress import Progress, no_progress

# With allowance for their number, the checks along the covariates are flagged below the first
# p-value, and can explain a rejection below the second.
_FLAGGED, _A_LEAD = 0.02, 0.25
# The factor by which a p-value must be smaller to displace a more telling finding, and that by
# which a variance must be off to count as the main fault.
_RATHER, _GROSS = 30, 1.2
_MOST_LEVELS, _BAND_REPLICATES = 200, 399


class Finding(NamedTuple):
    sentence: str
    flagged: bool
    #: Whether it would explain other findings, and so comes before them.
    basic: bool


def findings_along(result: GofResult, rejected: bool) -> dict[str, Finding]:
    """Put into words the checks along the covariates that stand out, keyed by their part.

    One fault shows along several columns, so each count gets only one finding of each kind.
    """
    overall, names = result.overall(), result.fit_result.table.names
    best: dict[tuple[str, int], tuple[float, str, Part]] = {}
    standing = [
        (pvalue * len(overall.along), key, overall.along[key])
        for key, _, pvalue in overall.evidence
        if key in overall.along and pvalue * len(overall.along) <= _A_LEAD
    ]
    # A column says more than a fitted mean, which follows all of them.
    for adjusted, key, part in sorted(standing, key=lambda found: found[2].role == "fitted"):
        if best.get((part.kind, part.which), [np.inf])[0] > _RATHER * adjusted:
            best[part.kind, part.which] = adjusted, key, part

    # A wrong mean disturbs everything else, but a large excess of variance is no side effect.
    wide = [part for _, _, part in standing if part.kind in ("more", "less")]
    gross = any(abs(np.log(part.ratios[0] + 1e-9)) > np.log(_GROSS) for part in wide)
    clearest = min((adjusted for adjusted, _, _ in best.values()), default=0)
    found = {}
    for adjusted, key, part in best.values():
        basic = part.kind == "mean" and not gross and adjusted <= _RATHER**2 * clearest
        flagged = adjusted <= _FLAGGED or (rejected and basic)
        found[key] = Finding(_sentence(part, names[part.which]), flagged, basic)
        # This says more than the table's own check of the variance, and takes its place.
        if flagged and part.kind in ("more", "less"):
            found[f"dispersion-{'xy'[part.which]}"] = found[key]
    return found


def _sentence(part: Part, count: str) -> str:
    if part.kind in ("more", "less"):
        return (
            f"Around its fitted means, {count} varies {part.kind} than the model allows: its "
            f"variance is {part.ratios[0]:.2f} times the fit's."
        )
    high, low = int(part.gaps.argmax()), int(part.gaps.argmin())
    if part.kind == "spread":
        more = part.gaps[high] > -0.7 * part.gaps[low]
        own, other = (high, low) if more else (low, high)
        return (
            f"{count} is {'more' if more else 'less'} spread out {_place(part, own)}: its variance "
            f"there is {part.ratios[own]:.2f} times the fit's, against {part.ratios[other]:.2f} "
            f"{_place(part, other)}."
        )
    fault = {
        "covariate": f"bends with {part.name}",
        "exposure": f"is not proportional to the exposure {part.name}",
        "fitted": "bends along its fitted values, as when an interaction is missing",
    }
    sizes = (f"{part.ratios[i]:.2f} times the fit's {_place(part, i)}" for i in sorted({high, low}))
    return f"The mean of {count} {fault[part.role]}: it is {', and '.join(sizes)}."


def _place(part: Part, index: int) -> str:
    name = "the fitted mean" if part.role == "fitted" else part.name
    value = part.labels[index]
    return f"where {name} is {value}" if value[:1] in "-0123456789" else f"in {name} {value}"


def omitted_in_words(found: pd.DataFrame) -> str:
    """The columns of `omitted` in a sentence; empty where there are none."""
    if found.empty:
        return ""
    return f"Unused columns that go with the residuals: {terms.some(list(found.column))}."


def strongest_omitted(fit: FitResult, progress: Progress = no_progress) -> pd.Series | None:
    """The unused column of a fit that is worth mentioning unasked, if there is one."""
    return strongest(omitted(fit, progress))


def means_along(
    source: GofResult | FitResult,
    column: str,
    classes: int = 8,
    *,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """The observed and the fitted means of both counts, in classes along any column of the units.

    A row has `count` ("x" or "y"), the class's `label`, its mean value `centre` (NaN for a level),
    `n`, `observed` and `fitted`. Under the model, the observed mean lies between `low` and `high`
    in 95% of samples. With covariates that band comes from a result's first 399 replicates, and is
    NaN for a bare fit; without them it is the normal one. Means are of the counts as recorded.
    """
    fit = source.fit_result if isinstance(source, GofResult) else source
    if not isinstance(fit, UnitsFit):
        raise InputError("A table has no columns to look along. Read the rows with `read_units`.")
    units, rows, weights = fit.units, fit.units.rows, fit.units.frequencies
    if (name := terms.column_named(str(column), rows.columns)) is None:
        raise InputError(terms.no_such_column(str(column), rows.columns))
    factor = any(piece == terms.Piece(name, "factor") for term in units.terms for piece in term)
    found = Classes.of(rows[name], weights, checks.whole_number(classes, "classes", 2, 200), factor)
    if len(found.labels) > _MOST_LEVELS:
        raise InputError(f"{name} has {len(found.labels):,} levels, too many to look along.")

    sizes = np.bincount(found.codes, weights)
    mean, variance = fit.row_moments(rows)
    observed, fitted, spread = (
        np.array([np.bincount(found.codes, weights * row) for row in values]) / sizes
        for values in (units.pairs.T, mean, variance)
    )
    band = np.full((2, *fitted.shape), np.nan)
    if not fit.conditions:
        band = np.multiply.outer(ndtri([0.025, 0.975]), np.sqrt(spread * (1 / sizes - 1 / units.n)))
    elif isinstance(source, GofResult) and isinstance(source.replicates, ConditionalReplicates):
        band = _band(source.replicates, found, progress) / sizes
    low, high = np.maximum(fitted + band, 0).reshape(2, -1)
    centres = np.full(len(sizes), np.nan) if found.centres is None else found.centres
    columns = {
        "count": np.repeat(["x", "y"], len(sizes)),
        "label": 2 * found.labels,
        "centre": np.tile(centres, 2),
        "n": np.tile(sizes, 2).astype(int),
        "observed": observed.ravel(),
        "fitted": fitted.ravel(),
        "low": low,
        "high": high,
    }
    return pd.DataFrame(columns)


def _band(replicates: ConditionalReplicates, classes: Classes, progress: Progress) -> Floats:
    """The 2.5% and 97.5% points of each class's sum of residuals, as ``[end, count, class]``."""
    fit, sums = replicates.fit, []
    codes = fit.family.design.each(classes.codes)
    members = csr_array((np.ones(len(codes)), codes, np.arange(len(codes) + 1)))
    for rows, pairs in replicates.samples(_BAND_REPLICATES, progress):
        gaps = pairs - fit.regression.moments(replicates.theta[:, rows])[0]
        sums.append([gap @ members for gap in gaps])
    return np.quantile(np.concatenate(sums, axis=1), [0.025, 0.975], axis=1)
