"""A rectangle of cells that remember where they came from."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count, islice
from operator import itemgetter
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.base.lazy import lazy
from bhgof.reading.cells import CROSS, FILLED, NUMBER, Vocabulary
from bhgof.reading.options import ReadError
from bhgof.reading.preview import Preview
from bhgof.reading.wording import clean, quote

MAX_CELLS = 30_000_000
MAX_SHEET_CELLS = 10_000_000
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 12, 60

Row: TypeAlias = tuple[int, Sequence[str]]
"""A line number and the cells on that line."""

Origin: TypeAlias = Literal["delimited", "aligned", "loose", "sheet", "records"]
"""How cells got their columns. In loose text only their order is known, so none can be blank."""

Selection: TypeAlias = slice | Ints | Bools | list[int]


class Span(NamedTuple):
    """The first and last row and column of a merged cell, as the source numbers them."""

    top: int
    bottom: int
    left: int
    right: int


class Caution(NamedTuple):
    """A warning from the format. If it names a column, it is given only when that is used."""

    text: str
    code: str
    column: int | None = None


class Stored(NamedTuple):
    """A column as a format with types holds it, and its value labels. Row 1 is its first value."""

    values: pd.Series
    labels: Mapping[Any, str]


@dataclass(frozen=True)
class Grid:
    """Cells as indices into a vocabulary, with the row and column numbers of the source.

    `edges` are the first and last lines of a text as they were, with its prompts and footers.
    `nearby` are its sheet's name and, in a web page, the lines next to it, which may belong to
    another table. A grid is `headed` if its format marks the first row as names. If the
    format has types, `stored` has each column under its number in the source.
    """

    vocabulary: Vocabulary
    codes: Ints
    rows: Ints
    columns: Ints
    origin: Origin
    transposed: bool = False
    cautions: tuple[Caution, ...] = ()
    edges: tuple[str, ...] = ()
    nearby: tuple[str, ...] = ()
    merged: tuple[Span, ...] = ()
    stored: Mapping[int, Stored] = field(default_factory=dict)
    headed: bool = False

    @classmethod
    def of(
        cls,
        rows: Iterable[Row],
        origin: Origin,
        decimal: str | None = None,
        usual_decimal: str | None = None,
    ) -> Grid:
        """Collect rows of any lengths, leaving out empty rows and columns."""
        index: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
        code = index.__getitem__
        flat, lengths, numbers = array("i"), array("i"), array("i")
        source = iter(rows)
        while batch := list(islice(filter(itemgetter(1), source), 256)):
            lines, cells = zip(*batch, strict=True)
            flat.fromlist(list(map(code, chain.from_iterable(cells))))
            lengths.fromlist(list(map(len, cells)))
            numbers.fromlist(list(lines))
        width = int(np.max(lengths, initial=0))
        check_size(len(lengths), width)
        codes = np.zeros((len(lengths), width), dtype=np.int32)
        codes[np.arange(width) < np.asarray(lengths)[:, None]] = flat
        vocabulary = Vocabulary.of(list(index), decimal, usual_decimal)
        return cls(
            vocabulary, codes, np.asarray(numbers), np.arange(1, width + 1), origin
        ).trimmed()

    @property
    def height(self) -> int:
        return self.codes.shape[0]

    @property
    def width(self) -> int:
        return self.codes.shape[1]

    @lazy
    def kind(self) -> Ints:
        # Stored by column: reductions along the short rows of a long list are then much faster.
        return np.asfortranarray(self.vocabulary.kind[self.codes])

    @lazy
    def value(self) -> Floats:
        return self.vocabulary.value[self.codes]

    def has(self, kinds: int) -> Bools:
        return (self.kind & kinds) != 0

    def rows_with(self, kinds: int) -> Bools:
        return np.asarray(self.has(kinds).any(axis=1))

    def columns_with(self, kinds: int) -> Bools:
        return np.asarray(self.has(kinds).any(axis=0))

    def crosses(self) -> Bools:
        """The cells that hold a `CROSS` and pass for 0 for now."""
        codes = [code for code, text in self.vocabulary.written.items() if text == CROSS]
        return np.isin(self.codes, codes) if codes else np.zeros(self.codes.shape, bool)

    def fractional(self) -> Bools:
        words = self.vocabulary
        return ((words.kind == NUMBER) & (words.value != np.floor(words.value)))[self.codes]

    def take(self, rows: Selection = slice(None), columns: Selection = slice(None)) -> Grid:
        rows, columns = _as_view(rows), _as_view(columns)
        codes = self.codes[rows][:, columns]
        rest = self.origin, self.transposed, self.cautions, self.edges, self.nearby, self.merged
        part = Grid(
            self.vocabulary, codes, self.rows[rows], self.columns[columns], *rest, self.stored
        )
        if isinstance(rows, slice) and isinstance(columns, slice):
            # An unbroken block shares what is known of its cells, or a long list would be held
            # many times over.
            known = vars(self).keys() & {"kind", "value"}
            vars(part).update({name: vars(self)[name][rows, columns] for name in known})
        return part

    def trimmed(self) -> Grid:
        return self.take(self.rows_with(FILLED), self.columns_with(FILLED))

    def transpose(self) -> Grid:
        return replace(
            self,
            codes=self.codes.T,
            rows=self.columns,
            columns=self.rows,
            transposed=not self.transposed,
        )

    def shifted(self, row: int, start: int = 0) -> Grid:
        """Move a row one cell to the right from a column on, to give a header its corner."""
        codes = self.codes.copy()
        codes[row, start:] = [0, *codes[row, start:-1]]
        return replace(self, codes=codes)

    def pooled(self) -> tuple[int, int] | None:
        """The place of the first number whose merged cell covers several of these cells."""
        if not self.merged:
            return None
        source = self.transpose() if self.transposed else self
        top, bottom, left, right = np.array(self.merged).T
        row, column = source.rows.searchsorted(top), source.columns.searchsorted(left)
        height = source.rows.searchsorted(bottom, "right") - row
        width = source.columns.searchsorted(right, "right") - column
        places = np.c_[row, column][height * width > 1][:, :: -1 if self.transposed else 1]
        return next(((i, j) for i, j in places.tolist() if self.value[i, j] > 0), None)

    def rewritten(self, texts: Mapping[tuple[int, int], str]) -> Grid:
        """A copy with other texts in some cells, which are given by row and column."""
        new = dict(zip(dict.fromkeys(texts.values()), count(len(self.vocabulary.texts))))
        codes = self.codes.copy()
        for place, text in texts.items():
            codes[place] = new[text]
        return replace(self, vocabulary=self.vocabulary.extended([*new]), codes=codes)

    def text(self, row: int, column: int) -> str:
        words, code = self.vocabulary, self.codes[row, column]
        return CROSS if words.written.get(code) == CROSS else clean(words.texts[code])

    def words(self, row: int, columns: slice = slice(None), limit: int = 60) -> str:
        """The text of a row, or of a part of it, without repeats."""
        texts = self.vocabulary.texts
        codes = dict.fromkeys(self.codes[row, columns][:600].tolist())
        return clean(" ".join(texts[code] for code in codes), limit)

    def line(self, row: int) -> str:
        """A row's place as the source would name it, such as "line 12"."""
        if self.transposed:
            return f"column {self.rows[row]}"
        return f"{'row' if self.origin in ('sheet', 'records') else 'line'} {self.rows[row]}"

    def column_name(self, column: int) -> str:
        number = int(self.columns[column])
        return str(number) if self.transposed else _letters(number)

    def cite(self, row: int, column: int) -> str:
        """A cell's text and place for a message, such as '"-1" in cell B7'."""
        text = quote(self.text(row, column))
        source = self
        if self.transposed:
            source, row, column = self.transpose(), column, row
        if self.origin == "sheet":
            return f"{text} in cell {address(source.rows[row], source.columns[column])}"
        return f"{text} in {source.line(row)}, column {source.columns[column]}"

    def preview(
        self, titles: Sequence[str] = (), marks: Mapping[str, Any] | None = None
    ) -> Preview:
        """The first rows. `marks` has each role's rows and columns, as the source numbers them."""
        head = self.take(slice(_PREVIEW_ROWS))
        roles = np.full(head.codes.shape, "", dtype=object)
        for role, (rows, columns) in (marks or {}).items():
            roles[np.outer(np.isin(head.rows, rows), np.isin(head.columns, columns))] = role
        marked = np.flatnonzero((roles != "").any(axis=0))[:_PREVIEW_COLUMNS].tolist()
        shown = sorted({*range(min(head.width, _PREVIEW_COLUMNS)), *marked})
        return Preview(
            tuple(titles[j] if titles else head.column_name(j) for j in shown),
            tuple(head.rows.tolist()),
            tuple(tuple(head.text(i, j) for j in shown) for i in range(head.height)),
            tuple(map(tuple, roles[:, shown].tolist())),
            self.height,
        )


def address(row: int, column: int) -> str:
    return f"{_letters(int(column))}{row}"


def check_size(height: int, width: int, limit: int = MAX_CELLS) -> None:
    if height * width > limit:
        raise ReadError(
            f"The data span {height:,} rows and {width:,} columns; the limit is {limit:,} cells. "
            "Keep only the table."
        )


def _as_view(selection: Selection) -> Selection:
    """A mask or a list of one unbroken run as a slice, which copies nothing."""
    if isinstance(selection, list) and selection and (start := selection[0]) >= 0:
        run = range(start, start + len(selection))
        return slice(run.start, run.stop) if selection == [*run] else selection
    if isinstance(selection, np.ndarray) and selection.dtype == bool and selection.any():
        start, size = int(selection.argmax()), int(np.count_nonzero(selection))
        if selection[start : start + size].all():
            return slice(start, start + size)
    return selection


def _letters(column: int) -> str:
    rest, last = divmod(column - 1, 26)
    return (_letters(rest) if rest else "") + chr(ord("A") + last)
