"""What a layout says of a grid."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from bhgof.data.clues.surprise import MARGIN
from bhgof.reading.options import Reading
from bhgof.reading.wording import Remarks

#: The surprise of a reading that leaves no room for those of later layouts.
CERTAIN = -100.0
#: A lead that settles any close call.
USUAL = MARGIN


@dataclass(frozen=True)
class Proposal:
    """A reading, the `reason` for it in words, and the `choices` of options that ask for it.

    `surprise` is that of the grid's numbers under this reading, plus that of meeting such a file
    at all. A reading without choices finds no pairs. `rows` is the n of one that lacks its columns.
    `lead` is a head start in being taken, which removes no doubt. It keeps a close call on the side
    where scripts have always found it, and puts a reading in doubt before a question or a refusal.
    """

    summary: str
    reason: str
    surprise: float
    read: Callable[[Remarks], Reading]
    choices: Mapping[str, Any]
    rows: int | None = None
    lead: float = 0
    doubted: bool = False
