"""Signs, around a table, that it is not all there."""

import re
from collections.abc import Iterable

import numpy as np

from bhgof.data.clues import names
from bhgof.reading.cells import ABSENT, BLANK, FILLED, NUMERIC, PAIR, TEXT
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError
from bhgof.reading.wording import quote

_NUMBER = r"(\d{1,3}(?:[,_]\d{3})+|\d{1,12})(?![.,]?\d)"
_CUT = re.compile(
    r"\d (?:more|other|further|additional) (?:rows?|lines|observations|records)\b"
    r"|\[ ?reached .{0,40}max\.print|\d (?:rows|lines|entries) (?:omitted|not shown|truncated)"
    r"|(?:showing|displaying) (?:only )?(?:the )?(?:top|first|last) \d|\(\d+ shown\)"
    r"|output (?:was |is )?truncated|[\[<(]truncated[\]>)]|^ *[-—]{1,2} ?more ?[-—]{1,2} *$"
    r"|^ {0,20}--- *$(?=\n *\d+:)|^[ |│]*(?:·[ |│]*){2,}$|^'data\.frame':"
    r"|^\$ .{1,80} <\w{3}> .*…$|^\d+\.\.\d+$",
    re.M | re.I,
)
_PART = re.compile(
    r"^(?:>|>>>|\.|In ?\[\d+\]:) .*(?:\b(?:head|tail|slice_head|sample)\(|\bin (?:\d+|f)/\d+)"
    r"|\b(?:first|last|top) \d+ (?:rows|observations|records|cases|scores|results)"
    r"|\b(?:first|last|primeras|ersten) \d+ (?:shown|filas|zeilen)|\blimit(?:ed to)? \d+"
    r"|\.show\(|\bobs ?= ?\d+\)|^\$ head |\d more (?:variables?|columns?)|\bcontinued\b"
    r"|\b(?:excerpt|extract of|first few|auszug|extracto|extrait)\b"
    r"|\b(?:page|p[aá]gina|seite) \d+ ?(?:of|de|von|sur|di|/) ?(?!1\b)\d"
    r"|^\W*(?:etc|and so on|break|truncated|next page|(?:load|show|see) more)\W*$",
    re.I,
)
# How many rows a program says that its table has.
_PRINTED_ROWS = re.compile(
    rf"^{_NUMBER}×\d+ DataFrame|\[{_NUMBER} rows x|^Rows: {_NUMBER}$"
    rf"|(?:tibble:|shape: \(|length:|showing \d+ ?(?:to|-|–) ?\d+ of) ?{_NUMBER}",
    re.I,
)
_SIZE = re.compile(
    rf"(?<![\d.,]){_NUMBER} (?:obs|observations|records|cases|pairs|rows|entries)\b"
    # Before such a unit, a number may also be a year, the end of a season or the base of a rate.
    rf"|(?<![\d.,/–-])(?<!per )(?!(?:19|20)\d\d ){_NUMBER} (?:{names.UNITS})\b"
    rf"|\b\d+ ?(?:[-–]|to|a|al|à|bis) ?\d+ (?:of|de|von|sur|di) (?!(?:19|20)\d\d\b){_NUMBER}"
    rf"|\b(?:n|rows|obs|observations(?: in table)?|sample size) *[=:] *{_NUMBER}",
    re.I,
)
_HARMLESS = re.compile(
    r"^(?:source|fuente|quelle)\b.*|.*\d[.,]\d\d?(?!\d).*|.*\d\.\d.*|\b(?:1[89]|20)\d\d(?:[-–/]\d+)*"
    r"|\b(?:table|tabla|figure|page|p\.|df|d\.f\.|cases in table|factors)[ =:]*\d+|\w*[^\W\d]\d\w*"
    r"|^\(?\d\) |\d+ (?:columns|variables)|.*\bcells ha\w+ expected .*",
    re.I,
)
_EDGE = 15


def cut_short(place: str) -> ReadError:
    return ReadError(
        f"The printout is cut short at {place}, so some of the data are not in it. Print the "
        "whole table, or save it as CSV."
    )


def check_text(text: str) -> None:
    """Refuse a printout that says it is cut short."""
    for start in {0, max(len(text) - 20_000, 0)}:
        if cut := _CUT.search(text, start, start + 20_000):
            line = text.count("\n", 0, cut.start()) + 1
            said = text[text.rfind("\n", 0, cut.start()) + 1 :][:200].partition("\n")[0]
            raise cut_short(f"line {line} ({quote(said)})")


def edges(text: str) -> tuple[str, ...]:
    """The first and the last lines, among which are any title, prompt and footer."""
    lines = text[:5000].strip().split("\n")[:_EDGE] + text[-5000:].strip().split("\n")[-_EDGE:]
    return tuple(line[:300] for line in dict.fromkeys(lines))


def lines_around(grid: Grid, data: np.ndarray) -> dict[int, str]:
    """The first and the last rows that are not `data`."""
    others = np.flatnonzero(~data)
    return {int(row): grid.words(row, limit=300) for row in (*others[:_EDGE], *others[-_EDGE:])}


def doubts(grid: Grid, data: np.ndarray, around: dict[int, str], n: int | None) -> list[str]:
    """What the lines `around` the `data` rows say against a table of `n` observations, if known."""
    for row, line in around.items():
        if _CUT.search(line):
            raise cut_short(f"{grid.line(row)} ({quote(line)})")
    rows = int(grid.rows_with(NUMERIC | PAIR | ABSENT & ~BLANK).sum())
    found = {}
    for line in (*(grid.edges or around.values()), *grid.nearby):
        printed = _PRINTED_ROWS.search(line)
        short = printed and _integer(printed.groups("")) > max(rows, grid.width)
        if short and line not in grid.nearby:
            raise cut_short(quote(line))
        if short or _PART.search(line) or _CUT.search(line):
            found[line] = "suggests that only a part of the data is shown"
        stated = min(map(_integer, _SIZE.findall(line)), default=0)
        if n and stated > max(rows, grid.width, n):
            found[line] = f"speaks of {stated:,}, more than there are here"
    last = int(np.flatnonzero(data).max(initial=-1))
    for row, line in around.items():
        if row > last and not found and _is_note(grid, row, last):
            numbers = re.findall(_NUMBER, _HARMLESS.sub("", line))
            if {_integer(number) for number in numbers} - {0, n, rows, *data.sum() - np.arange(2)}:
                found[line] = "was left out as a note, with its number"
    return [f"{quote(line)} {why}. Check that the table is whole." for line, why in found.items()]


def _is_note(grid: Grid, row: int, last: int) -> bool:
    """Whether a row below the data has text, and is not one more row that lacks its counts."""
    both = grid.take([row, last])
    text, usual = both.has(TEXT)
    in_columns = both.has(FILLED)[0].sum() > 1 and not (text & ~usual).any()
    return bool(text.any() and not in_columns)


def _integer(parts: Iterable[str]) -> int:
    return int(re.sub(r"\D", "", "".join(parts)))
