"""The cells of a LaTeX tabular."""

import re
from collections.abc import Iterator

from bhgof.reading.grid import Row, check_size

_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_BEGIN = re.compile(
    rf"\\begin\{{(?:tabular[x*]?|longtable|array)\}}(?:\[\w\])?(?:{_GROUP}){{0,2}}"
    r"|\\begin\{[pbv]?matrix\}"
)
_END = re.compile(r"\\end\{(?:tabular[x*]?|longtable|array|[pbv]?matrix)\}")
_UNSEEN = re.compile(
    rf"\\(?:noalign|cline|hhline|cmidrule|rowcolor|cellcolor|textcolor|color|[hv]space\*?|label"
    rf"|caption|h?phantom|rotatebox|footnote|tnote)(?:\([lr]*\)|\[[^][]*\])?{_GROUP}"
    rf"|\\multirow(?:\[\w\])?{_GROUP}(?:{_GROUP}|\*)|\^{_GROUP}|^\[[^][]*\]"
)
_SPAN = re.compile(rf"\\multicolumn\{{(\d{{1,3}})\}}{_GROUP}")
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


def rows(text: str) -> Iterator[Row]:
    text = re.sub(r"(?<!\\)%.*", "", text)
    line, size = 1, 0
    if begin := _BEGIN.search(text):
        line += text.count("\n", 0, begin.end())
        text = text[begin.end() :]
    for row in re.split(r"\\\\|\\tabularnewline", _END.sub(r"\\\\", text)):
        cells = []
        for cell in re.split(r"(?<!\\)&", row):
            span = _SPAN.search(cell)
            cells += [_plain(cell)] + [""] * (int(span[1]) - 1 if span else 0)
            size += int(span[1]) if span else 0
            check_size(1, size)
        yield line + row.partition("&")[0].count("\n"), cells
        line += row.count("\n")


def _plain(cell: str) -> str:
    cell = re.sub(r"\^\{?\+\}?|\\textsuperscript\{\+\}", "+", cell)
    cell = _DIAGONAL.sub(r"\1/\2", _UNSEEN.sub("", _SPAN.sub("", cell)))
    cell = re.sub(r"\\([A-Za-z]+)", lambda command: _SYMBOLS.get(command[1], ""), cell)
    return " ".join(re.sub(r"\\[,;! ]|[\\${}]", "", cell).replace("~", " ").split())
