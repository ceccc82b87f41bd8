"""Data written as sequences: c(0, 2), [(0, 1), (2, 0)], "x: 0, 2" or R's "[1] 0 2"."""

import re
from functools import lru_cache
from typing import TypeAlias

from bhgof.data.classes import OR_MORE
from bhgof.reading.cells import GROUPED, MISSING, NUMBER, OPEN, PAIR, holds_data, kind_of
from bhgof.reading.grid import Row
from bhgof.reading.options import ReadError

_Sequence: TypeAlias = tuple[int, str, list[str]]
"""The line where a sequence starts, its name and its values."""

_NAME = r"[^\W\d][\w.$]{0,60}"
_CALL = r"[A-Za-z][\w.]{0,30}"
_BRACKETS = re.compile(r"[(\[{]([^][(){}]*)[)\]}]")
_NAMED = re.compile(rf"({_NAME})[\"']?\s*(?:=|<-|:)\s*(?:{_CALL}\(?){{0,2}}$")
_SYNTAX = re.compile(rf"{_NAME}[\"']?\s*(?:=|<-|:)|{_CALL}(?:\(|$)|\b(?:and|int\d*)\b")
_LABELLED = re.compile(r"([^\W\d][^:=,;\t\n]{0,60}?) *([:=]|(?= \d+,))\s*(?=\d|NA\b)")
_ENTRY = re.compile(r"\(([^(),]+),([^(),]+)\):([^(),}]+)")
_ITEM = re.compile(r"\(\(([^(),]+),([^(),]+)\),([^(),]+)\)")
_NUMPY_NUMBER = re.compile(r"np\.(?:u?int|float)\d+\(([^()]*)\)")
_SCIPY = re.compile(
    r"CrosstabResult\(elements=\(array\(\[([^][]*)\][^()]*\),\s*array\(\[([^][]*)\][^()]*\)\),"
    r"\s*count=array\(\[([^()]*)\][^][()]*\)\)\s*"
)
_UNIQUE = re.compile(r"\(array\(\[(\[[^()]*\])\][^][()]*\),\s*array\(\[([^][]*)\][^][()]*\)\)\s*")
_FRAME_ATTRIBUTES = re.compile(r',\s*(?:row\.names|class|\.Names) =\s*(?:c\([^()]*\)|"[\w.]*")')
_SPACED_CLASS = re.compile(rf"(?<=\d) {OR_MORE}|([>≥=]) (?=\d)")
_TURNED = re.compile(r"(?<=[])])(?:\.T|\.transpose\(\)|\.?')(?=[)\s;]*$)")
_LEVELS = re.compile(r"(?:\d+ )?Levels: ")
_PRINTED = re.compile(r" *\[(\d+)\] (?= *\S)")


def rows(text: str) -> list[Row]:
    """One row a sequence, led by its name if each has one. Empty if the text is of another form."""
    if "np." in text:
        text = _NUMPY_NUMBER.sub(r"\1", text)
    if "structure(list(" in text:
        text = _FRAME_ATTRIBUTES.sub(lambda found: "\n" * found[0].count("\n"), text)
    quoted = re.match(r"\s*(?:\w+ ?= ?)?'", text)
    if mark := None if quoted else _TURNED.search(text, max(len(text) - 100, 0)):
        text = text[: mark.start()] + text[mark.end() :]
    turned = bool(mark) != ("transpose(" in text[:100])
    for find in (_printed, _unbracketed, _matlab, _scipy, _unique, _mapped, _bracketed, _labelled):
        found = find(text)
        if len(found) == 1 and kind_of(found[0][2][0]) == PAIR:
            return [(found[0][0], [score.strip("\"'")]) for score in found[0][2]]
        if len(found) >= 2:
            if all(name for _, name, _ in found):
                return [(line, [name, *values]) for line, name, values in found]
            lines = [values for *_, values in found]
            if turned and len({*map(len, lines)}) == 1:
                return [(found[0][0], list(values)) for values in zip(*lines, strict=True)]
            return [(line, values) for line, _, values in found]
    return []


def _values(text: str) -> list[str]:
    """Split a sequence, dropping R's integer suffix and keeping a top class in one piece."""
    text = re.sub(r"(?<=\d)L\b", "", text.strip().rstrip(",;."))
    text = _SPACED_CLASS.sub(lambda found: found[1] or "+", text)
    return re.split(r"\s*[,;]\s*|\s+", text)


def _flattened(array: str) -> list[str]:
    return _values(re.sub(r"[][]", "", array))


def _printed(text: str) -> list[_Sequence]:
    found: list[_Sequence] = []
    name, alone = "", True
    for number, line in enumerate(text.split("\n") if "[1] " in text else [], 1):
        if match := _PRINTED.match(line):
            if match[1] == "1" or not found:
                found.append((number, name, []))
            found[-1][2].extend(line[match.end() :].split())
            name = ""
        elif _LEVELS.match(line):
            continue
        elif "max.print" in line or holds_data(line.split()):
            return []
        elif named := re.fullmatch(r"(?:> |\$)(?:\w+\$)?([\w.]+) *", line):
            name = named[1]
        else:
            alone = alone and not re.search(r"\d\D+\d", line[:200])
    values = found[0][2] if len(found) == 1 and alone else []
    if len(values) > 3 and all(kind_of(value) & (NUMBER | MISSING) for value in values[:200]):
        raise ReadError(
            f"Line {found[0][0]} starts one printed vector, which is one variable. The test needs "
            "two: paste both vectors, or their two-way table."
        )
    return found


