"""The sheets of an xlsx, xls or ods workbook."""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from bhgof.reading.cells import FORMULA, OPEN, parse
from bhgof.reading.formats import withdrawn
from bhgof.reading.formats.content import Content, refusing_damage, unused_name
from bhgof.reading.formats.records import as_text
from bhgof.reading.formats.spreadsheets.marks import number_formats, of_sheets
from bhgof.reading.formats.spreadsheets.marks.record import Marks
from bhgof.reading.grid import MAX_CELLS, MAX_SHEET_CELLS, Caution, Grid, Span, address, check_size
from bhgof.reading.options import ReadError, ReadOptions

_SUMMARY = re.compile(rf"{FORMULA}=(?:SUM|SUBTOTAL|AVERAGE|COUNTA?)\([^()]*:[^()]*\)", re.I)


def recognises(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def content(data: bytes, options: ReadOptions) -> Content:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with refusing_damage("workbook"):
        marks = of_sheets(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = list(zip(book.sheets_metadata, marks, strict=True))
    spanned: dict[str, int] = {}

    def grid(name: str, marks: Marks) -> Grid:
        with refusing_damage("workbook"):
            sheet = book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            check_size(last_row + 1, last_column + 1, MAX_SHEET_CELLS)
            spanned[name] = (last_row + 1) * (last_column + 1)
            if sum(spanned.values()) > MAX_CELLS:
                raise ReadError(
                    f"The sheets span more than {MAX_CELLS:,} cells in all. Choose one.", "sheet"
                )
            cells = _marked(sheet.to_python(skip_empty_area=False), marks, options.decimal)
            merged = [
                Span(top + 1, bottom + 1, left + 1, right + 1)
                for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
            ]
            return replace(cells, merged=(*merged, *marks.merged), nearby=(name,))

    tables: dict[str, Callable[[], Grid]] = {}
    hidden = set()
    for sheet, its_marks in sheets:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            name = unused_name(sheet.name, tables)
            tables[name] = partial(grid, sheet.name, its_marks)
            if sheet.visible != SheetVisibleEnum.Visible:
                hidden.add(name)
    return Content(tables, noun="sheet", hidden=frozenset(hidden))


def _marked(rows: list[list[Any]], marks: Marks, decimal: str | None) -> Grid:
    """The cells, with errors and formulas where the library leaves a blank."""
    sums = [place for place, text in marks.cells.items() if _SUMMARY.fullmatch(text)]
    texts = _as_shown(rows, marks) | marks.cells
    for row, column in texts.keys() - sums:
        rows += [[] for _ in range(row - len(rows))]
        rows[row - 1] += [""] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = texts[row, column]
    grid = Grid.of(enumerate((list(map(as_text, row)) for row in rows), 1), "sheet", decimal)

    is_hidden = np.zeros(len(rows) + 1, dtype=bool)
    for span in marks.hidden:
        is_hidden[span.start : span.stop] = True
    struck = [row for (row, _), look in marks.looks.items() if look.struck]
    cautions = withdrawn.cautions(grid, np.flatnonzero(is_hidden), struck)
    if sums:
        said = (
            f"The formula in cell {address(*sums[0])} has no stored value. It was taken for a "
            "total and left empty, as were others like it."
        )
        cautions = Caution(said, "totals"), *cautions
    return replace(grid, cautions=cautions)


def _as_shown(rows: list[list[Any]], marks: Marks) -> dict[tuple[int, int], str]:
    """The whole numbers that their format shows as a top class or as a percentage.

    A column that still holds the values within its top class is better left exact.
    """
    texts, exact = {}, set()
    for (row, column), look in marks.looks.items():
        held = rows[row - 1][column - 1 : column] if 0 < row <= len(rows) else []
        if look.number_format and held and (stored := as_text(held[0])).isdecimal():
            text = number_formats.shown(look.number_format, int(stored))
            kind, value, _ = parse(text)
            if kind == OPEN and value < int(stored):
                exact.add(column)
            elif kind & number_formats.TELLING:
                texts[row, column] = text
    return {place: text for place, text in texts.items() if place[1] not in exact}
