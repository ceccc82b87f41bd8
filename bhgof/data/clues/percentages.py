"""Telling rounded percentages from counts, by their sums."""

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.data.remarks import Remark

NEEDS_COUNTS = "The test needs the number of observations in each cell."


def make_hundred(cells: Floats | Ints) -> bool:
    """Whether the cells add up to 100 but for rounding.

    Small cells round to 0, so a large table may fall further short of 100 than it exceeds it.
    """
    filled = np.count_nonzero(cells)
    short, over = (min(max(2, 0.8 * size**0.5), 6) for size in (cells.size, filled))
    # A last row or column is there for some cell that is not quite 0.
    short += 3 * (filled > 1 and not (cells[-1].any() and cells[:, -1].any()))
    return bool(filled > 1 and 100 - short <= cells.sum() <= 100 + over)


def side_of_hundreds(cells: Floats | Ints) -> str | None:
    """The side, row or column, on which each line that is not empty adds up to about 100."""
    for side, sums in ("row", cells.sum(axis=1)), ("column", cells.sum(axis=0)):
        off = abs(sums[sums > 0] - 100)
        if len(off) > 1 and np.median(off) <= 2 and off.max() <= 2 + cells.size / len(sums) / 4:
            return side
    return None


def doubt(cells: Floats | Ints, called_counts: bool = False) -> Remark | None:
    """A warning if the cells add up as percentages do.

    If they are `called_counts`, a total near 100 is taken for chance, and only lines count.
    """
    if side := side_of_hundreds(cells):
        said = f"Every {side} adds up to about 100."
    elif make_hundred(cells) and not called_counts:
        said = f"The frequencies add up to {cells.sum():.0f}."
    else:
        return None
    said += f" If they are rounded percentages, the result is wrong. {NEEDS_COUNTS}"
    return Remark(said, "not-frequencies")
