"""Plain text to a grid of cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from bhgof.reading import shortened
from bhgof.reading.cells import NUMBER, PAIR, holds_data, kind_of
from bhgof.reading.formats import aligned, console, latex, results, ruled, vectors
from bhgof.reading.formats.content import Content, unused_name
from bhgof.reading.grid import Caution, Grid, Row
from bhgof.reading.options import ReadError, ReadOptions

_DELIMITERS = "\t;|,&"
_USUAL_DECIMAL = {",": ".", ";": ","}
_SEVERAL_NUMBERS = re.compile(r"\s*\d[\d.,]*(?:\s+\d[\d.,]*)+\s*")
_TUPLE = re.compile(r"\( ?(\d+\+?) ?[,;] ?(\d+\+?) ?\)")
_INTERVAL = re.compile(r"(?:^|\s)(?:\(-?[\w.]+, ?[\w.]+\]|\[-?[\w.]+, ?[\w.]+\))(?:\s|$)")
# How R, Stata and SAS head each layer of a three-way table.
_LAYER = re.compile(r"^(?:, , |-> | *Controlling for )(.*=.*|\d+)$", re.M)
_MOST_LAYERS = 200


def content(text: str, options: ReadOptions) -> Content:
    shortened.check_text(text)
    layers = list(_LAYER.finditer(text)) if len(text) < 10**6 else []
    if not 2 <= len(layers) <= _MOST_LAYERS:
        return Content.of(*_split(text, options))
    tables: dict[str, Callable[[], Grid]] = {}
    for layer, end in zip(layers, [*(m.start() for m in layers[1:]), len(text)], strict=True):
        part = "\n" * text.count("\n", 0, layer.end()) + text[layer.end() : end]
        tables[unused_name(layer[1], tables)] = partial(lambda t: _split(t, options)[0], part)
    return Content(tables, layers=True)


def _split(text: str, options: ReadOptions) -> tuple[Grid, str | None]:
    """The cells of a text, and the delimiter if there is one."""
    grid, delimiter = _cells(text, options)
    said = "The text stops in the middle of the table, so it may be cut short."
    cautions = grid.cautions + (Caution(said),) * _breaks_off(text, delimiter)
    return replace(grid, edges=shortened.edges(text), cautions=cautions), delimiter


def _cells(text: str, options: ReadOptions) -> tuple[Grid, str | None]:
    delimiter = options.delimiter
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    text = console.uncomment(text)
    if options.delimiter is None:
        if latex.is_tabular(text):
            return latex.grid(text, options.decimal), None
        if rows := vectors.matrix(text):
            return Grid.of(rows, "records", options.decimal), None
        if rows := vectors.rows(text):
            return Grid.of(rows, "loose", options.decimal, "."), None
    if "(" in text:
        text = _TUPLE.sub(lambda pair: f"({pair[1]}:{pair[2]})", text)
    text = console.with_plain_rules(text)
    if delimiter is None and (rows := ruled.rows(text)):
        return Grid.of(rows, "delimited", options.decimal), None
    text = console.strip_decoration(text)
    delimiter = delimiter or _find_delimiter(text)
    if delimiter != " ":
        usual = _USUAL_DECIMAL.get(delimiter)
        return Grid.of(_delimited(text, delimiter), "delimited", options.decimal, usual), delimiter
    if rows := results.rows(text):
        return Grid.of(rows, "delimited", options.decimal), delimiter
    cells, origin = aligned.rows(text.replace("|", " "))
    return Grid.of(cells, origin, options.decimal), delimiter


def _breaks_off(text: str, delimiter: str | None) -> bool:
    """Whether a bracket or a tabular is left open, or only the last row lacks cells."""
    if delimiter is None:
        pairs = ("(", ")"), ("[", "]"), (r"\begin{tabular", r"\end{tabular")
        return any(text.count(opening) > text.count(closing) for opening, closing in pairs)
    *others, last = text[-5000:].rstrip("\n").split("\n")[-4:]
    sizes = {line.count(delimiter) for line in others}
    if delimiter == " " or len(others) < 2 or len(sizes) > 1 or '"' in "".join(others):
        return False
    return last.strip("| ")[:1].isdecimal() and last.count(delimiter) < sizes.pop()


def _find_delimiter(text: str) -> str:
    """The first delimiter that finds counts in about as many lines as any other does."""
    sample = [line[:2000] for line in text[:400_000].split("\n") if line.strip()][:150]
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


def _delimited(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter == "|":
        text = re.sub(r"\*\*|__|`|\$|\\(?=[\\>])", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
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
