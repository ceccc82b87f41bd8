"""The evidence that a column of a list holds the frequencies of its pairs."""

from math import inf

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.base.lazy import lazy
from bhgof.data.clues import names, shapes, surprise
from bhgof.data.values import MAX_VALUE
from bhgof.reading.cells import ABSENT, OPEN
from bhgof.reading.layouts.proposal import DECISIVE
from bhgof.reading.options import ReadOptions
from bhgof.reading.parts.columns import AXIS, ID, LABEL, Choice, Columns
from bhgof.reading.tabulate import leftovers, values


def candidates(columns: Columns) -> list[int]:
    """The columns that could hold frequencies. Among many, one needs a name or the last place."""
    given, empty = columns.given, ~columns.data.columns_with(~ABSENT)
    named = [j for j in (*columns.numeric, *np.flatnonzero(empty)) if names.is_count(given[j])]
    rest = [j for j, rank in columns.ranks.items() if rank != AXIS]
    rest = [j for j in rest if columns.ranks[j] < ID or not shapes.rising(columns.head[:, j])]
    rest = [j for j in rest if columns.ranks[j] < LABEL or _may_tally(given[j], columns.head[:, j])]
    rest = [j for j in rest if len(rest) <= 6 or names.may_be_count(given[j]) or j == rest[-1]]
    return sorted({*rest, *named} - {*columns.derived})[:12]


def _may_tally(name: str, values: Floats) -> bool:
    """Whether what looks like row numbers may be frequencies: "No.", or numbers with gaps."""
    if names.is_label(name):
        return names.may_be_count(name) and not shapes.rising(values)
    return bool((np.diff(values) > 1).any() and (np.diff(np.sort(values)) > 1).any())


class Evidence:
    """What speaks for and against column `j` as the frequencies of the chosen pairs.

    `repeats` is the share of rows whose pair came before.
    """

    def __init__(self, columns: Columns, choice: Choice, j: int, options: ReadOptions) -> None:
        self.columns, self.choice, self.j, self.chosen = columns, choice, j, bool(options.x)
        self.name, self.cells = columns.given[j], columns.data.take(columns=[j])
        self.pairs = surprise.classes_of(columns.pairs(choice, surprise.ROWS))
        self.keys = shapes.keys(*self.pairs.T)
        self.repeats = 1 - len(np.unique(self.keys)) / len(self.keys)
        self.last = [j] == columns.numeric[-1:]
        self.by_name = names.frequency_weight(self.name, self.last and any(columns.given))
        self.has_shares = j in columns.derived.values()

    def clues(self) -> list[tuple[float, str]]:
        """Each clue's points in favour, with words for those that a user can see in the file."""
        j, name, cells, variables = self.j, self.name, self.cells, self.choice.variables
        fractional = cells.fractional().mean() > 0.5
        return [
            (self.by_name, "the name suggests it"),
            (6 * self.has_shares, "a column of shares goes with it"),
            (fractional and (9 if values.are_shares(cells) else -12), "it adds up to a whole"),
            (0.5 * (not self.repeats), "no pair comes twice"),
            (-3 * names.is_weight(name), ""),
            (-8 * (self.repeats > 0.3 and self.by_name < 0 and self._groupings != 1), ""),
            (-9 * bool(self.repeats and self.chosen and not names.is_count(name)), ""),
            (3 * bool((cells.value > MAX_VALUE).any()), ""),
            (-9 * bool(cells.has(OPEN).any()), ""),
            # It comes last, or else first, and seldom in an unnamed row.
            (-3 if j < min(variables) else -5 if j < max(variables) else self.last - 1, ""),
            (-2 * (self.columns.rows.transposed and not name), ""),
        ]

    def bounded(self, cost: float, plain: float) -> tuple[float, float]:
        """Keep the surprise `cost` near `plain` where a rule says so, and add the head start.

        `plain` is the surprise of the same rows as observations.
        """
        named = names.is_frequency(self.name)
        if named:  # Only repeats outweigh such a name, and they leave a doubt.
            cost = min(cost, plain + (1 if self.repeats else -1))
        if self._needs_a_name() and plain < inf:
            cost = max(cost, plain + 1)
        if self._is_usual():  # Twenty cells, each once, outweigh any misfit of the law.
            return min(cost, plain + DECISIVE - 1) if len(
                self.pairs
            ) >= 20 else cost, 1.5 * DECISIVE
        if plain < inf and self.repeats > 0.1 and not self._groupings:
            if self.repeats > 0.3:  # Pairs that come again and again always leave a doubt.
                cost = max(cost, plain + (-1 if named else 1))
            return cost, -DECISIVE * (cost > plain)
        return cost, 0

    def leaves_doubt(self) -> bool:
        """Whether the column stands beside a chosen X and Y that could well be observations.

        Scattered pairs seldom repeat in any case, so that only a name speaks for the frequency.
        """
        pairs, steps = self.pairs, np.diff(self.columns.head[:, self.j])
        if not self.chosen or self.has_shares:
            return False
        if self.repeats and leftovers.third_variable(self.columns, self.choice):
            return False  # That has a warning of its own.
        close = 2 * len(np.unique(self.keys)) >= np.prod(np.ptp(pairs, axis=0) + 1)
        ranked = len(steps) >= 8 and steps.any() and ((steps <= 0).all() or (steps >= 0).all())
        return not (close or (not self.repeats and (ranked or shapes.would_repeat(pairs))))

    def _needs_a_name(self) -> bool:
        """Whether the numbers alone cannot make the column a frequency, without a name or shares.

        That is so beside the chosen X and Y of a wide file, and where X or Y would be an id.
        """
        wide = self.chosen and len(self.columns.numeric) > 4 and self.by_name <= -5
        ids = self.by_name < 0 and any(shapes.distinct(values, 14) for values in self.pairs.T)
        return (wide or ids) and not self.has_shares

    def _is_usual(self) -> bool:
        """Whether this is the usual frequency list: small values, no pair twice, counts last."""
        pairs, times = self.pairs, self.columns.head[:, self.j]
        if not self.last or self.repeats or self.chosen or names.is_group(self.name):
            return False
        compact = pairs.max() <= 2 * len(pairs) and not any(map(shapes.distinct, pairs.T))
        return bool(compact and (shapes.runs(*pairs.T) == 1 or (times > 3 * pairs.max()).any()))

    @lazy
    def _groupings(self) -> int:
        """The number of other columns within whose groups each pair comes only once."""
        keys = self.keys
        balanced = shapes.is_balanced(keys) and self.repeats < 0.8 and np.ptp(keys)
        if balanced or shapes.is_stacked(keys):
            return 1
        return len(leftovers.third_variable(self.columns, self.choice))
