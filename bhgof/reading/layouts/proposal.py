"""What a layout says of a grid."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from bhgof.reading.options import Reading
from bhgof.reading.wording import Remarks, listing

Clue: TypeAlias = tuple[object, float, str]
"""Whether something holds, its weight for a reading or against it, and the fact in words.

One observation a row is the plainest reading and has the weight 0.
"""


@dataclass(frozen=True)
class Proposal:
    """A reading and its evidence.

    `choices` are the options that ask for it, and `advice` says them in words. An `objection` is a
    reading under which the data hold no pairs. `rows` is the n of one that lacks only its columns.
    """

    summary: str
    clues: Sequence[Clue]
    read: Callable[[Remarks], Reading]
    choices: Mapping[str, Any]
    advice: str = ""
    objection: bool = False
    rows: int | None = None

    @property
    def weight(self) -> float:
        return sum(weight for holds, weight, _ in self.clues if holds)

    def reason(self, rival: "Proposal") -> str:
        """The two weightiest facts in its favour, or else those against a rival."""
        facts = [(-weight, words) for holds, weight, words in self.clues if holds and weight > 0]
        facts = facts or [(weight, words) for holds, weight, words in rival.clues if holds]
        return listing([words for weight, words in sorted(facts) if weight < 0 and words][:2])
