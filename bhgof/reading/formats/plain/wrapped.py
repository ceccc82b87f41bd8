"""A printout too wide for its console, which goes on in blocks below."""

import re
from collections.abc import Sequence
from itertools import pairwise

from bhgof.reading.cells import NUMBER, OPEN, TEXT, WITH_SHARE, WORD, kind_of
from bhgof.reading.formats.plain.lines import Line, Lines

_NARROWEST_CONSOLE = 40
_CELL = re.compile(rf"{WITH_SHARE}|\S+")


def blocks(whole: Lines) -> list[Lines]:
    """The blocks, of equally many lines; a single one if nothing was wrapped."""
    if not 6 <= len(whole) <= 50_000:
        return [whole]
    lines = list(whole)
    if lines[1][1].lstrip().startswith("1:"):
        lines = _without_closing_headers(lines)
    return [*map(Lines, _by_row_labels(lines) or _by_headers(lines) or [_by_labels(lines)])]


def have_row_labels(blocks: Sequence[Sequence[Line]]) -> bool:
    starts = {tuple(word for _, line in block[2:] for word in line.split()[:1]) for block in blocks}
    return len(starts) == 1


def _without_closing_headers(lines: list[Line]) -> list[Line]:
    """The lines without the header that a long data.table repeats below each block."""
    texts = [line.lstrip() for _, line in lines] + [""]
    heads = {above for above, line in pairwise(texts) if line.startswith("1:")}
    below = zip(lines, pairwise(texts), strict=True)
    return [line for line, (text, after) in below if text not in heads or after.startswith("1:")]


def _by_row_labels(lines: list[Line]) -> list[list[Line]]:
    """Cut the lines into blocks that repeat the same row labels; empty if they do not."""
    tokens = [(_CELL.findall(line) if "(" in line else line.split()) or [""] for _, line in lines]
    keys = [line[0] for line in tokens]
    ends = [i + 1 for i, key in enumerate(keys) if key == keys[-1]]
    size = ends[1] - ends[0] if len(ends) > 1 else 0
    if not 3 <= size <= ends[0] or any(b - a != size for a, b in pairwise(ends)):
        return []
    if any(len(line) > 1 and kind_of(line[0]) == NUMBER for line in tokens[: ends[0] - size]):
        return []  # Only titles stand above the first block.
    labels = keys[ends[0] - size + 2 : ends[0]]
    for end in ends:
        top = tokens[end - size]
        headed = bool(kind_of(top[0]) & WORD) or len(top) == len(tokens[end - 1]) - 1
        numbers = [int(token) for token in top if token.isdecimal() and len(token) < 12]
        in_order = len(numbers) < 3 or numbers == sorted(set(numbers))
        # Labels come in any order above a line that has only the name of the rows.
        headed &= in_order or kind_of(top[0]) != TEXT or len(tokens[end - size + 1]) == 1
        if not headed or keys[end - size + 2 : end] != labels or len(set(labels)) < len(labels):
            return []
    if all(tokens[end - size] == tokens[ends[0] - size] for end in ends) and not any(
        kind_of(keys[end - size + 1]) == TEXT for end in ends
    ):
        return []
    return [lines[end - size : end] for end in ends]


def _by_headers(lines: list[Line]) -> list[list[Line]]:
    """Cut the lines into blocks that each start with other names and fill the console."""
    for size in range(3, len(lines) // 2 + 1):
        if len(lines) % size or not _has_only_words(lines[size][1]):
            continue
        heads = [line for _, line in lines[::size]]
        words = [word for head in heads for word in head.split()]
        full = all(len(head) >= _NARROWEST_CONSOLE for head in heads[:-1])
        if full and len({*words}) == len(words) and all(map(_has_only_words, heads)):
            return [lines[start : start + size] for start in range(0, len(lines), size)]
    return []


def _by_labels(lines: list[Line]) -> list[Line]:
    """A crosstab without row names, as janitor prints it, with its blocks joined.

    The lines of a block are equally long, and the labels that head the blocks go on rising.
    """
    texts = [line for _, line in lines]
    for titles in range(3):
        for size in range(3, min(len(texts) - titles, 1010) // 2 + 1):
            if (len(texts) - titles) % size or len(texts[titles]) < _NARROWEST_CONSOLE:
                continue
            parts = [texts[start : start + size] for start in range(titles, len(texts), size)]
            if all(len({*map(len, part)}) == 1 for part in parts) and _are_labels(parts):
                joined = texts[:titles] + ["".join(row) for row in zip(*parts, strict=True)]
                return [(n, line) for (n, _), line in zip(lines, joined, strict=False)]
    return lines


def _are_labels(parts: list[list[str]]) -> bool:
    corner, *labels = (word for part in parts for word in part[0].split())
    numbers = [int(label) for label in labels if label.isdecimal() and len(label) < 4]
    others = [label for label in labels if kind_of(label) & (WORD | OPEN) or label == "NA_"]
    rising = numbers == sorted({*numbers}) and len(numbers) > len(others)
    return kind_of(corner) == TEXT and rising and len(numbers) + len(others) == len(labels)


def _has_only_words(line: str) -> bool:
    return all(kind_of(word) & WORD for word in line.split())
