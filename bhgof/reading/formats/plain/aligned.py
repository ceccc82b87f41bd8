"""Text whose cells are separated by spaces.

Where the lines are aligned, a value's position gives its column, so cells can be blank. Otherwise
only the order of the values counts.
"""

from __future__ import annotations

import io
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median_low
from typing import TypeAlias

from bhgof.data.classes import AT_LEAST, OR_MORE
from bhgof.reading.cells import (
    DATE,
    MISSING,
    NUMERIC,
    PAIR,
    TEXT,
    WITH_SHARE,
    WORD,
    holds_data,
    kind_of,
)
from bhgof.reading.formats.plain import corner, fixed, wrapped
from bhgof.reading.formats.plain.lines import Lines
from bhgof.reading.grid import Origin, Row

Span: TypeAlias = tuple[int, int]

_SAMPLE = 600
_KEPT_WHOLE = (
    rf'"[^"]*"|\d+ (?:{OR_MORE}|\+|%)(?!\S)|(?:{AT_LEAST}|>|more than) \d+'
    rf"|{WITH_SHARE}|[(\[]-?[\d.]+, (?:[\d.]+|inf)[)\]]"
    r"|[xy] = \d+\+?|[^\W\d]+ [\\/] [^\W\d]+"
)
_WORDS = r"(?!(?:NA|NaN)\b)[^\W\d]\S*(?: (?!(?:NA|NaN)\b)[^\W\d]\S*)+"
TOKEN, *_WIDER_TOKENS = (
    re.compile(rf"{_KEPT_WHOLE}|{more}\S+", re.IGNORECASE)
    for more in ("", rf"{_WORDS}|", r"[1-9]\d{0,2}(?: \d{3})+(?!\S)|")
)
_WHOLE = re.compile(rf"(?<!\S)(?:{_KEPT_WHOLE})", re.IGNORECASE)
_SPACED_SCORE = re.compile(r"(?<!\d)(\d+) ([-–:]) (\d+)")
_HALF_TIME = re.compile(r"(?<=\d[-–:])\d+  ?\( ?\d+[-–:]\d+ ?\)")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_MATRIX_INDEX = re.compile(r"\[\d+,\]|\[,\d+\]")


def rows(text: str) -> tuple[Iterator[Row], Origin]:
    texts = (line.removesuffix("\n") for line in io.StringIO(text.expandtabs()))
    lines = Lines(line for line in enumerate(texts, 1) if line[1].strip())
    if "\\" in text:
        lines = Lines((n, line.removesuffix(" \\")) for n, line in lines)
    corner.glue(lines.texts)
    if "#" in text:
        lines = Lines((n, _uncommented(line)) for n, line in lines)
    if lines and 2 * sum(_has_spaced_score(line) for _, line in lines[:50]) > len(lines[:50]):
        lines = Lines((n, _SPACED_SCORE.sub(r" \1\2\3 ", line)) for n, line in lines)
    if "(" in text:
        lines = Lines((n, _HALF_TIME.sub(_in_one_piece, line)) for n, line in lines)
    blocks = wrapped.blocks(lines)
    if "[1,]" in text or "[,1]" in text:
        blocks = [Lines((n, _without_indices(line, len(blocks))) for n, line in b) for b in blocks]
    if first := blocks[0].texts:
        first[0] = fixed.indented(first, _WHOLE)
    columns = [_Columns.of(block) for block in blocks]
    origin: Origin = "aligned" if columns[0].spans else "loose"
    if len(blocks) == 1:
        return ((n, columns[0].cells(n, line)) for n, line in blocks[0]), origin
    return _side_by_side(blocks, columns), origin


def _uncommented(line: str) -> str:
    """A line without its "# " if it may be a header, and empty if it is commented-out data."""
    if not line.startswith("# ") or " # " in line:  # As in "# goals  # cards".
        return line
    return "" if holds_data(line.split()) else line[2:]


def _has_spaced_score(line: str) -> bool:
    """Tell "2 - 1" from a row of a table in which a dash stands for zero."""
    return len(_SPACED_SCORE.findall(line)) == 1 and bool(re.search(r"[^\W\d]{2}", line))


def _in_one_piece(score: re.Match[str]) -> str:
    """The end of "2-1 (1-0)" without its spaces, and as wide as before to keep the columns."""
    return "".join(score[0].split()).ljust(len(score[0]))


def _without_indices(line: str, blocks: int) -> str:
    """Blank out R's [1,] and [,1], which are positions and not values.

    In wrapped blocks, a word takes the place of a row's index.
    """
    if "[," in line:
        return ""
    return _MATRIX_INDEX.sub(lambda m: ("" if blocks == 1 else "row").ljust(len(m[0])), line)


