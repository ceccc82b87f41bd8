"""What the text of one cell means."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from math import nan

import numpy as np

from bhgof.arrays import Bools, Floats, Ints

# The kinds of cell are bits, so that an array of kinds is tested against several at once.
BLANK, NUMBER, PERCENT, OPEN, PAIR, MISSING, DASH, ELLIPSIS, TOTAL, DATE, TEXT = (
    1 << bit for bit in range(11)
)
NUMERIC = NUMBER | PERCENT | OPEN
ABSENT = BLANK | MISSING | DASH | ELLIPSIS
WORD = TOTAL | TEXT
FILLED = NUMERIC | PAIR | MISSING | DASH | ELLIPSIS | DATE | WORD

_WORDS = {
    word: kind
    for kind, words in {
        BLANK: "",
        MISSING: "na|n/a|n.a.|n.a|#n/a|#na|<na>|nan|<nan>|null|(null)|#null!|none|nil|missing|"
        "(missing)|(blank)|unknown|\\n|.|·|?|nd|n.d.|n/d|s/d|k.a.|#nv|#n/d|.a|.b|.c",
        DASH: "-|--|---|‐|‑|‒|–|—|―|−",
        ELLIPSIS: "..|...|…|⋮|⋯",
        TOTAL: "all|sum|sums|suma|summe|somme|soma|somma|gesamt|insgesamt|totaal|todos|margin|"
        "marginal|overall|tot|tot.|σ|∑|итого|всего|合计|合計",
    }.items()
    for word in words.split("|")
}
_TOTAL = re.compile(r"(?:(?:grand|row|col|column|sub|\d+)[ .-]?)?total(?:s|e|es)?\b.{0,12}")

OR_MORE = (
    r"(?:or|and|&|o|y|ou|et|oder|und) (?:more|over|above|up|higher|greater|m[aá]s|mais|plus|mehr)"
)
AT_LEAST = r"(?:[≥⩾≧]|>=|=>|at least)"
_OPEN = re.compile(rf"(?:{AT_LEAST} ?(\d+)|(\d+) ?(?:\+|plus|{OR_MORE}))(?: [^\W\d]+)?")
_ABOVE = re.compile(r"(?:>|more than|over|above|m[aá]s de) ?(\d+)")
_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([,. '’])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,](\d+))?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"-?(?:0([.,])\d+|\d+([.,])(?:\d\d?|\d{4,})) ?%?")
_WITH_SHARE = re.compile(r"(\d[\d,.' ]*?) ?\( ?(?:[\d.,]+ ?%|\d+[.,]\d+) ?\)")
_COUNT = r"(0|[1-9]\d{0,2})"
_SCORE = re.compile(rf"{_COUNT} ?[-–—:x] ?{_COUNT}(?: ?\(.*\)| a\.?e\.?t\.?)?")
_TUPLE = re.compile(r"[(\[] ?(\d+)(?:\.0)? ?[,;: ] ?(\d+)(?:\.0)? ?[)\]]")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|ene|abr|ago|dic)"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}(?:[ t].*)?|\d\d?:\d\d(?::\d\d)?|\d\d?[-. ]+{_MONTH}.*"
    rf"|{_MONTH}-\d\d"
)
_MAY_NOT_BE_TEXT = re.compile(rf"[\W\d]|(?:{_MONTH}-|more |over |above |at |m[aá]s )|.{{0,7}}total")


def parse(text: str) -> tuple[int, float, float]:
    """The kind of a cell, its value, and the second value of a pair. "1.234" is taken as 1234."""
    if text.isdecimal():
        return NUMBER, float(text), nan
    text = text.strip().lower()
    if text in _WORDS:
        return _WORDS[text], nan, nan
    if len(text) > 40 or not _MAY_NOT_BE_TEXT.match(text):
        return TEXT, nan, nan
    text = text.lstrip("='").strip("\"'").replace("−", "-")
    if (value := _number(text)) is not None:
        return NUMBER, value, nan
    if text.endswith("%") and (value := _number(text[:-1].strip())) is not None:
        return PERCENT, value, nan
    if match := _SCORE.fullmatch(text) or _TUPLE.fullmatch(text):
        return PAIR, float(match[1]), float(match[2])
    if _DATE.fullmatch(text):
        return DATE, nan, nan
    if match := _OPEN.fullmatch(text):
        return OPEN, float(match[1] or match[2]), nan
    if match := _ABOVE.fullmatch(text):
        return OPEN, float(match[1]) + 1, nan
    if (match := _WITH_SHARE.fullmatch(text)) and (value := _number(match[1])) is not None:
        return NUMBER, value, nan
    return TOTAL if _TOTAL.fullmatch(text) else _WORDS.get(text, TEXT), nan, nan


@lru_cache(maxsize=4096)
def _short_kind(text: str) -> int:
    return parse(text)[0]


def kind_of(text: str) -> int:
    return _short_kind(text) if len(text) < 12 else parse(text)[0]


def holds_data(cells: Sequence[str]) -> bool:
    """Whether a row has two counts in it, of which one may be missing."""
    kinds = [kind_of(cell) for cell in cells[:200]]
    numbers = sum(1 for kind in kinds if kind & NUMERIC)
    return PAIR in kinds or numbers >= 2 or (numbers == 1 and MISSING in kinds)


def _number(text: str) -> float | None:
    if match := _GROUPED.fullmatch(text):
        return float(f"{match[1].replace(match[2], '')}.{match[3] or 0}")
    return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else None


@dataclass(frozen=True)
class Vocabulary:
    """The distinct cell texts of a file, each parsed once.

    `guessed` marks numbers such as "1.234" whose mark was taken to group thousands on no evidence.
    """

    texts: Sequence[str]
    kind: Ints
    value: Floats
    second: Floats
    guessed: Bools

    @classmethod
    def of(cls, texts: Sequence[str], decimal: str | None, usual_decimal: str | None) -> Vocabulary:
        """Parse texts. The decimal mark is the one given, else the one seen, else the usual one."""
        parsed = np.fromiter(chain.from_iterable(map(parse, texts)), float, 3 * len(texts))
        kind, value, second = parsed.reshape(-1, 3).T
        guessed = np.zeros(len(texts), dtype=bool)
        either = {
            index: match[1]
            for index in np.flatnonzero(value >= 1000).tolist()
            if not texts[index].isdecimal() and (match := _EITHER.fullmatch(texts[index].strip()))
        }
        if either:
            matches = filter(None, (_DECIMAL.fullmatch(text.strip()) for text in texts))
            marks = {decimal} if decimal else {match[1] or match[2] for match in matches}
            for index, mark in either.items():
                if mark in marks or (not marks and mark == usual_decimal == "."):
                    value[index] /= 1000
                elif not marks:
                    guessed[index] = mark == "." or usual_decimal == ","
        return cls(texts, kind.astype(np.int16), value, second, guessed)
