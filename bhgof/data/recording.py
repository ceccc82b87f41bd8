"""How a table was recorded: its top classes, and the zeros that cannot appear in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from bhgof.base import checks
from bhgof.base.arrays import Ints
from bhgof.base.errors import InputError

Top: TypeAlias = tuple[int | None, int | None]

#: For each kind of truncation, the observations that never enter the table.
TRUNCATIONS = {
    "origin": "both counts are 0",
    "x": "{x} is 0",
    "y": "{y} is 0",
    "both": "either count is 0",
}
_HIGHEST = 10**9
_MOST_DRAWS = 1_000_000


@dataclass(frozen=True)
class Recording:
    """A table shows min(X, top[0]) and min(Y, top[1]), and lacks the zeros that `truncated` names.

    It is false for a table that is exact and complete.
    """

    top: Top = (None, None)
    truncated: str | None = None

    def __post_init__(self) -> None:
        given: Any = self.top
        if (
            isinstance(given, str)
            or not isinstance(given, Sequence | np.ndarray)
            or len(given) != 2
        ):
            raise InputError(
                f"top needs a class or None for each of X and Y, as in (4, None); "
                f"got {checks.shown(given)}."
            )
        top = tuple(
            None if k is None else checks.whole_number(k, f"The top class of {axis}", 1, _HIGHEST)
            for axis, k in zip("XY", given, strict=True)
        )
        object.__setattr__(self, "top", top)
        if self.truncated not in (None, *TRUNCATIONS):
            raise InputError(
                f"truncated must be None or one of {', '.join(TRUNCATIONS)}; "
                f"got {checks.shown(self.truncated)}."
            )

    @classmethod
    def of(cls, top: Top | None, truncated: str | None) -> Recording:
        """From a user's arguments, where None stands for no top class on either axis."""
        return cls((None, None) if top is None else top, truncated)

    def __bool__(self) -> bool:
        return self.capped or self.truncated is not None

    @property
    def capped(self) -> bool:
        return self.top != (None, None)

    def swapped(self) -> Recording:
        other: dict[str | None, str] = {"x": "y", "y": "x"}
        return Recording(self.top[::-1], other.get(self.truncated, self.truncated))

    def plus(self, other: Recording) -> Recording:
        """This recording, with whatever the other one declares put in place of its own."""
        x, y = (new or old for old, new in zip(self.top, other.top, strict=True))
        return Recording((x, y), other.truncated or self.truncated)

    def fold(self, x: Any, y: Any) -> tuple[Any, Any]:
        """The values as the table records them: those above a top class become that class."""
        x, y = (v if k is None else np.minimum(v, k) for v, k in zip((x, y), self.top, strict=True))
        return x, y

    def unseen(self, x: Any, y: Any) -> Any:
        """Whether a unit with these counts stays out of the table."""
        no_x, no_y = np.broadcast_arrays(np.equal(x, 0), np.equal(y, 0))
        lost = {"origin": no_x & no_y, "x": no_x, "y": no_y, "both": no_x | no_y}
        return lost[self.truncated] if self.truncated else np.zeros_like(no_x)

    def sample(self, draw: Callable[[int], Ints], size: int, seen: float) -> Ints:
        """Draw `size` recorded pairs from `draw`, of whose units about the share `seen` appear."""
        kept = np.empty((0, 2), int)
        while len(kept) < size:
            pairs = draw(min(max(int((size - len(kept)) / seen), 1), _MOST_DRAWS))
            kept = np.vstack([kept, pairs[~self.unseen(*pairs.T)]])
        return np.column_stack(self.fold(*kept[:size].T))

    def is_open(self, x: Any, y: Any) -> Any:
        """Whether either value lies in a top class."""
        top_x, top_y = (k or np.inf for k in self.top)
        return np.greater_equal(x, top_x) | np.greater_equal(y, top_y)

    def possible(self, x: Any, y: Any) -> Any:
        """Whether the table can show this pair."""
        r, s = self.fold(x, y)
        return np.equal(r, x) & np.equal(s, y) & ~self.unseen(x, y)

    def label(self, axis: int, value: int) -> str:
        """A value as a table prints it: 4+ for a top class."""
        return f"{value}+" if value == self.top[axis] else str(value)

    def lacks(self, names: Sequence[str] = ("X", "Y")) -> str:
        """The condition under which a unit is missing from a truncated table."""
        return TRUNCATIONS[str(self.truncated)].format(x=names[0], y=names[1])

    def describe(self, names: Sequence[str] = ("X", "Y")) -> str:
        """The recording in sentences; empty for an exact and complete table."""
        tops = [f"{n} ends in the class {k}+" for n, k in zip(names, self.top, strict=True) if k]
        if tops and self.top[0] == self.top[1]:
            tops = [f"Each count ends in the class {self.top[0]}+"]
        parts = [f"{' and '.join(tops)}."] if tops else []
        if self.truncated:
            parts.append(f"Units for which {self.lacks(names)} cannot appear.")
        return " ".join(parts)
