"""JSON: records at any depth, columns, one record a line, and what pandas writes."""

import ast
import json
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from bhgof.reading.cells import NO_VALUE, PAIR, kind_of
from bhgof.reading.formats.content import Content, unused_name
from bhgof.reading.formats.records import as_text
from bhgof.reading.grid import Caution, Grid, check_size
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.wording import quote

Record = dict[str, Any]

_START = re.compile(r"""\s*(?:\[\s*\{\s*['"]|\{\s*(?:"|\d+: *\{))""")
_PYTHON_COLUMNS = re.compile(r"""\s*(?:\w+ ?= ?)?(?=(?:\w+\.DataFrame\(\s*)?\{\s*['"])""")
_MORE_THAN_NUMBERS = re.compile(r"""['"]: *(?:\{|\[\s*(?:(?:nan|None), *)*(?:['"T]|False))""")
_WRAPPERS = re.compile(r"DataFrame|Timestamp|array|(?:u?int|float)\d+|str_")
_WRAPPING = re.compile(r"^(?:```|//).*", re.M)
_TOTAL = re.compile(r"count|total(?:count|results|records|items|rows)?")
_NEXT = re.compile(r"next(?:page|cursor|url|link)?(?:token)?|has(?:more|next)(?:page)?")
_LONGEST_LITERAL = 10**6
# Python's parser warns under this name. catch_warnings would not be safe among visitors' threads.
_SOURCE = "<bhgof data>"
_DEEPEST = _MOST_INHERITED = 20
_WHICH_WAY = Caution(
    "JSON does not say which keys of a two-way table are X. The inner ones were taken, as pandas "
    'writes by default. If the outer ones are X, as with orient="index", swap X and Y.',
    "which-axis",
)


class _Nested(dict[str, Any]):
    """A row of a two-way table that was written as objects within an object."""


class _Plain(ast.NodeTransformer):
    """Turns the printed values of NumPy and pandas into plain literals. Nothing is run."""

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return ast.Constant(None) if node.id in ("nan", "NaT") else node

    def visit_Dict(self, node: ast.Dict) -> ast.AST:
        self.generic_visit(node)
        node.keys = [
            ast.Constant(ast.unparse(key)) if isinstance(key, ast.Tuple) else key
            for key in node.keys
        ]
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        name = getattr(node.func, "attr", None) or getattr(node.func, "id", "")
        wraps = _WRAPPERS.fullmatch(name) and len(node.args) == 1 and not node.keywords
        return self.visit(node.args[0]) if wraps else node


def content(text: str, options: ReadOptions) -> Content | None:
    """The tables in JSON or in Python's literals. None for other text and for plain lists."""
    text = _WRAPPING.sub("", text) if text.lstrip().startswith(("```", "//")) else text
    python = None if _START.match(text) else _PYTHON_COLUMNS.match(text)
    if not (python or _START.match(text)) or options.layout == "rows":
        return None
    if python and not _MORE_THAN_NUMBERS.search(text[:_LONGEST_LITERAL]):
        return None
    try:
        value = _loaded(text[python.end() :] if python else text)
    except (ValueError, RecursionError) as error:
        if python:
            return None
        if "(" in text and re.fullmatch(r"\s*\{[^{}]*\}\s*", text):
            return None  # A dict of calls such as np.array([0, 1]), which `vectors` reads.
        raise ReadError(f"The JSON is damaged or cut short: {error}.") from None
    found: dict[str, list[Record]] = {}
    for path, record in _records(value, "", {}, _DEEPEST):
        found.setdefault(path, []).append(record)
    tables: dict[str, Callable[[], Grid]] = {}
    for path, records in found.items():
        tables[unused_name(path, tables)] = partial(_grid, records, options.decimal, value)
    if not tables:
        raise ReadError("The JSON holds no list of records, and no columns of counts.")
    return Content(tables)


def _loaded(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        # Python writes single quotes and None, and allows a last comma.
        warnings.filterwarnings("ignore", module=_SOURCE)
        with suppress(ValueError, SyntaxError, TypeError, MemoryError):
            literal = ast.parse(text[:_LONGEST_LITERAL].strip(), _SOURCE, "eval")
            return json.loads(json.dumps(ast.literal_eval(_Plain().visit(literal))))
        raise


def _is_plain(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict) for item in value)


