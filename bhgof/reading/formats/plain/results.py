"""Match results as free text, with the score somewhere between two names."""

import re

from bhgof.reading.grid import Row

_SCORE = r"(?<![\w/:.-])(\d{1,3}) ?[-–] ?(\d{1,3})(?![\w/:-]|\.\d)"
_RESULT = re.compile(
    rf"(.*?[^\W\d]\S*(?: \d+)?) +{_SCORE}(?: *\([^()]*\))?((?: +(?:\d\S* )?[^\W\d].*)?) *"
)
_ONE_SCORE = re.compile(_SCORE)
_HEADING = re.compile(r" *[\[»▪]? *[^\W\d]+\.?(?: [^\W\d]+)?[ /]\d+\]? *$")
_BRACKETED = re.compile(r"\([^()]*\)")


def rows(text: str) -> list[Row]:
    """The names and the score of each match. Empty for plain columns, without headings."""
    if not _ONE_SCORE.search(text[:20_000]):
        return []
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if _ONE_SCORE.search(line)]
    found = [(n, match) for n, line in lines if len(line) < 300 and (match := _RESULT.match(line))]
    whole = [(n, match) for n, match in found if match.end() == len(match.string)]
    places = [(match.start(2), match.end(3), len(match[1].split())) for _, match in whole]
    aligned = any(len({*place}) == 1 for place in zip(*places, strict=True))
    between = text.split("\n")[lines[0][0] : lines[-1][0]] if lines else []
    headings = sum(bool(_HEADING.match(line)) for line in between)
    if len(whole) < max(3, 0.8 * len(lines)) or (aligned and headings < 2):
        return []
    cells = {n: ["", line.strip(), ""] for n, line in lines}
    for number, match in whole:
        # With a second score, as after extra time, the line is left whole, to be refused.
        if not _ONE_SCORE.search(_BRACKETED.sub("", match[1] + match[4])):
            cells[number] = [match[1].strip(), f"{match[2]}-{match[3]}", match[4].strip()]
    return list(cells.items())
