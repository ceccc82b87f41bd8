"""What a fit with covariates says in words: the ratios of means, and what adjusting changed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from bhgof.base.arrays import Floats
from bhgof.data.terms import Piece, as_levels, label, some
from bhgof.fitting.result import fit as fit_table
from bhgof.regression.design import Column
from bhgof.regression.result import RegressionFit

_MORE_THAN_DOUBLE = 2


@dataclass(frozen=True)
class Effect:
    """One change of the covariates, and the factor by which it multiplies each count's mean."""

    #: The change, as a chart labels it and as a sentence begins with it.
    label: str
    subject: str
    names: tuple[str, str]
    #: A row for X and for Y, with the ratio and its 95% interval; NaN where there is no estimate.
    ratios: Floats

    def __str__(self) -> str:
        x, y = (_clause(name, *row) for name, row in zip(self.names, self.ratios, strict=True))
        return f"{self.subject} {x}, and {y}."


class _Change(NamedTuple):
    """A change in a covariate for which to quote a ratio. It adds `size` to the term's piece."""

    size: float
    label: str
    words: str
    #: Where the piece is 0, which is where the other piece of an interaction has its own ratio.
    base: str


def effects(fit: RegressionFit, *, robust: bool = False) -> list[Effect]:
    """The effect of each coefficient on the two means, except the intercept and any `curves`."""
    frame, design, bent = fit.coefficients, fit.family.design, curves(fit)
    estimates = frame.estimate.to_numpy().reshape(2, -1)
    errors = frame["robust_se" if robust else "se"].to_numpy().reshape(2, -1)
    found = []
    for column, estimate, error in zip(design.columns, estimates.T, errors.T, strict=True):
        if not column.term or any(piece.column in bent for piece in column.term):
            continue
        changes = [_change(fit, *pair) for pair in zip(column.term, column.levels, strict=True)]
        logs = estimate[:, None] + np.outer(error, ndtri([0.5, 0.025, 0.975]))
        with np.errstate(over="ignore"):
            ratios = np.exp(logs * np.prod([change.size for change in changes]))
        name, words = _described(fit, column, changes)
        found.append(Effect(name, words[0].upper() + words[1:], fit.table.names, ratios))
    return found


def curves(fit: RegressionFit) -> list[str]:
    """The columns that enter in several forms or as a square. No one ratio describes them."""
    pieces = dict.fromkeys(piece for term in fit.units.terms for piece in term)
    names = [piece.column for piece in pieces]
    bent = (p.column for p in pieces if p.form == "square" or names.count(p.column) > 1)
    return list(dict.fromkeys(bent))


def base_levels(fit: RegressionFit) -> dict[str, tuple[tuple[str, ...], str]]:
    """For each factor whose base level is worth choosing: its levels, and the one to start with.

    That is the first, unless a count is always 0 there. No ratio against such a level is finite,
    so the level with the most units among the others stands in.
    """
    units, found = fit.units, {}
    for piece, levels in fit.family.design.levels.items():
        codes = as_levels(units.rows[piece.column]).codes
        sizes = np.bincount(codes, units.frequencies)
        events = np.all([np.bincount(codes, units.frequencies * c) > 0 for c in units.pairs.T], 0)
        if piece.column not in curves(fit) and (len(levels) > 2 or not events[0]):
            found[piece.column] = levels, levels[0 if events[0] else int((sizes * events).argmax())]
    return {name: found[name] for name in units.explaining if name in found}


def remarks(fit: RegressionFit) -> list[str]:
    """Sentences on what the list of effects leaves out: curves, and the exposure."""
    found = [
        f"The means follow a curve along {name}, so no one ratio describes it."
        for name in curves(fit)
    ]
    if exposure := fit.units.exposure:
        found.append(f"Both means are taken to be proportional to {exposure}.")
    return found


def _change(fit: RegressionFit, piece: Piece, level: str | None) -> _Change:
    name = piece.column
    if level is not None:
        first = fit.family.design.levels[piece][0]
        words = f"going from {name} = {first} to {level}"
        return _Change(1, f"{name}: {level} against {first}", words, f"{name} is {first}")
    if piece.form == "log":
        return _Change(np.log(2), f"{name}: doubled", f"doubling {name}", f"{name} is 1")
    values = fit.units.rows[name].to_numpy(float)
    if len(distinct := np.unique(values)) == 2:
        low, high = map(label, distinct)
        words = f"going from {name} = {low} to {high}"
        return _Change(np.ptp(distinct), f"{name}: {high} against {low}", words, f"{name} is 0")
    # A step of 1, unless the column's spread makes that too small or too large to mean anything.
    spread = values.std()
    whole = (values == np.floor(values)).all()
    step = 1.0 if (whole or spread >= 0.5) and spread < 50 else 10 ** np.floor(np.log10(2 * spread))
    size = f"{step:,.0f}" if step >= 1 else np.format_float_positional(step, 1, fractional=False)
    return _Change(step, f"{name}: {size} more", f"each rise of {size} in {name}", f"{name} is 0")


