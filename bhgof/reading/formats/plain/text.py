"""Plain text to a grid of cells."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bhgof.reading import shortened
from bhgof.reading.formats.content import Content, unused_name
from bhgof.reading.formats.plain import aligned, console, delimited, latex, results, ruled, vectors
from bhgof.reading.grid import Caution, Grid
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.wording import quote

_USUAL_DECIMAL = {",": ".", ";": ","}
_TUPLE = re.compile(r"\( ?(\d+\+?) ?[,;] ?(\d+\+?) ?\)")
# Such brackets hold one number, as in "23 (56,1)" or "57% (1,432)", after a number of their cell.
_NO_TUPLE = re.compile(
    r'[\d%] +\( *\d+,(?:\d{3}\)|\d+\) +\d[\d.,]* +\()|[;\t"]\d[\d.,]* \(\d+,\d+\)'
)
# How R, Stata and SAS head each layer of a three-way table.
_LAYER = re.compile(r"^(?:, , |-> | *Controlling for )(.*=.*|\d+)$", re.M)
_MOST_LAYERS = 200
_COMPUTING = re.compile(
    r"^(?![>+#]|In ?\[).{0,200}?\b(rep|seq|matrix|array(?=\(c)|np\.(?:repeat|tile)|reshape)"
    r"\((?:\w+ ?= ?)?(?:c\(|(?<=repeat\()|(?<=tile\()|\(?-?\d[\d:]*L?,)",
    re.M,
)
# What Python does to a list or an array that is written out: arithmetic, a slice, a flip, a sum.
_CHANGING = re.compile(
    r"^ *+(?=[\w.]++ ?[=(]|\[).{0,200}?"
    r"(?:\[[\d, ]++\]++\)? ?(\* ?\d+|\+ ?\[|\[-?\d*:|\.cumsum)"
    r"|\bnp\.(flip\w*|rot90|cumsum|roll)\()",
    re.M,
)
_DPUT = re.compile(r"^(?:[\w.]+ *(?:<-|=) *)?structure\((?:c|list)\(", re.M)
_OUTPUT = re.compile(r"^ *+\S++(?: ++\d++){2,} *$", re.M)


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
    text = latex.without_running_head(text)
    grid, delimiter = _cells(text, options)
    said = "The text stops in the middle of the table, so it may be cut short."
    cautions = grid.cautions + (Caution(said, "incomplete"),) * _breaks_off(text, delimiter)
    return replace(grid, edges=shortened.edges(text), cautions=cautions), delimiter


def _cells(text: str, options: ReadOptions) -> tuple[Grid, str | None]:
    delimiter = options.delimiter
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    text = console.uncomment(text)
    if options.delimiter is None:
        if latex.is_tabular(text):
            return latex.grid(text, options.decimal), None
        _refuse_code(text)
        if rows := vectors.rows(text):
            return Grid.of(rows, "loose", options.decimal, "."), None
        if _DPUT.search(text[:20_000]):
            raise ReadError("The output of dput is cut short, or holds no table. Paste all of it.")
    if "(" in text and not _NO_TUPLE.search(text, 0, 20_000):
        text = _TUPLE.sub(lambda pair: f"({pair[1]}:{pair[2]})", text)
    text = console.with_plain_labels(console.with_plain_rules(text))
    if delimiter is None and (rows := ruled.rows(text)):
        return Grid.of(rows, "delimited", options.decimal), None
    text = delimited.with_tallies_apart(console.strip_decoration(text))
    delimiter = delimiter or delimited.find_delimiter(text)
    text = delimited.with_corner(text, delimiter)
    if delimiter != " " or delimited.is_single_spaced(text):
        lines = delimited.rows(delimited.with_missing_marked(text, delimiter), delimiter)
        usual = _USUAL_DECIMAL.get(delimiter)
        return Grid.of(lines, "delimited", options.decimal, usual), delimiter
    if rows := results.rows(text):
        return Grid.of(rows, "delimited", options.decimal), delimiter
    cells, origin = aligned.rows(text.replace("|", " "))
    return Grid.of(cells, origin, options.decimal), delimiter


def _refuse_code(text: str) -> None:
    """Refuse code that repeats or arranges numbers: those in the call are not yet the data."""
    start = text[:20_000]
    found = _COMPUTING.search(start) or ("]" in start and _CHANGING.search(start))
    if found and not _OUTPUT.search(start):
        line, step = text.count("\n", 0, found.start()) + 1, found[1] or found[2]
        raise ReadError(
            f"Line {line} is code that computes the data, with {quote(step)}, and cannot be "
            "followed here. Run it, and paste the table that it prints or save it as CSV."
        )


def _breaks_off(text: str, delimiter: str | None) -> bool:
    """Whether a bracket or a tabular is left open, or only the last row lacks cells."""
    if delimiter is None:
        tabular = [(r"\begin{tabular", r"\end{tabular")]
        pairs = tabular if latex.is_tabular(text) else [("(", ")"), ("[", "]"), *tabular]
        return any(text.count(opening) > text.count(closing) for opening, closing in pairs)
    *others, last = text[-5000:].rstrip("\n").split("\n")[-4:]
    sizes = {line.count(delimiter) for line in others}
    if delimiter == " " or len(others) < 2 or len(sizes) > 1 or '"' in "".join(others):
        return False
    return last.strip("| ")[:1].isdecimal() and last.count(delimiter) < sizes.pop()
