"""Columns and sheets as a user names them."""

import re
from collections.abc import Sequence

from bhgof.reading.options import ReadError
from bhgof.reading.wording import quote, quoted


def lookup(wanted: str | int, names: Sequence[str]) -> int | None:
    """The index of a name: as written, else in any letter case."""
    for same in (str.strip, lambda name: " ".join(name.casefold().split())):
        for index, name in enumerate(names):
            if isinstance(wanted, str) and same(name) == same(wanted):
                return index
    return None


def pick(wanted: str | int, names: Sequence[str], what: str, option: str) -> int:
    """The index of a column or a sheet given by name, or by position from 1."""
    if (index := lookup(wanted, names)) is not None:
        return index
    if re.fullmatch(r"\d{1,9}", str(wanted)) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise ReadError(
        f"There is no {what} {quote(str(wanted))}. Choose among {quoted(names)}, by name or by "
        "position from 1.",
        option,
    )
