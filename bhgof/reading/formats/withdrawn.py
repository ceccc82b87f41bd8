"""Rows that are in a sheet or a web page, but that their author has hidden or struck through."""

import numpy as np
from numpy.typing import ArrayLike

from bhgof.reading.cells import NUMERIC, PAIR
from bhgof.reading.grid import Caution, Grid
from bhgof.reading.wording import plural


def cautions(grid: Grid, hidden: ArrayLike, struck: ArrayLike) -> tuple[Caution, ...]:
    """Both are given by their numbers in the source. Only rows with numbers in them matter."""
    found, numbered = [], grid.rows[grid.rows_with(NUMERIC | PAIR)]
    if len(rows := numbered[np.isin(numbered, hidden)]):
        found.append(
            f"The table has {plural(len(rows), 'hidden row')}, from row {rows[0]} on, as a filter "
            "leaves them. Hidden rows were read too; to leave them out, choose the rows by a "
            "column's values."
        )
    if len(rows := numbered[np.isin(numbered, struck)]):
        found.append(
            f"Cells are struck through in {plural(len(rows), 'row')}, from row {rows[0]} on. Such "
            "a number was read unless its cell has another. To leave it out, delete it."
        )
    return tuple(Caution(text, "hidden-rows") for text in found)
