"""The cells of a LaTeX tabular."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from bhgof.data.clues import shapes
from bhgof.reading.grid import Caution, Grid, Span, check_size
from bhgof.reading.wording import quote

_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_BEGIN = re.compile(
    rf"\\begin\{{(?:tabular[x*]?|longtable|array)\}}(?:\[\w\])?(?:{_GROUP}){{0,2}}"
    r"|\\begin\{[pbv]?matrix\}"
)
_END = re.compile(r"\\end\{(?:tabular[x*]?|longtable|array|[pbv]?matrix)\}")
_UNSEEN = re.compile(
    rf"\\(?:noalign|cline|hhline|cmidrule|rowcolor|cellcolor|textcolor|color|[hv]space\*?|label"
    rf"|caption|h?phantom|rotatebox|footnote|tnote|textsu(?:per|b)script)"
    rf"(?:\([lr]*\)|\[[^][]*\])?{_GROUP}|\\footnotemark(?:\[\d+\])?|\^\d"
    rf"|\\multirow(?:\[\w\])?{_GROUP}(?:{_GROUP}|\*)|\^{_GROUP}|^\*?\[[^][]*\]"
    rf"|\\(?:addlinespace|\w*rule)\[[^][]*\]|\\(?:specialrule|rule|fontsize)(?:{_GROUP}){{2,3}}"
)
# What a longtable prints again on its later pages.
_RUNNING_HEAD = re.compile(r"\\endfirsthead.{0,5000}?\\endhead", re.S)
_SPAN = re.compile(rf"\\multicolumn\{{(\d{{1,3}})\}}{_GROUP}")
_DOWN = re.compile(r"\\multirow(?:\[\w\])?\{(-?\d{1,3})\}")
_STRUCK = re.compile(rf"\\(?:[sx]out|st|[bx]?cancel){_GROUP}")
_COMMENTED = re.compile(r"^[ \t]*+%[^&\n]*+&[^\d\n]*+\d.*\\\\", re.M)
_TOUCHING = re.compile(r"\d(?=(?:[{}$]|\\[A-Za-z]++)++\d)")
_DIAGONAL = re.compile(rf"\\(?:diagbox|backslashbox)(?:\[[^][]*\])?({_GROUP})({_GROUP})")
_SYMBOLS = {
    **dict.fromkeys(["ge", "geq", "geqslant"], "≥"),
    **dict.fromkeys(["le", "leq", "leqslant"], "≤"),
    **dict.fromkeys(["backslash", "textbackslash", "setminus"], "/"),
    **dict.fromkeys(["dots", "ldots", "cdots", "vdots", "ddots"], "…"),
    **dict.fromkeys(["sum", "Sigma"], "Σ"),
    "textgreater": ">",
}


def is_tabular(text: str) -> bool:
    if "&" not in text or "\\" not in text:
        return False
    return bool(_BEGIN.search(text) or re.search(r"&[^&\n]*\\\\ *(?:\\\w+ *)?$", text, re.M))


def without_running_head(text: str) -> str:
    return _RUNNING_HEAD.sub(lambda head: "\n" * head[0].count("\n"), text)


def grid(text: str, decimal: str | None) -> Grid:
    lines: list[int] = []
    spans: list[Span] = []
    rows: Iterable[list[str]] = _rows(text, lines, spans)
    if "\\multirow" in text:  # A cell may reach upward, so all the rows must be at hand.
        rows = list(rows)
        for span in spans:
            _fill(rows[span.top : span.bottom + 1], span.left - 1)
    cells = Grid.of(((lines[i], row) for i, row in enumerate(rows)), "delimited", decimal)
    last = len(lines) - 1
    merged = [s._replace(top=lines[s.top], bottom=lines[min(s.bottom, last)]) for s in spans]
    # A merged cell is placed by its lines, which cannot tell apart rows that share one.
    merged *= shapes.rising(cells.rows)
    return replace(cells, merged=tuple(merged), cautions=tuple(_withdrawn(text)))


def _withdrawn(text: str) -> Iterator[Caution]:
    for pattern, said in (_COMMENTED, "is commented out"), (_STRUCK, "is struck through"):
        if found := pattern.search(text):
            line = text.count("\n", 0, found.start()) + 1
            warning = f"{quote(found[0])} in line {line} {said}, and was left out."
            yield Caution(warning, "left-out")


def _rows(text: str, lines: list[int], spans: list[Span]) -> Iterator[list[str]]:
    """The cells of each row. Its line is added to `lines`, and its merged cells to `spans`."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    line, size = 1, 0
    if begin := _BEGIN.search(text):
        line += text.count("\n", 0, begin.end())
        text = text[begin.end() :]
    for i, row in enumerate(re.split(r"\\\\|\\tabularnewline", _END.sub(r"\\\\", text))):
        cells: list[str] = []
        for cell in re.split(r"(?<!\\)&", row):
            across, down = (int(m[1]) if (m := p.search(cell)) else 1 for p in (_SPAN, _DOWN))
            if across * abs(down) > 1:  # A negative number of rows counts upward.
                top = max(min(i, i + down + 1), 0)
                spans.append(Span(top, top + abs(down) - 1, len(cells) + 1, len(cells) + across))
            cells += [_plain(cell)] + [""] * (across - 1)
            size += across * max(abs(down), 1) if "\\multi" in cell else 0
            check_size(1, size)
        lines.append(line + row.partition("&")[0].count("\n"))
        yield cells
        line += row.count("\n")


def _fill(rows: list[list[str]], j: int) -> None:
    """Give a cell that spans these rows to each if it is a label, and else to the first."""
    rows = [row for row in rows if j < len(row) and any(row)]
    if len(texts := {row[j] for row in rows} - {""}) == 1:
        for row in rows:
            row[j] = min(texts) if j == 0 or row is rows[0] else ""


def _plain(cell: str) -> str:
    cell = re.sub(r"\^\{?\+\}?|\\textsuperscript\{\+\}", "+", cell)
    cell = _DIAGONAL.sub(r"\1/\2", _UNSEEN.sub("", _STRUCK.sub("", _SPAN.sub("", cell))))
    # The digits in an unknown command's arguments must not run into the number beside them.
    cell = _TOUCHING.sub(r"\g<0>|", cell)
    cell = re.sub(r"\\([A-Za-z]+)", lambda command: _SYMBOLS.get(command[1], ""), cell)
    return " ".join(re.sub(r"\\[,;! ]|[\\${}]", "", cell).replace("~", " ").split())
