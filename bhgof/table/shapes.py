"""What columns of numbers look like, for when no name says what they are."""

import numpy as np

from bhgof.arrays import Floats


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
    spaced = rising(values) and (len(values) >= 8 or values[0] >= 100)
    return bool(spaced or consecutive(values, values[0]))


def is_round(values: Floats) -> bool:
    """Whether a column numbers equal groups of rows in turn, as the rounds of a season are."""
    levels, sizes = np.unique(values, return_counts=True)
    in_turn = bool((values[1:] >= values[:-1]).all())
    return in_turn and len(levels) >= 6 and consecutive(levels, 1) and len({*sizes[:-1]}) == 1


def is_class(values: Floats) -> bool:
    """Whether a column repeats a compact run of values, as X does in a frequency list."""
    seen = np.unique(values[~np.isnan(values)])
    return 2 <= len(seen) < len(values) and seen[0] >= 0 and seen[-1] <= 2 * len(seen)


def is_histogram(values: Floats) -> bool:
    """Whether numbers have one peak and then die away, as the frequencies of a count do."""
    values = np.nan_to_num(values).clip(0, 1e12)
    if not 3 <= len(values) <= 60 or values.max() < 8:
        return False
    travel = np.abs(np.diff(values, prepend=0, append=0)).sum()
    return bool(travel <= 2.4 * values.max() and 3 * values[-1] <= values.max())


def is_level(values: Floats) -> bool:
    """Whether every quarter of a column holds about as much, as in a list of observations."""
    if len(values) < 8:
        return False
    quarters = [part.mean() for part in np.array_split(values, 4)]
    return bool(min(quarters) > 0.3 * max(quarters))


def falls_away(cells: Floats) -> bool:
    """Whether two columns are few, large and falling, as frequencies are and pairs are not."""
    sums = cells.sum(axis=1)
    if not 2 <= len(cells) <= 12 or not cells.max() >= 20:
        return False
    return bool(len(cells) == 2 or 3 * sums[-1] < sums[: len(sums) // 2].mean())


def keys(x: Floats, y: Floats) -> Floats:
    """One number for each complete pair, in the order of the pairs."""
    joined = x.clip(-1, 1e6) * 1e7 + y.clip(-1, 1e6)
    return joined[~np.isnan(joined)]


def distinct_pairs(x: Floats, y: Floats) -> bool:
    return distinct(keys(x, y))


def sorted_pairs(x: Floats, y: Floats) -> bool:
    return rising(keys(x, y)) or rising(keys(y, x))


def lists_cells(x: Floats, y: Floats) -> bool:
    """Whether the rows run through the cells of a table, each once."""
    return is_class(x) and is_class(y) and distinct_pairs(x, y)


def matches(values: Floats) -> float:
    """The chance that two rows drawn at random hold the same value."""
    times = np.unique(values, return_counts=True)[1]
    return float(((times / len(values)) ** 2).sum())
