"""Choosing which columns of a list are X, Y and the frequency."""

from dataclasses import dataclass

import numpy as np

from bhgof.arrays import Floats
from bhgof.reading import checks, names, shapes
from bhgof.reading.cells import ABSENT, BLANK, DATE, NUMERIC, PAIR, PERCENT, TEXT
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.wording import Remarks, quote, quoted
from bhgof.table import MAX_VALUE


@dataclass(frozen=True)
class Choice:
    """Column indices. Without `y`, column `x` holds both counts."""

    x: int
    y: int | None
    count: int | None

    @property
    def variables(self) -> list[int]:
        return [self.x] if self.y is None else [self.x, self.y]

    @property
    def used(self) -> list[int]:
        return self.variables + ([] if self.count is None else [self.count])


def unnamed_count(cells: Floats) -> int | None:
    """Which of three columns holds frequencies, if the numbers show that one does."""
    a, b, c = cells.T
    splits = [(2, a, b), (0, b, c), (1, a, c)]
    listed = [(k, x, y) for k, x, y in splits if shapes.lists_cells(x, y)]
    for k, x, y in listed:
        if shapes.sorted_pairs(x, y):
            return k
    for k, x, y in listed or splits:
        if shapes.are_classes(x, y) and (cells[:, k] > 3 * np.nanmax([x, y])).any():
            return k
    return listed[0][0] if listed and len(cells) >= 8 else None


def filled_down(cells: Grid) -> Grid | None:
    """A column whose blanks repeat the value above, if it reads as a grouped printout's does."""
    blank = cells.has(BLANK)[:, 0]
    if blank[0] or not blank.any():
        return None
    codes = cells.codes[:, 0]
    filled = cells.take(np.maximum.accumulate(np.where(blank, 0, np.arange(cells.height))))
    return None if (filled.codes[:-1, 0] == codes[1:]).any() else filled


def _is_measurement(values: Floats) -> bool:
    """Whether most of a column is fractional, as a measurement is."""
    return bool(2 * (values > np.floor(values)).sum() > len(values))