def _side_by_side(blocks: list[Lines], columns: list[_Columns]) -> Iterator[Row]:
    joined: list[list[str]] = [[] for _ in blocks[0]]
    labelled = wrapped.have_row_labels(blocks)
    for block, layout in zip(blocks, columns, strict=True):
        cells = [layout.cells(*line) for line in block]
        # A last block may have one number a line, too few to show where its columns are.
        if narrow := labelled and max(map(len, cells)) == 1:
            cells = [TOKEN.findall(line) for _, line in block]
        width = max(map(len, cells))
        if len(cells[0]) == width - 1 > 0 and (narrow or not layout.spans):
            cells[0].insert(0, "")
        labels = next((j for j, cell in enumerate(cells[-1]) if cell), 0) + 1
        labels *= labelled
        for whole, part in zip(joined, cells, strict=True):
            whole += (part + [""] * (width - len(part)))[0 if block is blocks[0] else labels :]
    return ((number, cells) for (number, _), cells in zip(blocks[0], joined, strict=True))


@dataclass(frozen=True)
class _Columns:
    """How to cut the lines of one block: by `spans` if there are any, else by order.

    The lines of a printed frame, whose numbers are in `fixed`, are cut at the spans alone.
    """

    token: re.Pattern[str]
    width: int
    spans: list[Span]
    words: int = 0
    side_name: bool = False
    row_names: bool = False
    fixed: range = range(0)

    @classmethod
    def of(cls, lines: Lines) -> _Columns:
        spans, frame = fixed.among_notes(lines.texts, _WHOLE)
        if spans:
            numbers = range(lines[frame[0]][0], lines[frame[-1]][0] + 1)
            return cls(TOKEN, len(spans), spans, fixed=numbers)
        sample = lines if len(lines) <= _SAMPLE else lines[: _SAMPLE - 50] + lines[-50:]
        tallies = [(line, *_tally(TOKEN.findall(line[:2000]))) for _, line in sample]
        words = median_low([count for _, count, numbers in tallies if numbers] or [0])
        data = [line for line, count, numbers in tallies if _is_data(count, numbers, words)]
        if not data:
            return cls(TOKEN, 0, [])
        for token in (TOKEN, *_WIDER_TOKENS):
            counts = [len(token.findall(line)) for line in data]
            width = counts[-1]
            if set(counts[1:]) <= {width} and counts[0] in (width, width - 1):
                spans, tidy = _project(data, token)
                sparse = (
                    len(spans) > width > 2 and counts[0] == width and "  " in data[-1] + data[0]
                )
                if tidy and (len(spans) == width or (sparse and not _has_stray(data, spans))):
                    return cls(token, len(spans), spans, words)
                distinct = len({line.split()[0] for line in data}) == len(data) > 4
                return cls(token, width, [], words, row_names=distinct)
        spans, _ = _project(data, TOKEN)
        if spans:
            return cls(TOKEN, len(spans), spans, words)
        width = Counter(len(TOKEN.findall(line)) for line in data).most_common(1)[0][0]
        named = sum(kind_of(line.split()[0]) == TEXT for line in data[1:])
        return cls(TOKEN, width, [], words, side_name=named == 1 and len(data) > 2)

    def cells(self, number: int, line: str) -> list[str]:
        cells = self._cells(number, line)
        return [cell.replace(corner.GLUE, " ") for cell in cells] if corner.GLUE in line else cells

    def _cells(self, number: int, line: str) -> list[str]:
        if self.fixed and number not in self.fixed:
            return [line.strip()]
        if self.fixed:
            return [line[start:end].strip().strip('"`') for start, end in self.spans]
        tokens = line.split()
        if len(tokens) == self.width and line[-1:].isdecimal() and line.lstrip()[0].isdecimal():
            plain = self.token is TOKEN and not self.side_name
            if plain and "".join(tokens).replace(".", "").isdecimal():
                return tokens
        return [cell.strip('"') for cell in self._cut(line)]

    def _cut(self, line: str) -> list[str]:
        tokens = self.token.findall(line)
        words, numbers = _tally(tokens[:200])
        data = not words or _is_data(words, numbers, self.words)
        if not data and len(tokens) != self.width:
            tokens = TOKEN.findall(line)
        phrases = _PHRASE.findall(line)
        if not data and numbers and (len(phrases) == 1 or not self.spans):
            # Words before a run of numbers are the corner of a header; otherwise it is a title.
            run = next((i for i, t in enumerate(reversed(tokens)) if kind_of(t) & (TEXT | DATE)), 0)
            if run >= max(2, self.width - 2):
                return [" ".join(tokens[:-run]), *tokens[-run:]]
            if words > 2:
                return [line]
        if self.side_name and tokens and data:
            named = len(tokens) > self.width and kind_of(tokens[0]) == TEXT
            return tokens if named else ["", *tokens]
        if self.side_name:
            return phrases if words > 1 or numbers else ["", "", *tokens]
        if len(tokens) == self.width and (data or len(phrases) in (1, self.width)):
            return tokens
        if not data and len(phrases) == self.width:
            return phrases
        starts = [token.start() for token in TOKEN.finditer(line[:200])] if not data else []
        if len(starts) > 1 and starts == [start for start, _ in self.spans[: len(starts)]]:
            return tokens
        if self.spans and (data or len(phrases) > 1 or line.startswith(" ")):
            cells = self._by_position(line, self.token if data else _PHRASE)
            if not numbers and self._is_out_of_line(line, tokens, cells):
                return [""] * (not cells[0] and len(tokens) < self.width) + tokens
            return cells
        if not numbers and len(phrases) > 1:
            # Unevenly spaced names: as many phrases, or else words, as the rows have cells.
            fitting = [self.width - 1] * self.row_names + [self.width]
            for names in phrases, tokens:
                if len(names) in fitting:
                    return [""] * (line[0] == " " and len(names) < self.width) + names
        if data or (
            not numbers and len(tokens) == self.width - 1 > 1 and len(phrases) in (1, len(tokens))
        ):
            return tokens
        return [""] * line.startswith(" ") + phrases if len(phrases) == 1 else phrases

    def _is_out_of_line(self, header: str, words: list[str], cells: list[str]) -> bool:
        """Whether there is a word for each column, but two fall over one and none over another."""
        starts, ends = zip(*self.spans, strict=True)
        astray = any(
            m.start() not in starts and m.end() not in ends for m in _PHRASE.finditer(header)
        )
        return (
            astray
            and self.width - len(words) in (0, 1)
            and " " in "".join(cells)
            and "" in cells[1:]
        )

    def _by_position(self, line: str, piece: re.Pattern[str]) -> list[str]:
        cells = [""] * self.width
        for whole in piece.finditer(line):
            first, last = self._column(whole.start()), self._column(whole.end() - 1, before=True)
            for part in TOKEN.finditer(line, *whole.span()) if first < last else [whole]:
                column = self._nearest(part.start(), part.end(), alone=whole[0] == line.strip())
                cells[column] = f"{cells[column]} {part[0]}".lstrip()
        return cells

    def _column(self, position: int, before: bool = False) -> int:
        """The column at a position; in a gap, the one after it or before it."""
        if before:
            return max(bisect_right(self.spans, position, key=lambda span: span[0]) - 1, 0)
        return min(bisect_right(self.spans, position, key=lambda span: span[1]), self.width - 1)

    def _nearest(self, start: int, end: int, alone: bool) -> int:
        right = self._column(start)
        left = max(right - 1, 0)
        if alone or self.spans[right][0] - end <= start - self.spans[left][1]:
            return right
        return left


