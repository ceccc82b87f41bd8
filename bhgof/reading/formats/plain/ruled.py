"""A crosstab drawn with rules and bars, as SAS and Stata print it, in one panel or in several."""

import re
from typing import NamedTuple

from bhgof.reading.formats.plain.aligned import TOKEN
from bhgof.reading.grid import Row

_PANEL = re.compile(
    r"^(?P<head>[^|\n]*\|.*\bTotal *)\n *-{3,}\+[-+]* *\n"
    r"(?P<body>(?:(?:[^|\n]*\|.*| *-{3,}\+[-+]* *)\n){1,4000}? *Total\b.*(?:\n[ |]+\d[\d. |]*$)*)",
    re.M,
)
_LONGEST = 200_000


class _Panel(NamedTuple):
    """The rows of a panel, each a label and its cells, and where it stands in the text."""

    rows: list[Row]
    start: int
    end: int


def rows(text: str) -> list[Row]:
    """The table with its panels joined, and every line around it whole. Empty for other text."""
    if len(text) > _LONGEST or "---+" not in text or "Total" not in text:
        return []
    panels = [_panel(text, found) for found in _PANEL.finditer(text)]
    if not panels or not _are_one_table(panels):
        return []
    table: list[Row] = [(number, cells[:1]) for number, cells in panels[0].rows]
    for panel in panels:
        # Every panel repeats the row totals.
        end = None if panel is panels[-1] else len(panel.rows[0][1]) - 1
        table = [(n, [*a, *b[1:end]]) for (n, a), (_, b) in zip(table, panel.rows, strict=True)]
    above = text[: panels[0].start].split("\n")
    below = text[panels[-1].end :].partition("Statistics for Table")[0].split("\n")
    if any("|" in line for line in below):
        return []
    last = text.count("\n", 0, panels[-1].end) + 1
    return [
        *((n, [part.strip() for part in line.split("|")]) for n, line in enumerate(above, 1)),
        *table,
        *((n, [line]) for n, line in enumerate(below, last)),
    ]


def _panel(text: str, found: re.Match[str]) -> _Panel:
    lines: list[Row] = []
    for number, line in enumerate(found[0].split("\n"), text.count("\n", 0, found.start()) + 1):
        label, bar, cells = line.partition("|")
        if not bar:
            label, cells = ("Total", line.strip()[5:]) if "Total" in line else ("", line)
        if line.strip(" -+"):
            # Stata can print a code before its label.
            label = re.sub(r"^\d+\. (?=\S)", "", label.strip())
            lines.append((number, [label, *TOKEN.findall(cells.replace("|", " "))]))
    return _Panel(lines, *found.span())


def _are_one_table(panels: list[_Panel]) -> bool:
    """Whether no cell is missing, and the panels have the same rows and different columns."""
    down = {tuple(cells[0] for _, cells in panel.rows) for panel in panels}
    across = [label for panel in panels for label in panel.rows[0][1][1:-1]]
    return (
        len(down) == 1
        and len({*across}) == len(across)
        and all(
            len(panel.rows[0][1]) - len(cells) in ((0,) if cells[0] else (0, 1))
            for panel in panels
            for _, cells in panel.rows
        )
    )
