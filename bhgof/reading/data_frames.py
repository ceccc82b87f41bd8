"""From a data frame to units. Its columns have their types already, and are kept as they are."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from bhgof.base.errors import InputError
from bhgof.data import terms
from bhgof.data.clues import names, oddities, shapes
from bhgof.data.objects.convert import as_frame, is_crosstab
from bhgof.data.remarks import Remark
from bhgof.data.units import Units
from bhgof.data.values import MAX_VALUE
from bhgof.reading import picks
from bhgof.reading.formats import records
from bhgof.reading.options import ReadError, ReadOptions, no_rows
from bhgof.reading.parts import selection
from bhgof.reading.wording import LAYOUT, NOT_COUNTED, Remarks, quote, quoted

_FOR_FRAMES = {"x", "y", "count", "swap", "where", "top", "truncated"}


def units_of(
    source: Any, options: ReadOptions, covariates: Iterable[str] | str | None, exposure: str | None
) -> Units:
    """The units in a data frame of any library, or in a mapping of columns."""
    for field in fields(options):
        if field.name not in _FOR_FRAMES and getattr(options, field.name) != field.default:
            raise InputError(f"{field.name} says how to read a file, so a data frame takes none.")
    frame = as_frame(source)
    # The columns of a frame made from an array are numbered, as those of a crosstab are.
    numbered = isinstance(frame.columns, pd.RangeIndex) and not frame.columns.name
    if is_crosstab(frame) and not (numbered and options.picks):
        raise no_rows("a two-way table")
    frame = _with_index_as_columns(frame)
    titles = [str(name) for name in frame.columns]
    x, y, count = (_title(frame, wanted) for wanted in (options.x, options.y, options.count))
    where = {_title(frame, name): values for name, values in (options.where or {}).items()}
    remarks = Remarks()
    if where:
        frame, remarks = _chosen_rows(frame, titles, where)
    if x is None or y is None:
        x, y = _counts(frame, x, y, {count, *where, *_named_in(covariates, exposure, titles)})
    x, y = (y, x) if options.swap else (x, y)
    said = f"X is from {quote(x)} and Y from {quote(y)}."
    kept: dict[str, Any] = {"count": count, "top": options.top, "truncated": options.truncated}
    kept["notes"] = [Remark(said, LAYOUT), *remarks.notes]
    remarks.warnings += oddities.of_values(*Units(frame, x, y, **kept).table.cells().T)
    remarks.warnings += [
        Remark(f"{quote(title)} {NOT_COUNTED}", "unused-frequency", [title])
        for title in titles
        if count is None and names.is_count(title) and title not in (x, y)
    ]
    return Units(
        frame, x, y, covariates=covariates, exposure=exposure, warnings=remarks.warnings, **kept
    )


def _with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """The named levels of the index as further columns, so that they can be chosen."""
    named = [name for name in frame.index.names if name is not None]
    if not named or frame.columns.isin(named).any() or frame.columns.has_duplicates:
        return frame
    return frame.reset_index(named)[[*frame.columns, *named]].set_axis(frame.index)


def _title(frame: pd.DataFrame, wanted: Any) -> str | None:
    """The name of a column given by its label, its name in any case, or its position from 1."""
    if wanted is None:
        return None
    if not isinstance(wanted, str | int | np.integer):
        raise InputError(f"A column is chosen by its name, not by a {type(wanted).__name__}.")
    titles = [str(name) for name in frame.columns]
    return titles[picks.pick(str(wanted), titles, "column", "x")]


def _chosen_rows(
    frame: pd.DataFrame, titles: list[str], where: dict[Any, Any]
) -> tuple[pd.DataFrame, Remarks]:
    """Rows are matched as those of a file are. The last column keeps blank rows in their place."""
    asked = [(title, frame.iloc[:, titles.index(title)]) for title in where]
    cells = records.grid([*asked, ("", np.ones(len(frame)))]).take(slice(1, None))
    chosen = selection.choose(cells, list(where), where, every_row=True)
    return frame[chosen.rows], chosen.remarks


def _named_in(covariates: Any, exposure: str | None, titles: list[str]) -> set[str]:
    """The columns behind the covariates and the exposure."""
    texts = [covariates] if isinstance(covariates, str) else [*(covariates or ())]
    texts += [exposure] * (exposure is not None)
    return {piece.column for text in texts for piece in terms.parse(text, titles)}


def _counts(frame: pd.DataFrame, x: str | None, y: str | None, taken: set[Any]) -> tuple[str, str]:
    """X and Y, if just enough of the columns without another role could be counts."""
    free = [
        str(name)
        for name, column in frame.items()
        if str(name) not in {x, y, *taken} and not names.is_id(str(name)) and _holds_counts(column)
    ]
    if len(free) != (x is None) + (y is None):
        among = f" Counts could be in {quoted(free)}." if free else ""
        raise ReadError(f"Name the columns of the two counts as x and y.{among}", "x", asks=True)
    return x or free[0], y or free[-1]


def _holds_counts(column: pd.Series) -> bool:
    if not terms.holds_numbers(column):
        return False
    values = column.dropna().to_numpy(float)
    whole = (values == np.floor(values)) & (values >= 0) & (values <= MAX_VALUE)
    return bool(len(values) and whole.all() and not shapes.is_index(values))
