"""A table from whatever Python object a program holds its data in."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from bhgof.base.errors import InputError
from bhgof.data.clues import crosstabs, names, oddities, pairing, surprise
from bhgof.data.remarks import Remark
from bhgof.data.table import CountTable
from bhgof.data.values import floats, variable


class Frame(Protocol):
    """A data frame of another library, such as polars or Arrow."""

    @property
    def columns(self) -> Any: ...


TableLike: TypeAlias = (
    CountTable | pd.DataFrame | pd.Series | Frame | np.ndarray | Sequence[Any] | Mapping[Any, Any]
)

_FORMS = (
    "Use CountTable(counts) for a two-way table, CountTable.from_pairs(x, y) for pairs, or "
    "read_table(path) for a file."
)


def as_table(data: TableLike) -> CountTable:
    """A table from ``(x, y)``, an (n, 2) array, a frame of pairs or frequencies, or a crosstab."""
    if isinstance(data, CountTable):
        return data
    if isinstance(data, pd.DataFrame):
        return _from_frame(data)
    if isinstance(data, pd.Series):
        return _from_series(data)
    if isinstance(data, Mapping):
        if all(isinstance(key, tuple) for key in data):
            return _from_series(pd.Series(dict(data)))
        if len(data) == 2 and not all(isinstance(column, Mapping) for column in data.values()):
            return _from_pairs(list(data.values()), list(data))
        return _from_frame(_frame_of(dict(data)))
    if isinstance(data, np.ndarray) and data.dtype.names:
        return as_table({name: data[name] for name in data.dtype.names})
    if type(data).__name__ == "CrosstabResult":
        return _from_scipy(data)
    if isinstance(data, tuple) and len(data) == 2:
        if _are_unique_pairs(data[0]):
            return _from_pairs([*data[0].T], [None, None], data[1])
        return _from_pairs(data, [getattr(column, "name", None) for column in data])
    if isinstance(data, Iterator):
        return _from_rows(list(data))
    if isinstance(data, np.ndarray | list | tuple):
        return _from_rows(data)
    return _from_frame(_foreign_frame(data))


def as_frame(data: Any) -> pd.DataFrame:
    """A pandas frame from a frame of any library, a mapping of columns, or a list of records."""
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, Mapping):
        return _frame_of(dict(data))
    if isinstance(data, np.ndarray) and data.dtype.names:
        return pd.DataFrame(data)
    if isinstance(data, list) and data and all(isinstance(row, Mapping) for row in data):
        return pd.DataFrame(data)
    if not hasattr(type(data), "columns"):
        given = type(data).__name__
        raise InputError(f"Expected a path, an open file or a data frame, not {given}.")
    return _foreign_frame(data)


def is_crosstab(frame: pd.DataFrame) -> bool:
    """Whether a frame is labelled as a two-way table is."""
    return _crosstab_evidence(frame) > 0


def _frame_of(columns: dict[Any, Any]) -> pd.DataFrame:
    try:
        return pd.DataFrame(columns)
    except (TypeError, ValueError) as error:
        raise InputError(f"These are not the columns of a table: {error}.") from None


def _foreign_frame(data: Any) -> pd.DataFrame:
    import narwhals

    # Arrow keeps the index of a pandas frame as a column, and knows how to put it back.
    if type(data).__module__.startswith("pyarrow") and hasattr(data, "schema"):
        frame = data.to_pandas()
        return frame if _has_labels(frame) or not any(frame.index.names) else frame.reset_index()
    frame = narwhals.from_native(data, pass_through=True)
    if isinstance(frame, narwhals.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, narwhals.DataFrame):
        raise InputError(
            f"Expected pairs, a data frame or a CountTable, not {type(data).__name__}. {_FORMS}"
        )
    kept = [name for name in frame.columns if not name.startswith("__index_level_")]
    columns = {name: frame[name].to_numpy() for name in kept}
    for name in kept:
        if levels := getattr(frame[name].dtype, "categories", None):
            columns[name] = pd.Categorical(columns[name], list(levels))
    return _frame_of(columns)


def _from_scipy(result: Any) -> CountTable:
    """A table from what ``scipy.stats.contingency.crosstab`` returns, dense or sparse."""
    labels, cells = result
    if len(labels) != 2:
        raise InputError(f"The test needs a crosstab of two variables, not of {len(labels)}.")
    frame = pd.DataFrame(cells.toarray() if hasattr(cells, "nnz") else cells, *labels)
    return _from_crosstab(frame.rename_axis(index="X", columns="Y"), doubtful=False)


def _from_rows(rows: Any) -> CountTable:
    if isinstance(rows, list) and len(rows) == 2 and all(hasattr(row, "shape") for row in rows):
        return as_table(tuple(rows))
    if isinstance(rows, list) and rows and all(isinstance(row, Mapping) for row in rows):
        return _from_frame(pd.DataFrame(rows))
    if isinstance(rows, list) and rows and all(map(_is_tallied_pair, rows)):
        pairs, times = zip(*rows, strict=True)
        return _from_pairs(list(zip(*pairs, strict=True)), [None, None], times)
    array = np.asarray(rows, dtype=object) if isinstance(rows, list | tuple) else rows
    # Two lists of two could be x and y, two pairs or four frequencies.
    if array.ndim != 2 or array.shape[1] != 2 or (array is not rows and len(array) == 2):
        raise InputError(
            f"Pairs come as (x, y) or in the shape (n, 2); the shape {array.shape} could mean "
            f"something else. {_FORMS}"
        )
    array = np.asarray(array) if isinstance(array, np.matrix) else array
    return _from_pairs([array[:, 0], array[:, 1]], [None, None])


def _are_unique_pairs(rows: object) -> bool:
    """Whether these are sorted, distinct pairs, as numpy.unique returns before their counts."""
    if not isinstance(rows, np.ndarray) or rows.shape[1:] != (2,) or rows.dtype.kind not in "iuf":
        return False
    return np.array_equal(np.unique(rows, axis=0), rows)


def _is_pair(item: object) -> TypeGuard[tuple[Any, Any]]:
    return isinstance(item, tuple) and len(item) == 2


def _is_tallied_pair(item: object) -> bool:
    """Whether an item is ((x, y), frequency), as in a Counter's most_common."""
    return _is_pair(item) and _is_pair(item[0])


