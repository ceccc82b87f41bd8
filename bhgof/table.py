"""The table of paired counts that every analysis starts from."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bhgof.arrays import Floats, Ints
from bhgof.errors import InputError
from bhgof.recording import Recording, Top

MAX_VALUE = 500
MAX_N = 10**9


class CountTable:
    """How often each pair (x, y) was observed. Immutable.

    Parameters
    ----------
    counts
        ``counts[x, y]`` is the number of observations equal to (x, y). Empty last rows and
        columns are dropped. A DataFrame is read by its labels, as ``pandas.crosstab`` sets them.
    names
        What X and Y are called.
    notes
        What a reader took the source for.
    warnings
        Doubts about the data. Every result computed from the table repeats them.
    top
        For X and for Y, the top class or None. With ``(4, None)``, X = 4 stands for "4 or more",
        and larger values are folded into it.
    truncated
        Which zeros cannot appear: None, ``"origin"`` for the pair (0, 0), ``"x"``, ``"y"``, or
        ``"both"`` for a zero in either count.

    Examples
    --------
    >>> CountTable([[5, 2], [3, 1]]).n
    11
    """

    def __init__(
        self,
        counts: ArrayLike,
        *,
        names: Sequence[str] = ("X", "Y"),
        notes: Iterable[str] = (),
        warnings: Iterable[str] = (),
        top: Top | None = None,
        truncated: str | None = None,
    ) -> None:
        if isinstance(names, str) or len(names) != 2:
            raise InputError("A table needs two names, one for X and one for Y.")
        self.names = (str(names[0]), str(names[1]))
        self.notes = tuple(notes)
        self.warnings = tuple(warnings)
        self.recording = Recording.of(top, truncated)

        grid = _whole_numbers(counts, "frequency", MAX_N, ndim=2)
        labels = counts.axes if isinstance(counts, pd.DataFrame) else map(np.arange, grid.shape)
        xs, ys = (_whole_numbers(axis, "label", MAX_N) for axis in labels)
        row, column = np.nonzero(grid)
        x, y = self.recording.fold(xs[row], ys[column])
        self.counts = _tabulate(x, y, grid[row, column], self.names)
        self.counts.flags.writeable = False
        self.n = int(self.counts.sum())
        if zeros := int(grid[row, column] @ self.recording.unseen(x, y)):
            raise InputError(
                f"The table is declared to lack the units for which "
                f"{self.recording.lacks(self.names)}, yet it holds {zeros:,} of them. Remove "
                "those rows, or do not declare this truncation."
            )

    @property
    def top(self) -> Top:
        return self.recording.top

    @property
    def truncated(self) -> str | None:
        return self.recording.truncated

    @classmethod
    def from_pairs(
        cls,
        x: ArrayLike,
        y: ArrayLike,
        count: ArrayLike | None = None,
        *,
        names: Sequence[str] = ("X", "Y"),
        notes: Iterable[str] = (),
        warnings: Iterable[str] = (),
        top: Top | None = None,
        truncated: str | None = None,
    ) -> CountTable:
        """Tabulate the pairs (x[i], y[i]), each seen ``count[i]`` times (once by default)."""
        recording = Recording.of(top, truncated)
        most_x, most_y = (MAX_VALUE if k is None else MAX_N for k in recording.top)
        xs, ys = _whole_numbers(x, "X value", most_x), _whole_numbers(y, "Y value", most_y)
        times = np.ones_like(xs) if count is None else _whole_numbers(count, "frequency", MAX_N)
        if not len(xs) == len(ys) == len(times):
            lengths = [len(xs), len(ys)] + ([] if count is None else [len(times)])
            raise InputError(f"The columns differ in length: {', '.join(map(str, lengths))}.")
        grid = _tabulate(*recording.fold(xs, ys), times, ("X", "Y"))
        return cls(grid, names=names, notes=notes, warnings=warnings, **asdict(recording))

    def recorded(self, top: Top | None = None, truncated: str | None = None) -> CountTable:
        """The same data, declared to have these top classes or this truncation as well."""
        asked = Recording.of(top, truncated or self.truncated)
        for name, old, new in zip(self.names, self.top, asked.top, strict=True):
            if old and new and new > old:
                raise InputError(
                    f"{name} already ends in the class {old}+, which cannot be split into {new}+."
                )
        x, y = (new or old for old, new in zip(self.top, asked.top, strict=True))
        return self._with(self.counts, self.names, Recording((x, y), asked.truncated))

    def _with(self, counts: Ints, names: Sequence[str], recording: Recording) -> CountTable:
        return CountTable(
            counts, names=names, notes=self.notes, warnings=self.warnings, **asdict(recording)
        )

    def cells(self) -> Ints:
        """The non-empty cells as rows of (x, y, count), sorted."""
        x, y = np.nonzero(self.counts)
        return np.column_stack([x, y, self.counts[x, y]])

    def swapped(self) -> CountTable:
        """The same data with X and Y exchanged."""
        return self._with(self.counts.T, self.names[::-1], self.recording.swapped())

    def mean(self) -> Floats:
        """The means of X and Y as recorded: a top class counts as its lowest value."""
        cells = self.cells()
        return cells[:, 2] @ cells[:, :2] / self.n

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the counts, names, warnings and recording, for use as a cache key."""
        text = repr((self.counts.shape, self.names, self.warnings, self.recording))
        return hashlib.sha256(text.encode() + self.counts.tobytes()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, CountTable)
            and self.recording == other.recording
            and np.array_equal(self.counts, other.counts)
        )

    def __hash__(self) -> int:
        return hash(self.counts.tobytes())

    def __repr__(self) -> str:
        frame = pd.DataFrame(self.counts).rename_axis(index=self.names[0], columns=self.names[1])
        label = self.recording.label
        frame = frame.rename(index=lambda x: label(0, x), columns=lambda y: label(1, y))
        head = ". ".join(
            filter(None, [f"CountTable, n = {self.n:,}", self.recording.describe(self.names)])
        )
        return f"{head}\n{frame.to_string(max_rows=20, max_cols=20)}"


