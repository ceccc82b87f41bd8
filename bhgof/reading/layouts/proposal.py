"""One way to read a grid, as a layout proposes it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from bhgof.data.clues.surprise import MARGIN
from bhgof.reading.options import Reading
from bhgof.reading.wording import Remarks

#: The surprise of a reading so sure that later layouts need not be asked.
CERTAIN = -100.0
#: A head start that settles any close call.
DECISIVE = MARGIN


@dataclass(frozen=True)
class Proposal:
    """One way to read a grid, and how likely it is.

    `summary` says what the data would be, and `reason` what speaks for that. `read` makes the
    table, and `choices` are the options that ask for it; a reading that finds no pairs has none.
    `rows` is the n of a list whose columns are still to be chosen.

    `surprise` says how badly the reading explains the numbers (see `data.clues.surprise`): the
    lower, the likelier. `head_start` is taken off it when the winner is picked, but not when doubts
    are declared. It keeps a close call on the side where scripts have always found it, and puts a
    doubtful reading before a question or a refusal. A `doubted` frequency list always has the plain
    pairs for a rival.
    """

    summary: str
    reason: str
    surprise: float
    read: Callable[[Remarks], Reading]
    choices: Mapping[str, Any]
    rows: int | None = None
    head_start: float = 0
    doubted: bool = False