def _records(value: Any, path: str, outer: Record, depth: int) -> Iterator[tuple[str, Record]]:
    """Each record with the path of its list. It inherits the fields of the records around it."""
    if not depth or _is_plain(value):
        return
    if isinstance(value, list):
        for item in value:
            if isinstance(item, dict):
                fields = outer | dict(_fields(item, "", depth))
                yield path, fields
                for key, inner in item.items():
                    if _is_records(inner):
                        # The numbers of an outer record would pass for counts of the inner ones.
                        texts = [field for field in fields.items() if isinstance(field[1], str)]
                        named = dict(texts[:_MOST_INHERITED])
                        yield from _records(inner, f"{path}.{key}".lstrip("."), named, depth - 1)
            elif isinstance(item, list):
                yield path, {f"column {j}": cell for j, cell in enumerate(item, 1)}
    elif (table := _table(value)) is not None:
        yield from ((path, record) for record in table)
    else:
        for key, inner in value.items():
            if key != "schema":
                yield from _records(inner, f"{path}.{key}".lstrip("."), outer, depth - 1)


def _table(value: Record) -> list[Record] | None:
    """The records of an object that is a table by itself."""
    if isinstance(names := value.get("columns"), list) and isinstance(value.get("data"), list):
        rows = [row if isinstance(row, list) else [] for row in value["data"]]
        index = value["index"] if isinstance(value.get("index"), list) else [None] * len(rows)
        return [
            {"": label} | dict(zip(map(str, names), row, strict=False))
            for label, row in zip(index, rows, strict=False)
        ]
    lists = {k: v for k, v in value.items() if isinstance(v, list) and all(map(_is_plain, v))}
    if len(lists) >= 2 and not any(map(_is_records, value.values())):
        if len({len(column) for column in lists.values()}) > 1:
            sizes = ", ".join(f"{quote(k)} has {len(v):,}" for k, v in list(lists.items())[:6])
            raise ReadError(f"The lists in the JSON differ in length: {sizes}.")
        return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
    if value and all(isinstance(v, int | float) for v in value.values()):
        return [{"value": key, "count": times} for key, times in value.items()]
    if len(value) < 2 or not all(isinstance(inner, dict) for inner in value.values()):
        return None
    if not all(_is_plain(cell) for inner in value.values() for cell in inner.values()):
        return None
    labels = dict.fromkeys(key for inner in value.values() for key in inner)
    check_size(len(labels), len(value))
    if not all(map(_is_label, labels)):
        name = "pair" if all(kind_of(key) == PAIR for key in value) else "id"
        return [{name: key} | inner for key, inner in value.items()]
    found = [{"": key} | {name: inner.get(key) for name, inner in value.items()} for key in labels]
    # Of two long columns, or two long rows, it is plain which way they run.
    is_list = min(len(labels), len(value)) == 2 and max(len(labels), len(value)) > 12
    return list(map(_Nested, found)) if all(map(_is_label, value)) and not is_list else found


def _is_label(key: str) -> bool:
    return key[:1].isdecimal() or key == "All"


def _fields(record: Record, prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if _is_plain(value):
            yield prefix + key, value
        elif isinstance(value, dict) and depth:
            yield from _fields(value, f"{prefix}{key}.", depth - 1)
        elif len(value) == 2 and all(isinstance(part, int | float) for part in value):
            yield prefix + key, "({}:{})".format(*map(as_text, value))


def _grid(records: list[Record], decimal: str | None, whole: Any) -> Grid:
    names = list(dict.fromkeys(key for record in records for key in record))
    check_size(len(records), len(names))
    absent = dict.fromkeys(names, NO_VALUE) | {"": ""}
    rows = (
        [absent[n] if (v := record.get(n)) is None else as_text(v) for n in names]
        for record in records
    )
    header = ["" if re.fullmatch(r"column \d+", name) else name for name in names]
    grid = Grid.of(enumerate([header, *rows]), "records", decimal)
    cautions = [_WHICH_WAY] * isinstance(records[0], _Nested) + _one_page(whole, len(records))
    return replace(grid, cautions=tuple(cautions), headed=any(header))


def _one_page(whole: Any, records: int) -> list[Caution]:
    """Warn if a web service's answer says that more records follow."""
    for key, value in _fields(whole, "", 1) if isinstance(whole, dict) else ():
        if re.search(r"^\(?\d|\d$", key):  # A frame has such a key for every cell.
            continue
        name = re.sub(r"[\W_]", "", key.rpartition(".")[2]).lower()
        total = _TOTAL.fullmatch(name) and isinstance(value, int) and value > records
        if total or (_NEXT.fullmatch(name) and value):
            said = f"{quote(key)} is {quote(as_text(value))}"
            said = f"In the JSON, {said}, so it may be only one page of the data."
            return [Caution(said, "incomplete")]
    return []
