"""The columns of a list: which could be counts, and which two are X and Y."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Any

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.base.lazy import lazy
from bhgof.data.clues import names, shapes, surprise
from bhgof.data.values import MAX_VALUE
from bhgof.reading import picks
from bhgof.reading.cells import (
    ABSENT,
    BLANK,
    DATE,
    ERROR,
    LABELLED,
    NUMERIC,
    PAIR,
    PERCENT,
    TEXT,
    TOTAL,
)
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.parts import selection
from bhgof.reading.parts.labels import are_grouped
from bhgof.reading.parts.locate import DATES_FOR_SCORES, data_rows
from bhgof.reading.wording import Remarks, quoted

# What a column looks like, from the likeliest to be X or Y: one that is called so, a count, a
# measurement or a group, a row number or a date, and one that only tells the units apart.
AXIS, COUNT, OTHER, LABEL, ID = range(5)
# So many columns are taken in at a glance, and are best listed in the order of the file.
_FEW_COLUMNS = 6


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


def derived(numbers: Grid, given: Sequence[str] = ()) -> dict[int, int]:
    """The columns that give another one's shares or running sums, each with that other one."""
    if not (2 <= numbers.height <= 10_000 and numbers.width <= 12):
        return {}
    cells = np.nan_to_num(numbers.value).clip(0)
    marked = numbers.columns_with(PERCENT) | numbers.fractional().any(axis=0)
    marked[[j for j, name in enumerate(given) if names.is_share(name)]] = True
    roomy = numbers.height > 3 and numbers.width > 2
    found: dict[int, int] = {}
    # A frequency comes late among the columns, so a later one is tried first.
    for j, k in permutations(np.flatnonzero(cells.any(axis=0))[::-1].tolist(), 2):
        base, other = cells[:, j], cells[:, k]
        if marked[j] or not (marked[k] or (base.all() and np.ptp(base) and roomy)):
            continue
        # A list of the commonest pairs shows only a part of the whole.
        wholes = [100, 1, other.sum()] if marked[k] else [100]
        forms = np.outer(wholes, base / base.sum())
        forms = np.vstack([forms, forms[:2].cumsum(axis=1), base.cumsum()])
        error = 0.5 if not (other % 1).any() else 0.06 if other.max() > 1 else 0.006
        if np.abs(other - forms).max(axis=1).min() <= min(error, other.max() / 5):
            found.setdefault(k, j)
    return {k: found.get(j, j) for k, j in found.items()}


def _are_times(pairs: Grid) -> bool:
    """Whether cells such as 18:45 are times of day, and no scores."""
    minutes = pairs.vocabulary.second[pairs.codes]
    return bool(":" in pairs.text(0, 0) and np.isin(minutes, range(10, 60, 5)).all())


