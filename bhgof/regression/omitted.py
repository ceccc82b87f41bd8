"""Unused columns that go with the residuals of a fit, and the term that would allow for each.

Each column gets a score test on bounded residuals, whose variance is taken from the data. So it
needs no replicates, and a model that fails for another reason does not make noise look relevant.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from bhgof.base.arrays import Bools, Floats
from bhgof.base.progress import Progress, no_progress
from bhgof.data.terms import LARGEST, Piece, as_levels, holds_numbers, is_missing
from bhgof.data.units import MAX_COEFFICIENTS
from bhgof.fitting.result import FitResult
from bhgof.regression.classes import Classes
from bhgof.regression.likelihood import gram
from bhgof.regression.result import UnitsFit

#: A column is listed below the first p-value, and is worth an unasked hint below the second.
LISTED, STRONG = 0.05, 0.001

_COLUMNS = ["column", "pvalue", "term", "exposure"]
_MOST_ROWS, _REPEATS = 50_000, 20
_MOST_LEVELS, _FEW_VALUES = 30, 8


def omitted(fit: FitResult, progress: Progress = no_progress) -> pd.DataFrame:
    """A row for each unused column that goes with the residuals, the strongest first.

    `pvalue` allows for the number of columns that were tried. `term` is the covariate that would
    allow for the column, unless `exposure` is true: then it serves better as the exposure. Ids are
    not tried, nor are columns that follow from the two counts, such as their total. Of more than
    50,000 rows, a fixed random sample is used.
    """
    if not isinstance(fit, UnitsFit) or not fit.units.unused:
        return pd.DataFrame(columns=_COLUMNS)
    residuals, names, tried = _Residuals(fit), fit.units.unused, []
    for index, name in enumerate(names):
        column = residuals.rows[name]
        usable = _is_covariate(fit.units.frame[name]) and not residuals.determine(column)
        if usable and (found := residuals.test(column)):
            tried.append((*found, name))
        progress(index + 1, len(names))
    rows = [
        (name, len(tried) * pvalue, *residuals.remedy(residuals.rows[name]))
        for pvalue, _, name in sorted(tried)
        if len(tried) * pvalue <= LISTED
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _is_covariate(column: pd.Series) -> bool:
    """Whether a column could be one. An id cannot: it tells rows apart, or counts them off."""
    values = column[~is_missing(column)]
    if not holds_numbers(values):
        levels = values.astype(str).nunique()
        return levels <= min(max(len(values) / 2, 10), MAX_COEFFICIENTS)
    numbers = values.to_numpy(float)
    if len(numbers) < 2 or np.abs(numbers).max() >= LARGEST:
        return False
    if not values.is_unique or (numbers != np.floor(numbers)).any():
        return True
    return not (values.is_monotonic_increasing or np.ptp(numbers) < 2 * len(numbers))


def strongest(found: pd.DataFrame) -> pd.Series | None:
    """The first row of `omitted`, if it is strong enough to mention unasked."""
    return found.iloc[0] if len(found) and found.pvalue.iloc[0] <= STRONG else None


class _Residuals:
    def __init__(self, fit: UnitsFit) -> None:
        units, size = fit.units, len(fit.units.pairs)
        some = np.sort(np.random.default_rng(0).permutation(size)[:_MOST_ROWS])
        self.rows, self._weights = units.rows.iloc[some], units.frequencies[some]
        self._counts, self._exposed = units.pairs[some].T, units.exposure is not None
        self._basis = fit.row_basis(self.rows)
        self._mean, variance = fit.row_moments(self.rows)
        self._residuals = np.tanh((self._counts - self._mean) / (2 * np.sqrt(variance + 0.25)))

        # Bounding gives a residual a mean that follows the fitted means, so those go out too.
        level = np.log(self._mean + 0.05)
        level -= level.mean(axis=1, keepdims=True)
        known = np.vstack([self._basis.T, level, level**2, level**3]).T
        self._root = np.sqrt(self._weights)[:, None]
        self._known = _span(known * self._root)
        self._residuals = self._rest(self._residuals.T * self._root) / self._root

    def determine(self, column: pd.Series) -> bool:
        """Whether the two counts settle a column's value, in rows enough to tell."""
        cells, place = np.unique(self._counts.T @ [1000, 1], return_inverse=True)
        codes = pd.factorize(column if holds_numbers(column) else as_levels(column))[0]
        any_one = np.empty(len(cells), int)
        any_one[place] = codes
        return len(place) >= len(cells) + _REPEATS and bool((any_one[place] == codes).all())

    def test(self, column: pd.Series) -> tuple[float, float] | None:
        """The column's p-value, then minus its strength to break ties; None if it adds nothing."""
        found = []
        for features in self._features(column):
            span = _span(self._rest(features * self._root), np.linalg.norm(features * self._root))
            if span.size and (residuals := _span(self._residuals * self._root)).size:
                found.append(self._score_test(span, residuals))
        if not found:
            return None
        pvalue, size = min(found)
        return min(pvalue * len(found), 1), size

    def _score_test(self, span: Floats, residuals: Floats) -> tuple[float, float]:
        """The smaller of two χ²: with one variance for all units, and with each unit's own."""
        score, df = (span.T @ residuals).ravel(), span.shape[1] * residuals.shape[1]
        left = self._weights.sum() - self._known.shape[1]
        each = (span[:, :, None] * residuals[:, None]).reshape(len(span), -1) / self._root
        robust = score @ np.linalg.pinv(each.T @ each, 1e-10, hermitian=True) @ score
        value = float(min(left * score @ score, robust))
        return float(chdtrc(df, value)), -(value - df) / np.sqrt(df)

    def _features(self, column: pd.Series) -> Iterator[Floats]:
        """What to try: a trend and a bend in the ranks of numbers, and any few classes."""
        numbers = holds_numbers(column)
        classes = Classes.of(column, self._weights, 1000)
        sizes = np.bincount(classes.codes, self._weights)
        if numbers:
            known = np.isfinite(np.asarray(classes.centres))
            ranks = (sizes.cumsum() - sizes / 2) / max(sizes[known].sum(), 1) - 0.5
            trend = np.array([ranks, ranks**2 - 1 / 12]) * known
            yield trend[0, classes.codes, None]
            if known.sum() > 2:
                yield trend.T[classes.codes]
        if not numbers or 3 < len(sizes) <= _FEW_VALUES:
            yield (classes.codes[:, None] == np.argsort(-sizes)[:_MOST_LEVELS]).astype(float)

    def _rest(self, columns: Floats) -> Floats:
        return columns - self._known @ (self._known.T @ columns)

    def remedy(self, column: pd.Series) -> tuple[str, bool]:
        """The form of a column that two Poisson regressions like best, and if it is an exposure."""
        name = str(column.name)
        if not holds_numbers(column):
            return name, False
        known = np.isfinite(column.to_numpy(float, na_value=np.nan))
        values = column[known].to_numpy(float)
        distinct, codes = np.unique(values, return_inverse=True)
        forms: dict[str, tuple[Floats, Floats | float]] = {"plain": (values[:, None], 0.0)}
        if len(distinct) > 2 and distinct[0] > 0:
            forms["log"] = np.log(values)[:, None], 0.0
        # A zero is a possible exposure only where nothing happened.
        idle = values <= 0
        possible = distinct[0] >= 0 and not self._counts[:, known][:, idle].any()
        if possible and len(distinct) > 2 and not self._exposed:
            forms["exposure"] = np.empty((len(values), 0)), np.log(np.maximum(values, 1e-12))
        if 2 < len(distinct) <= _FEW_VALUES:
            forms["factor"] = np.eye(len(distinct))[codes, 1:], 0.0
        fits = {form: self._poisson(known, *columns) for form, columns in forms.items()}
        dispersion = max(min(spread for _, spread in fits.values()), 1)

        def cost(form: str) -> float:
            """Deviance in units of the dispersion, with a price on each further coefficient."""
            price = np.log(self._weights.sum()) * 2 * forms[form][0].shape[1]
            return float(fits[form][0] / dispersion + price + 4 * (form == "log"))

        best = min(forms, key=cost)
        return (name, True) if best == "exposure" else (str(Piece(name, best)), False)

    def _poisson(self, rows: Bools, columns: Floats, offset: Floats | float) -> tuple[float, float]:
        """The deviance, but for a constant, and Pearson's dispersion with these further columns."""
        weights, counts = self._weights[rows], self._counts[:, rows]
        columns = (columns - columns.mean(axis=0)) / (columns.std(axis=0) + 1e-300)
        basis = _span(np.hstack([self._basis[rows], columns]))
        mean = np.maximum(self._mean[:, rows] * np.exp(offset - np.max(offset)), 1e-12)
        mean *= ((counts @ weights + 1e-3) / (mean @ weights))[:, None]
        for _ in range(10):
            slope = (counts - mean) * weights @ basis
            information = gram(basis, mean * weights) + 1e-9 * np.eye(basis.shape[1])
            step = np.linalg.solve(information, slope[:, :, None])[:, :, 0]
            move = step @ basis.T
            mean *= np.exp(move / np.maximum(np.abs(move).max(axis=1, keepdims=True) / 3, 1))
            if (slope * step).sum() < 0.01:
                break
        deviance = 2 * (mean - counts * np.log(mean)).sum(axis=0) @ weights
        spread = (((counts - mean) ** 2 / (mean + 0.5)) @ weights).sum()
        return float(deviance), float(spread / ((mean / (mean + 0.5)) @ weights).sum())


def _span(columns: Floats, scale: Any = 0) -> Floats:
    """Orthonormal columns with the same span, less what is rounding error beside `scale`."""
    values, vectors = np.linalg.eigh(columns.T @ columns)
    kept = values > 1e-11 * max(values[-1], scale**2) + 1e-20
    return columns @ (vectors[:, kept] / np.sqrt(values[kept]))
