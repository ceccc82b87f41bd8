"""Rows that hold statistics of the data, such as quantiles, and pass for observations."""

import re
from collections.abc import Callable
from itertools import pairwise

from bhgof.data.clues import names
from bhgof.data.remarks import Remark, coded

_ENDS = 12
_POSITION = re.compile(r"min|max|mode|range|iqr|(?:1st|3rd|first|third|lower|upper) qu(?:artile)?")
_LEVEL = re.compile(r"(\d{1,3}(?:\.\d+)?) ?%|(0\.\d+|1\.0+)")


def doubts(label: Callable[[int], object], rows: int, named: bool) -> list[Remark]:
    """Warn if the first or last rows are labelled as statistics, such as Mean or 25%.

    `label` gives the label of a row, and `named` says whether the labels' column has a name.
    """
    places = [*range(rows)[:_ENDS], *range(_ENDS, rows)[-_ENDS:]]
    labels = [str(label(row))[:40] for row in places]
    found = labels if not named and len(labels) == rows and _are_levels(labels) else _named(labels)
    said = [
        f'The numbers labelled "{text}" look like a statistic of the data, and were counted as an '
        "observation. The test needs the pairs themselves, without their summary."
        for text in found[:1]
    ]
    return coded("summary-rows", said)


def _named(labels: list[str]) -> list[str]:
    """The labels that name a statistic.

    Alone, "Max" may be a person and "SD" a state. A label that comes twice names a group.
    """
    found = [
        text
        for text in labels
        if names.is_statistic(text) or _POSITION.fullmatch(names.plain(text))
    ]
    adjacent = any(a in found and b in found for a, b in pairwise(labels))
    spelled = any(names.is_statistic(text) and len(text) > 3 for text in found)
    return found if (adjacent or spelled) and len({*found}) == len(found) else []


def _are_levels(labels: list[str]) -> bool:
    """Whether they rise as the levels of quantiles do: 25%, 50% in R, and 0.25, 0.5 in pandas."""
    levels = [float(level[1] or level[2]) for level in map(_LEVEL.fullmatch, labels) if level]
    return 2 <= len(levels) == len(labels) and all(a < b for a, b in pairwise(levels))
