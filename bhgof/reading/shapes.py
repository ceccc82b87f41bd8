"""What columns of numbers look like, for when no name says what they are."""

import numpy as np

from bhgof.arrays import Floats
from bhgof.table import MAX_VALUE


def distinct(values: Floats) -> bool:
    return len(np.unique(values)) == len(values) and not np.isnan(values).any()


def rising(values: Floats) -> bool:
    return bool((values[1:] > values[:-1]).all())


def consecutive(values: Floats, start: float) -> bool:
    return bool((values == start + np.arange(len(values))).all())


def is_index(values: Floats) -> bool:
    """Whether a column numbers its rows."""
    known = ~np.isnan(values)
    if known.sum() < max(3, 0.9 * len(values)):
        return False
    values = values[known]
    return consecutive(values, values[0]) or (
        rising(values) and (len(values) >= 8 or values[0] >= 100)
    )


def distinct_pairs(x: Floats, y: Floats) -> bool:
    keys = _keys(x, y)
    return len(keys) <= (MAX_VALUE + 1) ** 2 and distinct(keys)


def seldom_repeat(x: Floats, y: Floats) -> bool:
    """Whether pairs recur no more than in a frequency list split by a few groups."""
    keys = _keys(x, y)
    return len(keys) <= (MAX_VALUE + 1) ** 2 and len(keys) <= 3 * len(np.unique(keys))


def sorted_pairs(x: Floats, y: Floats) -> bool:
    return rising(_keys(x, y)) or rising(_keys(y, x))


def are_classes(x: Floats, y: Floats) -> bool:
    """Whether both columns repeat a compact run of values, as those of a frequency list do."""
    for values in (x, y):
        seen = np.unique(values[~np.isnan(values)])
        if not 2 <= len(seen) < len(values) or seen[-1] >= 2 * len(seen) + 1 or seen[0] < 0:
            return False
    return True


def lists_cells(x: Floats, y: Floats) -> bool:
    """Whether the rows run through the cells of a table, each once."""
    return distinct_pairs(x, y) and are_classes(x, y)


def _keys(x: Floats, y: Floats) -> Floats:
    keys = x.clip(-1, 1e6) * 1e7 + y.clip(-1, 1e6)
    return keys[~np.isnan(keys)]
