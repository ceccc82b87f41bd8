"""Choosing rows by the values of other columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bhgof.base.arrays import Bools
from bhgof.data.remarks import CHOSEN_ROWS, SELECTION
from bhgof.reading import picks
from bhgof.reading.cells import BLANK, LABELLED, NO_VALUE, NUMBER, TOTAL, parse
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError
from bhgof.reading.parts.locate import data_rows
from bhgof.reading.wording import Remarks, clean, listing, one_line, plural, quote, quoted

_MOST_VALUES, _MOST_GROUPS = 300, 150
# A column of fractions with more values than these is a measurement.
_MOST_FRACTIONS = 12
#: How empty cells, and a format's own missing values, are offered and asked for.
_BLANK, _MISSING = "(blank)", "(missing)"


@dataclass(frozen=True)
class Selection:
    rows: Bools
    columns: list[int]
    remarks: Remarks


def choose(
    rows: Grid, titles: Sequence[str], where: Mapping[Any, Any], every_row: bool = False
) -> Selection:
    """The rows that have, in each of some columns, one of the values asked for."""
    kept, columns, conditions, remarks = np.ones(rows.height, dtype=bool), [], [], Remarks()
    data = data_rows(rows) if where and not every_row else kept.copy()
    for name, wanted in where.items():
        j = picks.pick(name, titles, "column", "where")
        cells = rows.take(columns=[j])
        filled = filled_down(cells)
        several = isinstance(wanted, Iterable) and not isinstance(wanted, str | bytes)
        asked = [str(value) for value in (wanted if several else [wanted])]
        blanks = int((cells.has(BLANK)[:, 0] & data).sum())
        if blanks and (filled or not {"", _BLANK} & {value.strip().lower() for value in asked}):
            (remarks.note if filled and blanks > 2 else remarks.warn)(
                "blanks",
                f"{quote(titles[j])} is blank in {plural(blanks, 'row')}. They were "
                f"{'taken to repeat the value above' if filled else 'left out'}.",
            )
        cells = filled or cells
        if not asked:
            raise ReadError(f"No value is given for the column {quote(titles[j])}.", "where")
        matches = [_matches(cells, value) for value in asked]
        for value, found in zip(asked, matches, strict=True):
            if not (found & data).any():
                raise ReadError(
                    f"No row has {quote(value)} in the column {quote(titles[j])}. Its values are "
                    f"{quoted(values_of(cells.take(data)))}.",
                    "where",
                )
        kept &= np.any(matches, axis=0)
        columns.append(j)
        conditions.append(f"{titles[j]} = {' or '.join(map(clean, asked))}")
    if where:
        if not (kept & data).any():
            raise ReadError(f"No row has {listing(conditions)} at once.", "where")
        remarks.note(
            SELECTION,
            f"{CHOSEN_ROWS} {listing(conditions)} were used: {(kept & data).sum():,} of "
            f"{data.sum():,}.",
        )
    return Selection(kept, columns, remarks)


def groups(rows: Grid, titles: Sequence[str], used: Sequence[int]) -> dict[str, tuple[str, ...]]:
    """The other columns that part the rows into groups, with their values."""
    data = data_rows(rows)
    observed = data & ~rows.rows_with(TOTAL)
    most, found = min(_MOST_VALUES, int(data.sum()) // 2), {}
    for j in range(min(rows.width, _MOST_GROUPS)):
        if j not in used and len(np.unique(rows.codes[:5000, j][data[:5000]])) <= most:
            cells = rows.take(columns=[j])
            cells = (filled_down(cells) or cells).take(observed)
            shown = values_of(cells)
            measured = len(shown) > _MOST_FRACTIONS and cells.fractional().mean() > 0.9
            if 2 <= len(shown) <= most and not measured:
                found[titles[j]] = shown
    return found


def filled_down(cells: Grid) -> Grid | None:
    """The column with each blank filled from above, if it looks like a grouped printout's.

    There each value is shown once, at the top of its group. For any other column, None.
    """
    blank = cells.has(BLANK)[:, 0]
    if not blank.any() or blank[0]:
        return None
    codes = cells.codes[:, 0]
    filled = cells.take(np.maximum.accumulate(np.where(blank, 0, np.arange(cells.height))))
    return None if (filled.codes[:-1, 0] == codes[1:]).any() else filled


def values_of(cells: Grid) -> tuple[str, ...]:
    """Every value of a column as the file has it, in order, but for the labels of totals."""
    words = cells.vocabulary
    codes = np.flatnonzero(np.bincount(cells.codes[:, 0]))
    codes = codes[words.kind[codes] != TOTAL][: 10 * _MOST_VALUES]
    texts = {code: _shown(words.as_written(code)) for code in codes.tolist()}
    last = {code: text in (_BLANK, _MISSING) for code, text in texts.items()}
    order = sorted(texts, key=lambda c: (last[c], np.nan_to_num(words.value[c]), texts[c]))
    return tuple(dict.fromkeys(texts[code] for code in order))


def _shown(text: str) -> str:
    return _MISSING if text == NO_VALUE else one_line(text) or _BLANK


def _matches(cells: Grid, value: str) -> Bools:
    """Text matches in any letter case, a number in any spelling, a labelled value either way.

    Failing that, a cell matches by what it was read as: NA then finds the missing values.
    """
    words, (kind, number, _) = cells.vocabulary, parse(value)
    wanted, codes, as_read = _shown(value).casefold(), [], []
    for code in np.unique(cells.codes).tolist():
        text = _shown(words.as_written(code)).casefold()
        forms = [text, *text.split(LABELLED, 1)[code not in words.written :]]
        if text[-5:-4] == ".":  # A stored 1.234 is written 1.2340, lest it pass for 1234.
            forms.append(text.removesuffix("0"))
        same_number = kind == words.kind[code] == NUMBER and words.value[code] == number
        if wanted in forms or (same_number and code not in words.written):
            codes.append(code)
        elif same_number or wanted == words.texts[code].strip().casefold():
            as_read.append(code)
    return np.isin(cells.codes[:, 0], codes or as_read)
