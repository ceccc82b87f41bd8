"""A sheet's marks: errors, formulas, styles and hidden rows. Rows and columns count from 1."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bhgof.reading.formats.spreadsheets.marks import number_formats
from bhgof.reading.grid import Span


class Look(NamedTuple):
    """What matters of a cell's style: whether it is struck through, and a telling format."""

    struck: bool
    number_format: str

    @classmethod
    def of(cls, struck: bool, number_format: str) -> "Look | None":
        """The look of a style, or None if neither matters."""
        telling = number_format if number_formats.tells_more(number_format) else ""
        return cls(struck, telling) if struck or telling else None


@dataclass
class Marks:
    """What a sheet holds beside its values.

    `cells` has the text of each cell without a value, and `hidden` the hidden rows. Merged cells
    are listed for ods alone; the library knows those of the other formats.
    """

    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    looks: dict[tuple[int, int], Look] = field(default_factory=dict)
    hidden: list[range] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)
