"""The names in the corner of a printed table, which may hold spaces and numbers, as "year 1" does.

Their place tells them from the labels. They are glued into one word until the line has been cut.
"""

import re

from bhgof.reading.formats.wrapped import Line

GLUE = "\ue000"

_WORD = re.compile(r"\S+")
_NUMBERS = re.compile(r" *\d\S*(?: +(?:[\d.]+|NaN))+ *")
_NAME = re.compile(r" *(?:# )?[^\W\d]")
_INNER_SPACE = re.compile(r"(?<=\S) (?=\S)")
_LONGEST = 5000


def glued(lines: list[Line]) -> list[Line]:
    texts = [text for _, text in lines[:_LONGEST]]
    for k in range(2, len(texts)):
        if _NAME.match(texts[k - 1]) and _NUMBERS.fullmatch(texts[k]):
            texts[k - 2 : k] = _head(*texts[k - 2 : k + 1])
    return [(n, text) for (n, _), text in zip(lines, texts, strict=False)] + lines[_LONGEST:]


def _head(upper: str, lower: str, row: str) -> list[str]:
    """The two lines above the first row of numbers."""
    starts, ends = zip(*(cell.span() for cell in _WORD.finditer(row)), strict=True)
    # R's table names the rows beside the labels, and the columns above, from where that name ends.
    corner = _before_labels(lower, ends)
    if ends[0] <= corner == len(upper) - len(upper.lstrip()) < starts[1]:
        return [_glued(upper, 0, len(upper)), _glued(lower, 0, corner)]
    # pandas and R's ftable have the labels in the upper line, and name the rows from the left.
    corner, end = _before_labels(upper, ends), len(lower.rstrip())
    if lower[0] == " " or starts[0] or end >= starts[-1] or len(upper.rstrip()) != ends[-1]:
        return [upper, lower]
    cuts = [k for k in starts if k < end and not lower[k - 1 : k].strip()]
    for start, stop in zip(cuts, [*cuts[1:], end], strict=True):
        lower = _glued(lower, start, stop)
    return [_glued(upper, 0, corner) if corner < ends[-1] else upper, lower]


def _before_labels(line: str, ends: tuple[int, ...]) -> int:
    """Where the text ends that is left when the words flush with the columns are taken away."""
    words = [0, *(word.end() for word in _WORD.finditer(line))]
    for end in ends[:0:-1]:
        if words[-1] != end:
            break
        words.pop()
    return words[-1]


def _glued(line: str, start: int, end: int) -> str:
    return line[:start] + _INNER_SPACE.sub(GLUE, line[start:end]) + line[end:]
