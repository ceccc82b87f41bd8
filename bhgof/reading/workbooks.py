"""The sheets of an xlsx, xls or ods workbook."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.parsers import expat

from bhgof.errors import InputError
from bhgof.reading.grid import MAX_CELLS, Grid, check_size
from bhgof.reading.options import ReadError
from bhgof.reading.wording import clean

MAX_UNPACKED_BYTES = 250_000_000
MAX_SHEET_CELLS = 10_000_000

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLS_SHEET_START = 0x0809
_XLS_CELLS = {0x0006, 0x00BD, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E}
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*+(?<!/)>""")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


class Workbook:
    """A workbook within the limits, whose sheets are read on demand."""

    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        with refusing_damage("workbook"):
            if data.startswith(_ZIP):
                _check_archive(data)
            else:
                _check_xls(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self._names = {clean(sheet.name): sheet.name for sheet in sheets}
        self._cells_read = 0
        self.sheets = tuple(self._names)
        self.visible = [clean(s.name) for s in sheets if s.visible == SheetVisibleEnum.Visible]

    def grid(self, name: str, decimal: str | None) -> Grid:
        with refusing_damage("workbook"):
            sheet = self._book.get_sheet_by_name(self._names[name])
            last_row, last_column = sheet.end or (0, 0)
            check_size(last_row + 1, last_column + 1, MAX_SHEET_CELLS)
            self._cells_read += (last_row + 1) * (last_column + 1)
            if self._cells_read > MAX_CELLS:
                raise ReadError(
                    f"The sheets span more than {MAX_CELLS:,} cells in all. Choose one.", "sheet"
                )
            rows = sheet.to_python(skip_empty_area=False)
        return Grid.of(enumerate((list(map(as_text, r)) for r in rows), 1), "sheet", decimal)


def as_text(value: object) -> str:
    """A stored value as text that cannot be mistaken for a number with grouped thousands."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    text = f"{value:.12g}"
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


@contextmanager
def refusing_damage(what: str) -> Iterator[None]:
    """Turn whatever a file library raises, a Rust panic included, into a refusal."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise ReadError(
            f"The file is not a readable {what}; it may be damaged or protected by a password "
            f"({clean(str(error))}). Save the table as CSV or xlsx."
        ) from None


def _check_archive(data: bytes) -> None:
    """Apply the limits before the sheets are loaded, since each is held as a full rectangle."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise ReadError(
                f"The workbook unpacks to {size / 1e6:,.0f} MB; the limit is "
                f"{MAX_UNPACKED_BYTES // 10**6} MB. Save the table as CSV."
            )
        names = archive.namelist()
        if "content.xml" in names:
            _check_ods(archive.read("content.xml"))
        elif not any(name.lower().endswith("workbook.xml") for name in names):
            raise ReadError(
                "The file is an archive, but not an xlsx or ods workbook. Unpack it, or save the "
                "table as CSV or xlsx."
            )
        for member in archive.infolist():
            _check_xlsx(archive.read(member))


def _check_xlsx(xml: bytes) -> None:
    if b"sheetData" not in xml:
        return
    height, columns = 0, set()
    for address in _ADDRESS.finditer(xml):
        columns.add(address[1])
        height = max(height, int(address[2]))
    width = 0
    for letter in max(columns, key=lambda c: (len(c), c.upper()), default=b"").upper()[:8]:
        width = 26 * width + letter - ord("A") + 1
    check_size(height, width, MAX_SHEET_CELLS)


def _check_xls(data: bytes) -> None:
    """Walk the records. Each has a type and a length; that of a cell goes on with its place."""
    from olefile import OleFileIO

    with OleFileIO(io.BytesIO(data)) as file:
        stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
    position = height = width = 0
    while position + 8 <= len(stream):
        kind, length, row, column = struct.unpack_from("<4H", stream, position)
        position += 4 + length
        if kind == _XLS_SHEET_START:
            height = width = 0
        elif kind in _XLS_CELLS:
            height, width = max(height, row + 1), max(width, column + 1)
            check_size(height, width, MAX_SHEET_CELLS)


def _check_ods(xml: bytes) -> None:
    """Follow the repeat counts, by which a few bytes can stand for any number of cells."""
    row = column = width = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, width
        if tag == "table:table":
            row = width = 0
        elif tag == "table:table-row":
            row += int(attributes.get("table:number-rows-repeated", 1))
            column = 0
        elif tag.endswith("table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(key.startswith(("office:", "table:formula")) for key in attributes):
                width = max(width, column)
                check_size(row, width, MAX_SHEET_CELLS)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(xml, True)