def _from_series(series: pd.Series) -> CountTable:
    """A table from frequencies under an index of pairs, as ``value_counts`` gives them."""
    if len(series) and series.dtype == object and all(map(_is_pair, series)):
        return _from_pairs(list(zip(*series, strict=True)), [None, None])
    if len(series) and series.index.nlevels == 1 and all(map(_is_pair, series.index)):
        series = series.set_axis(pd.MultiIndex.from_tuples(series.index))
    if series.index.nlevels == 1:
        raise InputError(
            "A Series holds one variable, or its value_counts, and the test needs pairs. Pass "
            "(x, y), or frame[[x, y]].value_counts()."
        )
    if series.index.nlevels > 2:
        raise InputError(
            f"The frequencies go by a third variable: {list(series.index.names)}. Choose one of "
            "its values, or add up over it."
        )
    if series.name == "proportion":
        raise InputError("The Series holds proportions. The test needs the number of each pair.")
    # pandas would take a level called 1 for the one in that place.
    levels = [series.index.set_names([None, None]).get_level_values(level) for level in (0, 1)]
    return _from_pairs(levels, series.index.names, series)


def _from_frame(frame: pd.DataFrame) -> CountTable:
    width = frame.shape[1]
    if width > 2 and not _has_labels(frame) and _has_labels(frame.iloc[:, 1:]):
        # A pivot table whose row labels are its first column, as polars makes it.
        pivot = frame.set_index(frame.columns[0]).rename_axis(columns="Y")
        frame = pivot if _crosstab_evidence(pivot) > 0 else frame
    evidence = _crosstab_evidence(frame)
    if evidence > 0:
        return _from_crosstab(frame, doubtful=evidence < surprise.MARGIN)
    columns = [frame.iloc[:, j] for j in range(width)]
    counted = [j for j, name in enumerate(frame.columns) if _names_frequency(name)]
    if [isinstance(name, str) for name in frame.columns] == [True, True, False]:
        counted = [2]  # What reset_index leaves of a Series without a name.
    if width == 3 and len(counted) == 1:
        count = columns.pop(counted[0])
        if not pd.concat(columns, axis=1).duplicated().any():
            return _from_pairs(columns, [column.name for column in columns], count)
    if width == 1 and counted:
        return _from_series(columns[0])
    if width != 2:
        raise InputError(
            f"A DataFrame of pairs needs two columns; this one has {width}. Select two, use "
            "CountTable.from_pairs(x, y, count) for frequencies, or CountTable(frame) for a "
            "two-way table."
        )
    doubt = (
        "The frame was taken for one pair a row, but it is labelled as a crosstab is. If it is "
        "one, use CountTable(frame)."
    )
    doubtful = evidence > -surprise.MARGIN
    return _from_pairs(
        columns, list(frame.columns), warnings=[Remark(doubt, "other-reading")] * doubtful
    )


