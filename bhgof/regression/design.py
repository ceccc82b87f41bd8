"""From the units' terms to columns of numbers, and the same columns for new rows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular

from bhgof.base import checks
from bhgof.base.arrays import Floats, Ints
from bhgof.base.errors import InputError
from bhgof.base.lazy import lazy
from bhgof.data import terms
from bhgof.data.terms import Piece, Term, as_levels, cite, is_missing, row_name, some
from bhgof.data.units import Units

INTERCEPT = "Intercept"

# A column is collinear if the earlier ones leave less than this share of its spread.
_COLLINEAR = 1e-7
_ROWS_AT_ONCE = 1 << 14


class Column(NamedTuple):
    """One coefficient's column: a term, with a level for each piece that is a factor."""

    term: Term
    levels: tuple[str | None, ...]

    def __str__(self) -> str:
        pieces = zip(self.term, self.levels, strict=True)
        names = (str(piece) if level is None else f"{piece}[{level}]" for piece, level in pieces)
        return ":".join(names) or INTERCEPT


class Design:
    """The encoding of the units' covariates.

    A row with a frequency is repeated, so that every array here has an entry for each unit. The fit
    works on `basis`, whose columns are orthogonal and have a mean square of 1.
    """

    def __init__(self, units: Units) -> None:
        self.units, rows = units, units.rows
        pieces = {piece for term in units.terms for piece in term}
        self.levels = {
            piece: tuple(as_levels(rows[piece.column]).categories)
            for piece in pieces
            if piece.is_factor(rows)
        }
        self.columns = [Column(Term(), ()), *(c for t in units.terms for c in self._columns(t))]
        raw = self._encode(rows)
        self._centre = np.append(0, raw[:, 1:].mean(axis=0))
        raw -= self._centre
        spread = np.maximum(raw.max(axis=0), -raw.min(axis=0))
        self.scale = np.where(spread > 1e-13 * np.abs(self._centre), spread, np.inf)
        raw *= np.sqrt(units.frequencies / units.n)[:, None]
        kept, triangle = _independent(raw, self.scale)

        self.warnings = tuple(
            self._doubts([c for i, c in enumerate(self.columns) if i not in kept])
        )
        self.columns = [self.columns[i] for i in kept]
        self._centre, self.scale = self._centre[kept], self.scale[kept]
        #: The scaled columns are ``basis @ triangle``.
        self.triangle = triangle
        self._to_basis = solve_triangular(triangle, np.eye(len(kept))) / self.scale[:, None]

    def __getstate__(self) -> dict[str, Any]:
        """The large arrays are made again where they are needed."""
        return {k: v for k, v in vars(self).items() if not isinstance(getattr(Design, k, 0), lazy)}

    @property
    def size(self) -> int:
        return len(self.columns)

    @property
    def to_coefficients(self) -> Floats:
        """The matrix that turns coefficients of the `basis` into those of the `columns`."""
        matrix = self._to_basis.copy()
        matrix[0] -= self._centre @ self._to_basis
        return matrix

    @lazy
    def basis(self) -> Floats:
        return self.each(self._rotated(self.units.rows))

    @lazy
    def offset(self) -> Floats:
        return self.each(np.log(self._exposure(self.units.rows)))

    @lazy
    def distinct(self) -> tuple[Floats, Floats, Floats]:
        """The basis and the offset of each kind of unit, and its share of the units."""
        mix = np.random.default_rng(0).uniform(1, 2, self.size + 1)
        key = np.round(self.basis @ mix[1:] + self.offset * mix[0], 12)
        _, first, number = np.unique(key, return_index=True, return_counts=True)
        if len(first) == len(key):
            return self.basis, self.offset, number / len(key)
        return self.basis[first], self.offset[first], number / len(key)

    def each(self, by_row: Any) -> Any:
        """From an entry for each row to one for each unit."""
        if self.units.count is None:
            return by_row
        return np.repeat(by_row, self.units.frequencies, axis=0)

    def describe(self, rows: Any) -> tuple[Floats, Floats]:
        """The basis and the exposure of new rows, which come as a frame or as a mapping."""
        frame = as_rows(rows)
        for name in self.units.explaining:
            if name not in frame.columns:
                role = "exposure" if name == self.units.exposure else "covariate"
                raise InputError(f"The new rows lack the {role} {name}, which the fit uses.")
            if (gap := is_missing(frame[name])).any():
                raise InputError(
                    f"{name} is missing in {row_name(frame.index, int(gap.argmax()))}."
                )
        return self._rotated(frame), self._exposure(frame)

    def _columns(self, term: Term) -> list[Column]:
        """As in R, a factor keeps its first level where no other term stands for that level."""
        choices: list[tuple[str | None, ...]] = []
        for index, piece in enumerate(term):
            rest = Term(term[:index] + term[index + 1 :])
            covered = not rest or rest in self.units.terms
            choices.append(self.levels[piece][covered:] if piece in self.levels else (None,))
        found = [Column(term, levels) for levels in product(*choices)]
        every_cell = all(
            choice == self.levels.get(p) for p, choice in zip(term, choices, strict=True)
        )
        return found[every_cell:]

    def _encode(self, rows: pd.DataFrame) -> Floats:
        pieces = {piece for column in self.columns for piece in column.term}
        values = {p: self._codes(p, rows) if p in self.levels else p.numbers(rows) for p in pieces}
        out = np.ones((len(rows), len(self.columns)), order="F")
        for index, column in enumerate(self.columns):
            for piece, level in zip(column.term, column.levels, strict=True):
                own = values[piece]
                out[:, index] *= own if level is None else own == self.levels[piece].index(level)
        return out

    def _codes(self, piece: Piece, rows: pd.DataFrame) -> Ints:
        known, found = self.levels[piece], as_levels(rows[piece.column])
        codes = pd.Index(known).get_indexer(found.categories)[found.codes]
        if (codes < 0).any():
            raise InputError(
                f"{cite(rows[piece.column], codes < 0)}, a level that the fit has not seen. Its "
                f"levels are {some(known)}."
            )
        return codes

    def _rotated(self, rows: pd.DataFrame) -> Floats:
        out = self._encode(rows)
        for first in range(0, len(out), _ROWS_AT_ONCE):
            part = out[first : first + _ROWS_AT_ONCE]
            part[:] = (part - self._centre) @ self._to_basis
        return out

    def _exposure(self, rows: pd.DataFrame) -> Floats:
        name = self.units.exposure
        return np.ones(len(rows)) if name is None else terms.exposures(rows[name])

    def _doubts(self, dropped: list[Column]) -> Iterator[str]:
        for term in self.units.terms:
            own = [str(column) for column in dropped if column.term == term]
            whole = len(own) == sum(column.term == term for column in self.columns)
            if own or whole:
                yield (
                    f"{term if whole else some(own)} {'was' if whole or len(own) == 1 else 'were'} "
                    "dropped as collinear: a column that is constant, or that follows from the "
                    "covariates before it, gets no coefficient and does not count in the AIC."
                )


