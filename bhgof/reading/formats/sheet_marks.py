"""What a workbook's library does not tell: errors, formulas without a value, and hidden rows.

The library holds each sheet as a full rectangle, so the same pass applies the limit on its size.
"""

import io
import posixpath
import re
import struct
import zipfile
from dataclasses import dataclass, field
from html import unescape
from xml.parsers import expat

from bhgof.reading.cells import FORMULA
from bhgof.reading.formats.content import check_unpacked
from bhgof.reading.grid import MAX_SHEET_CELLS, Span, check_size
from bhgof.reading.options import ReadError
from bhgof.reading.wording import quote

_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*+(?<!/)>""")
_FORMULA_CELL = re.compile(
    rb"<(?:\w+:)?c(\s[^<>]*+)(?<!/)>\s*+<(?:\w+:)?f\b[^<>]*+(?:(?<=/)>|>([^<]*+)</(?:\w+:)?f>)"
    rb"\s*+(?:<(?:\w+:)?(?:v>([^<]*+)|(is)>))?"
)
_ERROR_CELL = re.compile(
    rb"""<(?:\w+:)?c(\s(?=[^<>]*\bt=["']e["'])[^<>]*+)(?<!/)>(?:(?!</(?:\w+:)?c>).){0,9000}?"""
    rb"<(?:\w+:)?v>([^<]+)",
    re.S,
)
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(\s(?=[^<>]*\bhidden=["'](?:1|true))[^<>]*+)>""")
_XLS_CELLS = {0x0006, 0x00BD, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E}
_XLS_START, _XLS_SHEET, _XLS_ROW, _XLS_FORMULA, _XLS_ERROR = 0x0809, 0x0085, 0x0208, 0x0006, 0x0205
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 42: "#N/A"}


@dataclass
class Marks:
    """The text of each cell that holds no value, by row and column from 1, and the hidden rows.

    Merged cells are listed for ods alone; the library knows those of the other formats.
    """

    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden: list[range] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)


def of_sheets(data: bytes) -> list[Marks]:
    """The marks of each sheet, in the workbook's order."""
    if not data.startswith(b"PK"):
        return _xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), "workbook")
        if "content.xml" in archive.namelist():
            return _ods(archive.read("content.xml"))
        return _xlsx(archive)


def _attributes(tag: bytes) -> dict[str, str]:
    found = re.findall(r"""(\w+)\s*=\s*["']([^"']*)""", tag.decode(errors="replace"))
    return dict(found)


def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _xlsx(archive: zipfile.ZipFile) -> list[Marks]:
    book = next((n for n in archive.namelist() if n.lower().endswith("workbook.xml")), None)
    if book is None:
        raise ReadError(
            "The file is an Office document, but not an xlsx or ods workbook. Copy the table out "
            "of it and paste it, or save it as CSV or xlsx."
        )
    stale = bool(re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", archive.read(book)))
    marks = {
        posixpath.basename(member.filename).lower(): _xlsx_sheet(xml, stale)
        for member in archive.infolist()
        if b"sheetData" in (xml := archive.read(member))
    }
    folder, name = posixpath.split(book)
    links = archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))
    targets = {
        link["Id"]: posixpath.basename(link["Target"]).lower()
        for link in map(_attributes, re.findall(rb"<(?:\w+:)?Relationship\s[^<>]*", links))
    }
    sheets = map(_attributes, re.findall(rb"<(?:\w+:)?sheet\s[^<>]*", archive.read(book)))
    return [marks.get(targets.get(sheet.get("id", ""), ""), Marks()) for sheet in sheets]


