"""What is known of a sheet besides its values. Rows and columns count from 1."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bhgof.reading.formats.spreadsheets.marks import number_formats
from bhgof.reading.grid import Span


class Look(NamedTuple):
    """What a cell's style says of its number: that it is withdrawn, or a format that tells more."""

    struck: bool
    number_format: str

    @classmethod
    def of(cls, struck: bool, number_format: str) -> "Look | None":
        """None for a style that says nothing."""
        telling = number_format if number_formats.tells_more(number_format) else ""
        return cls(struck, telling) if struck or telling else None


@dataclass
class Marks:
    """`cells` has the text of each cell that holds no value, and `hidden` the hidden rows.

    Merged cells are listed for ods alone; the library knows those of the other formats.
    """

    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    looks: dict[tuple[int, int], Look] = field(default_factory=dict)
    hidden: list[range] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)
