"""From a file to a table."""

import os
from collections.abc import Mapping
from typing import IO, Any

from bhgof.base.errors import InputError
from bhgof.data.recording import Top
from bhgof.data.table import CountTable
from bhgof.reading.formats import content_of
from bhgof.reading.formats.content import MAX_BYTES
from bhgof.reading.options import ReadError, Reading, ReadOptions
from bhgof.reading.sheets import read_content
from bhgof.reading.wording import clean


def read_table(
    source: str | os.PathLike[str] | IO[Any],
    *,
    x: str | int | None = None,
    y: str | int | None = None,
    count: str | int | None = None,
    layout: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    swap: bool = False,
    open_as_exact: bool = False,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    where: Mapping[Any, Any] | None = None,
    top: Top | None = None,
    truncated: str | None = None,
) -> CountTable:
    """Read paired counts from text, a workbook, or the data file of a statistics program.

    The format and the layout are found from the content. The table's `notes` say what the file
    was taken for, and its `warnings` what is in doubt.

    Parameters
    ----------
    source
        A path or an open file.
    x, y, count
        The columns of the two counts and of their frequency: a name in any letter case, or a
        position from 1. For scores such as "2-1", give `x` alone.
    layout
        "pairs", "rows" (pairs as two rows), "frequencies" or "table" (two-way).
    sheet
        The sheet of a workbook, or one of several tables in a file, by name
        or by position from 1.
    header
        Whether a list starts with names, or a two-way table has labels.
    swap
        Exchange X and Y.
    open_as_exact
        Read a class such as "4+" as 4, with a warning, instead of as a top class.
    encoding, delimiter, decimal
        How text was saved. The delimiter " " stands for any run of spaces.
    where
        The rows to use: for each column a value or a list of them, as in ``{"zone": "north"}``.
    top, truncated
        How the data were recorded, as for `CountTable`. They refer to X and Y after any swap.

    Raises
    ------
    InputError
        If the file cannot be read, or not without a choice. The message says why.

    Examples
    --------
    >>> import io
    >>> read_table(io.StringIO("home,away,games\\n0,0,5\\n1,0,3"), count="games").n
    8
    """
    options = ReadOptions(
        x=x,
        y=y,
        count=count,
        layout=layout,
        sheet=sheet,
        header=header,
        swap=swap,
        open_as_exact=open_as_exact,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        where=where,
        top=top,
        truncated=truncated,
    )
    return read_content(content_of(load(source), options), options, "table").table


def load(source: str | os.PathLike[str] | IO[Any]) -> bytes | str:
    """The content of a file, or just enough of it to show that it is too large."""
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InputError(f"Expected a path or an open file, not {type(source).__name__}.")
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                return file.read(MAX_BYTES + 1)
        content: bytes | str = source.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        name = clean(
            str(getattr(source, "name", source) if hasattr(source, "read") else source), 200
        )
        reason = getattr(error, "strerror", None) or error
        raise ReadError(f'Cannot read "{name}": {reason}.') from None
    return content


def read(data: bytes | str, options: ReadOptions | None = None) -> Reading:
    """Read the content of a file, or pasted text, and report every choice made."""
    options = options or ReadOptions()
    return read_content(content_of(data, options), options, "both")
