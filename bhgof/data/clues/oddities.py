"""Warnings that the numbers of a table call for, whether from a file or from Python."""

from collections.abc import Sequence

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.data.clues.percentages import NEEDS_COUNTS
from bhgof.data.recording import Top
from bhgof.data.remarks import Remark, coded

_CODES = (77, 88, 97, 98, 99)


def of_values(x: Floats | Ints, y: Floats | Ints, times: Floats | Ints) -> list[Remark]:
    """Warn of a likely code for a missing value, and of an X that always equals Y.

    The pairs are taken as they were given, before any are folded into a top class.
    """
    x, y, times = (column[times > 0] for column in (x, y, times))
    codes = [
        f"The value {column.max():.0f} lies far above the rest and was read as a count. If it "
        "stands for a missing value, replace it with NA."
        for column in (x, y)
        if len(times) and _ends_in_a_code(column, times)
    ]
    found = coded("missing-code", codes)
    if np.array_equal(x, y) and times[x > 0].sum() >= 20:
        said = "X equals Y in every pair, as if one variable had been given twice."
        found.append(Remark(said, "not-pairs"))
    return found


def _ends_in_a_code(values: Floats | Ints, times: Floats | Ints) -> bool:
    """Whether the largest value looks like a survey's code for no answer, as 99 or a lone 9."""
    if values.max() == 9:
        return bool(times[values == 9].sum() >= 4 and not np.isin(values, (5, 6, 7, 8)).any())
    return bool(values.max() in _CODES and values[values < min(_CODES)].max(initial=0) < 30)


def of_frequencies(counts: Ints, names: Sequence[str], tops: Top) -> list[Remark]:
    """Warn if the frequencies never fall, as running sums do. A top class excuses that."""
    for name, top, cells in zip(names, tops, (counts.T, counts), strict=True):
        steps = np.diff(cells[np.ix_(cells.any(axis=1), cells.any(axis=0))])
        if top is None and min(steps.shape) >= 3 and steps.min() >= 0 and steps.sum() >= 20:
            said = f'The numbers never fall as "{name}" rises, so they may be running sums.'
            return [Remark(f"{said} {NEEDS_COUNTS}", "not-frequencies")]
    return []
