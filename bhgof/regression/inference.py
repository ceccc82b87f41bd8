"""What a fit says of its coefficients: their errors, and whether each covariate is needed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr, ndtri

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.data.terms import as_levels, row_name, some
from bhgof.regression.design import Design
from bhgof.regression.likelihood import Likelihood
from bhgof.regression.search import inside, search

# With less information than this on a change of 1 in some log-mean, the likelihood is flat.
_FLAT = 1e-4


class Errors:
    """The coefficients with their standard errors, from the observed information.

    A shape on its boundary is taken as known. Along a direction in which the likelihood rises for
    ever, as for a level without events, there is no estimate.
    """

    def __init__(self, design: Design, surface: Likelihood, point: Floats, pairs: Ints) -> None:
        size, first = design.size, surface.coefficients
        within = inside(surface, point)[None]
        score = surface.scored(within, pairs).score
        information = np.nan_to_num(surface.curvature(within, pairs, score)[0])
        outer = surface.assemble(lambda i, j: score[i] * score[j])[0]

        # The directions along which there is something to estimate.
        directions, flat = [], []
        for own in (slice(0, size), slice(size, first)):
            values, vectors = np.linalg.eigh(information[own, own])
            weak = np.flatnonzero(np.abs(values) < _FLAT * surface.leverage**2)
            longest = np.abs(surface.basis @ vectors[:, weak]).max(axis=0, initial=0)
            weak = weak[np.abs(values[weak]) < _FLAT * longest**2]
            flat.append(vectors[:, weak])
            directions.append(np.eye(len(point))[:, own] @ np.delete(vectors, weak, axis=1))
        free = (point[first:] != surface.ends).all(axis=0) & (np.diag(information)[first:] > _FLAT)
        span = np.hstack([*directions, np.eye(len(point))[:, first:][:, free]])
        reduced = span.T @ information @ span
        root = np.sqrt(np.abs(np.diag(reduced)))
        inverse = np.linalg.pinv(reduced / root / root[:, None], 1e-12, hermitian=True)
        covariance = span / root @ inverse @ (span / root).T

        to_columns = np.kron(np.eye(2), design.to_coefficients)
        self.estimate = to_columns @ point[:first]
        self.se, self.robust_se = (
            _root(np.diag(to_columns @ matrix[:first, :first] @ to_columns.T))
            for matrix in (covariance, covariance @ outer @ covariance)
        )
        self.warnings: list[str] = []
        for axis, vectors in enumerate(flat):
            if vectors.size:
                self._without_estimate(design, axis, vectors, point, pairs[axis, 0])

    def frame(self, design: Design) -> pd.DataFrame:
        margin = ndtri(0.975) * self.se
        columns = {
            "count": np.repeat(["x", "y"], design.size),
            "term": 2 * [str(column) for column in design.columns],
            "estimate": self.estimate,
            "se": self.se,
            "robust_se": self.robust_se,
            "low": self.estimate - margin,
            "high": self.estimate + margin,
            "pvalue": 2 * ndtr(-np.abs(self.estimate) / self.se),
        }
        return pd.DataFrame(columns)

    def _without_estimate(
        self, design: Design, axis: int, flat: Floats, point: Floats, counts: Ints
    ) -> None:
        """Mark the coefficients that run off along the `flat` directions, and say why."""
        own = slice(axis * design.size, (axis + 1) * design.size)
        moved = np.abs(design.basis @ flat).max(axis=1)
        loading = np.abs(design.to_coefficients @ flat).max(axis=1) * design.scale
        endless = loading > 1e-3 * moved.max()
        heading = design.to_coefficients @ flat @ (flat.T @ point[own])
        self.estimate[own][endless] = np.copysign(np.inf, heading[endless])
        self.se[own][endless] = self.robust_se[own][endless] = np.nan

        units, lost = design.units, moved > 1e-3 * moved.max()
        name, values = (units.x, units.y)[axis], np.unique(counts[lost])
        cause = f"The data do not bound the mean of {name}"
        if len(values) == 1:
            cause = f"{name} is always {units.recording.label(axis, int(values[0]))}"
        terms = [str(column) for column, gone in zip(design.columns, endless, strict=True) if gone]
        self.warnings.append(
            f"{cause} {_where(design, lost)}. So for {name} there is no finite estimate, and no "
            f"interval, of {some(terms, 4)}. The other estimates, the fitted means and the test "
            "still hold."
        )
        if endless[0] and not lost.all():
            self.warnings[-1] += " With another first level, fewer coefficients would be lost."


def _root(variance: Floats) -> Floats:
    return np.sqrt(np.where(variance > 0, variance, np.nan))


def _where(design: Design, lost: Bools) -> str:
    """Some units in words: by their levels where those describe them, and otherwise by a row."""
    if lost.all():
        return "in these units"
    rows, places, rest = design.units.rows, [], lost.copy()
    for name in design.units.explaining:
        levels = as_levels(rows[name])
        codes = design.each(levels.codes)
        whole = np.bincount(codes, ~lost) == 0
        few = any(piece.column == name for piece in design.levels) or len(whole) == 2
        if few and (whole[codes] & rest).any():
            places.append(
                f"{name} is {some(list(levels.categories[whole])).replace(' and ', ' or ')}"
            )
            rest &= ~whole[codes]
    if not rest.any():
        return f"where {', and where '.join(places)}"
    first = row_name(rows.index, design.each(np.arange(len(rows)))[lost.argmax()])
    return f"in {lost.sum():,} units that the covariates set apart, such as {first}"


def term_tests(
    design: Design,
    surface: Callable[[int], Likelihood],
    point: Floats,
    pairs: Ints,
    loglik: float,
) -> Iterator[tuple[str, int, float, float]]:
    """For each term: its name, df, and the likelihood-ratio statistic and p-value of dropping it.

    `surface` gives the likelihood on which to work out the term with an index.
    """
    for index, term in enumerate(design.units.terms):
        kept = [column.term != term for column in design.columns]
        if df := 2 * kept.count(False):
            whole, span = surface(index), np.linalg.qr(design.triangle[:, kept])[0]
            near = point[: whole.coefficients].reshape(2, -1) @ span
            hint = np.append(near, point[whole.coefficients :])
            found = search(replace(whole, basis=whole.basis @ span), pairs, [hint])
            ratio = max(2 * (loglik - float(found.height[0])), 0)
            yield str(term), df, ratio, float(chdtrc(df, ratio))
