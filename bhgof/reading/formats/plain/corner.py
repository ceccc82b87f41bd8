"""The names in the corner of a printed table, which may hold spaces and numbers, as "year 1" does.

Their place tells them from the labels. They are glued into one word until the line has been cut.
"""

import re
from itertools import pairwise

GLUE = "\ue000"

_WORD = re.compile(r"\S+")
_NUMBERS = re.compile(r" *+\d\S*+(?: ++(?:[\d.]++|NaN))++ *+")
_NAME = re.compile(r" *+(?:# )?[^\W\d]")
_INNER_SPACE = re.compile(r"(?<=\S) (?=\S)")
_LONGEST = 5000


def glue(texts: list[str]) -> None:
    """Join the words of each such name, in the lines themselves."""
    for k in range(2, min(len(texts), _LONGEST)):
        if _NAME.match(texts[k - 1]) and _NUMBERS.fullmatch(texts[k]):
            texts[k - 2 : k] = _head(*texts[k - 2 : k + 1])


def _head(upper: str, lower: str, row: str) -> list[str]:
    """The two lines above the first row of numbers, with the corner's names glued."""
    starts, ends = zip(*(cell.span() for cell in _WORD.finditer(row)), strict=True)
    # R's table names the rows beside the labels, and the columns above, from where that name ends.
    if ends[0] <= (corner := _corner(lower, ends)) == len(upper) - len(upper.lstrip()):
        return [_glued(upper, 0, len(upper)), _glued(lower, 0, corner)]
    # pandas and R's ftable have the labels in the upper line, and name the rows from the left.
    end = len(lower.rstrip())
    if lower[0] == " " or starts[0] or end >= starts[-1] or len(upper.rstrip()) != ends[-1]:
        return [upper, lower]
    cuts = [k for k in starts if k < end and not lower[k - 1 : k].strip()]
    for start, stop in pairwise([*cuts, end]):
        lower = _glued(lower, start, stop)
    return [_glued(upper, 0, _corner(upper, ends)), lower]


def _corner(line: str, ends: tuple[int, ...]) -> int:
    """Where the name before the labels ends, if each cell of a row without blanks has a label."""
    words = [word.end() for word in _WORD.finditer(line)]
    name, labels = words[: 1 - len(ends)], words[1 - len(ends) :]
    if not name or labels != [*ends[1:]] or "  " in line[: name[-1]].lstrip():
        return 0
    # In a sparse table, a label 0 may stand over a blank.
    return 0 if "0" in line[: name[-1]].split() else name[-1]


def _glued(line: str, start: int, end: int) -> str:
    return line[:start] + _INNER_SPACE.sub(GLUE, line[start:end]) + line[end:]
