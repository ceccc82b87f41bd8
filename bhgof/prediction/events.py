"""A question put to a fit: an event, perhaps a condition, and perhaps one unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from bhgof.base import checks
from bhgof.base.arrays import Bools, Ints
from bhgof.base.errors import InputError
from bhgof.data.table import CountTable

#: Each relation, in words and as a function.
RELATIONS = {
    ">": ("more than", np.greater),
    "≥": ("at least", np.greater_equal),
    "=": ("equal to", np.equal),
    "≠": ("other than", np.not_equal),
    "≤": ("at most", np.less_equal),
    "<": ("less than", np.less),
}
#: What a clause can be about: X, Y or X + Y against a number, or X against Y.
SUBJECTS = ("x", "y", "total", "x-y")
MAX_NUMBER = 10_000

#: One unit, as the value of each column that the fit uses.
Unit: TypeAlias = tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class Clause:
    """A statement about one pair of counts, such as X + Y > 3. For "x-y" no number is used."""

    subject: str
    relation: str
    number: int = 0

    def __post_init__(self) -> None:
        for value, allowed in (self.subject, SUBJECTS), (self.relation, tuple(RELATIONS)):
            if value not in allowed:
                raise InputError(f"Choose one of {', '.join(allowed)}; got {checks.shown(value)}.")
        number = checks.whole_number(self.number, "The number in an event", 0, MAX_NUMBER)
        object.__setattr__(self, "number", number)

    def holds(self, x: Ints, y: Ints) -> Bools:
        compare = RELATIONS[self.relation][1]
        if self.subject == "x-y":
            return compare(x, y)
        return compare({"x": x, "y": y, "total": x + y}[self.subject], self.number)

    def classes(self, reach: Sequence[int]) -> tuple[int, int]:
        """How many classes of X and of Y decide the clause, if the last holds all beyond it."""
        if self.subject == "x-y":
            return min(reach) + 1, min(reach) + 1
        size = self.number + 2
        return 1 if self.subject == "y" else size, 1 if self.subject == "x" else size

    def describe(self, names: Sequence[str]) -> str:
        (x, y), words = names, RELATIONS[self.relation][0]
        if self.subject == "x-y":
            return f"{x} is {words} {y}"
        subject = {"x": x, "y": y, "total": f"{x} + {y}"}[self.subject]
        return f"{subject} is {f'{words} ' * (self.relation != '=')}{self.number:,}"


@dataclass(frozen=True)
class Question:
    """How likely is the event, among the units that meet the condition?"""

    event: Clause
    given: Clause | None = None
    #: With covariates: the one unit that is asked about, or None for all of them.
    unit: Unit | None = None

    def succeeds(self, x: Ints, y: Ints) -> Bools:
        return self._admits(x, y) & self.event.holds(x, y)

    def fails(self, x: Ints, y: Ints) -> Bools:
        return self._admits(x, y) & ~self.event.holds(x, y)

    def classes(self, reach: Sequence[int]) -> tuple[int, int]:
        """As for a clause."""
        needed = [clause.classes(reach) for clause in (self.event, self.given) if clause]
        rows, columns = np.max(needed, axis=0).tolist()
        return rows, columns

    @property
    def needs_many_cells(self) -> bool:
        """Whether the answer can take long under a law with a long tail."""
        return min(self.classes((MAX_NUMBER, MAX_NUMBER))) > 30

    def describe(self, names: Sequence[str]) -> str:
        condition = f", given that {self.given.describe(names)}" if self.given else ""
        return self.event.describe(names) + condition

    def _admits(self, x: Ints, y: Ints) -> Any:
        return self.given.holds(x, y) if self.given else True


def first_question(table: CountTable) -> Question:
    """One to start from: a total that about a fifth of the observations reach."""
    x, y, count = table.cells().T
    below = np.bincount(x + y, count).cumsum()
    number = int(np.searchsorted(below, 0.8 * table.n))
    # A top class decides whether the total reaches it, and nothing above that.
    return Question(Clause("total", "≥", max(1, min([number + 1, *filter(None, table.top)]))))
