"""From a file to a table: find the format, then take the steps in turn."""

import os
from dataclasses import replace
from typing import IO, Any

from bhgof.errors import InputError
from bhgof.reading import names, statfiles
from bhgof.reading.cells import NUMERIC, PAIR
from bhgof.reading.decode import decode, normalise
from bhgof.reading.grid import Grid
from bhgof.reading.locate import data_rows
from bhgof.reading.options import ReadError, Reading, ReadOptions
from bhgof.reading.recognise import read_grid
from bhgof.reading.split import split
from bhgof.reading.wording import Remarks, clean, quote, quoted
from bhgof.reading.workbooks import Workbook, is_workbook
from bhgof.table import CountTable

MAX_BYTES = 50 * 2**20

_OTHER_FORMATS = {
    b"%PDF": "a PDF. Copy the table out of it and paste it",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"\x89PNG": "a picture. Type the table in",
    b"\xff\xd8\xff": "a picture. Type the table in",
    b"PAR1": "in Parquet format. Save the table as CSV",
}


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
) -> CountTable:
    """Read paired counts from text, a workbook, or an SPSS or Stata file.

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
        The sheet of a workbook, by name or by position from 1.
    header
        Whether a list starts with names, or a two-way table has labels.
    swap
        Exchange X and Y.
    open_as_exact
        Read a class such as "4+" as 4, with a warning, instead of refusing it.
    encoding, delimiter, decimal
        How text was saved. The delimiter " " stands for any run of spaces.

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
    )
    return read(load(source), options).table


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
    try:
        return _read(data, options)
    except ReadError:
        raise
    except InputError as error:
        raise ReadError(str(error)) from None


def _read(data: bytes | str, options: ReadOptions) -> Reading:
    if len(data) > MAX_BYTES:
        raise ReadError(
            f"The file is larger than the limit of {MAX_BYTES // 2**20} MB. Keep only the two "
            "columns of counts, or tabulate them first."
        )
    if isinstance(data, bytes) and is_workbook(data):
        return _read_workbook(Workbook(data), options)
    if options.sheet is not None:
        raise ReadError("A sheet was chosen, but the file is not a workbook.", "sheet")
    remarks, encoding = Remarks(), None
    if isinstance(data, bytes):
        if statfiles.is_stat_file(data):
            return _interpret(statfiles.grid(data), options, remarks)
        for start, description in _OTHER_FORMATS.items():
            if data.startswith(start):
                raise ReadError(f"The file is {description}.")
        data, encoding = decode(data, options.encoding, remarks)
    grid, delimiter = split(normalise(data), options)
    return replace(_interpret(grid, options, remarks), encoding=encoding, delimiter=delimiter)


def _interpret(grid: Grid, options: ReadOptions, remarks: Remarks) -> Reading:
    reading = read_grid(grid, options, remarks)
    return _remarked(replace(reading, open_ended=remarks.open_ended), remarks)


def _remarked(reading: Reading, remarks: Remarks) -> Reading:
    """Add remarks to the table, each once, with the one on its layout first."""
    old = reading.table
    notes = sorted([*old.notes, *remarks.notes], key=lambda note: not note.startswith("Read as"))
    table = CountTable(
        old.counts,
        names=old.names,
        notes=dict.fromkeys(notes),
        warnings=dict.fromkeys([*old.warnings, *remarks.warnings]),
    )
    return replace(reading, table=table)


def _read_workbook(book: Workbook, options: ReadOptions) -> Reading:
    sheet = None
    try:
        if options.sheet is None:
            sheet, outcome, others = _best_sheet(book, options)
        else:
            sheet = book.sheets[names.pick(options.sheet, book.sheets, "sheet", "sheet")]
            outcome, others = _interpret(book.grid(sheet, options.decimal), options, Remarks()), []
        if isinstance(outcome, ReadError):
            raise outcome
    except ReadError as error:
        error.sheets, error.sheet = book.sheets, sheet
        if sheet is not None and len(book.sheets) > 1:
            error.args = (f"Sheet {quote(sheet)}: {error}",)
        raise
    remarks = Remarks(notes=[f"The table is on the sheet {quote(sheet)}."])
    if others:
        remarks.warnings.append(
            f"The sheet {quote(sheet)} was read, but there are also numbers on {quoted(others)}. "
            "Choose the sheet if another is meant."
        )
    return _remarked(replace(outcome, sheets=book.sheets, sheet=sheet), remarks)


def _best_sheet(book: Workbook, options: ReadOptions) -> tuple[str, Reading | ReadError, list[str]]:
    """The first sheet that reads as a table, its outcome, and the other sheets with numbers.

    A few numbers on a cover sheet do not outrank a far larger table, even one that is refused.
    """
    outcomes: dict[str, Reading | ReadError] = {}
    sizes: dict[str, int] = {}
    for sheet in book.visible:
        grid = book.grid(sheet, options.decimal)
        if data_rows(grid).any() or len(book.visible) == 1:
            sizes[sheet] = int(grid.has(NUMERIC | PAIR).sum())
            try:
                outcomes[sheet] = _interpret(grid, options, Remarks())
            except ReadError as error:
                outcomes[sheet] = error
    if not outcomes:
        raise ReadError(
            f"No visible sheet holds a table of counts: {quoted(book.sheets)}.", "sheet"
        )
    largest = max(sizes, key=sizes.__getitem__)
    substantial = (s for s in outcomes if sizes[s] > 8 or s == largest)
    best = next((s for s in substantial if isinstance(outcomes[s], Reading)), largest)
    return best, outcomes[best], [sheet for sheet in outcomes if sheet != best]
