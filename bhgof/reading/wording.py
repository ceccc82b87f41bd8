"""Text from a file, made fit for a name or a message."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

from bhgof.data.remarks import Remark, coded

#: The code of the note that says what the file was taken for. It comes first.
LAYOUT = "layout"
#: Said of a column that looks like frequencies, when the rows are read as units.
NOT_COUNTED = (
    "may hold frequencies, but each row was taken for one unit. If a row stands for that many, "
    "name it as the count column."
)


@dataclass
class Remarks:
    """What the steps of one reading collect: notes on what they did, and warnings."""

    notes: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    open_ended: bool = False
    #: The columns of the source that the table was made from.
    columns: set[int] = field(default_factory=set)
    #: For a list, makes its `Rows`. That takes time, so it is done only for the reading taken.
    make_rows: Callable[[bool], Any] | None = None

    def note(self, code: str, *texts: str) -> None:
        self.notes += coded(code, texts)

    def warn(self, code: str, *texts: str) -> None:
        self.warnings += coded(code, texts)


def one_line(text: str) -> str:
    """With single spaces, and with accents in the one form that makes equal words equal."""
    return " ".join(normalize("NFC", text).split())


def clean(text: str, limit: int = 60) -> str:
    """The text as one short line without control characters."""
    kept = text.strip()[: 4 * limit]
    if not kept.isprintable():
        kept = "".join(c for c in kept if c.isprintable() or c.isspace())
    line = " ".join(kept.split())
    return line if len(line) <= limit else line[: limit - 1] + "…"


def quote(text: str) -> str:
    return f'"{clean(text)}"'


def listing(items: Sequence[str], most: int = 20) -> str:
    """Join items as prose does: a, b and c."""
    shown = list(items[:most])
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(names: Sequence[str]) -> str:
    return listing([quote(name) for name in names])


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