def _unbracketed(text: str) -> list[_Sequence]:
    """Pairs on one line, as in "0,1; 2,0; 1,1"."""
    if not re.fullmatch(r"\s*+\d+,\d+(?:[; ]++\d+,\d+){2,}+[;\s]*", text):
        return []
    line = text.count("\n", 0, text.index(",")) + 1
    return [(line, "", list(pair)) for pair in re.findall(r"(\d+),(\d+)", text)]


def _matlab(text: str) -> list[_Sequence]:
    """The rows of a matrix such as [21 9; 12 8]."""
    if not (found := re.fullmatch(r"\s*+(?:\w+ ?= ?)?\[([\d\s,.]++;[\d\s,.;]++)\][\s;]*", text)):
        return []
    line, sequences = text.count("\n", 0, found.start(1)) + 1, []
    for number, part in enumerate(found[1].split("\n"), line):
        sequences += [(number, "", _values(row)) for row in part.split(";") if row.strip()]
    return sequences if all(len(values) > 1 for *_, values in sequences) else []


def _scipy(text: str) -> list[_Sequence]:
    """What scipy.stats.contingency.crosstab returns, as the three sequences of a frequency list."""
    if not (found := _SCIPY.fullmatch(text.lstrip())):
        return []
    down, across, cells = map(_flattened, found.groups())
    if len(cells) != len(down) * len(across):
        return []
    xs = [x for x in down for _ in across]
    return [(1, "X", xs), (1, "Y", across * len(down)), (1, "count", cells)]


def _unique(text: str) -> list[_Sequence]:
    """What numpy.unique returns for the rows of an array and their counts."""
    if not (found := _UNIQUE.fullmatch(text.lstrip())):
        return []
    pairs, times = map(_flattened, found.groups())
    if len(pairs) != 2 * len(times):
        return []
    return [(1, "X", pairs[::2]), (1, "Y", pairs[1::2]), (1, "count", times)]


def _mapped(text: str) -> list[_Sequence]:
    """A Python dict or Counter of pairs, or the list of its items, as three sequences."""
    if "{" in text and re.fullmatch(r"[\w\s=(]*\{\s*\([^{}]*\}[\s)]*", text):
        start, entries, expected = "{", _ENTRY.findall(text), text.count(":")
    elif "((" in text and re.fullmatch(r"[\w\s=(]*\[\s*\(\([^][]*\][\s)]*", text):
        start, entries, expected = "[", _ITEM.findall(text), text.count("((")
    else:
        return []
    if len(entries) != expected:
        return []
    line = text.count("\n", 0, text.index(start)) + 1
    return [(line, name, [e[k] for e in entries]) for k, name in enumerate(("X", "Y", "count"))]


def _bracketed(text: str) -> list[_Sequence]:
    found: list[_Sequence] = []
    line, counted, end = 1, 0, 0

    @lru_cache(maxsize=4096)
    def contents(inside: str) -> tuple[list[str], bool]:
        values = _values(inside)
        return values, holds_data(values)

    for match in _BRACKETS.finditer(text):
        values, is_data = contents(match[1])
        among_rows = found or text[match.start() - 1 : match.start() + 1] == "[["
        if not is_data and not (among_rows and any(map(str.isdecimal, values))):
            continue
        between = text[end : match.start()]
        if between.strip(", \n") and _more_than_syntax(between, first=not found):
            return []
        line += text.count("\n", counted, match.start())
        named = _NAMED.search(between[-120:]) if len(between) > 2 else None
        found.append((line, named[1] if named else "", values))
        counted, end = match.start(), match.end()
    if not found or _more_than_syntax(text[end:] + "\n", first=False):
        return []
    return found


def _more_than_syntax(between: str, first: bool) -> bool:
    """Whether other data stand beside the sequences, or on lines of their own between them."""
    lines = between.split("\n")
    beside = [lines[-1]] if first else [lines[0], lines[-1]]
    if any(re.search(r"\w", _SYNTAX.sub("", part[:2000])) for part in beside) or "..." in between:
        return True
    return any(re.match(r"[\s(\[]*-?\d[^A-Za-z]*$", line) for line in lines)


def _labelled(text: str) -> list[_Sequence]:
    found: list[_Sequence] = []
    for number, line in enumerate(text.split("\n", 100_000), 1):
        line = line.replace('"', "").strip()
        is_class = kind_of(line[:70].partition(",")[0]) & (OPEN | GROUPED)  # As "under 5" is.
        match = None if is_class else _LABELLED.match(line)
        values = _values(line[match.end() if match else 0 :])
        if match and len(values) > 2 and holds_data(values[:2]):
            if len(found) == 3 or any(match[1] == name for _, name, _ in found):
                return []
            found.append((number, match[1], values))
        elif holds_data(values[:2]) or (found and len(values) == 1 and values[0].isdecimal()):
            if not found:
                return []
            found[-1][2].extend(values)
        elif holds_data(line.split(",")) or PAIR in map(kind_of, line.split()[:20]):
            return []  # Among a list's rows, "Mainz 05,2,1" or "Ajax 2:1 1. FC" is no sequence.
        elif number > 100 and not found:
            return []
    return found