class Columns:
    """The columns of a list, with the rows below its header.

    `given` has their names in the file and `titles` a name for each. `header` says where the names
    stand. `rows` are those that were chosen from `all_rows`, and `data` those of them that hold
    numbers.
    """

    def __init__(
        self, rows: Grid, given: list[str], options: ReadOptions, header: str, remarks: Remarks
    ) -> None:
        noun, times = "row" if rows.transposed else "column", Counter(given)
        self.given, self.header, self.remarks = given, header, remarks
        self.titles = [
            f"{noun} {j}" if not name else name if times[name] == 1 else f"{name} ({noun} {j})"
            for j, name in enumerate(given, 1)
        ]
        self.all_rows = rows
        self.selection = selection.choose(rows, self.titles, options.where or {})
        self.rows = rows.take(self.selection.rows)
        # A word such as "ALL" in most of the rows names a group, and is no total.
        marked = self.rows.take(columns=slice(2)).has(TOTAL)
        totals = marked[:, 2 * marked.sum(axis=0) <= len(marked)].any(axis=1)
        self.data = data = self.rows.take(data_rows(self.rows) & ~totals)
        if not data.height:
            raise ReadError("There are no rows of counts below the header.", "header")
        numbers, pairs = data.has(NUMERIC).sum(axis=0), data.has(PAIR).sum(axis=0)
        present = (~data.has(ABSENT)).sum(axis=0)
        substantial = np.array(given, dtype=bool) | (2 * present > data.height)
        # A grouped printout shows each X only once, and some X is 0.
        substantial[0] |= (data.value[:, 0] == 0).any() and bool(
            selection.filled_down(data.take(columns=[0]))
        )
        numeric = (numbers > 0) & (2 * numbers >= present) & substantial
        paired = (pairs > 0) & (pairs >= data.has(TEXT).sum(axis=0)) & (pairs > numbers)
        for j in np.flatnonzero(pairs).tolist():
            cells = data.take(columns=[j])
            if are_grouped(cells):
                numeric[j], paired[j] = True, False
            paired[j] &= not _are_times(cells.take(cells.rows_with(PAIR)))
        numeric[self.selection.columns] = paired[self.selection.columns] = False
        self.numeric = np.flatnonzero(numeric).tolist()
        self.scores = [j for j in np.flatnonzero(paired).tolist() if not names.is_label(given[j])]
        self.candidates = tuple(self.titles[j] for j in sorted({*self.numeric, *self.scores}))

    @lazy
    def derived(self) -> dict[int, int]:
        """Shares and running sums, with the column they come from; X + Y, with itself."""
        found = derived(self.data.take(columns=self.numeric), [self.given[j] for j in self.numeric])
        found = {self.numeric[k]: self.numeric[j] for k, j in found.items()}
        free = [j for j in self.numeric if j not in found]
        if len(free) > 6 or self.data.height < 4:
            return found
        for *parts, last in combinations(free, 3):
            counts = names.is_frequency(self.given[last]) and last == free[-1]
            if counts or self.ranks[last] != COUNT:
                continue
            total = self.data.value[:, last]
            gaps = self.data.value[:, parts].sum(axis=1) - total
            if (total[gaps == 0] > 0).sum() > 1 and not np.nan_to_num(gaps).any():
                return found | {last: last}
        return found

    def has_brackets(self, j: int) -> bool:
        """Whether the cells of a column are written as "23 (31%)"."""
        return "(" in self.data.text(0, j)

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
        """A column's cells, with the blanks of a grouped printout filled from above."""
        cells = self.data.take(columns=[j])
        return selection.filled_down(cells) or cells

    def options_for(self, choice: Choice) -> dict[str, Any]:
        """The options that ask for a choice."""
        layout = "pairs" if choice.count is None else "frequencies"
        titles = {role: None if j is None else self.titles[j] for role, j in vars(choice).items()}
        return titles | {"layout": "rows" if self.rows.transposed else layout}

    def pairs(self, choice: Choice, most: int | None = None) -> Floats:
        """X and Y as two columns."""
        if choice.y is None:
            x = self.filled(choice.x).take(slice(most))
            return np.hstack([x.value, x.vocabulary.second[x.codes]])
        if not self.data.take(columns=choice.variables).has(BLANK).any():
            return self.data.take(slice(most), choice.variables).value
        return np.hstack([self.filled(j).take(slice(most)).value for j in choice.variables])

    @lazy
    def surprises(self) -> Floats:
        """The surprise of each column if it is neither X, Y nor the frequency."""
        return surprise.of_columns(self.head) * self.data.columns_with(NUMERIC)

    @lazy
    def head(self) -> Floats:
        return self.data.take(slice(surprise.ROWS)).value

    @lazy
    def ranks(self) -> dict[int, int]:
        """What each column of numbers looks like. A few wrong values do not rule out a count."""
        cells = self.data
        odd = cells.fractional() | cells.has(PERCENT | ERROR) | (cells.value > MAX_VALUE)
        mostly_odd = 2 * (odd | (cells.value < 0)).sum(axis=0) >= cells.has(NUMERIC).sum(axis=0)
        ranks, both_axes = {}, {"x", "y"} <= {*map(names.axis, self.given)}
        for j in self.numeric:
            name, column, leading = self.given[j], cells.value[:, j], j == self.numeric[0]
            if names.axis(name) and both_axes:
                ranks[j] = AXIS
            elif names.is_label(name):  # "day" and "night" may still be the two counts.
                ranks[j] = ID if shapes.is_balanced(column) else LABEL
            elif leading and shapes.distinct(column) and any(self.given) and not name:
                ranks[j] = ID
            elif shapes.is_index(column, 3 if leading else 8) or (
                shapes.distinct(column, 30) and (leading or not mostly_odd[j])
            ):
                ranks[j] = LABEL
            else:
                coded = LABELLED in cells.text(0, j) or shapes.is_grouping(column)
                coded |= names.is_exposure(name) or names.is_fitted(name)
                ranks[j] = OTHER if mostly_odd[j] or coded else COUNT
        return ranks

    @lazy
    def likeliest(self) -> tuple[str, ...]:
        """The candidates for X and Y. Of many, those come first that look most like counts.

        A count of events often starts at 0, has more than two values, and seldom takes its largest.
        """

        def unlikeness(j: int) -> tuple[int, ...]:
            if j in self.scores:
                return (AXIS,)
            values, times = np.unique(self.head[self.head[:, j] >= 0, j], return_counts=True)
            if self.ranks[j] != COUNT or not len(values):
                return (self.ranks[j], 1)
            return COUNT, len(values) <= 2, values[0] > 0, 3 * times[-1] > times.max()

        ordered = sorted({*self.numeric, *self.scores})
        if len(ordered) > _FEW_COLUMNS:
            ordered.sort(key=unlikeness)
        return tuple(self.titles[j] for j in ordered)

    def variables(self, x: int | None, y: int | None, count: int | None) -> Choice | None:
        """X and Y beside a frequency column, if the columns that are left allow one choice."""
        if x is not None and (y is not None or x in self.scores):
            return Choice(x, y, count)
        needed = (x is None) + (y is None)
        ranks = {j: r for j, r in self.ranks.items() if j not in (x, y, count, *self.derived)}
        if self.scores and needed == 2:
            alone = len(self.scores) == 1 and sum(r <= COUNT for r in ranks.values()) < 2
            return Choice(self.scores[0], None, count) if alone else None
        if count is not None and names.frequency_weight(self.given[count], True) > 0:
            # In a list of all cells, "day" and "night" take each of their values equally often.
            # They differ from periods by their zeros, or by the name that R gives a table's cells.
            periods = [j for j in ranks if ranks[j] == ID and not names.is_id(self.given[j])]
            crossed = self.given[count] == "Freq" and len(ranks) == needed
            crossed &= not any(shapes.distinct(self.data.value[:, j]) for j in periods)
            ranks |= {j: LABEL for j in periods if crossed or (self.filled(j).value == 0).sum() > 1}
        for worst in (AXIS, COUNT, OTHER, LABEL):
            if len(free := [j for j, rank in ranks.items() if rank <= worst]) == needed:
                if needed == 2 and names.are_turned(*(self.given[j] for j in free)):
                    free.reverse()
                return Choice(free[0] if x is None else x, free[-1] if y is None else y, count)
        return None

    def question(self) -> ReadError:
        """The refusal that asks for X and Y, since no two columns could be chosen."""
        if sum(rank <= COUNT for rank in self.ranks.values()) + 2 * len(self.scores) > 2:
            hint = "" if any(self.given) else ' For a two-way table, set the layout to "table".'
            return ReadError(
                f"Several columns could be the counts: {quoted(self.likeliest)}. Choose X and Y, "
                f"and the count column if there is one.{hint}",
                "x",
                asks=True,
            )
        message = "Two columns of counts are needed, but no two look like counts."
        if self.candidates:
            message += f" Numbers are in {quoted(self.likeliest)}; choose X and Y among them."
        if self.data.has(DATE).any() and len(self.candidates) < 2:
            message += f" {DATES_FOR_SCORES}"
        return ReadError(message, "x")
