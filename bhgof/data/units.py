"""Rows of units: two counts each, beside the columns in which the units differ."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from bhgof.base import checks
from bhgof.base.arrays import Bools, Ints
from bhgof.base.errors import InputError
from bhgof.base.lazy import lazy
from bhgof.data import terms
from bhgof.data.recording import Recording, Top
from bhgof.data.remarks import Remark, coded, exchanged, holding
from bhgof.data.table import CountTable
from bhgof.data.terms import Piece, Term, cite, is_missing, row_name, some
from bhgof.data.values import MAX_N, MAX_VALUE, snapped, variable

MAX_UNITS = 1_000_000
MAX_COEFFICIENTS = 200

_SAME: Any = object()


class Units:
    """Units with their two counts, and the covariates and exposure to allow for. Immutable.

    `bhgof.read_units` makes them from a file or a data frame.

    Parameters
    ----------
    frame
        A row for each unit. Columns that are not in use are kept, for `diagnose` to look at.
    x, y, count
        The columns of the two counts and, if a row stands for several units, of their number.
    covariates
        Terms: ``name``, ``log(name)``, ``name^2``, ``factor(name)``, or two joined by ``:``.
    exposure
        The column to which both means are proportional.
    top, truncated, notes, warnings
        As for a `CountTable`.

    Attributes
    ----------
    frame, rows
        All the rows that were given, and those in use. A row is left out, with a warning, if it
        lacks a value that is needed or has no exposure.
    n, table
        The number of units in use, and the table of their counts.

    Examples
    --------
    >>> frame = pd.DataFrame({"a": [0, 1, 4, 2], "b": [1, 0, 2, 2], "km": [1, 2, 9, None]})
    >>> Units(frame, "a", "b", exposure="km").n
    3
    """

    def __init__(
        self,
        frame: pd.DataFrame,
        x: str,
        y: str,
        *,
        count: str | None = None,
        covariates: Iterable[str] | str | None = (),
        exposure: str | None = None,
        top: Top | None = None,
        truncated: str | None = None,
        notes: Iterable[str] = (),
        warnings: Iterable[str] = (),
    ) -> None:
        self.frame = _checked(frame)
        self.x, self.y = self._column(x), self._column(y)
        self.count = None if count is None else self._column(count)
        self.exposure = None if exposure is None else self._column(exposure)
        self.terms = self._terms(covariates)
        self.covariates = tuple(map(str, self.terms))
        self.notes, self.given_warnings = tuple(notes), tuple(warnings)
        self._check_roles()

        left_out = self._choose_rows()
        rows, declared = self.rows, Recording.of(top, truncated)
        (xs, top_x), (ys, top_y) = map(_counts, (rows[self.x], rows[self.y]), declared.top)
        self.recording = Recording((top_x, top_y), truncated)
        if (unseen := self.recording.unseen(xs, ys)).any():
            lacks, first = self.recording.lacks((self.x, self.y)), int(unseen.argmax())
            raise InputError(
                f"The data are declared to lack the units for which {lacks}, yet they hold "
                f"{unseen.sum():,} of them, the first in {row_name(rows.index, first)}. Remove "
                "those rows, or do not declare this truncation."
            )
        #: For each of the `rows`, X and Y as recorded.
        self.pairs = np.column_stack(self.recording.fold(xs, ys)).astype(np.int16)
        self.pairs.flags.writeable = False
        table = CountTable.from_pairs(
            xs, ys, self.frequencies, names=(self.x, self.y), top=self.top, truncated=truncated
        )
        warnings = holding(self.given_warnings, self.explaining)
        self.table = table.remarked(self.notes, [*warnings, *left_out])
        self.n = self.table.n
        if self.is_adjusted:
            self._check_size()

    @property
    def rows(self) -> pd.DataFrame:
        return self.frame if self._kept is None else self.frame[self._kept]

    @property
    def frequencies(self) -> Ints:
        """How many units each of the `rows` stands for."""
        if self.count is None:
            return np.ones(len(self.pairs), int)
        return np.rint(self.rows[self.count].to_numpy(float)).astype(int)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.table.warnings

    @property
    def top(self) -> Top:
        return self.recording.top

    @property
    def truncated(self) -> str | None:
        return self.recording.truncated

    @property
    def is_adjusted(self) -> bool:
        """Whether there is any covariate or an exposure. If not, results are the table's."""
        return bool(self.terms) or self.exposure is not None

    @property
    def explaining(self) -> list[str]:
        """The columns behind the covariates and the exposure."""
        names = [piece.column for term in self.terms for piece in term] + [self.exposure]
        return [name for name in dict.fromkeys(names) if name is not None]

    @property
    def used(self) -> list[str]:
        """Every column in use."""
        return [name for name in (self.x, self.y, self.count) if name is not None] + self.explaining

    @property
    def unused(self) -> list[str]:
        used = self.used
        return [name for name in self.frame.columns if name not in used]

    @property
    def conditions(self) -> str:
        """What is allowed for, as in "age, zone and the exposure years"; empty for nothing."""
        names = [*self.covariates, *[f"the exposure {self.exposure}"] * (self.exposure is not None)]
        return some(names, 30) if names else ""

    def adjusted(
        self,
        covariates: Iterable[str] | str | None = _SAME,
        exposure: str | None = _SAME,
        *,
        top: Top | None = _SAME,
        truncated: str | None = _SAME,
    ) -> Units:
        """The same rows under other choices. A choice that is left out stays; None clears it."""
        asked = {"covariates": covariates, "exposure": exposure, "top": top, "truncated": truncated}
        return self._with(**{key: value for key, value in asked.items() if value is not _SAME})

    def recorded(self, top: Top | None = None, truncated: str | None = None) -> Units:
        """The same units, declared to have these top classes or this truncation as well."""
        table = self.table.recorded(top, truncated)
        settled = set(self.warnings) - set(table.warnings)
        warnings = [warning for warning in self.given_warnings if warning not in settled]
        return self._with(top=table.top, truncated=table.truncated, warnings=warnings)

    def releveled(self, bases: Mapping[str, str]) -> Units:
        """The same units, with each of these columns as groups that begin with the given level."""
        frame = self.frame.copy(deep=False)
        for name, base in bases.items():
            levels = terms.as_levels(frame[name])
            frame[name] = levels.reorder_categories([base, *levels.categories.drop(base)])
        return self._with(frame=frame)

    def narrowed(self) -> Units:
        """The same units without the columns that are not in use."""
        return self._with(frame=self.frame[self.used])

    def swapped(self) -> Units:
        """The same units with X and Y exchanged."""
        recording = self.recording.swapped()
        names = self.table.names
        return self._with(
            x=self.y,
            y=self.x,
            top=recording.top,
            truncated=recording.truncated,
            notes=exchanged(self.notes, names),
            warnings=exchanged(self.given_warnings, names),
        )

    @lazy
    def digest(self) -> str:
        """A fingerprint of every column and every choice, for use as a cache key."""
        choices = self.x, self.y, self.count, self.covariates, self.exposure, self.table.digest
        found = hashlib.sha256(repr((choices, list(self.frame.columns))).encode())
        for _, column in self.frame.items():
            found.update(_fingerprint(column))
        return found.hexdigest()

    def __eq__(self, other: object) -> bool:
        """Whether the two give the same fits: unused columns and remarks do not matter."""
        return isinstance(other, Units) and self._essence == other._essence

    def __hash__(self) -> int:
        return hash(self._essence)

    def __repr__(self) -> str:
        given = f", given {self.conditions}" * self.is_adjusted
        said = self.table.selection, self.recording.describe((self.x, self.y))
        head = f"Units, n = {self.n:,}: {self.x} and {self.y}{given}."
        unused = f"Not in use: {some(self.unused)}." if self.unused else ""
        return " ".join(filter(None, [head, *said, unused]))

    @lazy
    def _essence(self) -> tuple[object, ...]:
        rows, counts = self.rows, np.column_stack([self.pairs, self.frequencies]).tobytes()
        found = hashlib.sha256(counts + b"".join(_fingerprint(rows[c]) for c in self.explaining))
        return self.covariates, self.exposure, self.recording, found.digest()

    def _with(self, **changes: Any) -> Units:
        keys = "frame", "x", "y", "count", "covariates", "exposure", "top", "truncated", "notes"
        kept: dict[str, Any] = {key: getattr(self, key) for key in keys} | {
            "warnings": self.given_warnings
        }
        return Units(**(kept | changes))

    def _column(self, name: object) -> str:
        if (found := terms.column_named(str(name), self.frame.columns)) is None:
            raise InputError(terms.no_such_column(str(name), self.frame.columns))
        return found

    def _terms(self, covariates: Iterable[str] | str | None) -> tuple[Term, ...]:
        if covariates is not None and not isinstance(covariates, Iterable):
            raise InputError(f"covariates must be a list of texts; got {checks.shown(covariates)}.")
        texts = [covariates] if isinstance(covariates, str) else covariates
        given = () if texts is None else texts
        return tuple(dict.fromkeys(terms.parse(text, self.frame.columns) for text in given))

    def _check_roles(self) -> None:
        if self.x == self.y or self.count in (self.x, self.y):
            raise InputError("X, Y and the frequency must be different columns.")
        for name in {self.x, self.y, self.count} & set(self.explaining):
            role = "frequency" if name == self.count else "count that the model is to explain"
            raise InputError(f"{name} is a {role}, so it cannot be a covariate or the exposure.")

    def _choose_rows(self) -> list[Remark]:
        """Settle which rows are in use, and say why any others are not."""
        frame, warnings = self.frame, []
        lacking = {name: is_missing(frame[name]) for name in self.used}
        kept = ~np.logical_or.reduce(list(lacking.values()))
        if not kept.all():
            numbers = some(
                [f"{name} in {gap.sum():,}" for name, gap in lacking.items() if gap.any()]
            )
            if not kept.any():
                raise InputError(f"No row has every value that is needed. Missing are {numbers}.")
            warnings.append(f"{_left_out(frame, ~kept)} for a missing value: {numbers}.")
        if self.count is not None:
            kept[kept] = _whole(frame[self.count][kept], MAX_N) > 0
        if self.exposure is not None and (idle := self._unexposed(frame[kept])).any():
            warnings.append(
                f"{_left_out(frame[kept], idle)}: with {self.exposure} 0 and no events, a unit "
                "tells nothing."
            )
            kept[kept] = ~idle
        if not kept.any():
            raise InputError("The rows hold no units.")
        self._kept = None if kept.all() else kept
        return coded("missing-rows", warnings)

    def _unexposed(self, rows: pd.DataFrame) -> Bools:
        column = rows[self.exposure]
        values = terms.exposures(column)
        events = sum(variable(rows[name], name, None)[0] for name in (self.x, self.y))
        if (wrong := (values == 0) & (events > 0)).any():
            raise InputError(
                f"Events cannot occur without exposure, but {cite(column, wrong)}, where the "
                "counts are not 0. Correct those rows, or leave them out."
            )
        return values == 0

    def _check_size(self) -> None:
        if self.n > MAX_UNITS:
            raise InputError(
                f"There are {self.n:,} units; with covariates or an exposure the limit is "
                f"{MAX_UNITS:,}."
            )
        sizes = {str(term): math.prod(self._widths(term)) for term in self.terms}
        if (size := 1 + sum(sizes.values())) > MAX_COEFFICIENTS:
            widest = max(sizes, key=lambda term: sizes[term])
            raise InputError(
                f"These covariates need {size:,} coefficients for each count, {sizes[widest]:,} of "
                f"them for {widest}; the limit is {MAX_COEFFICIENTS}."
            )
        if size >= self.n:
            raise InputError(
                f"{self.n:,} units are too few for {size} coefficients for each count. Use fewer "
                "covariates."
            )

    def _widths(self, term: Term) -> Iterator[int]:
        """How many columns each piece of a term needs. Its values are checked on the way."""
        rows = self.rows
        for piece in term:
            if not piece.is_factor(rows):
                piece.numbers(rows)
                yield 1
                continue
            levels = len(terms.as_levels(rows[piece.column]).categories)
            if levels > max(self.n / 2, 10) or levels > MAX_COEFFICIENTS:
                raise InputError(self._too_many_levels(piece, levels))
            yield levels - 1

    def _too_many_levels(self, piece: Piece, levels: int) -> str:
        column = self.rows[piece.column]
        start = f"{piece.column} has {levels:,} different values in {self.n:,} units"
        words = pd.to_numeric(column.astype(str), errors="coerce").isna().to_numpy()
        if piece.form == "plain" and 0 < words.mean() < 0.5:
            return f"{start}, and is taken for a factor because {cite(column, words)}."
        if levels > self.n / 2:
            return f"{start}, as an id has. Each would get a mean of its own, so leave it out."
        return f"{start}; the limit is {MAX_COEFFICIENTS} coefficients for each count."


