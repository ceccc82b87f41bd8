"""What columns of numbers look like, for when no name says what they are."""

import numpy as np

from bhgof.base.arrays import Floats, Ints


def distinct(values: Floats | Ints, fewest: int = 0) -> bool:
    """Whether there are at least `fewest` values, all known and all different."""
    return fewest <= len(values) == len(np.unique(values)) and not np.isnan(values).any()


def rising(values: Floats | Ints) -> bool:
    return bool((values[1:] > values[:-1]).all())


def consecutive(values: Floats, start: float) -> bool:
    return bool((values == start + np.arange(len(values))).all())


def is_index(values: Floats, fewest: int = 8) -> bool:
    """Whether a column numbers its rows."""
    known = values[~np.isnan(values)]
    if len(known) < max(fewest, 0.9 * len(values)) or not rising(known):
        return False
    return len(known) >= 8 or known[0] >= 100 or consecutive(known, known[0])


def are_ids(values: Floats) -> bool:
    """Whether a column goes up from 1 or more and never down, as ids and years do."""
    return len(values) >= 8 and 0 < values[0] < values[-1] and bool((np.diff(values) >= 0).all())


def is_grouping(values: Floats) -> bool:
    """Whether a column is constant, or numbers equal blocks of rows as a season's rounds do."""
    if len(values) <= 3 or values[0] <= 0 or not (np.diff(values) >= 0).all():
        return False
    levels, sizes = np.unique(values, return_counts=True)
    rounds = len(levels) >= 6 and consecutive(levels, 1) and len({*sizes[:-1]}) == 1
    return rounds or len(levels) == 1


def is_balanced(values: Floats | Ints) -> bool:
    """Whether every value occurs equally often."""
    return len({*np.unique(values, return_counts=True)[1]}) == 1


def is_stacked(values: Floats | Ints) -> bool:
    """Whether these are several rising lists, one below another, that all share some value."""
    lists = max(1 + (np.diff(values) <= 0).sum(), 2)
    return bool(len(values) / 2 > lists == np.unique(values, return_counts=True)[1].max())


def is_planned(values: Floats) -> bool:
    """Whether a column runs through its values in equal blocks or in turn, as no count does."""
    if len(values) < 12 or not np.ptp(values) or not is_balanced(values):
        return False
    return runs(values) == 1 or np.array_equal(values, np.resize(np.unique(values), len(values)))


def lists_cells(pairs: Floats) -> bool:
    """Whether the rows look like the cells of a table, each listed once, and not like a sample."""
    rows = len(pairs)
    if not 6 <= rows <= 50_000 or not distinct(keys(*pairs.T)):
        return False
    times = [np.unique(column, return_counts=True)[1] for column in pairs.T]
    if runs(*pairs.T) == 1 and 2 * max(map(len, times)) <= rows:
        return rows >= 9 or rows == len(times[0]) * len(times[1])
    return rows >= 9 and would_repeat(pairs)


def would_repeat(pairs: Floats) -> bool:
    """Whether so many observations of these two variables nearly always hold some pair twice."""
    times = [np.unique(column, return_counts=True)[1] for column in pairs.T]
    match = np.prod([((t / len(pairs)) ** 2).sum() for t in times])
    return bool(np.prod((1 - match * np.arange(len(pairs))).clip(0)) < 1e-3)


def sorted_apart(pairs: Floats) -> bool:
    """Whether both columns are sorted at once, in more rows than chance would explain."""
    rise, fall = pairs[1:] >= pairs[:-1], pairs[1:] <= pairs[:-1]
    if len(pairs) < 20 or not (rise.all(axis=0) | fall.all(axis=0)).all():
        return False
    times = np.unique(keys(*pairs.T), return_counts=True)[1]
    return bool(
        len(times) >= 5 and len(pairs) - times.max() >= 20 and (pairs[0] != pairs[-1]).all()
    )


def keys(*columns: Floats | Ints) -> Floats:
    """One number for each value or pair, in their order."""
    return columns[0].clip(-1, 1e9) * 1e6 + columns[-1].clip(-1, 1e5)


def runs(*columns: Floats) -> int:
    """Into how many sorted stretches the rows fall, by either column, upward or downward."""
    steps = [np.diff(keys(*by)) for by in (columns, columns[::-1])]
    return 1 + min(int(min((step < 0).sum(), (step > 0).sum())) for step in steps)
