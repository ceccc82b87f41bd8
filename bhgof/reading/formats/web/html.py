"""The tables of an HTML page."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from html.parser import HTMLParser

from bhgof.reading.cells import NUMERIC, PAIR, kind_of
from bhgof.reading.formats import withdrawn
from bhgof.reading.formats.content import Content, unused_name
from bhgof.reading.formats.decode import normalise
from bhgof.reading.formats.plain import console
from bhgof.reading.formats.web import html_text
from bhgof.reading.grid import MAX_SHEET_CELLS, Caution, Grid, Span, check_size
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.wording import quote

_EMPTY = ("br", "col", "hr", "img", "input", "link", "meta", "wbr")
_BREAKS = re.compile(r"br|p|div|h\d|li|pre|figcaption")
_NEAR = 3


def content(text: str, options: ReadOptions) -> Content | None:
    """The tables of an HTML page, or None if the text is not HTML."""
    if not re.search(r"<t[dh][\s>]", text, re.I) or not re.search(r"<t(able|r)[\s>]", text, re.I):
        if re.match(r"\s*<(!doctype html|html)", text, re.I):
            raise ReadError("The file is a web page without a table. Copy the counts from it.")
        return None
    page = _Page()
    page.feed(text)
    page.close()
    tables: dict[str, Callable[[], Grid]] = {}
    for number, table in enumerate(page.tables, 1):
        name = " ".join("".join(table.caption).split()) or f"table {number}"
        tables[unused_name(name, tables) if len(page.tables) > 1 else ""] = partial(
            table.grid, options.decimal, cut=any(table is t for t in page.open) and table.tagged
        )
    return Content(tables)


@dataclass
class _Table:
    """A table while it is parsed. A cell is a list of texts, shared by the rows that it spans."""

    tagged: bool = True
    headed: bool = False
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)
    caption: list[str] = field(default_factory=list)
    rows: list[dict[int, list[str]]] = field(default_factory=list)
    spans: dict[int, tuple[int, list[str]]] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)
    column: int = 0
    width: int = 0

    def grid(self, decimal: str | None, cut: bool) -> Grid:
        rows = (
            [html_text.of_cell(row.get(j, [])) for j in range(self.width)]
            for row in [{0: self.caption}, *self.rows]
        )
        kept = (row for row in enumerate(rows) if row[0] != 2 or not console.are_types(row[1]))
        grid = Grid.of(kept, "records", decimal)
        struck = [
            i for i, row in enumerate(self.rows, 1) if any(map(html_text.has_struck, row.values()))
        ]
        said = "The HTML table has no end, so the file may be cut short."
        cautions = (
            *[Caution(said, "incomplete")] * cut,
            *withdrawn.cautions(grid, self.hidden, struck),
        )
        nearby = *self.before, *_lines(self.after)[:_NEAR]
        grid = replace(grid, nearby=nearby, merged=tuple(self.merged), headed=self.headed)
        return replace(grid, cautions=cautions + self._glued())

    def _glued(self) -> tuple[Caution, ...]:
        for i, row in enumerate(self.rows, 1):
            for j, pieces in row.items():
                glued = len(pieces) > 1 and html_text.is_glued(pieces)
                if glued and kind_of(text := html_text.of_cell(pieces)) & (NUMERIC | PAIR):
                    said = (
                        f"{quote(text)} in row {i}, column {j + 1} was put together from several "
                        "elements of the page. Check that none is a footnote's mark or a sort key."
                    )
                    return (Caution(said, "joined-digits"),)
        return ()


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self.text: list[str] = []
        self.markup, self.row_is_struck = html_text.Markup(), False
        self.size = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "table" or (tag == "tr" and not self.open):
            before, self.text = _lines(self.text)[-_NEAR:], []
            self.open.append(_Table(tag == "table", before=before))
            self.tables.append(self.open[-1])
        if tag in ("tr", "td", "th") and self.open:
            table = self.open[-1]
            if tag == "tr" or not table.rows:
                self._row(table)
                self.row_is_struck = html_text.is_struck(given)
                table.hidden += [len(table.rows)] * html_text.is_hidden(given)
            if tag != "tr":
                self._cell(table, _span(given.get("rowspan")), _span(given.get("colspan")))
                self.markup = html_text.Markup(self.row_is_struck or html_text.is_struck(given))
        elif tag == "thead" and self.open:
            self.open[-1].headed = True
        elif tag == "caption" and self.open:
            self.text, self.markup = self.open[-1].caption, html_text.Markup()
        elif tag == "img" and self.open:
            self.text.append(html_text.Standby(given.get("alt", "(picture)")))
        elif tag == "input" and self.open and given.get("type", "text") in ("text", "number"):
            self.text.append(html_text.Standby(given.get("value", "")))
        elif tag not in _EMPTY:
            self.markup.open(tag, given)
        if _BREAKS.fullmatch(tag) and self.markup.seen(" "):
            self.text.append("\n")

    def handle_endtag(self, tag: str) -> None:
        self.markup.close(tag)
        if tag in ("td", "th", "caption", "table"):
            self.text, self.markup = [], html_text.Markup()
        if tag == "table" and self.open:
            self.text = self.open.pop().after

    def handle_data(self, data: str) -> None:
        self.text.append(self.markup.seen(data))

    def _row(self, table: _Table) -> None:
        table.spans = {j: span for j, span in table.spans.items() if span[0] > len(table.rows)}
        table.rows.append({j: text for j, (_, text) in table.spans.items()})
        table.column = 0
        self._grow(table, len(table.spans))

    def _cell(self, table: _Table, down: int, across: int) -> None:
        row, self.text = table.rows[-1], []
        while table.column in row:
            table.column += 1
        for j in range(table.column, table.column + across):
            row[j] = self.text if j == table.column else []
            if down > 1:
                table.spans[j] = (len(table.rows) - 1 + down, row[j])
        if down * across > 1:
            top, left = len(table.rows), table.column + 1
            table.merged.append(Span(top, top + down - 1, left, left + across - 1))
        table.column += across
        table.width = max(table.width, table.column)
        self._grow(table, across)

    def _grow(self, table: _Table, cells: int) -> None:
        self.size += cells
        check_size(len(table.rows), table.width, MAX_SHEET_CELLS)
        check_size(self.size, 1, MAX_SHEET_CELLS)


def _lines(pieces: list[str]) -> list[str]:
    lines = (" ".join(line.split())[:300] for line in normalise("".join(pieces)).split("\n"))
    return [line for line in lines if line]


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and re.fullmatch(r"\d{1,4}", text) else 1