TableLike: TypeAlias = CountTable | pd.DataFrame


def as_table(data: TableLike) -> CountTable:
    """Take a table as it is, and a two-column DataFrame as one pair a row."""
    if isinstance(data, CountTable):
        return data
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"Expected a CountTable or a two-column DataFrame, not {type(data).__name__}. Use "
            "CountTable(counts) for a two-way table, CountTable.from_pairs(x, y) for pairs, "
            "or read_table(path) for a file."
        )
    if data.shape[1] != 2:
        raise InputError(
            f"A DataFrame of pairs needs two columns; this one has {data.shape[1]}. Select two, "
            "or use CountTable(frame) for a two-way table."
        )
    complete = data.dropna()
    dropped = len(data) - len(complete)
    named = all(isinstance(name, str) for name in data.columns)
    return CountTable.from_pairs(
        complete.iloc[:, 0],
        complete.iloc[:, 1],
        names=list(data.columns) if named else ("X", "Y"),
        warnings=[f"Rows dropped for a missing value: {dropped:,}."] if dropped else [],
    )


def _whole_numbers(values: ArrayLike, what: str, limit: int, ndim: int = 1) -> Ints:
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex numbers are not counts")
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"Every {what} must be a whole number: {error}.") from None
    if numbers.ndim != ndim:
        form = "a list" if ndim == 1 else "rows and columns"
        raise InputError(f"Each {what} belongs in {form}; got an array of shape {numbers.shape}.")
    for broken, reason in (
        (np.isnan(numbers), "is missing"),
        (numbers < 0, "is negative"),
        (numbers > limit, f"is above the limit of {limit:,}"),
        (numbers != np.floor(numbers), "is not a whole number"),
    ):
        if broken.any():
            place = np.argwhere(broken)[0]
            value = numbers[tuple(place)]
            raise InputError(f"The {what} {value:.12g} at position {place.tolist()} {reason}.")
    return numbers.astype(np.int64)


def _tabulate(x: Ints, y: Ints, count: Ints, names: Sequence[str]) -> Ints:
    n = int(count.sum())
    if n == 0:
        raise InputError("The table holds no observations.")
    if n > MAX_N:
        raise InputError(f"The table holds {n:,} observations; the limit is {MAX_N:,}.")
    for name, values in zip(names, (x, y), strict=True):
        if values.max() > MAX_VALUE:
            raise InputError(f"{name} reaches {values.max():,}; the limit is {MAX_VALUE}.")
    width = int(y.max()) + 1
    flat = np.bincount(x * width + y, count, minlength=(int(x.max()) + 1) * width)
    return flat.astype(np.int64).reshape(-1, width)
