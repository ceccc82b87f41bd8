"""Whole numbers that were worked out from frequencies, and pass for them."""

import re

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.data.clues import names
from bhgof.data.clues.percentages import NEEDS_COUNTS
from bhgof.reading.wording import quote

_OBSERVED = re.compile(r"observ|actual|beobacht", re.I)
_RATE = re.compile(r"(?:per|por|pro|pour)[ _]?(?:1[,. ]?000|mill?e?\b|thousand)|‰", re.I)
_SCALED = re.compile(
    r"\bin (?:thousands|millions|tausend)|\ben (?:miles|milliers)|[(']000s?\)", re.I
)
_CUMULATIVE = re.compile(r"\bcum(?:ulative|ul)?[ ._]*(?:freq|count|dist|sum|total|n\b)", re.I)
_AGGREGATE = re.compile(
    r"(sum|average|max|min|product|suma|promedio|summe|mittelwert|somme|moyenne)"
    r" (?:of|de|von|-) (.+)",
    re.I,
)


def by_heading(counts: Ints, lines: list[str]) -> list[str]:
    """What the `lines` above the frequencies, or the name of their column, say against them."""
    # A variable may itself be a count "per 1000 cells", so a rate must also add up as one.
    sums = np.r_[counts.sum(), np.median(counts.sum(axis=0)), np.median(counts.sum(axis=1))]
    for line in lines:
        kinds = {
            "a model's frequencies": names.is_fitted(line) and not _OBSERVED.search(line),
            "rates per thousand": _RATE.search(line) and (abs(sums - 1000) <= 15).any(),
            "rounded thousands or millions": _SCALED.search(line),
            "running sums": _CUMULATIVE.search(line),
            "sums or averages of another variable": _sums_up_another(line),
        }
        if kind := next((kind for kind, holds in kinds.items() if holds), None):
            return [f"{quote(line)} suggests that the numbers are {kind}. {NEEDS_COUNTS}"]
    return []


def margins(cells: Floats, given: tuple[str, str]) -> list[str]:
    """Frequencies of several variables, bound together under row or column numbers."""
    for lines, name, side in zip((cells, cells.T), given, ("row", "column"), strict=True):
        sums = np.nansum(lines, axis=1)
        alike = len(sums) > 1 and not np.ptp(sums) and sums[0] >= 20 and sums[0] != 100
        if alike and not name and len(lines) < lines.shape[1]:
            return [
                f"Every {side} adds up to {sums[0]:,.0f}. If each holds the frequencies of one "
                "variable, they do not say how X and Y are paired."
            ]
    return []


def _sums_up_another(line: str) -> bool:
    """A pivot table adds up a column of numbers, even ids, unless it is told to count them."""
    if not (found := _AGGREGATE.match(line)):
        return False
    words = found[2].split()
    counted = any(names.is_frequency(word) or names.may_be_count(word) for word in words)
    return not (counted and found[1].lower().startswith(("sum", "som")))
