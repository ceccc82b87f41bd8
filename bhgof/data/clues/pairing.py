"""Warnings for two columns that may not be the two counts of each unit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from bhgof.base.arrays import Floats
from bhgof.data.clues import crosstabs, names, percentages, shapes, summaries, surprise
from bhgof.data.remarks import Remark

SIDE_BY_SIDE = "If each unit has two rows, put its two counts side by side."
PLANNED = (
    "takes each of its values equally often and in order, as a period or a group does. "
    + SIDE_BY_SIDE
)


def of_series(x: Any, y: Any, count: Any = None) -> list[Remark]:
    """Warn of pandas Series that should not be paired by position, such as two value_counts."""
    for values, times in (x, y), (y, x):
        if (
            isinstance(times, pd.Series)
            and times.name == "count"
            and np.array_equal(values, times.index)
        ):
            return _not_pairs("X and Y are the value_counts of one variable. The test needs pairs.")
    series = [column for column in (x, y, count) if isinstance(column, pd.Series)]
    if len(series) < 2:
        return []
    if all(s.name == "count" and (s.index.name or s.is_monotonic_decreasing) for s in series):
        return _not_pairs(
            "X and Y each look like the value_counts of one variable. Two margins do not say how "
            "the variables are paired; pass the variables themselves."
        )
    if not all(s.index.equals(series[0].index) for s in series):
        return _not_pairs(
            "The indexes of the Series differ, and their values were paired by position. To "
            "pair them by index, pass pandas.concat([x, y], axis=1)."
        )
    index = series[0].index
    return summaries.doubts(index.__getitem__, len(index), any(index.names))


def of_tally(pairs: Floats, given: Sequence[object]) -> list[Remark]:
    """Warn if the columns look like the values of one variable and their frequencies."""
    pairs = pairs[: surprise.ROWS]
    for tally, name in (pairs, given[1]), (pairs[:, ::-1], given[0]):
        if len(tally) > 1 and shapes.distinct(tally[:, 0]):
            as_tally = surprise.of_list(tally[:, :1], tally[:, 1]) + surprise.MARGIN
            large = tally[:, 1].max() >= 8
            if names.is_count(str(name)) or (large and as_tally < surprise.of_sample(pairs)):
                return _not_pairs(
                    "Each row was taken for one pair, but the columns look like the values of one "
                    "variable and their frequencies, as value_counts gives them. The test needs "
                    "pairs."
                )
    return []


def of_shares(count: Any, times: Floats) -> list[Remark]:
    """Warn if frequencies may be rounded percentages, by their name, type and sum."""
    if names.is_share(name := str(getattr(count, "name", ""))):
        said = f'"{name}" was taken for the frequencies. {percentages.NEEDS_COUNTS}'
        return [Remark(said, "not-frequencies")]
    doubt = percentages.doubt(times[:, None], called_counts=np.asarray(count).dtype.kind != "f")
    return [doubt] if doubt else []


def of_rows(pairs: Floats) -> list[Remark]:
    """Warn if the pairs look like a narrow two-way table, two margins, or periods."""
    tallies = pairs.max() >= 10 or (len(pairs) > 2 and not np.ptp(pairs.sum(axis=0)))
    if tallies and crosstabs.pairs_over_table(pairs) < surprise.MARGIN:
        return _not_pairs(
            f"The data were taken for {len(pairs)} pairs, but they fall away as frequencies do. "
            "For a two-way table, use CountTable(counts); two margins do not say how X and Y are "
            "paired."
        )
    if any(map(shapes.is_planned, pairs.T)) and not shapes.lists_cells(pairs):
        return _not_pairs(f"One of the two variables {PLANNED}")
    return of_order(pairs)


def of_order(pairs: Floats) -> list[Remark]:
    """Warn if the rows follow one another in a way that observations do not."""
    if shapes.lists_cells(pairs):
        return _not_pairs(
            "Every pair occurs exactly once, as in a frequency list that has lost its frequencies."
        )
    return of_sorting(pairs)


def of_sorting(pairs: Floats) -> list[Remark]:
    """Warn if X and Y seem to have been sorted each by itself."""
    doubt = (
        "X and Y are both in order, as if each had been sorted by itself or written out from its "
        "own frequencies. The rows would then no longer be pairs."
    )
    return _not_pairs(doubt) * shapes.sorted_apart(pairs)


def _not_pairs(said: str) -> list[Remark]:
    return [Remark(said, "not-pairs")]