def _described(fit: RegressionFit, column: Column, changes: list[_Change]) -> tuple[str, str]:
    terms, design = fit.units.terms, fit.family.design
    if len(changes) == 1:
        # In an interaction, a term's own ratio holds where its partners are 0.
        partners = [p for t in terms if len(t) == 2 and column.term[0] in t for p in t]
        bases = [
            _change(fit, piece, design.levels[piece][0] if piece in design.levels else None).base
            for piece in dict.fromkeys(partners)
            if piece != column.term[0]
        ]
        where = f"where {some(bases)}" if bases else ""
        name, words = changes[0].label, changes[0].words
        return (f"{name}, {where}", f"{where}, {words}") if where else (name, words)
    for own, piece, level in zip(changes, column.term[::-1], column.levels[::-1], strict=True):
        # Without a main effect of its own, a piece has its whole ratio within each level.
        if level is not None and not any(
            len(term) == 1 and term[0] in column.term and term[0] != piece for term in terms
        ):
            where = f"where {piece.column} is {level}"
            return f"{own.label}, {where}", f"{where}, {own.words}"
    first, second = changes
    return (
        f"{first.label} × {second.label}",
        f"{first.words} together with {second.words}, beyond their separate effects,",
    )


def _clause(name: str, ratio: float, low: float, high: float) -> str:
    if not np.isfinite([ratio, low, high]).all():
        return f"has no finite estimate for {name}"
    if low <= 1 <= high:
        span = "{:+}%, but anywhere from {:+} to {:+}%".format(*map(_percent, (ratio, low, high)))
        if high >= 10:
            span = f"a ratio of {_figures(ratio)}, but anywhere from {low:.2g} to {_figures(high)}"
        return f"has no clear effect on {name} ({span.replace('-', '−')})"
    if ratio >= _MORE_THAN_DOUBLE:
        return f"multiplies {name} by {_figures(ratio)} ({_figures(low)} to {_figures(high)})"
    size, *ends = (abs(_percent(value)) for value in (ratio, low, high))
    return f"{'raises' if ratio > 1 else 'lowers'} {name} by {size}% ({min(ends)} to {max(ends)}%)"


def _percent(ratio: float) -> float:
    """The change in per cent: whole from 10 on, and below that to two figures."""
    change = float(100 * (ratio - 1))
    if abs(change) < 9.95:
        return float(f"{change:.2g}")
    # A fall never rounds to the whole of the mean.
    return round(change) if change > -99.5 else max(round(change, 2), -99.99)


def _figures(value: float) -> str:
    return f"{value:,.0f}" if 100 <= value < 1e9 else f"{value:#.3g}"


def before_and_after(fit: RegressionFit) -> pd.DataFrame:
    """The spread and the association around one mean for all, and around each unit's own.

    Both columns are of the same rows and the same model. The correlation is that of the residuals,
    each divided by its standard deviation under the fit.
    """
    units, plain = fit.units, fit_table(fit.table, fit.model)
    weights, counts = units.frequencies / units.n, units.pairs.T
    common = (counts @ weights)[:, None] * np.ones_like(weights)
    columns = {}
    for heading, one, (mean, variance) in (
        ("Before", plain, (common, np.ones_like(common))),
        ("After", fit, fit.row_moments(units.rows)),
    ):
        gaps = counts - mean
        scaled = gaps / np.sqrt(np.maximum(variance, 1e-12))
        with np.errstate(invalid="ignore", divide="ignore"):
            spreads = gaps**2 @ weights / (mean @ weights) * units.n / max(units.n - 1, 1)
            moments = np.cov(scaled, aweights=weights, ddof=0)
            correlation = moments[0, 1] / np.sqrt(moments[0, 0] * moments[1, 1])
        column = {f"Variance/mean of {n}": s for n, s in zip(fit.table.names, spreads, strict=True)}
        column["Correlation"] = correlation
        for parameter in fit.family.parameters:
            if parameter.key in plain.params:
                column[f"The model's {parameter.symbol}"] = one.params[parameter.key]
        columns[heading] = column | {"AIC": one.aic}
    return pd.DataFrame(columns)


def association(change: pd.DataFrame, n: int) -> str:
    """What adjusting did to the correlation in `before_and_after`, in a sentence."""
    before, after = change.loc["Correlation"]
    if np.isnan(before + after):
        return ""
    noise = 2 / np.sqrt(n)
    if abs(after) < noise:
        ending = "which is within chance of none"
    elif before * after < 0 and abs(before) >= noise:
        ending = "so it changes sign"
    else:
        ending = "so the counts go " + ("together" if after > 0 else "against each other")
        ending += " even among units that are alike"
    values = f"{before:z.2f} in the plain table and {after:z.2f} after adjusting".replace("-", "−")
    return f"The correlation is {values}, {ending}."
