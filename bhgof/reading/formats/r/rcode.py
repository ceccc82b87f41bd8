"""R code that spells out its data: what dput writes, and vectors and matrices typed in a script.

The text is parsed, never run. `rcalls` has the few functions that are understood.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from bhgof.reading import shortened
from bhgof.reading.formats.content import Content, unused_name
from bhgof.reading.formats.plain import console
from bhgof.reading.formats.r import rcalls, robjects
from bhgof.reading.formats.r.rcalls import NULL, Arguments, NotData, Value
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.wording import quote

# Plain c(...) is left to `vectors`, which also takes what R would not, such as 3+.
_MORE_THAN_VECTORS = re.compile(
    r"(?<![\w.])(?:structure|data\.frame|data\.table|tibble|matrix|cbind|rep)\(|\bc\([\d, ]*:\d"
)
_NUMBER = r"-?(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?L?"
_NAME = r"(?:[^\W\d]|\.)[\w.]*+|`[^`\n]*+`"
_TOKEN = re.compile(
    rf"c\((?:\s*+(?:{_NUMBER}|NA)\s*+,)++\s*+(?:{_NUMBER}|NA)\s*+\)|<pointer: [\w()]*>|<-|->"
    rf"|{_NUMBER}|{_NAME}|\"(?:[^\"\\]++|\\.)*+\"|'(?:[^'\\]++|\\.)*+'|#.*|\n|\S"
)
_STARTS = re.compile(rf"c\(.*|{_NAME}", re.S)
_PROMPT = re.compile(r"^(?:[>+](?= |$)|```.*)", re.M)
_MOST_STATEMENTS = 1000
_CONSTANTS = {
    "NULL": NULL,
    **dict.fromkeys(["TRUE", "T"], Value("LGL", np.ones(1))),
    **dict.fromkeys(["FALSE", "F"], Value("LGL", np.zeros(1))),
    **dict.fromkeys(
        ["NA", "NaN", "NA_integer_", "NA_real_", "NA_character_"], Value("LGL", np.full(1, np.nan))
    ),
}


def content(text: str, options: ReadOptions) -> Content | None:
    """The tables that R code spells out. None for other text, and for code with its output."""
    if not _MORE_THAN_VECTORS.search(text[:20_000]) or options.layout == "rows":
        return None
    script = _Script()
    try:
        statements = _statements(_PROMPT.sub("", console.uncomment(text)))
        for line, tokens in islice(statements, _MOST_STATEMENTS):
            script.follow(line, tokens)
        if next(statements, None):
            return None
    except (NotData, RecursionError):
        return None
    tables: dict[str, Callable[[], Grid]] = {}
    for name, build in robjects.tables(script.results()):
        tables[unused_name(name, tables)] = partial(_grid, build, text)
    if len(tables) == 1:
        return Content({"": tables.popitem()[1]})
    if not tables:
        script.check_lengths()
    return Content(tables, noun="object") if tables else None


def _grid(build: Callable[[], Grid], text: str) -> Grid:
    """Build a grid, and keep only prompts and comments as the lines that may speak of more data."""
    around = tuple(line for line in shortened.edges(text) if line.lstrip().startswith((">", "#")))
    try:
        return replace(build(), edges=around)
    except ReadError:
        raise
    except (ValueError, IndexError, TypeError, AttributeError, OverflowError):
        raise ReadError(
            "The parts of the R object do not fit together: its columns, or its labels and its "
            "cells, differ in number."
        ) from None


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    """The tokens of each statement, with the line where it starts."""
    tokens: list[str] = []
    depth, line, counted = 0, 1, 0
    for found in _TOKEN.finditer(text + "\n"):
        if (token := found[0]) in "\"'":
            raise NotData
        if token not in "\n;" and token[0] != "#":
            if not tokens:
                line, counted = line + text.count("\n", counted, found.start()), found.start()
            tokens.append(token)
            depth += (token in "([{") - (token in ")]}")
        elif tokens and not depth and tokens[-1] not in ("<-", "="):
            yield line, tokens
            tokens = []
        if len(tokens) > 2 * robjects.MAX_TEXTS:
            raise ReadError("The R code is too long. Save the columns of counts as CSV.")
    if tokens:
        raise NotData


class _Script:
    """The variables that the statements so far have set."""

    def __init__(self) -> None:
        self.variables: dict[str, Value] = {}
        self.used: set[str] = set()
        self.calls = rcalls.Calls()
        self.tokens: list[str] = []

    def follow(self, line: int, tokens: list[str]) -> None:
        """Take in a statement. One that only uses the data, as a test of them does, is skipped."""
        if tokens[-2:-1] == ["->"]:
            tokens = [tokens[-1], "<-", *tokens[:-2]]
        match tokens:
            case [name, "<-" | "=", *rest]:
                setter = ""
            case [setter, "(", name, ")", "<-" | "=", *rest]:
                pass
            case [name] | [name, "(" | "[" | "$" | ":", *_] if _STARTS.fullmatch(name):
                name, setter, rest = "", "", tokens
            case _:
                raise NotData
        name, used = name.strip("`"), set(self.used)
        try:
            value = self._evaluated(rest)
            if setter:
                value = rcalls.relabelled(self.variables.get(name, NULL), setter, value)
        except NotData:
            self.used = used
            self._check_skipped(line, name or tokens[0] * bool({"<-", "="} & {*tokens}), rest)
            return
        if name or rest[0] not in self.variables:
            self.variables[name or f"line {line}"] = value
            used = self.used - {name}
        self.used = used

    def _check_skipped(self, line: int, changed: str, tokens: list[str]) -> None:
        if changed in self.variables:
            raise ReadError(
                f"Line {line} of the R code changes {quote(changed)} in a way that cannot be "
                "followed here. Run it, and paste what dput prints for the result."
            )
        if any(token == "c" or token.startswith("c(") for token in tokens):
            raise NotData

    def results(self) -> Value:
        """The variables that were not used to build another, as a list."""
        return rcalls.listed([pair for pair in self.variables.items() if pair[0] not in self.used])

    def check_lengths(self) -> None:
        sizes = [f"{quote(name)} has {len(value):,}" for name, value in self.results().items()]
        if len(sizes) > 1:
            raise ReadError(f"The vectors in the R code differ in length: {', '.join(sizes[:6])}.")

    def _evaluated(self, tokens: list[str]) -> Value:
        self.tokens = ["", *reversed(tokens)]
        value = self._value()
        if len(self.tokens) > 1:
            raise NotData
        return value

    def _value(self) -> Value:
        value = self._term()
        return self.calls.sequence(value, self._term()) if self._takes(":") else value

    def _term(self) -> Value:
        token = self.tokens.pop() if len(self.tokens) > 1 else ")"
        if self._takes("("):
            return self.calls.result(token, self._arguments())
        if token[:2] == "c(" or re.fullmatch(_NUMBER, token):
            numbers = token.strip("c()").replace("NA", "nan").replace("L", "").split(",")
            return Value("INT" if "L" in token else "REAL", np.array(numbers, dtype=float))
        if len(token) > 1 and token[0] in "\"'":
            return Value("STR", np.array([re.sub(r"\\(.)", r"\1", token[1:-1])], dtype=object))
        if (name := token.strip("`")) in self.variables:
            self.used.add(name)
            return self.variables[name]
        if token == "Inf" or (token == "-" and self._takes("Inf")):
            return Value("REAL", np.array([np.inf if token == "Inf" else -np.inf]))
        if token in _CONSTANTS or token.startswith("<pointer"):
            return _CONSTANTS.get(token, NULL)
        raise NotData

    def _arguments(self) -> Arguments:
        found: Arguments = []
        while not self._takes(")"):
            if found and not self._takes(","):
                raise NotData
            name = bare = ""
            if self.tokens[-2:-1] == ["="]:
                name, _ = self.tokens.pop().strip("`\"'"), self.tokens.pop()
            elif self.tokens[-2:-1] in ([","], [")"]) and self.tokens[-1] in self.variables:
                bare = self.tokens[-1]
            value = self._skipped() if name == "call" else self._value()
            found.append(rcalls.Argument(name, value, bare))
        return found

    def _skipped(self) -> Value:
        """Pass over an argument: xtabs keeps the call that made it."""
        depth = 0
        while len(self.tokens) > 1 and (depth or self.tokens[-1] not in ",)"):
            token = self.tokens.pop()
            depth += (token == "(") - (token == ")")
        return NULL

    def _takes(self, token: str) -> bool:
        return self.tokens[-1] == token and bool(self.tokens.pop())
