"""The columns of a list: which could be counts, and which two are X and Y."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from bhgof.arrays import Floats
from bhgof.lazy import lazy
from bhgof.reading import picks
from bhgof.reading.cells import ABSENT, DATE, ERROR, LABELLED, NUMERIC, PAIR, PERCENT, TEXT, TOTAL
from bhgof.reading.grid import Grid
from bhgof.reading.layouts import selection, values
from bhgof.reading.layouts.locate import data_rows
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.wording import quoted
from bhgof.table import MAX_VALUE, names, shapes


@dataclass(frozen=True)
class Choice:
    """Column indices. Without `y`, column `x` holds both counts."""

    x: int
    y: int | None
    count: int | None = None

    @property
    def variables(self) -> list[int]:
        return [self.x] if self.y is None else [self.x, self.y]

    @property
    def used(self) -> list[int]:
        return self.variables + ([] if self.count is None else [self.count])


def derived(numbers: Grid) -> dict[int, int]:
    """The columns that give another one's shares or running sums, each with that other one."""
    if not (2 <= numbers.height <= 10_000 and 2 <= numbers.width <= 12):
        return {}
    cells = np.nan_to_num(numbers.value).clip(0)
    marked = numbers.columns_with(PERCENT) | numbers.fractional().any(axis=0)
    found: dict[int, int] = {}
    # A frequency comes late among the columns, so a later one is tried first.
    for j, k in permutations(reversed(range(numbers.width)), 2):
        base, other = cells[:, j], cells[:, k]
        if marked[j] or k in found or not base.any() or not other.any():
            continue
        sums = base.cumsum()
        forms = [100 * base / sums[-1], 100 * sums / sums[-1]]
        if marked[k]:
            # A list of the commonest pairs shows only a part of the whole.
            forms += [form / 100 for form in forms]
            forms += [base * other.sum() / sums[-1]] * bool(np.ptp(base) and len(base) > 3)
        elif numbers.width > 2 and j < k and base.all() and numbers.height > 3:
            forms.append(sums)
        else:
            continue
        error = 0.5 if not (other % 1).any() else 0.06 if other.max() > 1 else 0.006
        if any(np.abs(other - form).max() <= min(error, other.max() / 5) for form in forms):
            found[k] = j
    return {k: j for k, j in found.items() if j not in found}


