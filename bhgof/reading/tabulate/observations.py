"""Which rows of a list are observations, and not totals, notes or a repeat of the header."""

import re

import numpy as np

from bhgof.base.arrays import Bools
from bhgof.data.clues import names
from bhgof.data.values import MAX_N
from bhgof.reading.cells import (
    ABSENT,
    DASH,
    DATE,
    FILLED,
    MISSING,
    NUMBER,
    NUMERIC,
    PAIR,
    TEXT,
    TOTAL,
    WORD,
)
from bhgof.reading.grid import Grid
from bhgof.reading.parts.columns import Choice
from bhgof.reading.tabulate import repeats
from bhgof.reading.wording import Remarks, plural, quote

_MOST_NOTES = 200


def observations(rows: Grid, choice: Choice, given: list[str], remarks: Remarks) -> Grid:
    """The rows without notes, totals and repeats of the header."""
    used = rows.take(columns=choice.used)
    keep = np.ones(rows.height, dtype=bool)
    totals = used.rows_with(TOTAL)
    for row in np.flatnonzero(used.has(WORD).all(axis=1))[:100_000].tolist():
        if all(used.text(row, k) == given[j] for k, j in enumerate(choice.used)):
            keep[row] = totals[row] = False
        elif not totals[row]:
            break
    if headers := np.flatnonzero(~keep).tolist():
        remarks.warn("copies", *repeats.under_headers(rows, headers))
    for row in np.flatnonzero(rows.has(TEXT)[:, 0] & ~used.rows_with(NUMERIC | PAIR))[:1000]:
        keep[row] &= not rows.text(row, 0).startswith("# ")
    for row in np.flatnonzero(rows.has(TOTAL)[:, 0] & keep)[:1000].tolist():
        totals[row] |= "total" in rows.text(row, 0).lower()

    notes = []
    for row in range(rows.height - 1, max(rows.height - _MOST_NOTES, 0), -1):
        line = rows.take([row])
        opening = int(line.has(FILLED).argmax())
        if line.has(TOTAL)[0, opening]:
            totals[row] = True
        elif keep[row] and _is_note(rows, row, opening, choice):
            notes.append(row)
        elif not totals[row] and used.has(NUMERIC | PAIR)[row].any():
            break
    if notes:
        keep[notes] = False
        like_data = used.has(FILLED)[notes].all(axis=1).any() and choice.y is not None
        like_data |= any(re.fullmatch(r"\W*\d[\W\d]*", rows.words(row)) for row in notes)
        (remarks.warn if like_data else remarks.note)(
            "left-out",
            f"Left out {plural(len(notes), 'note')} below the data, from "
            f"{quote(rows.words(notes[-1]))} in {rows.line(notes[-1])}.",
        )
    keep &= ~totals
    _drop_totals(rows, choice, keep, totals, remarks)
    return rows.take(keep)


def _is_note(rows: Grid, row: int, opening: int, choice: Choice) -> bool:
    """Whether a last row is a remark or a statistic, and not an observation with a typing error."""
    if not rows.kind[row, opening] & (TEXT | DATE):
        return False
    text, line = rows.text(row, opening), rows.take([row])
    numbers = line.has(NUMERIC | PAIR)[0, choice.used]
    if rows.kind[0, opening] & (TEXT | DATE | MISSING | DASH):
        # A label that the rows above have too names a group, as "Media" or "Average" may.
        is_group = rows.codes[row, opening] in rows.codes[:row, opening]
        return (names.is_statistic(text) and not is_group) or line.has(FILLED).sum() == 1
    apart = rows.rows[row] > rows.rows[row - 1] + 1 or line.has(TEXT).sum() > 1
    return names.is_summary(text) or not numbers.any() or bool(apart and not numbers.all())


def _drop_totals(rows: Grid, choice: Choice, keep: Bools, totals: Bools, remarks: Remarks) -> None:
    """Check the last row of totals, and clear `keep` for one that has no label."""
    summed = rows.take(columns=choice.variables if choice.count is None else [choice.count])
    words = summed.vocabulary
    numbers = np.where(words.kind == NUMBER, words.value.clip(0, MAX_N), 0)[summed.codes]
    if totals.any():
        row = int(np.flatnonzero(totals)[-1])
        sums = numbers.sum(axis=0, where=keep[:, None])
        remarks.note(
            "totals",
            f"Left out {plural(int(totals.sum()), 'row')} of totals, the last in {rows.line(row)}.",
        )
        for k in np.flatnonzero(summed.has(NUMBER)[row] & (numbers[row] != sums)).tolist():
            if numbers[row, k] != keep.sum():
                remarks.warn(
                    "wrong-totals",
                    f"The printed total {summed.cite(row, k)} disagrees with its column, which "
                    f"adds up to {sums[k]:,.0f}. The rows were used.",
                )
    elif keep.sum() > 3:
        row = len(keep) - 1 - int(keep[::-1].argmax())
        others, kept = numbers[:row], keep[:row, None]
        sums, largest = others.sum(axis=0, where=kept), others.max(axis=0, where=kept, initial=0)
        unlabelled = rows.take([row], choice.variables).has(ABSENT).all()
        stands_out = (numbers[row] > 2 * largest).all() and choice.count is None
        sums_up = sums.any() and (sums == numbers[row]).all()
        if sums_up and (unlabelled or stands_out):
            keep[row] = False
            remarks.warn(
                "maybe-totals",
                f"The last row, {rows.line(row)}, equals the sum of the others and was left out "
                "as their total. If it is an observation, move it up.",
            )
