"""Text whose cells are parted by one character: which one it is, and the cells."""

import csv
import io
import re
from collections.abc import Iterator

from bhgof.data.clues import names
from bhgof.reading.cells import NO_VALUE, NUMBER, PAIR, holds_data, kind_of
from bhgof.reading.grid import Row
from bhgof.reading.options import ReadError

_DELIMITERS = "\t;|,&"
_SEVERAL_NUMBERS = re.compile(r"\s*\d[\d.,]*(?:\s+\d[\d.,]*)+\s*")
_INTERVAL = re.compile(r"(?:^|\s)(?:\(-?[\w.]+, ?[\w.]+\]|\[-?[\w.]+, ?[\w.]+\))(?:\s|$)")
# write.table leaves a date and its time unquoted, in spite of the space between them.
_BARE_TIME = re.compile(r"(?<![^ \n])\d{4}-\d\d-\d\d \d\d:\d\d:[\d.]+(?![^ \n])")
_TALLIED = re.compile(r"(?=[ \d]{7} ) +\d+ \d+([,;\t])\d+$", re.M)
_SAMPLE = 400_000


def find_delimiter(text: str) -> str:
    """The first delimiter that finds counts in about as many lines as any other does."""
    sample = [line[:2000] for line in _sample(text)]
    scores = {mark: sum(_splits(line, mark) for line in sample) for mark in _DELIMITERS}
    best = max(*scores.values(), sum(holds_data(line.split()) for line in sample))
    if best == 0:
        scores = {mark: sum(mark in line for line in sample) for mark in _DELIMITERS}
        best = len(sample)
    for mark, score in scores.items():
        if 2 * score > best:
            spaced = {"\t": _tabs_only_align, "|": _bars_only_frame}.get(mark)
            return " " if spaced and spaced(sample) else mark
    # One column of scores is best left whole: its name may have spaces in it.
    return "\t" if 2 * sum(kind_of(line) == PAIR for line in sample) > best else " "


def is_single_spaced(text: str) -> bool:
    """Whether a program wrote one space between cells, so that two spaces hold an empty cell."""
    header, *body = _first_rows(text, " ") or [[]]
    if len(body) < 2 or not all(header[1:]) or any(len(row) != len(header) for row in body):
        return False
    has_blanks = not all(map(all, [header, *body])) and any(row[0] for row in body)
    return has_blanks or any('"' in line for line in _sample(text))


def with_corner(text: str, delimiter: str) -> str:
    """Add an empty first name to a header from R's write.table, which has none for row names.

    Such a header is one name short, and the first cells all differ. Either the header and the row
    names are quoted, or tabs or spaces part the cells and at least eight rows are numbered from 1
    under a first name that is not one such as "id".
    """
    if delimiter == " " and text.startswith('"'):
        text = _BARE_TIME.sub(r'"\g<0>"', text).replace('\\"', '""')
    header, *body = _first_rows(text, delimiter) or [[]]
    if len(body) < 2 or not all(header) or any(len(row) != len(header) + 1 for row in body):
        return text
    first = [row[0] for row in body]
    if len({*first} - {""}) < len(first) or not any(row[-1] for row in body):
        return text
    quoted = all(line[0] == '"' for line in _sample(text))
    # Unquoted, it may as well be the last name that is missing; more so in text typed with commas.
    numbered = delimiter in " \t" and first == [str(i) for i in range(1, max(len(first), 8) + 1)]
    if quoted or (numbered and not names.is_label(header[0])):
        start = len(text) - len(text.lstrip("\n"))
        return text[:start] + '""' * quoted + delimiter + text[start:].replace('\\"', '""')
    return text


def with_missing_marked(text: str, delimiter: str) -> str:
    """Mark each NA without quotes in a file that quotes all of its words, as R's files do."""
    mark, start = re.escape(delimiter), text[:_SAMPLE]
    header = re.match(rf'(?:"[^"\n]*"{mark})+"[^"\n]*"\n', start)
    if not header or '"' not in start[header.end() :]:
        return text
    return re.sub(rf"NA(?<=[{mark}\n]NA)(?![^{mark}\n])", NO_VALUE, text)


def with_tallies_apart(text: str) -> str:
    """Put the line's own delimiter after the count that `uniq -c` writes before each line."""
    found = _TALLIED.match(text.lstrip("\n"))
    if not found or not all(_TALLIED.match(line) for line in _sample(text)):
        return text
    return re.sub(r"^ +(\d+) ", rf"\1{found[1]}", text, flags=re.M)


def _sample(text: str) -> list[str]:
    lines = text[:_SAMPLE].split("\n")[: None if len(text) <= _SAMPLE else -1] or [text[:2000]]
    return [line for line in lines if line.strip()][:150]


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    try:
        return list(csv.reader(_sample(text), delimiter=delimiter, escapechar="\\"))
    except csv.Error:
        return []


def _splits(line: str, mark: str) -> bool:
    if mark not in line or (mark == "," and _INTERVAL.search(line)):
        return False
    cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True))
    merged = any(_SEVERAL_NUMBERS.fullmatch(cell) and kind_of(cell) != NUMBER for cell in cells)
    return not merged and holds_data(cells)


def _bars_only_frame(sample: list[str]) -> bool:
    """Whether bars fail to part the cells of a boxed crosstab, as in its totals or its labels."""
    return any(re.search(r"^ *Total +\d[^|]*$|\d\+? +Count *\|", line) for line in sample)


def _tabs_only_align(sample: list[str]) -> bool:
    """Whether tabs stand in for spaces: the rows hold equally many values in unequal cells."""
    rows = [line.rstrip() for line in sample if holds_data(line.split())]
    if len({len(line.split()) for line in rows}) != 1 or any(line[0] == "\t" for line in rows):
        return False
    return len({line.count("\t") for line in rows}) > 1 and len(rows[0].split()) == 2


def rows(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter == "|":
        text = re.sub(r"\*\*|__|`|\$|\\(?=[\\>])", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
    line = 1
    try:
        if '"' not in text:
            yield from enumerate(reader, 1)
        for cells in reader:
            if reader.line_num > line:
                _check_quotes(cells, delimiter, line)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise ReadError(
            f"Line {reader.line_num} is within an unclosed quotation mark, or has a cell too long "
            "for a table."
        ) from None


def _check_quotes(cells: list[str], delimiter: str, line: int) -> None:
    """Refuse a cell of several lines that has swallowed rows of data."""
    for cell in cells:
        if any(_splits(part[:2000], delimiter) for part in cell.split("\n")[1:4]):
            raise ReadError(f"A quotation mark in line {line} is not closed on that line.")
