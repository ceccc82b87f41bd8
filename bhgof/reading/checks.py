"""Cells to counts: every value that enters a table passes through here."""

import numpy as np

from bhgof.arrays import Bools, Floats, Ints
from bhgof.reading.cells import ABSENT, DATE, NUMBER, OPEN, PAIR, PERCENT
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.wording import Remarks, listing, quote
from bhgof.table import MAX_N, MAX_VALUE

DATES_FOR_SCORES = (
    "Spreadsheets turn scores such as 2-1 into dates: format the column as text and enter them "
    "again, or use two columns."
)


def values(cells: Grid, options: ReadOptions, remarks: Remarks) -> Ints:
    """Values of X or Y. Absent ones give 0."""
    _refuse(cells, cells.has(DATE), f"is a date or a time, not a count. {DATES_FOR_SCORES}")
    _refuse(cells, cells.has(PAIR), "is a range or a pair, where one exact count is needed.")
    numbers = _whole(cells, cells.value, NUMBER | OPEN, MAX_VALUE, remarks)
    if (open_ended := cells.has(OPEN)).any():
        if not options.open_as_exact:
            _refuse(
                cells,
                open_ended,
                "is an open-ended class, and the test needs exact counts. Give the exact values, "
                "or choose to treat open-ended classes as exact, which understates the tail.",
                "open_as_exact",
            )
        words = cells.vocabulary
        classes = [
            f"{quote(words.texts[code])} as {words.value[code]:.0f}"
            for code in np.unique(cells.codes[open_ended])
        ]
        remarks.open_ended = True
        remarks.warnings.append(
            f"Open-ended classes were treated as exact: {listing(classes)}. This understates the "
            "tail and can distort the fit and the p-value."
        )
    return numbers


def scores(cells: Grid, remarks: Remarks) -> tuple[Ints, Ints]:
    """X and Y from cells that hold both."""
    _refuse(cells, cells.has(DATE), f"is a date or a time, not a score. {DATES_FOR_SCORES}")
    _refuse(cells, ~cells.has(PAIR | ABSENT), "is not a pair of counts such as 2-1.")
    first, second = cells.value, cells.vocabulary.second[cells.codes]
    return (
        _whole(cells, first, PAIR, MAX_VALUE, remarks).ravel(),
        _whole(cells, second, PAIR, MAX_VALUE, remarks).ravel(),
    )


def frequencies(cells: Grid, remarks: Remarks) -> Ints:
    """How often something was seen. Absent ones give 0."""
    advice = "The test needs the number of observations in each cell."
    _refuse(cells, cells.has(PERCENT), f"is a percentage. {advice}")
    if are_shares(cells):
        _refuse(cells, cells.fractional(), f"looks like a proportion or a percentage. {advice}")
    return _whole(cells, cells.value, NUMBER, MAX_N, remarks)


def are_shares(cells: Grid) -> bool:
    """Whether the cells add up to 1 or 100, all together or row by row or column by column."""
    numbers = np.where(cells.has(NUMBER | PERCENT), cells.value.clip(0, MAX_N), 0)
    sums = (numbers.sum(), numbers.sum(axis=0), numbers.sum(axis=1))
    return any(np.allclose(total, whole, rtol=0.03) for total in sums for whole in (1, 100))


def _whole(cells: Grid, numbers: Floats, kinds: int, limit: int, remarks: Remarks) -> Ints:
    _refuse(cells, cells.has(PERCENT), "is a percentage, not a count.")
    _refuse(cells, ~cells.has(kinds | ABSENT), "is not a number. Correct it, or leave it empty.")
    numbers = np.where(cells.has(kinds), numbers, 0)
    _refuse(cells, numbers < 0, "is negative, and counts cannot be.")
    if (fractional := numbers != np.floor(numbers)).any():
        text = cells.text(*np.argwhere(fractional)[0])
        if limit == MAX_N and text[-4:-3] in (".", ",") and not text.startswith("0"):
            other = "," if text[-4] == "." else "."
            reason = f'If its mark groups thousands, set the decimal mark to "{other}".'
            _refuse(cells, fractional, f"is not a whole number. {reason}", "decimal")
        _refuse(cells, fractional, "is not a whole number.")
    _refuse(cells, numbers > limit, f"is above the limit of {limit:,}.")
    if (guessed := cells.vocabulary.guessed[cells.codes]).any():
        row, column = np.argwhere(guessed)[0]
        remarks.warnings.append(
            f"{cells.cite(row, column)} was read as {numbers[row, column]:.0f}, and others like "
            "it in the same way. If it is a decimal number, set the decimal mark."
        )
    return numbers.astype(np.int64)


def _refuse(cells: Grid, wrong: Bools, reason: str, option: str | None = None) -> None:
    if wrong.any():
        row, column = divmod(int(wrong.argmax()), cells.width)
        raise ReadError(f"The value {cells.cite(row, column)} {reason}", option)