class Chooser:
    """The columns of a list. `given` has their names in the file, `titles` a name for each."""

    def __init__(self, rows: Grid, given: list[str], titles: list[str], remarks: Remarks) -> None:
        self.rows, self.given, self.titles, self.remarks = rows, given, titles, remarks
        numbers, pairs = rows.has(NUMERIC).sum(axis=0), rows.has(PAIR).sum(axis=0)
        present = (~rows.has(ABSENT)).sum(axis=0)
        named = np.array([bool(name) for name in given])
        substantial = named | (2 * present > rows.height)
        self.numeric = np.flatnonzero(
            (numbers > 0) & (2 * numbers >= present) & substantial
        ).tolist()
        paired = (pairs > 0) & (pairs >= rows.has(TEXT).sum(axis=0)) & (pairs > numbers)
        self.scores = [j for j in np.flatnonzero(paired).tolist() if not names.is_label(given[j])]
        self.candidates = tuple(titles[j] for j in sorted({*self.numeric, *self.scores}))

    def choose(self, options: ReadOptions) -> Choice:
        x, y, count = (
            None if wanted is None else names.pick(wanted, self.titles, "column", "x")
            for wanted in (options.x, options.y, options.count)
        )
        picked = [j for j in (x, y, count) if j is not None]
        if x is not None and x == y and x in self.scores:
            y = None
        elif len(set(picked)) < len(picked):
            raise ReadError("X, Y and the frequency must be three different columns.", "x")
        free = [j for j in self.numeric if j not in picked and j not in self.scores]
        seek_count = count is None and options.layout != "pairs"

        named = [j for j, name in enumerate(self.given) if names.is_count(name) and j not in picked]
        named = [j for j in named if j in free or self.rows.has(ABSENT)[:, j].all()]
        if seek_count and named:
            others = sum(j not in named and not names.is_label(self.given[j]) for j in free)
            others += len(picked) + 2 * len(self.scores)
            if others >= 2 and len(named) > 1:
                named = [j for j in named if j in free and not self.rows.fractional()[:, j].any()]
                named = [j for j in named if not self.rows.has(PERCENT)[:, j].any()]
                if len(named) > 1:
                    raise self._which_count(named)
            if others >= 2 and named:
                count, seek_count = named[0], False
                free = [j for j in free if not names.is_count(self.given[j])]
        free = self._without_labels(free, needed=(x is None) + (y is None))
        if seek_count and x is None and y is None and len(free) == 3:
            count = self._count_among_three(free, insist=options.layout == "frequencies")
            free = [j for j in free if j != count]
        if x is None or (y is None and x not in self.scores):
            x, y = self._variables(x, y, free)
        choice = Choice(x, y, count)
        if seek_count and count is None:
            rest = [j for j in free if j not in choice.used]
            choice = Choice(x, y, self._count_beside(choice, rest, options))
        return choice

    def _column(self, j: int) -> Floats:
        cells = self.rows.take(columns=[j])
        return (filled_down(cells) or cells).value[:, 0]

    def _without_labels(self, free: list[int], needed: int) -> list[int]:
        """Leave out ids, row numbers and dates."""
        kept = [j for j in free if not names.is_label(self.given[j])]
        if len(kept) + 2 * len(self.scores) < needed == len(free):
            # "day" and "night" may be the two counts, but a column that never repeats is an id.
            return [j for j in free if j in kept or not shapes.distinct(self.rows.value[:, j])]
        for j in list(kept):
            values = self.rows.value[:, j]
            spare = len(kept) + 2 * len(self.scores) > needed
            if not spare or names.axis(self.given[j]):
                continue
            leading = j == self.numeric[0]
            row_names = leading and any(self.given) and not self.given[j]
            serial = row_names or (leading and len(values) >= 30)
            if (leading and shapes.is_index(values)) or (serial and shapes.distinct(values)):
                kept.remove(j)
                if not any(self.given) and len(values) <= 12 and values[0] == 0:
                    self.remarks.warnings.append(
                        "The first column was taken for row numbers. If it labels the rows of a "
                        'two-way table, set the layout to "table".'
                    )
            elif len(values) >= 8 and shapes.is_index(values):
                kept.remove(j)
        return kept

    def _count_among_three(self, free: list[int], insist: bool) -> int | None:
        cells = np.column_stack([self._column(j) for j in free])
        given = [self.given[j] for j in free]
        for k in (2, 0, 1):
            x, y = np.delete(cells, k, axis=1).T
            if np.array_equal(x.clip(0, 1e12) + y.clip(0, 1e12), cells[:, k], equal_nan=True):
                continue
            others_named = all(given[:k] + given[k + 1 :])
            hinted = names.may_be_count(given[k]) or (not given[k] and others_named)
            if hinted and (insist or given[k].lower() == "n"):
                return free[k]
            if hinted and shapes.seldom_repeat(x, y) and not _is_measurement(cells[:, k]):
                if not shapes.lists_cells(x, y) or given[k].lower() in ("weight", "size", "value"):
                    self._doubt_count(free[k])
                return free[k]
        found = unnamed_count(cells) if len(cells) <= (MAX_VALUE + 1) ** 2 else None
        if insist:
            return free[2 if found is None else found]
        if found is None or names.axis(given[found]):
            return None
        x, y = np.delete(cells, found, axis=1).T
        marked = len(cells) >= 12 or (cells[:, found] > 20 * np.nanmax([x, y])).any()
        clear = shapes.sorted_pairs(x, y) or (marked and shapes.distinct_pairs(x, y))
        if any(given) and not clear:
            return None
        self._doubt_count(free[found])
        return free[found]

    def _variables(self, x: int | None, y: int | None, free: list[int]) -> tuple[int, int | None]:
        by_axis = {
            letter: found[0]
            for letter in "xy"
            if len(found := [j for j in free if names.axis(self.given[j]) == letter]) == 1
        }
        if x is None and y is None and len(by_axis) == 2:
            return by_axis["x"], by_axis["y"]
        needed = (x is None) + (y is None)
        if len(free) > needed or self.scores:
            free = self._plausible(free)
        if needed == 2 and len(self.scores) == 1 and len(free) < 2:
            return self.scores[0], None
        if len(free) != needed or (self.scores and needed == 2):
            raise self._question(len(free) + 2 * len(self.scores) > needed)
        if needed == 2:
            self._check_two(*free)
            turned = by_axis.get("y") == free[0] or by_axis.get("x") == free[1]
            return (free[1], free[0]) if turned else (free[0], free[1])
        return (free[0], y) if x is None else (x, free[0])

    def _plausible(self, free: list[int]) -> list[int]:
        """Leave out measurements and sums. A few wrong values do not rule a column out."""
        cells = self.rows.take(columns=free)
        odd = (
            cells.fractional() | cells.has(PERCENT) | (cells.value > MAX_VALUE) | (cells.value < 0)
        )
        share = odd.sum(axis=0) / np.maximum(cells.has(NUMERIC).sum(axis=0), 1)
        kept = [j for j, part in zip(free, share, strict=True) if part < 0.5]
        if len(kept) == 3 and self.rows.height >= 4:
            a, b, c = self.rows.value[:, kept].clip(0, 1e12).T
            if np.array_equal(a + b, c, equal_nan=True):
                return kept[:2]
        return kept

    def _check_two(self, x: int, y: int) -> None:
        """Catch lists that hold only one variable."""
        for one, other in ((x, y), (y, x)):
            values = self.rows.value[:, one]
            if names.is_count(self.given[other]) and shapes.distinct(values) and len(values) > 2:
                raise ReadError(
                    f"{quote(self.titles[other])} looks like the frequency of "
                    f"{quote(self.titles[one])} alone, and the test needs two variables. If these "
                    "are the two, choose them as X and Y.",
                    "x",
                )
            if len(values) >= 8 and shapes.is_index(values):
                self.remarks.warnings.append(
                    f"{quote(self.titles[one])} rises in every row, as a row number does. Check "
                    "that it is one of the two counts."
                )

    def _count_beside(self, choice: Choice, rest: list[int], options: ReadOptions) -> int | None:
        """The frequency column, once X and Y are known."""
        if options.layout == "frequencies":
            hinted = [j for j in rest if names.may_be_count(self.given[j])] or rest
            if len(hinted) != 1:
                raise self._which_count(rest)
            return hinted[0]
        x = self._column(choice.x)
        second = self.rows.vocabulary.second[self.rows.codes[:, choice.x]]
        y = second if choice.y is None else self._column(choice.y)
        if not rest:
            if len(x) >= 9 and shapes.sorted_pairs(x, y) and shapes.are_classes(x, y):
                self.remarks.warnings.append(
                    "Every pair occurs exactly once and in order, as in a frequency list that has "
                    "lost its frequencies."
                )
            return None
        hinted = [j for j in rest if names.may_be_count(self.given[j]) or not self.given[j]]
        if not shapes.distinct_pairs(x, y):
            hinted = [j for j in hinted if self.given[j].lower() in ("n", "weight", "wt", "cases")]
            if not hinted and shapes.seldom_repeat(x, y) and shapes.are_classes(x, y):
                hinted = [j for j in rest if (self.rows.value[:, j] > MAX_VALUE).any()]
            if hinted:
                self._suggest_count(hinted[0])
            return None
        if choice.y is None and len(self.numeric) == 1 and shapes.are_classes(x, y):
            hinted = rest
        hinted = [j for j in hinted if not np.array_equal(x + y, self._column(j))]
        if len(hinted) == 1 and (self.given[hinted[0]] or shapes.are_classes(x, y)):
            self._doubt_count(hinted[0])
            return hinted[0]
        for j in rest:
            cells = self.rows.take(columns=[j])
            if checks.are_shares(cells) and (cells.fractional() | cells.has(PERCENT)).any():
                return j  # To be refused for what it is.
        if shapes.are_classes(x, y):
            self._suggest_count(rest[-1])
        return None

    def _which_count(self, among: list[int]) -> ReadError:
        if not among:
            return ReadError("There is no column of frequencies beside X and Y.", "layout")
        titles = quoted([self.titles[j] for j in among])
        return ReadError(f"Choose the count column, that of the frequencies, among {titles}.", "x")

    def _doubt_count(self, column: int) -> None:
        self.remarks.warnings.append(
            f"{quote(self.titles[column])} was taken for the frequency of each pair. If every row "
            'is one observation, set the layout to "pairs" and choose the columns.'
        )

    def _suggest_count(self, column: int) -> None:
        self.remarks.warnings.append(
            f"Every row was taken for one observation. If {quote(self.titles[column])} says how "
            "often each pair occurred, choose it as the count column."
        )

    def _question(self, several: bool) -> ReadError:
        if several:
            hint = "" if any(self.given) else ' For a two-way table, set the layout to "table".'
            return ReadError(
                f"Several columns could be the counts: {quoted(self.candidates)}. Choose X and Y, "
                f"and the count column if there is one.{hint}",
                "x",
            )
        message = "Two columns of counts are needed, but no two look like counts."
        if self.candidates:
            message += f" Numbers are in {quoted(self.candidates)}; choose X and Y among them."
        if self.rows.has(DATE).any() and len(self.candidates) < 2:
            message += f" {checks.DATES_FOR_SCORES}"
        return ReadError(message, "x")
