"""The table itself: how often each pair was observed."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bhgof.base.arrays import Floats, Ints
from bhgof.base.errors import InputError
from bhgof.base.lazy import lazy
from bhgof.data.clues import crosstabs, pairing
from bhgof.data.recording import Recording, Top
from bhgof.data.remarks import MAYBE_TOP, MAYBE_TRUNCATED, SELECTION, Remark, exchanged, unique
from bhgof.data.values import MAX_N, MAX_VALUE, PAST_THE_LIMIT, variable, whole_numbers


class CountTable:
    """How often each pair (x, y) was observed. Immutable.

    Parameters
    ----------
    counts
        ``counts[x, y]`` is the number of observations equal to (x, y). Empty last rows and
        columns are dropped. A DataFrame is read by its labels, as ``pandas.crosstab`` sets them:
        "4+" is a top class, margins are left out, and NaN is 0.
    names
        What X and Y are called.
    notes
        What a reader took the source for.
    warnings
        Doubts about the data. Every result computed from the table repeats them. Notes and
        warnings are kept as strings that also have a `code`, which names their kind.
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
        declared = Recording.of(top, truncated)
        if isinstance(counts, pd.DataFrame):
            cells, down, across, doubts = crosstabs.unpack(counts)
            grid = whole_numbers(cells, "frequency", MAX_N, ndim=2)
        else:
            grid = whole_numbers(counts, "frequency", MAX_N, ndim=2)
            (down, across), doubts = map(np.arange, grid.shape), []
        if len(grid) > MAX_VALUE + 1 and grid.shape[1] == 2 and crosstabs.doubts(grid):
            raise InputError(crosstabs.doubts(grid)[0])
        (xs, ys), recording = _variables(down, across, declared, "label")
        row, column = np.nonzero(grid)
        if not isinstance(counts, pd.DataFrame) or not any(counts.columns.names):
            doubts += crosstabs.doubts(grid)
        self._fill(xs[row], ys[column], grid[row, column], names, recording)
        self.notes, self.warnings = tuple(map(Remark.of, notes)), unique([*warnings, *doubts])

    def _fill(
        self, x: Ints, y: Ints, count: Ints, names: Sequence[str], recording: Recording
    ) -> None:
        if isinstance(names, str) or len(names) != 2:
            raise InputError("A table needs two names, one for X and one for Y.")
        self.names = (str(names[0]), str(names[1]))
        self.recording = recording
        x, y = recording.fold(x[count > 0], y[count > 0])
        count = count[count > 0]
        self.counts = _tabulate(x, y, count, self.names)
        self.counts.flags.writeable = False
        self.n = int(self.counts.sum())
        if zeros := int(count @ recording.unseen(x, y)):
            raise InputError(
                f"The table is declared to lack the units for which "
                f"{recording.lacks(self.names)}, yet it holds {zeros:,} of them. Remove "
                "those rows, or do not declare this truncation."
            )

    @property
    def selection(self) -> str:
        """Which rows of its file the table was made from, in a sentence; empty for all of them."""
        return " ".join(note for note in self.notes if Remark.of(note).code == SELECTION)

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
        """Tabulate the pairs (x[i], y[i]), each seen ``count[i]`` times (once by default).

        A value such as "4+" is a top class.
        """
        (xs, ys), recording = _variables(x, y, Recording.of(top, truncated), "value")
        times = np.ones_like(xs) if count is None else whole_numbers(count, "frequency", MAX_N)
        if not len(xs) == len(ys) == len(times):
            lengths = [len(xs), len(ys)] + ([] if count is None else [len(times)])
            raise InputError(f"The columns differ in length: {', '.join(map(str, lengths))}.")
        table = cls.__new__(cls)
        table._fill(xs, ys, times, names, recording)
        table.notes = unique(notes)
        doubts = pairing.of_series(x, y, count)
        if count is None and not doubts:
            pairs = np.column_stack([xs, ys]).astype(float)
            doubts = pairing.of_tally(pairs, names) or pairing.of_sorting(pairs)
        table.warnings = unique([*warnings, *doubts])
        return table

    def recorded(self, top: Top | None = None, truncated: str | None = None) -> CountTable:
        """The same data, declared to have these top classes or this truncation as well."""
        asked = Recording.of(top, truncated)
        for name, old, new in zip(self.names, self.top, asked.top, strict=True):
            if old and new and new > old:
                raise InputError(
                    f"{name} already ends in the class {old}+, which cannot be split into {new}+."
                )
        settled = (MAYBE_TOP,) * any(asked.top) + (MAYBE_TRUNCATED,) * bool(asked.truncated)
        warnings = [warning for warning in unique(self.warnings) if warning.code not in settled]
        return self._with(self.cells(), warnings=warnings, **asdict(self.recording.plus(asked)))

    def remarked(self, notes: Iterable[str], warnings: Iterable[str]) -> CountTable:
        """The same data with these notes and warnings in place of its own."""
        table = CountTable.__new__(CountTable)
        table.names, table.recording = self.names, self.recording
        table.counts, table.n = self.counts, self.n
        table.notes, table.warnings = unique(notes), unique(warnings)
        return table

    def _with(self, cells: Ints, **changes: Any) -> CountTable:
        kept = {"names": self.names, "notes": self.notes, "warnings": self.warnings}
        changes = kept | asdict(self.recording) | changes
        return CountTable.from_pairs(*cells.T, **changes)

    def cells(self) -> Ints:
        """The non-empty cells as rows of (x, y, count), sorted."""
        x, y = np.nonzero(self.counts)
        return np.column_stack([x, y, self.counts[x, y]])

    def swapped(self) -> CountTable:
        """The same data with X and Y exchanged."""
        return self._with(
            self.cells()[:, [1, 0, 2]],
            names=self.names[::-1],
            notes=exchanged(self.notes, self.names),
            warnings=exchanged(self.warnings, self.names),
            **asdict(self.recording.swapped()),
        )

    def mean(self) -> Floats:
        """The means of X and Y as recorded: a top class counts as its lowest value."""
        cells = self.cells()
        return cells[:, 2] @ cells[:, :2] / self.n

    @lazy
    def digest(self) -> str:
        """A fingerprint of the counts and all that is said of them, for use as a cache key."""
        text = repr((self.counts.shape, self.names, self.notes, self.warnings, self.recording))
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
        said = f"{self.selection} {self.recording.describe(self.names)}".strip()
        head = ". ".join(filter(None, [f"CountTable, n = {self.n:,}", said]))
        return f"{head}\n{frame.to_string(max_rows=20, max_cols=20)}"


