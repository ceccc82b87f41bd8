"""Rows of a list that are copies of others, as joining or appending files leaves them."""

import numpy as np

from bhgof.data.clues import names
from bhgof.reading.cells import ABSENT
from bhgof.reading.grid import Grid
from bhgof.reading.parts.columns import Choice, Columns
from bhgof.reading.wording import plural, quote

# Fewer different rows than these may well repeat by chance.
_FEWEST = 5
_COUNTED_AGAIN = "and were counted again. If they are a copy, remove them."


def under_headers(rows: Grid, headers: list[int]) -> list[str]:
    """Files that were joined, or a text pasted twice, may hold the same rows under two headers."""
    seen = set()
    for header, end in zip([-1, *headers], [*headers, rows.height], strict=True):
        block = rows.codes[header + 1 : end]
        if block.tobytes() in seen and len(np.unique(block, axis=0)) >= _FEWEST:
            said = f"The rows under the header in {rows.line(header)} repeat earlier ones exactly"
            return [f"{said}, {_COUNTED_AGAIN}"]
        seen.add(block.tobytes())
    return []


def of_list(columns: Columns, choice: Choice) -> list[str]:
    """Whole rows that come again: under one id, or as the second half of the list."""
    rows = columns.data
    ids = [j for j, name in enumerate(columns.given) if names.is_id(name) and j not in choice.used]
    for j in ids[:3]:
        known = rows.take(~rows.has(ABSENT)[:, j])
        _, first, unit = np.unique(known.codes[:, j], return_index=True, return_inverse=True)
        again = np.flatnonzero(first[unit] != np.arange(known.height))
        # An id that several different rows share is that of a group.
        if len(again) and np.array_equal(known.codes[again], known.codes[first[unit[again]]]):
            return [
                f"{quote(columns.titles[j])} and all else repeat an earlier row in "
                f"{plural(len(again), 'row')}, from {known.line(again[0])} on. They were counted "
                "again; if they are copies, remove them."
            ]
    half, rest = np.array_split(rows.codes, 2)
    if np.array_equal(half, rest) and len(np.unique(half[:1000], axis=0)) >= _FEWEST:
        place = rows.line(len(half))
        return [f"The rows from {place} on repeat the first half exactly, {_COUNTED_AGAIN}"]
    return []