class Columns:
    """The rows of a list below its header. `given` has the names in the file, `titles` a name for
    each column, and `data` the rows that hold numbers."""

    def __init__(self, rows: Grid, given: list[str], options: ReadOptions) -> None:
        noun, times = "row" if rows.transposed else "column", Counter(given)
        self.given = given
        self.titles = [
            f"{noun} {j}" if not name else name if times[name] == 1 else f"{name} ({noun} {j})"
            for j, name in enumerate(given, 1)
        ]
        self.all_rows = rows
        self.selection = selection.choose(rows, self.titles, options.where or {})
        self.rows = rows.take(self.selection.rows)
        self.data = data = self.rows.take(data_rows(self.rows) & ~self.rows.has(TOTAL)[:, 0])
        if not data.height:
            raise ReadError("There are no rows of counts below the header.", "header")
        numbers, pairs = data.has(NUMERIC).sum(axis=0), data.has(PAIR).sum(axis=0)
        present = (~data.has(ABSENT)).sum(axis=0)
        substantial = np.array(given, dtype=bool) | (2 * present > data.height)
        numeric = (numbers > 0) & (2 * numbers >= present) & substantial
        paired = (pairs > 0) & (pairs >= data.has(TEXT).sum(axis=0)) & (pairs > numbers)
        for j in np.flatnonzero(pairs).tolist():
            if values.are_grouped(data.take(columns=[j])):
                numeric[j], paired[j] = True, False
        numeric[self.selection.columns] = paired[self.selection.columns] = False
        self.numeric = np.flatnonzero(numeric).tolist()
        self.scores = [j for j in np.flatnonzero(paired).tolist() if not names.is_label(given[j])]
        self.candidates = tuple(self.titles[j] for j in sorted({*self.numeric, *self.scores}))

    @lazy
    def derived(self) -> dict[int, int]:
        found = derived(self.data.take(columns=self.numeric))
        return {self.numeric[k]: self.numeric[j] for k, j in found.items()}

    def picked(self, options: ReadOptions) -> tuple[int | None, int | None, int | None]:
        x, y, count = (
            None if wanted is None else picks.pick(wanted, self.titles, "column", "x")
            for wanted in (options.x, options.y, options.count)
        )
        y = None if x == y and x in self.scores else y
        if len({x, y, count} - {None}) < 3 - [x, y, count].count(None):
            raise ReadError("X, Y and the frequency must be three different columns.", "x")
        return x, y, count

    def filled(self, j: int) -> Grid:
        cells = self.data.take(columns=[j])
        return selection.filled_down(cells) or cells

    def pair(self, choice: Choice) -> tuple[Floats, Floats]:
        x = self.filled(choice.x)
        y = x.vocabulary.second[x.codes] if choice.y is None else self.filled(choice.y).value
        return x.value[:, 0], y[:, 0]

    def numbers_rows(self, j: int) -> bool:
        """Whether a column is an id by its numbers, whatever it is called."""
        column, leading = self.data.value[:, j], j == self.numeric[0]
        if names.axis(self.given[j]) or not (leading or len(column) >= 8):
            return False
        row_names = leading and (len(column) >= 30 or (any(self.given) and not self.given[j]))
        return shapes.is_index(column) or (row_names and shapes.distinct(column))

    @lazy
    def labels(self) -> set[int]:
        """Ids, row numbers and dates."""
        return {j for j in self.numeric if names.is_label(self.given[j]) or self.numbers_rows(j)}

    @lazy
    def unlikely(self) -> set[int]:
        """Measurements, rounds and coded groups. A few wrong values do not rule a column out."""
        cells = self.data.take(columns=self.numeric)
        odd = cells.fractional() | cells.has(PERCENT | ERROR) | (cells.value > MAX_VALUE)
        share = (odd | (cells.value < 0)).sum(axis=0) / np.maximum(cells.has(NUMERIC).sum(0), 1)
        return {
            j
            for j, part, column in zip(self.numeric, share, cells.value.T, strict=True)
            if part >= 0.5
            or (column[0] == 1 and shapes.is_round(column))
            or LABELLED in self.data.text(0, j)
        }

    def variables(self, x: int | None, y: int | None, count: int | None) -> Choice | None:
        """X and Y beside a frequency column, if the columns that are left allow one choice."""
        if x is not None and (y is not None or x in self.scores):
            return Choice(x, y, count)
        needed = (x is None) + (y is None)
        free = [j for j in self.numeric if j not in (x, y, count, *self.scores, *self.derived)]
        axes = [names.axis(self.given[j]) for j in free]
        if needed == 2 and axes.count("x") == axes.count("y") == 1:
            return Choice(free[axes.index("x")], free[axes.index("y")], count)
        if len(free) == needed and not self.scores:
            # "day" and "night" may be the two counts, but a label that never repeats is an id.
            named = [j for j in free if names.is_label(self.given[j])]
            free = [j for j in free if j not in named or not shapes.distinct(self.data.value[:, j])]
        else:
            free = [j for j in free if j not in self.labels]
        if len(free) > needed or self.scores:
            free = [j for j in free if j not in self.unlikely]
        if len(free) == 3 and self.data.height >= 4:
            a, b, c = self.data.value[:, free].clip(0, 1e12).T
            free = free[:2] if np.array_equal(a + b, c, equal_nan=True) else free
        if needed == 2 and self.scores:
            return (
                Choice(self.scores[0], None, count)
                if len(self.scores) == 1 and len(free) < 2
                else None
            )
        if len(free) != needed:
            return None
        if needed == 2 and names.are_turned(*(self.given[j] for j in free)):
            free.reverse()
        return Choice(free[0] if x is None else x, free[-1] if y is None else y, count)

    def question(self) -> ReadError:
        """Why no two columns could be chosen."""
        if len({*self.numeric} - self.labels - self.unlikely) + 2 * len(self.scores) > 2:
            hint = "" if any(self.given) else ' For a two-way table, set the layout to "table".'
            return ReadError(
                f"Several columns could be the counts: {quoted(self.candidates)}. Choose X and Y, "
                f"and the count column if there is one.{hint}",
                "x",
                asks=True,
            )
        message = "Two columns of counts are needed, but no two look like counts."
        if self.candidates:
            message += f" Numbers are in {quoted(self.candidates)}; choose X and Y among them."
        if self.data.has(DATE).any() and len(self.candidates) < 2:
            message += f" {values.DATES_FOR_SCORES}"
        return ReadError(message, "x")