def _xlsx_sheet(xml: bytes, stale: bool) -> Marks:
    height, columns = 0, set()
    for address in _ADDRESS.finditer(xml):
        columns.add(address[1])
        height = max(height, int(address[2]))
    check_size(height, max((_column(c.decode()) for c in columns), default=0), MAX_SHEET_CELLS)

    formulas = _FORMULA_CELL.findall(xml) if re.search(rb"[<:]f[\s/>]", xml) else []
    # Programs that cannot calculate store nothing, or store 0 and ask for a calculation on opening.
    unknown = (b"", b"0") if stale and all(cell[2] in (b"", b"0") for cell in formulas) else (b"",)
    empty = [
        (tag, f"{FORMULA}=".encode() + formula)
        for tag, formula, value, text in formulas
        if value in unknown and not text and _attributes(tag).get("t") != "str"
    ]
    errors = _ERROR_CELL.findall(xml) if re.search(rb"""t=["']e["']""", xml) else []
    marks = Marks()
    for tag, stored in empty + errors:
        place = re.fullmatch(r"([A-Za-z]+)(\d+)", _attributes(tag).get("r", ""))
        text = unescape(stored.decode(errors="replace"))
        if not place:
            raise ReadError(f"A cell of the workbook holds {quote(text)} and no value.")
        marks.cells[int(place[2]), _column(place[1])] = text
    for row in _HIDDEN_ROW.finditer(xml) if b"hidden" in xml else ():
        number = int(_attributes(row[1]).get("r", 0))
        marks.hidden.append(range(number, number + 1))
    return marks


def _xls(data: bytes) -> list[Marks]:
    """Walk the records. Each has a type and a length; that of a cell goes on with its place."""
    from olefile import OleFileIO

    with OleFileIO(io.BytesIO(data)) as file:
        stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
    sheets: dict[int, Marks] = {}
    marks = Marks()
    position = height = width = 0
    while position + 8 <= len(stream):
        kind, length, row, column = struct.unpack_from("<4H", stream, position)
        rest = stream[position + 10 : position + 20].ljust(10, b"\0")
        if kind == _XLS_SHEET:
            sheets[row + (column << 16)] = Marks()
        elif kind == _XLS_START and position in sheets:
            marks, height, width = sheets[position], 0, 0
        elif kind == _XLS_ROW and rest[6] & 0x20:
            marks.hidden.append(range(row + 1, row + 2))
        elif kind in _XLS_CELLS:
            height, width = max(height, row + 1), max(width, column + 1)
            check_size(height, width, MAX_SHEET_CELLS)
            if kind == _XLS_ERROR and rest[1]:
                marks.cells[row + 1, column + 1] = _XLS_ERRORS.get(rest[0], "#NUM!")
            elif kind == _XLS_FORMULA and rest[6:8] == b"\xff\xff" and rest[0] == 2:
                marks.cells[row + 1, column + 1] = _XLS_ERRORS.get(rest[2], "#NUM!")
        position += 4 + length
    return list(sheets.values())


def _ods(xml: bytes) -> list[Marks]:
    """Follow the repeat counts, by which a few bytes can stand for any number of cells."""
    sheets: list[Marks] = []
    row = column = width = 0
    error: tuple[int, int] | None = None

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, width, error
        if tag == "table:table":
            sheets.append(Marks())
            row = width = 0
        elif tag == "table:table-row":
            first, column = row + 1, 0
            row += int(attributes.get("table:number-rows-repeated", 1))
            if attributes.get("table:visibility", "visible") != "visible":
                sheets[-1].hidden.append(range(first, row + 1))
        elif tag.endswith("table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            error = (row, column) if attributes.get("calcext:value-type") == "error" else None
            stored = any(key.startswith("office:") for key in attributes)
            if stored or "table:formula" in attributes:
                width = max(width, column)
                check_size(row, width, MAX_SHEET_CELLS)
            down = min(int(attributes.get("table:number-rows-spanned", 1)), MAX_SHEET_CELLS)
            across = min(int(attributes.get("table:number-columns-spanned", 1)), MAX_SHEET_CELLS)
            if stored and down * across > 1:
                sheets[-1].merged.append(Span(row, row + down - 1, column, column + across - 1))
            if not stored and "table:formula" in attributes:
                formula = attributes["table:formula"].removeprefix("of:")
                sheets[-1].cells[row, column] = FORMULA + formula
        elif tag == "text:p" and not error:
            sheets[-1].cells.pop((row, column), None)  # The value is a text, perhaps empty.

    def text(shown: str) -> None:
        if error and shown.strip():
            sheets[-1].cells[error] = shown

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.Parse(xml, True)
    return sheets
