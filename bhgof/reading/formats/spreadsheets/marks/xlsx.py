"""The marks of an xlsx workbook. Its sheets are searched with patterns, for speed."""

import posixpath
import re
import zipfile
from contextlib import suppress
from html import unescape
from xml.parsers import expat

from bhgof.reading.cells import FORMULA
from bhgof.reading.formats.spreadsheets.marks.record import Look, Marks
from bhgof.reading.grid import MAX_SHEET_CELLS, check_size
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
_STYLED_CELL = re.compile(rb"""<(?:\w+:)?c(\s(?=[^<>]*\bs=["'](\d+))[^<>]*+)(?<!/)>""")


def of_sheets(archive: zipfile.ZipFile) -> list[Marks]:
    book = next((n for n in archive.namelist() if n.lower().endswith("workbook.xml")), None)
    if book is None:
        raise ReadError(
            "The file is an Office document, but not an xlsx or ods workbook. Copy the table out "
            "of it and paste it, or save it as CSV or xlsx."
        )
    stale = bool(re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", archive.read(book)))
    styles = [name for name in archive.namelist() if name.lower().endswith("styles.xml")]
    looks = _looks(archive.read(styles[0])) if styles else {}
    marks = {
        posixpath.basename(member.filename).lower(): _sheet(xml, stale, looks)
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


def _sheet(xml: bytes, stale: bool, looks: dict[bytes, Look]) -> Marks:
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
        text = unescape(stored.decode(errors="replace"))
        if not (place := _place(tag)):
            raise ReadError(f"A cell of the workbook holds {quote(text)} and no value.")
        marks.cells[place] = text
    for cell in _STYLED_CELL.finditer(xml) if looks else ():
        if cell[2] in looks and (place := _place(cell[1])):
            marks.looks[place] = looks[cell[2]]
    for row in _HIDDEN_ROW.finditer(xml) if b"hidden" in xml else ():
        number = int(_attributes(row[1]).get("r", 0))
        marks.hidden.append(range(number, number + 1))
    return marks


def _looks(styles: bytes) -> dict[bytes, Look]:
    """The styles that strike a cell through or give it a telling format, by their numbers."""
    struck: list[bool] = []
    codes: dict[str, str] = {}
    looks: list[Look | None] = []
    path: list[str] = []

    def start(tag: str, given: dict[str, str]) -> None:
        path.append(tag.rpartition(":")[2])
        if path[1:4] == ["fonts", "font"]:
            struck.append(False)
        elif path[1:4] == ["fonts", "font", "strike"]:
            struck[-1] = given.get("val") not in ("0", "false")
        elif path[1:4] == ["numFmts", "numFmt"]:
            codes[given.get("numFmtId", "")] = given.get("formatCode", "")
        elif path[1:4] == ["cellXfs", "xf"]:
            font, code = int(given.get("fontId", 0)), codes.get(given.get("numFmtId", ""), "")
            looks.append(Look.of(any(struck[font : font + 1]), code))

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    # Damaged styles are no reason to refuse the values.
    with suppress(expat.ExpatError, ValueError):
        parser.Parse(styles, True)
    return {b"%d" % number: look for number, look in enumerate(looks) if look}


def _place(tag: bytes) -> tuple[int, int] | None:
    found = _ADDRESS.search(tag + b">")
    return (int(found[2]), _column(found[1].decode())) if found else None


def _attributes(tag: bytes) -> dict[str, str]:
    found = re.findall(r"""(\w+)\s*=\s*["']([^"']*)""", tag.decode(errors="replace"))
    return dict(found)


def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