def _checked(frame: pd.DataFrame) -> pd.DataFrame:
    """A copy of the frame whose columns are named by texts."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"Units are made from a pandas data frame; got {checks.shown(frame)}.")
    if len(frame) > MAX_UNITS:
        raise InputError(f"There are {len(frame):,} rows; the limit is {MAX_UNITS:,} units.")
    if not len(frame):
        raise InputError("The rows hold no units.")
    names = pd.Index([str(name) for name in frame.columns], dtype=object)
    if names.has_duplicates:
        raise InputError(f"Two columns are named {checks.shown(names[names.duplicated()][0])}.")
    # From pandas 3 on, this shares the columns until either frame is changed.
    return frame.set_axis(names, axis=1)


def _counts(column: pd.Series, top: int | None) -> tuple[Ints, int | None]:
    """The values of X or of Y, which may be labels such as "4+", and the top class."""
    values, top = variable(column, f"value of {column.name}", top)
    numbers = pd.Series(values, column.index, name=column.name)
    return _whole(numbers, MAX_VALUE if top is None else MAX_N), top


def _whole(column: pd.Series, limit: int) -> Ints:
    need = f"{column.name} must hold whole numbers"
    values = snapped(terms.numbers_in(column, need))
    if (wrong := (values < 0) | (values > limit) | (values != np.floor(values))).any():
        raise InputError(f"{need} from 0 to {limit:,}, but {cite(column, wrong)}.")
    return values.astype(int)


def _left_out(frame: pd.DataFrame, gone: Bools) -> str:
    first, number = row_name(frame.index, int(gone.argmax())), int(gone.sum())
    if number == 1:
        return f"1 row ({first}) was left out"
    return f"{number:,} rows (the first is {first}) were left out"


def _fingerprint(column: pd.Series) -> bytes:
    if terms.holds_numbers(column):
        return column.to_numpy(float, na_value=np.nan).tobytes()
    levels = terms.as_levels(column)
    return repr(list(levels.categories)).encode() + levels.codes.astype(np.int32).tobytes()
