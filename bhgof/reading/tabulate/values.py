"""Cells to counts: every value that enters a table passes through here."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from bhgof.base.arrays import Bools, Ints
from bhgof.data import classes
from bhgof.data.clues import names, percentages
from bhgof.data.clues.percentages import NEEDS_COUNTS
from bhgof.data.values import MAX_N, MAX_VALUE, PAST_THE_LIMIT
from bhgof.reading.cells import (
    ABSENT,
    DATE,
    ERROR,
    FORMULA,
    GROUPED,
    MISSING,
    NUMBER,
    OPEN,
    PAIR,
    PERCENT,
    TEXT,
    halves,
)
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.parts.locate import DATES_FOR_SCORES
from bhgof.reading.wording import Remarks, listing, quote


class Variable(NamedTuple):
    """The values of X or Y, which of them are not missing, and its top class."""

    values: Ints
    known: Bools
    top: int | None


def variable(cells: Grid, axis: int, options: ReadOptions, remarks: Remarks) -> Variable:
    """One column of cells as X (axis 0) or Y (axis 1)."""
    _refuse(cells, cells.has(DATE), f"is a date or a time, not a count. {DATES_FOR_SCORES}")
    _refuse(cells, cells.has(PAIR | GROUPED), classes.GROUPED)
    declared = options.top[axis] if options.top is not None else None
    limit = MAX_VALUE if declared is None else MAX_N
    cells = _without_words(cells, remarks)
    numbers = _whole(cells, NUMBER | OPEN, limit, remarks)[:, 0]
    known, marked = ~cells.has(ABSENT)[:, 0], cells.has(OPEN)[:, 0]
    if options.open_as_exact and marked.any():
        words = cells.vocabulary
        taken = [
            f"{quote(words.texts[code])} as {words.value[code]:.0f}"
            for code in np.unique(cells.codes[marked])
        ]
        remarks.warn(
            "open-as-exact",
            f"Open-ended classes were treated as exact: {listing(taken)}. This understates the "
            "tail and can distort the fit and the p-value.",
        )
    highest = int(numbers.argmax())
    if cells.text(highest, 0)[:1] == "+" != cells.text(int(numbers.argmin()), 0)[:1]:
        remarks.warn(
            "plus-sign",
            f"{cells.cite(highest, 0)} was read as exactly {numbers[highest]}. If it is a top "
            f"class, write {numbers[highest]}+ or >{numbers[highest]}.",
        )
    remarks.open_ended |= bool(marked.any())
    marked &= not options.open_as_exact
    if not marked.any():
        return Variable(numbers, known, declared)
    top = classes.top_of(cells.value[:, 0], marked, declared, lambda row: cells.cite(row, 0))
    return Variable(numbers, known, top)


def _without_words(cells: Grid, remarks: Remarks) -> Grid:
    """Rewrite "No answer" as missing, and "None" as 0 if the other values start at 1."""
    words, codes = cells.vocabulary, pd.unique(cells.codes[:, 0])
    lacks_zero = (
        words.value[codes].min(initial=2, where=words.kind[codes] & (NUMBER | OPEN) > 0) == 1
    )
    changes: dict[tuple[int, int], str] = {}
    for code in np.unique(cells.codes[cells.has(TEXT | MISSING)])[:100].tolist():
        text = words.texts[code].strip().lower()
        rows = np.flatnonzero(cells.codes[:, 0] == code).tolist()
        if classes.is_no_value(text):
            changes |= {(row, 0): "NA" for row in rows}
        elif lacks_zero and classes.in_digits(text) == "0":
            changes |= {(row, 0): "0" for row in rows}
            remarks.warn(
                "none-as-zero",
                f"{cells.cite(rows[0], 0)} was read as the count 0, since no other value is 0. If "
                "it means a missing value, write NA.",
            )
    return cells.rewritten(changes) if changes else cells


def halved(cells: Grid) -> Grid:
    """A column of scores as two columns."""
    _refuse(cells, cells.has(DATE), f"is a date or a time, not a score. {DATES_FOR_SCORES}")
    _refuse_errors(cells)
    _refuse(cells, ~cells.has(PAIR | ABSENT), "is not a pair of counts such as 2-1.")
    words = cells.vocabulary
    seen, which = np.unique(cells.codes[:, 0], return_inverse=True)
    parts = [part for code in seen for part in halves(words.texts[code]) or ("", "")]
    codes = len(words.texts) + 2 * which[:, None] + np.arange(2)
    return replace(
        cells, vocabulary=words.extended(parts), codes=codes, columns=cells.columns[[0, 0]]
    )


def frequencies(cells: Grid, remarks: Remarks) -> Ints:
    """The cells as frequencies, with 0 for an absent one."""
    _refuse(cells, cells.has(PERCENT), f"is a percentage. {NEEDS_COUNTS}")
    if are_shares(cells):
        _refuse(
            cells, cells.fractional(), f"looks like a proportion or a percentage. {NEEDS_COUNTS}"
        )
    if place := cells.pooled():
        remarks.warn(
            "merged-cell",
            f"{cells.cite(*place)} is a merged cell that spans several classes. The test needs "
            "the frequency of each pair by itself.",
        )
    return _whole(cells, NUMBER, MAX_N, remarks).astype(np.int64)


def are_shares(cells: Grid) -> bool:
    """Whether the cells add up to 1 or 100, all together or row by row or column by column."""
    numbers = np.where(cells.has(NUMBER | PERCENT), cells.value.clip(0, MAX_N), 0)
    sums = (numbers.sum(), numbers.sum(axis=0), numbers.sum(axis=1))
    return any(np.allclose(total, whole, rtol=0.03) for total in sums for whole in (1, 100))


def doubt_percentages(counts: Ints, heading: str, called_counts: bool, remarks: Remarks) -> None:
    """Refuse a table of whole numbers whose heading and sums both say that they are percentages."""
    doubt = percentages.doubt(counts, called_counts and not names.is_share(heading))
    if doubt and names.is_share(heading):
        raise ReadError(
            f"The cells add up to about 100 under the heading {quote(heading)}, so they look like "
            f"percentages. {NEEDS_COUNTS} If that is what they are, remove the heading."
        )
    remarks.warnings += [doubt] if doubt else []


def _whole(cells: Grid, kinds: int, limit: int, remarks: Remarks) -> Ints:
    """The whole numbers up to a limit in cells of these kinds, and 0 for an absent one."""
    _refuse_errors(cells)
    _refuse(cells, cells.has(PERCENT), "is a percentage, not a count.")
    _refuse(cells, ~cells.has(kinds | ABSENT), "is not a number. Correct it, or leave it empty.")
    _refuse(cells, cells.crosses(), "may mark only the zeros that a truncated table lacks.")
    words, codes = cells.vocabulary, cells.codes
    numbers = np.where(words.kind & kinds, words.value, 0)
    _refuse(cells, (numbers < 0)[codes], "is negative, and counts cannot be.")
    if (fractional := (numbers != np.floor(numbers))[codes]).any():
        text = cells.text(*np.argwhere(fractional)[0])
        if limit == MAX_N and text[-4:-3] in (".", ",") and not text.startswith("0"):
            other = "," if text[-4] == "." else "."
            reason = f'If its mark groups thousands, set the decimal mark to "{other}".'
            _refuse(cells, fractional, f"is not a whole number. {reason}", "decimal")
        _refuse(cells, fractional, "is not a whole number.")
    advice = f" {PAST_THE_LIMIT}" * (limit == MAX_VALUE)
    _refuse(cells, (numbers > limit)[codes], f"is above the limit of {limit:,}.{advice}")
    if (guessed := words.guessed[codes]).any():
        row, column = np.argwhere(guessed)[0]
        remarks.warn(
            "decimal-mark",
            f"{cells.cite(row, column)} was read as {cells.value[row, column]:.0f}, and others "
            "like it in the same way. If it is a decimal number, set the decimal mark.",
        )
    return numbers.clip(0, limit).astype(np.int32)[codes]


def _refuse_errors(cells: Grid) -> None:
    if (wrong := cells.has(ERROR)).any():
        reason = "is a spreadsheet error. Correct that cell."
        if cells.text(*np.argwhere(wrong)[0]).startswith(FORMULA):
            reason = "was never calculated. Open the workbook in a spreadsheet and save it again."
        _refuse(cells, wrong, reason)


def _refuse(cells: Grid, wrong: Bools, reason: str, option: str | None = None) -> None:
    if wrong.any():
        row, column = divmod(int(wrong.argmax()), cells.width)
        raise ReadError(f"The value {cells.cite(row, column)} {reason}", option)
