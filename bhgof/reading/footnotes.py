"""What a title or a footnote says of how the counts were recorded, and their labels do not."""

import re
from collections.abc import Iterable

from bhgof.reading.wording import quote
from bhgof.table import CountTable, classes
from bhgof.table.counts import DECLARE_TOP, DECLARE_TRUNCATION

_OPEN = re.compile(rf"(?<![\d.,])(\d{{1,3}})(?: [^\W\d]+)? ?{classes.OR_MORE}\b")
_CAPPED = re.compile(
    r"\b(?:capped|censored|top.?coded|winsori[sz]ed)\b"
    r"|\b(?:last|top|highest|final) (?:class|category|row|column)\b.{0,30}\b(?:inclu|open|pool)"
)
_NO_ZEROS = re.compile(
    r"\bzero.?truncated\b|\b(?:zeros?|with no|without any)\b.{0,40}"
    r"\b(?:excluded|omitted|left out|not (?:included|recorded|observed|counted))\b"
)
_WEIGHTED = re.compile(r"\bweighted (?:counts?|frequenc|data|n\b|numbers?|totals?)")


def doubts(lines: Iterable[str], table: CountTable) -> list[str]:
    largest = [size - 1 for size in table.counts.shape]
    unmarked = {value for value, top in zip(largest, table.top, strict=True) if top is None}
    found = []
    for line in lines:
        text = line.lower()
        opened = {int(value) for value in _OPEN.findall(classes.in_digits(text))} - {*table.top}
        if opened & unmarked or (_CAPPED.search(text) and not any(table.top)):
            found.append(
                f"{quote(line)} suggests a top class, but no label marks one, so the largest "
                f"value was read as exact. {DECLARE_TOP}"
            )
        if _NO_ZEROS.search(text) and not table.truncated and not table.counts[0, 0]:
            found.append(
                f"{quote(line)} suggests that some zeros could not be recorded. "
                + DECLARE_TRUNCATION
            )
        if _WEIGHTED.search(text):
            found.append(
                f"{quote(line)} suggests survey weights. The test needs the unweighted counts."
            )
    return found
