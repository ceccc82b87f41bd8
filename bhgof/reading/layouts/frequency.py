"""The evidence that a column of a list says how often each pair occurred."""

import numpy as np

from bhgof.arrays import Floats
from bhgof.lazy import lazy
from bhgof.reading.cells import PERCENT
from bhgof.reading.layouts import values
from bhgof.reading.layouts.columns import Choice, Columns
from bhgof.reading.layouts.proposal import Clue
from bhgof.table import names, shapes

_LONGEST = 50_000


class Pairs:
    """How the pairs of a list recur. In a frequency list each comes once, or once in a group."""

    def __init__(self, columns: Columns, choice: Choice) -> None:
        self.columns, self.choice = columns, choice
        x, y = columns.pair(choice)
        self.known = ~np.isnan(x) & ~np.isnan(y)
        self.x, self.y = x[self.known], y[self.known]
        self.keys = shapes.keys(self.x, self.y)
        _, self.cell, times = np.unique(self.keys, return_inverse=True, return_counts=True)
        self.rows, self.cells = len(self.keys), len(times)
        self.matches = int((times * (times - 1) // 2).sum())

    @lazy
    def blocks(self) -> int:
        """Into how many sorted lists the rows fall."""
        orders = self.keys, shapes.keys(self.y, self.x)
        return 1 + min(int((np.diff(keys) <= 0).sum()) for keys in orders)

    def third_variable(self, count: int) -> tuple[list[int], int]:
        """The columns within whose groups no pair repeats, and the number of those groups."""
        if self.cells == self.rows or self.rows > _LONGEST:
            return [], 1
        columns = self.columns
        others = {*range(columns.data.width)[:30]} - {*self.choice.used, count, *columns.derived}
        codes = {j: columns.filled(j).codes[self.known, 0] for j in sorted(others)}
        few = [j for j in codes if 2 <= len(np.unique(codes[j])) <= self.rows / 2]
        for by in [[j] for j in few] + [few] * (2 <= len(few) <= 6):
            group = np.unique([codes[j] for j in by], axis=1, return_inverse=True)[1].ravel()
            groups = int(group.max()) + 1
            if (
                2 * groups <= self.rows
                and len(np.unique(group * self.cells + self.cell)) == self.rows
            ):
                return by, groups
        return [], 1

    @lazy
    def chance_matches(self) -> float:
        """How many couples of rows would hold the same pair if the rows were observations."""
        if not self.rows or any(shapes.distinct(v) or (v % 1).any() for v in (self.x, self.y)):
            return 0
        return self.rows * (self.rows - 1) / 2 * shapes.matches(self.x) * shapes.matches(self.y)

    def evidence(self, count: int) -> list[Clue]:
        columns, rows, x, y = self.columns, self.rows, self.x, self.y
        name, cells = columns.given[count], columns.data.take(self.known, [count])
        called = _name_weight(name, all(columns.given[j] for j in self.choice.variables))
        if not rows:
            return [(True, called - 3.5, "")]
        times: Floats = np.nan_to_num(cells.value[:, 0]).clip(0, 1e12)
        by, groups = self.third_variable(count)
        stacked = 4 * self.blocks <= rows and np.diff(self.keys).all()
        repeats = 0 if by or stacked else rows - self.cells
        expected = self.chance_matches / max(groups, self.blocks * stacked)
        unrepeated = np.clip(int(expected) - 3 * self.matches * bool(repeats), 0, 5)
        falling = rows > 3 and (np.diff(times) <= 0).all() and times[0] > times[-1]
        ordered = expected and rows > 2 and (self.blocks == 1 or stacked or falling)
        size = times.max() / max(x.max(), y.max(), 1)
        every_cell = self.cells == len(np.unique(x)) * len(np.unique(y)) and not rows % self.cells
        spare = {*columns.numeric} - {*self.choice.used, *columns.labels, *columns.derived}
        shares = cells.has(PERCENT).any() or (cells.fractional().any() and values.are_shares(cells))
        return [
            (True, -3.5, ""),  # A frequency column needs evidence.
            (called > 0, called, "the name suggests it" if name else "one column has no name"),
            (called < 0, called, ""),
            (count in columns.derived.values(), 6, "a column of shares goes with it"),
            (True, unrepeated, "pairs do not repeat as observations would"),
            (ordered, 2, "the rows are in order"),
            (not repeats and shapes.is_class(x) and shapes.is_class(y), 1, ""),
            (3 * repeats <= rows and times.min() == 1, 1, "the least frequency is 1"),
            (size > 3, 1, "one column is far larger than the others"),
            (size > 20 and 3 * repeats <= rows, 2, ""),
            ([count] == columns.numeric[-1:], 1, ""),
            (shares, 5, "it holds shares of a whole"),
            (repeats, -1, "a pair comes twice"),
            (3 * repeats > rows, -3 if called > 4 else -4, "pairs repeat all down the file"),
            (called <= 0 and times.min() > max(4, times.max() / 12), -5, "no pair would be rare"),
            (called <= 0 and (by or len(spare) > 1), -2, "other columns are as likely"),
            (not times.all() and not every_cell, -3, "some frequencies would be 0"),
            (min(x.min(), y.min()) > 0 and called <= 0, -2, "neither count is ever 0"),
            (not shares and 2 * cells.fractional().sum() > rows, -4, "the column is a measurement"),
            (called < 8 and np.array_equal(x + y, times), -9, "it is X + Y"),
        ]


def _name_weight(name: str, headed: bool) -> int:
    if names.is_count(name):
        return 8
    if name.lower() == "n":
        return 6
    if names.may_be_count(name) or (headed and not name):
        return 4
    return -1 if name else 0
