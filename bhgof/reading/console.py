"""What consoles and Markdown print around a table. Line numbers and positions are kept."""

import re

from bhgof.reading.options import ReadError

_CUT_SHORT = re.compile(
    r"^(?:#[^\n\d]{0,12}\d[\d,]* more rows| ?\[ ?reached .{0,40}max\.print| ?\d+ rows omitted"
    r"| {0,20}---$(?=\n *\d+:))",
    re.M,
)
_TYPE = r"(?:<[a-z]{3,5}>|[iuf](?:8|16|32|64)|u?int(?:32|64)|double|varchar|str)"
_NOT_DATA = re.compile(
    r"^(?:(?:>|>>>|\.) [A-Za-z_][\w.]*(?:[(\[$].*| [A-Za-z<%|].*|$)|In \[\d+\]:.*|Out\[\d+\]:"
    r"|```.*|# A tibble.*|# Groups.*|shape: .*|\[\d+ rows x \d+ columns\]|(?:Name: .*)?dtype: \w+"
    r"|(?=.*(?:---|===|-\||-:))[-=+|: ]+"
    rf"|[ |]*+{_TYPE}(?:[ |]++{_TYPE})++[ |]*+) *$",
    re.M,
)
_BOXES = dict.fromkeys(range(9472, 9600), "-") | dict.fromkeys(map(ord, "│┃┆┊║"), "|")


def uncomment(text: str) -> str:
    """Remove the marks that knitr and reprex put before each line of output."""
    if "#" not in text:
        return text
    text = re.sub(r"^ *(?:#>|##) ?", "", text, flags=re.M)
    return re.sub(r"^#", "", text, flags=re.M) if not re.search(r"^[^#\n]*\d", text, re.M) else text


def strip_decoration(text: str) -> str:
    """Blank out prompts, rules, frames and footers; refuse a printout that says it is cut short."""
    if not text.isascii() and re.search("[\u2500-\u257f]", text):
        text = text.translate(_BOXES)
    ends = f"{text[:20_000]}\n{text[20_000:][-20_000:]}"
    if not _NOT_DATA.search(ends) and not _CUT_SHORT.search(ends):
        return text
    if cut := _CUT_SHORT.search(text):
        line = text.count("\n", 0, cut.start()) + 1
        raise cut_short(f"line {line}")
    return _NOT_DATA.sub("", text)


def cut_short(place: str) -> ReadError:
    return ReadError(
        f"The printout is cut short at {place}, so some of the data are not in it. Print the "
        "whole table, or save it as CSV."
    )
