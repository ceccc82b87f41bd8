"""The marks of an xls workbook: a stream of records, each with a type and a length."""

import io
import struct
from collections.abc import Iterator

from bhgof.reading.formats.spreadsheets.marks.record import Look, Marks
from bhgof.reading.grid import MAX_SHEET_CELLS, check_size

_START, _SHEET, _ROW, _FONT, _FORMAT, _STYLE = 0x0809, 0x0085, 0x0208, 0x0031, 0x041E, 0x00E0
_FORMULA, _ERROR, _RUN = 0x0006, 0x0205, 0x00BD
_CELLS = {_FORMULA, _ERROR, _RUN, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x027E}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 42: "#N/A"}


def of_sheets(data: bytes) -> list[Marks]:
    from olefile import OleFileIO

    with OleFileIO(io.BytesIO(data)) as file:
        stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
    sheets: dict[int, Marks] = {}
    marks, looks = Marks(), _looks(stream)
    height = width = 0
    for position, kind, body in _records(stream):
        # A cell's record begins with its place and its style.
        row, column = struct.unpack_from("<2H", body.ljust(4, b"\0"))
        rest = body[6:16].ljust(10, b"\0")
        if kind == _SHEET:
            sheets[row + (column << 16)] = Marks()
        elif kind == _START and position in sheets:
            marks, height, width = sheets[position], 0, 0
        elif kind == _ROW and rest[6] & 0x20:
            marks.hidden.append(range(row + 1, row + 2))
        elif kind in _CELLS:
            height, width = max(height, row + 1), max(width, column + 1)
            check_size(height, width, MAX_SHEET_CELLS)
            if kind == _ERROR and rest[1]:
                marks.cells[row + 1, column + 1] = _ERRORS.get(rest[0], "#NUM!")
            elif kind == _FORMULA and rest[6:8] == b"\xff\xff" and rest[0] == 2:
                marks.cells[row + 1, column + 1] = _ERRORS.get(rest[2], "#NUM!")
            for j, at in enumerate(range(4, len(body) - 2 if kind == _RUN else 5, 6), column + 1):
                if look := looks.get(_word(body, at)):
                    marks.looks[row + 1, j] = look
    return list(sheets.values())


def _looks(stream: bytes) -> dict[int, Look | None]:
    """The look of each style. Fonts and number formats come before the styles that use them."""
    struck: list[bool] = []
    codes: dict[int, str] = {}
    looks: dict[int, Look | None] = {}
    for _, kind, body in _records(stream):
        if kind == _FONT:  # The numbers of fonts skip 4.
            struck += [bool(_word(body, 2) & 0x08)] * (2 if len(struck) == 4 else 1)
        elif kind == _FORMAT:
            encoding = "utf-16-le" if _word(body, 4) & 1 else "latin-1"
            codes[_word(body, 0)] = body[5:].decode(encoding, "replace")
        elif kind == _STYLE:
            font = _word(body, 0)
            looks[len(looks)] = Look.of(any(struck[font : font + 1]), codes.get(_word(body, 2), ""))
        elif kind == _SHEET:
            break
    return looks


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The position, the type and the body of each record in the stream."""
    position = 0
    while position + 4 <= len(stream):
        kind, length = struct.unpack_from("<2H", stream, position)
        yield position, kind, stream[position + 4 : position + 4 + length]
        position += 4 + length


def _word(body: bytes, at: int) -> int:
    return int.from_bytes(body[at : at + 2], "little")