def as_rows(rows: Any) -> pd.DataFrame:
    """Rows that a user describes: a frame, one unit's values by column, or a list of those."""
    if isinstance(rows, Units):
        return rows.rows
    if isinstance(rows, pd.Series):
        rows = rows.to_dict()
    if isinstance(rows, Mapping) and not any(np.ndim(value) for value in rows.values()):
        rows = [rows]
    try:
        frame = pd.DataFrame(rows.to_pandas() if hasattr(rows, "to_pandas") else rows)
    except (TypeError, ValueError):
        raise InputError(
            f"New rows come as a data frame, or as values by column; got {checks.shown(rows)}."
        ) from None
    return frame.rename(columns=str)


def _independent(columns: Floats, scale: Floats) -> tuple[list[int], Floats]:
    """The columns that earlier ones do not determine, and the R of their QR once scaled."""
    whole: Any = np.empty((0, columns.shape[1]))
    for first in range(0, len(columns), _ROWS_AT_ONCE):
        part = columns[first : first + _ROWS_AT_ONCE] / scale
        whole = np.linalg.qr(np.vstack([whole, part]), mode="r")
    kept, spanned = [], np.empty((len(whole), 0))
    for index, column in enumerate(whole.T):
        rest = column - spanned @ (column @ spanned)
        rest -= spanned @ (rest @ spanned)
        if (norm := np.linalg.norm(rest)) > _COLLINEAR * np.linalg.norm(column):
            kept.append(index)
            spanned = np.column_stack([spanned, rest / norm])
    return kept, np.triu(spanned.T @ whole[:, kept])
