"""The marks of an ods workbook, whose repeat counts let a few bytes stand for many cells."""

from itertools import product
from xml.parsers import expat

from bhgof.reading.cells import FORMULA
from bhgof.reading.formats.spreadsheets.marks.record import Look, Marks
from bhgof.reading.grid import MAX_SHEET_CELLS, Span, check_size

_WIDEST = 16_384


def of_sheets(xml: bytes) -> list[Marks]:
    book, parser = _Book(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = book.start, book.end
    parser.CharacterDataHandler = book.text
    parser.Parse(xml, True)
    return book.sheets


class _Book:
    def __init__(self) -> None:
        self.sheets: list[Marks] = []
        self.style = ""
        self.struck: set[str] = set()
        self.column_styles: list[str] = []
        self.rows = self.columns = range(1)
        self.width = self.styled = 0
        self.cell: dict[str, str] = {}
        #: The last paragraph of the cell; any comment comes before it.
        self.shown: list[str] | None = None

    def start(self, tag: str, given: dict[str, str]) -> None:
        if tag == "text:p":
            self.shown = []
        elif tag.endswith("table-cell"):
            self.columns, self.cell, self.shown = _next(self.columns, given, "columns"), given, None
        elif tag == "table:table-row":
            self.rows, self.columns = _next(self.rows, given, "rows"), range(1)
            if given.get("table:visibility", "visible") != "visible":
                self.sheets[-1].hidden.append(self.rows)
        elif tag == "table:table-column":
            times = min(len(_next(range(1), given, "columns")), _WIDEST - len(self.column_styles))
            self.column_styles += [given.get("table:default-cell-style-name", "")] * times
        elif tag == "table:table":
            self.sheets.append(Marks())
            self.rows, self.width, self.column_styles = range(1), 0, []
        elif tag == "style:style":
            self.style = given.get("style:name", "")
        elif given.get("style:text-line-through-style", "none") != "none":
            self.struck.add(self.style)

    def text(self, text: str) -> None:
        if self.shown is not None:
            self.shown.append(text)

    def end(self, tag: str) -> None:
        if not tag.endswith("table-cell"):
            return
        cell, marks = self.cell, self.sheets[-1]
        stored = any(key.startswith("office:") for key in cell)
        if not stored and "table:formula" not in cell:
            return
        row, column, shown = self.rows[-1], self.columns[-1], "".join(self.shown or ()).strip()
        self.width = max(self.width, column)
        check_size(row, self.width, MAX_SHEET_CELLS)
        if cell.get("calcext:value-type") == "error" and shown:
            marks.cells[row, column] = shown
        elif not stored and self.shown is None:  # With a paragraph it is a text, perhaps empty.
            marks.cells[row, column] = FORMULA + cell["table:formula"].removeprefix("of:")
        elif stored:
            down = min(int(cell.get("table:number-rows-spanned", 1)), MAX_SHEET_CELLS)
            across = min(int(cell.get("table:number-columns-spanned", 1)), MAX_SHEET_CELLS)
            if down * across > 1:
                marks.merged.append(Span(row, row + down - 1, column, column + across - 1))
            self._note_look(marks, shown)

    def _note_look(self, marks: Marks, shown: str) -> None:
        """Record a cell's look. The file holds each number as shown, which serves as its format."""
        inherited = "".join(self.column_styles[self.columns[0] - 1 : self.columns[0]])
        struck = self.cell.get("table:style-name", inherited) in self.struck
        plain = (shown[:1] + shown[-1:]).isdecimal()
        code = f'"{shown}"' if self.cell.get("office:value-type") == "float" and not plain else ""
        if (struck or code) and (look := Look.of(struck, code)):
            self.styled += len(self.rows) * len(self.columns)
            check_size(self.styled, 1, MAX_SHEET_CELLS)
            marks.looks |= dict.fromkeys(product(self.rows, self.columns), look)


def _next(last: range, given: dict[str, str], side: str) -> range:
    return range(last.stop, last.stop + max(int(given.get(f"table:number-{side}-repeated", 1)), 1))