def _variables(x: Any, y: Any, declared: Recording, noun: str) -> tuple[list[Ints], Recording]:
    """The values of X and Y, and the recording with any top class that they mark."""
    columns, tops = [], []
    for values, axis, top in zip((x, y), "XY", declared.top, strict=True):
        numbers, top = variable(values, f"{axis} {noun}", top)
        limit = MAX_VALUE if top is None and noun == "value" else MAX_N
        columns.append(whole_numbers(numbers, f"{axis} {noun}", limit))
        tops.append(top)
    return columns, Recording((tops[0], tops[1]), declared.truncated)


def _tabulate(x: Ints, y: Ints, count: Ints, names: Sequence[str]) -> Ints:
    n = int(count.sum())
    if n == 0:
        raise InputError("The table holds no observations.")
    if n > MAX_N:
        raise InputError(f"The table holds {n:,} observations; the limit is {MAX_N:,}.")
    for name, values in zip(names, (x, y), strict=True):
        if values.max() > MAX_VALUE:
            said = f"{name} reaches {values.max():,}; the limit is {MAX_VALUE}."
            raise InputError(f"{said} {PAST_THE_LIMIT}")
    width = int(y.max()) + 1
    flat = np.bincount(x * width + y, count, minlength=(int(x.max()) + 1) * width)
    return flat.astype(np.int64).reshape(-1, width)
