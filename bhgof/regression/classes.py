"""Units sorted into a few classes along a column."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from bhgof.base.arrays import Floats, Ints
from bhgof.data.terms import as_levels, holds_numbers, is_missing, label

MISSING = "(missing)"


class Classes(NamedTuple):
    """Each row's class, the classes' names and, along numbers, their mean values."""

    codes: Ints
    labels: list[str]
    centres: Floats | None = None

    @classmethod
    def of(cls, column: pd.Series, weights: Ints, number: int, factor: bool = False) -> Classes:
        """The levels of words or, of numbers, about so many classes with equally many units."""
        known = ~is_missing(column)
        if factor or not holds_numbers(column):
            levels = as_levels(column[known])
            found = cls(levels.codes, list(levels.categories))
        else:
            known &= np.isfinite(column.to_numpy(float, na_value=np.nan))
            found = cls.cut(column[known].to_numpy(float), weights[known], number)
        if known.all():
            return found
        codes = np.full(len(column), len(found.labels))
        codes[known] = found.codes
        centres = None if found.centres is None else np.append(found.centres, np.nan)
        return cls(codes, [*found.labels, MISSING], centres)

    @classmethod
    def cut(cls, values: Floats, weights: Ints, number: int) -> Classes:
        """Equal values stay together, so a common one has a class of its own."""
        distinct, place = np.unique(values, return_inverse=True)
        sizes, group = np.bincount(place, weights), np.arange(len(distinct))
        if len(distinct) > number:
            middles = (sizes.cumsum() - sizes / 2) / sizes.sum()
            group = np.unique((number * middles).astype(int), return_inverse=True)[1]
        first, last = (
            np.flatnonzero(np.diff(group, prepend=-1)),
            np.flatnonzero(np.diff(group, append=-1)),
        )
        ends = _apart(np.column_stack([distinct[first], distinct[last]]))
        labels = [low if low == high else f"{low} to {high}" for low, high in ends]
        centres = np.bincount(group, sizes * distinct) / np.bincount(group, sizes)
        return cls(group[place], labels, centres)


def _apart(ends: Floats) -> list[list[str]]:
    """The ends of the classes, with enough digits to tell the classes from each other."""
    for digits in range(3, 18):
        texts = [
            [label(v if v.is_integer() else float(f"{v:.{digits}g}")) for v in pair]
            for pair in ends.tolist()
        ]
        if len(set(map(tuple, texts))) == len(texts):
            break
    return texts
