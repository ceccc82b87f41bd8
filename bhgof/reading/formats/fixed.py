"""A printed data frame whose text cells hold spaces: only its header shows the columns."""

import re

import numpy as np

from bhgof.reading.cells import ABSENT, NUMERIC, PAIR, TEXT, WORD, kind_of

Span = tuple[int, int]


def spans(lines: list[str], token: re.Pattern[str]) -> list[Span]:
    """Where the columns are, if the first line names them and gaps run through all lines."""
    if not 3 <= len(lines) <= 50_000 or max(map(len, lines)) > 5000:
        return []
    if not all(kind_of(name) & WORD for name in lines[0].split()):
        return []
    sample = [token.findall(line) for line in lines[1:100] + lines[-20:]]
    if 2 * sum(TEXT in map(kind_of, words[1:]) for words in sample) < len(sample):
        return []
    sizes = {len(words) - len(lines[0].split()) for words in sample}
    if max(sizes) <= 1 and len(sizes) == 1:
        return []
    inked = np.zeros(max(map(len, lines)), dtype=bool)
    for line in lines:
        inked[: len(line)] |= np.array(list(line)) != " "
    found: list[Span] = []
    waiting, numbers = None, 0
    for stretch in re.finditer(b"\1+", inked.tobytes()):
        start, end = stretch.span()
        name, *cells = (line[start:end].strip() for line in lines)
        counted = all(kind_of(cell) & (NUMERIC | PAIR | ABSENT) for cell in cells)
        if not any(cells) or any(re.search(r"(?:^| )\d+ +\d+$", cell) for cell in cells):
            return []
        if " " in name and not counted:
            return []
        numbers += bool(name) and counted
        if name or not found:
            # Unnamed words belong to the next column, unless that holds numbers.
            if waiting is not None and counted:
                found[-1] = (found[-1][0], start - 1)
            found.append((start if waiting is None or counted else waiting, end))
            waiting = None
        elif counted and all(cells):
            return []
        elif waiting is None:
            waiting = start
    found[-1] = (found[-1][0], len(inked))
    return found if numbers else []
