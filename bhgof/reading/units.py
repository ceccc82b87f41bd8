"""From a file or a data frame to units, which keep their other columns."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from bhgof.data.recording import Top
from bhgof.data.table import CountTable
from bhgof.data.units import Units
from bhgof.reading import data_frames
from bhgof.reading.formats import content_of
from bhgof.reading.formats.content import Content
from bhgof.reading.options import ReadError, ReadOptions, no_rows
from bhgof.reading.reader import load
from bhgof.reading.sheets import read_content


def read_units(
    source: Any,
    *,
    x: str | int | None = None,
    y: str | int | None = None,
    covariates: Iterable[str] | str | None = (),
    exposure: str | None = None,
    count: str | int | None = None,
    where: Mapping[Any, Any] | None = None,
    top: Top | None = None,
    truncated: str | None = None,
    **overrides: Any,
) -> Units:
    """Read rows of units: two counts each, and the columns in which the units differ.

    Every column is kept, as numbers or as levels. Words such as None, NA, ALL and Total are
    ordinary levels. In a column of words only an empty cell, or the format's own missing value, is
    missing; where NA could be either, a warning says which way it was taken.

    Parameters
    ----------
    source
        A path, an open file, or a data frame of pandas, polars or Arrow. A file may have any
        format that `read_table` reads, but it must be a list of rows.
    x, y
        The columns of the two counts: a name in any letter case, or a position from 1.
    covariates
        What the means depend on. Each is ``name``, ``log(name)``, ``name^2``, ``factor(name)``, or
        two of these joined by ``:``. A column of words is a factor.
    exposure
        The column to which both means are proportional, such as the time observed.
    count
        The column that says how many units a row stands for. Without it each row is one unit,
        whatever the columns are called.
    where, top, truncated
        The rows to use and how the counts were recorded, as for `read_table`.
    **overrides
        `sheet`, `header`, `layout`, `swap`, `open_as_exact`, `encoding`, `delimiter` and
        `decimal`, as for `read_table`. A data frame takes only `swap`.

    Raises
    ------
    InputError
        If the data cannot be read or are no list of rows, as a two-way table is not, or if a
        covariate cannot be used. The message says why.

    Examples
    --------
    >>> import io
    >>> text = "zone;km;minor;serious\\nnorth;2,5;3;1\\nsouth;0,8;0;0\\nnorth;1,2;1;0"
    >>> read_units(io.StringIO(text), x="minor", y="serious", exposure="km")
    Units, n = 3: minor and serious, given the exposure km. Not in use: zone.
    """
    options = ReadOptions(
        x=x, y=y, count=count, where=where, top=top, truncated=truncated, **overrides
    )
    if isinstance(source, CountTable):
        raise no_rows("a two-way table")
    if isinstance(source, str | bytes | os.PathLike) or callable(getattr(source, "read", None)):
        return units_in(load(source), options, covariates, exposure)
    return data_frames.units_of(source, options, covariates, exposure)


def units_in(
    data: bytes | str,
    options: ReadOptions,
    covariates: Iterable[str] | str | None = (),
    exposure: str | None = None,
) -> Units:
    """As `read_units`, from the content of a file."""
    if options.layout == "frequencies" and options.count is None:
        raise ReadError("Name the column of frequencies as the count column.", "count", asks=True)
    content = content_of(data, options)
    try:
        reading = read_content(content, options, "units")
    except ReadError:
        _refuse_two_way(content, options)
        raise
    if any(str(pick).isdecimal() for pick in options.picks):
        _refuse_two_way(content, options)
    units = reading.units(covariates, exposure)
    if units is None:
        raise no_rows("a two-way table" if reading.layout == "table" else "a pivot table")
    return units


def _refuse_two_way(content: Content, options: ReadOptions) -> None:
    """Choosing columns makes a list of any rectangle, so look at the file without that choice."""
    found = None
    if options.layout is None and (options.picks or options.where):
        with suppress(ReadError):
            found = read_content(content, ReadOptions(sheet=options.sheet), "table")
    if found and found.layout == "table" and (found.header or not found.offers):
        raise no_rows("a two-way table") from None