def _names_frequency(name: object) -> bool:
    return names.is_frequency(str(name)) or name == "size"


def _has_labels(frame: pd.DataFrame) -> bool:
    """Whether the columns are called as those of a crosstab are; its margin may have any name."""
    across = frame.columns.get_level_values(-1)
    if len(across) == 3 and _names_frequency(across[2]) and not any(frame.columns.names):
        # Unless it holds totals, the last column counts the pairs of two columns called 0 and 1.
        x, y, last = frame.apply(pd.to_numeric, errors="coerce").fillna(0).to_numpy(float).T
        if (x + y == last).mean() <= 0.5:
            return False
    return len(across) > 0 and all(map(crosstabs.is_label, across[: max(2, len(across) - 1)]))


def _crosstab_evidence(frame: pd.DataFrame) -> float:
    """Points for a crosstab, and against pairs: above 0, the frame is taken for a crosstab.

    Two columns called 0 and 1, or 1 and 2, may be either.
    """
    if not _has_labels(frame) or frame.empty:
        return -99
    named = sum(any(axis.names) for axis in frame.axes)
    positional = not named and all(isinstance(axis, pd.RangeIndex) for axis in frame.axes)
    if frame.shape[1] != 2:
        return -99 if positional else 99
    if not all(map(crosstabs.is_label, frame.index[:-1])) or not frame.index.is_unique:
        return -99
    frame = frame.sort_index(key=lambda labels: pd.to_numeric(labels, errors="coerce"))
    cells = frame.apply(pd.to_numeric, errors="coerce").fillna(0).to_numpy(float)
    if not named and isinstance(frame.index, pd.RangeIndex):
        return -99
    clues = (
        (7 * named - 4, True),
        (99, list(frame.columns.names) == ["col_0"] or frame.columns[-1] == "All"),
        (2, all(0 in axis or "0" in axis for axis in frame.axes)),
        (-9, names.is_label(str(frame.index.name))),
    )
    return sum(weight for weight, holds in clues if holds) - crosstabs.pairs_over_table(cells)


def _from_crosstab(frame: pd.DataFrame, doubtful: bool) -> CountTable:
    given = [axis.names[-1] for axis in frame.axes]
    called = _names([None if re.fullmatch(r"(row|col)_0", str(n)) else n for n in given])
    doubt = (
        "The frame was taken for a crosstab, by its labels. If each row is one pair, pass its two "
        "columns as (x, y)."
    )
    table = CountTable(frame, names=called, warnings=[Remark(doubt, "other-reading")] * doubtful)
    doubts = oddities.of_values(*table.cells().T) + oddities.of_frequencies(
        table.counts, table.names, table.top
    )
    table = table.remarked(table.notes, [*table.warnings, *doubts])
    return table.swapped() if names.are_turned(*called) else table


def _names(given: Sequence[object]) -> tuple[str, str]:
    first, second = given
    if isinstance(first, str) and isinstance(second, str) and first and second and first != second:
        return first, second
    return "X", "Y"


def _from_pairs(
    columns: Sequence[Any], given: Sequence[object], count: Any = None, warnings: Sequence[str] = ()
) -> CountTable:
    """Tabulate two columns, without the rows in which a value is missing."""
    if count is not None:
        columns, count, disagreement = crosstabs.without_margins(columns, count)
        warnings = [*warnings, *disagreement]
    (x, top_x), (y, top_y) = (
        variable(column, f"{axis} value", None) for column, axis in zip(columns, "XY", strict=True)
    )
    if len(x) != len(y):
        raise InputError(f"The columns differ in length: {len(x)}, {len(y)}.")
    times = np.ones(len(x)) if count is None else floats(count, "frequency")
    missing = np.isnan(x) | np.isnan(y) | np.isnan(times)
    doubts = pairing.of_series(columns[0], columns[1], count)
    if count is None and not missing.all() and not doubts:
        pairs = np.column_stack([x, y])[~missing]
        doubts = pairing.of_tally(pairs, given) or pairing.of_rows(pairs)
    if count is not None:
        doubts += pairing.of_shares(count, times[~missing])
    if missing.any():
        said = f"Rows dropped for a missing value: {missing.sum():,}."
        doubts.append(Remark(said, "missing-rows"))
    x, y, times = (np.where(missing, 0, column) for column in (x, y, times))
    doubts += oddities.of_values(x, y, times)
    return CountTable.from_pairs(
        x, y, times, names=_names(given), warnings=[*warnings, *doubts], top=(top_x, top_y)
    )
