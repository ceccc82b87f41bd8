"""A table typed into the grid, or corrected there."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TypeAlias

from bhgof.base import checks
from bhgof.base.errors import InputError
from bhgof.dashboard.visit.sources import NothingYet, Outcome, Source
from bhgof.data.recording import Recording
from bhgof.data.table import CountTable

#: The text of each cell that is not empty, by its place (x, y).
Entries: TypeAlias = Mapping[tuple[int, int], str]

#: A table with a count of this size or more does not open in the grid.
LARGEST = 120
# The grid grows by so many rows or columns, which leaves room for a pasted block.
_STEP = 30

_EDITED = "Edited in the grid."
_CUT = (
    "The entries reached the edge of the grid, so a pasted block may have been cut off there. The "
    "grid is larger now: paste the block again, or bring it with Paste in the sidebar."
)
_WHOLE = re.compile(r"([0-9]{1,15}|[0-9]{1,3}(?:[,\s'][0-9]{3}){1,4})(?:\.0{1,2})?")
_NONE = "-", "–", "—", ".", "×"


def entries_of(table: CountTable) -> Entries:
    return {(x, y): str(count) for x, y, count in table.cells().tolist()}


def turned(entries: Entries) -> Entries:
    return {(y, x): text for (x, y), text in entries.items()}


def room(entries: Entries) -> tuple[int, int]:
    """How many rows and columns the grid has. The last of each is always empty."""
    rows, columns = (max((place[axis] for place in entries), default=0) + 1 for axis in (0, 1))
    return (rows // _STEP + 1) * _STEP, (columns // _STEP + 1) * _STEP


def frequencies(entries: Entries, recording: Recording) -> list[tuple[int, int, int]]:
    """Each entry as (x, y, count). A refusal names the cell as the grid labels it."""
    cells = []
    for (x, y), text in sorted(entries.items()):
        cell = f"The cell X = {recording.label(0, x)}, Y = {recording.label(1, y)}"
        if not (found := _WHOLE.fullmatch(text)) and text not in _NONE:
            raise InputError(
                f"{cell} holds {checks.shown(text)}, but a frequency is a whole number, 0 or more."
            )
        count = int(re.sub(r"\D", "", found[1])) if found else 0
        for axis, value, top in zip("XY", (x, y), recording.top, strict=True):
            if count and top and value > top:
                raise InputError(f"{cell} lies beyond the top class {axis} = {top}+.")
        cells.append((x, y, count))
    return cells


@dataclass(frozen=True, eq=False)
class Typed(Source):
    """The grid's entries. They keep the names, notes and top classes of the table `like`."""

    title: str
    entries: Entries
    like: CountTable | None = None
    #: Whether the last change reached the grid's edge.
    cut: bool = False
    panel = "Edit"

    @property
    def recording(self) -> Recording:
        return Recording(self.like.top) if self.like else Recording()

    def load(self) -> Outcome:
        if not self.entries:
            raise NothingYet("Type the frequencies into the grid, or paste a block of them.")
        x, y, count = zip(*frequencies(self.entries, self.recording), strict=True)
        like = self.like
        return Outcome(
            CountTable.from_pairs(
                x,
                y,
                count,
                names=like.names if like else ("X", "Y"),
                notes=[*like.notes, _EDITED] if like else (),
                warnings=[*(like.warnings if like else ()), *[_CUT] * self.cut],
                **asdict(self.recording),
            )
        )