def _tally(tokens: list[str]) -> tuple[int, int]:
    """How many words a line has, and how many values; none of the latter if it holds no counts."""
    kinds = [kind_of(token) for token in tokens]
    words = sum(1 for kind in kinds if kind & (TEXT | DATE))
    values = sum(1 for kind in kinds if kind & (NUMERIC | PAIR | MISSING))
    return words, values if holds_data(tokens) or not words else 0


def _is_data(words: int, values: int, usual_words: int) -> bool:
    """Tell rows from titles and notes that happen to mention numbers."""
    return values > 0 and (words <= 2 * usual_words + bool(usual_words) or values > words)


def _has_stray(lines: list[str], spans: list[Span]) -> bool:
    """Whether, in a long list, a column holds one cell only: that of a row out of line."""
    filled = (sum(bool(line[start:end].strip()) for line in lines) for start, end in spans)
    return len(lines) > 2 * len(spans) and 1 in filled


def _project(lines: list[str], token: re.Pattern[str]) -> tuple[list[Span], bool]:
    """The stretches between gaps that run through every line, and whether each has a flush edge.

    There are none if two numbers of one line fall in the same stretch.
    """
    if max(map(len, lines)) > 20_000:
        return [], False
    found = [(m.span(), row, m[0]) for row, line in enumerate(lines) for m in token.finditer(line)]
    spans: list[Span] = []
    members: list[dict[int, Span]] = []
    for (start, end), row, text in sorted(found):
        if not spans or start > spans[-1][1]:
            spans.append((start, end))
            members.append({})
        spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
        if not kind_of(text) & (WORD | DATE):
            if row in members[-1]:
                return [], False
            members[-1][row] = (start, end)
    edges = [column.values() for column in members]
    return spans, all(min(len({s for s, _ in c}), len({e for _, e in c})) <= 1 for c in edges)
