"""What the text of one cell means."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain
from math import nan
from typing import Any

import numpy as np

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.data import classes
from bhgof.data.values import snapped

# The kinds of cell are bits, so that an array of kinds is tested against several at once.
BLANK, NUMBER, PERCENT, OPEN, GROUPED, ERROR, PAIR, MISSING, DASH, ELLIPSIS, TOTAL, DATE, TEXT = (
    1 << bit for bit in range(13)
)
# Whatever stands where a number belongs, so that it is refused there and not passed over.
NUMERIC = NUMBER | PERCENT | OPEN | GROUPED | ERROR
ABSENT = BLANK | MISSING | DASH | ELLIPSIS
WORD = TOTAL | TEXT
FILLED = NUMERIC | PAIR | MISSING | DASH | ELLIPSIS | DATE | WORD

#: Put before a formula that has no stored value, and between a stored value and its label.
FORMULA, LABELLED = "formula ", " = "
#: How bhgof prints a cell that a truncation rules out.
CROSS = "×"
#: A format's own missing value, as against the word NA. It ends in a kind of space, so that it
#: is NA to all that does not ask for the difference.
NO_VALUE = "NA\x1f"

_WORDS = {
    word: kind
    for kind, words in {
        BLANK: "",
        MISSING: "na|n/a|n.a.|n.a|#n/a|#na|<na>|nan|<nan>|null|(null)|#null!|none|nil|missing|"
        "(missing)|na_|nat|(blank)|unknown|\\n|.|·|?|nd|n.d.|n/d|s/d|k.a.|#nv|#n/d|.a|.b|.c|"
        "p-p|-:-|postponed|abandoned|cancelled|canceled",
        DASH: "-|--|---|‐|‑|‒|–|—|―|−",
        ELLIPSIS: "..|...|…|⋮|⋯",
    }.items()
    for word in words.split("|")
}
_ERROR = re.compile(rf"#[a-z¡¿][\w/¡]{{2,12}}[!?]|#{{4,}}|err:\d{{3}}|{FORMULA}=.*", re.S)
_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?")
# The commonest cell in a column of measurements, and one whose mark cannot group thousands.
_MEASURED = re.compile(r"-?\d{1,30}[.,](?:\d\d?|\d{4,30})")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([,. '’])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,](\d+))?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"-?(?:0([.,])\d+|\d+([.,])(?:\d\d?|\d{4,})) ?%?")
_PERCENT = re.compile(r"([^%]+)%(?:[\s;/]+[\d.,]+ ?%)*")
_SHARE = r"(?:[\d.,]+ ?%|\d*[.,]\d+)"
_WITH_MORE = re.compile(rf"(\d[\d,]*)(?:(?: *\n\s*\(?{_SHARE}\)?)+| +[\d.,]+%)|(\d+){LABELLED}.*")
_BRACKETED = re.compile(r"([.,]?\d[\d,.' ]*?(?: ?%)?)\s*[(\[] *([\d,.']+(?: ?%)?) *[)\]]")
_N_INSIDE = re.compile(r"(?:%|\b(?:percent|mean|average|rate)\w*)[\w ]{0,30}\((?:n|count)\)", re.I)
#: A count and its share, in either order, within a line.
WITH_SHARE = r"\d[\d.,]*+%? ++\( *+\d[\d.,]*+ ?%?\)"
_COUNT = r"((?:0|[1-9]\d{0,2})\+?)"
_SCORE = re.compile(rf"{_COUNT} ?[-–—:x] ?{_COUNT}(?: ?\(.*\)| a\.?e\.?t\.?|:)?")
_TUPLE = re.compile(r"[(\[{] ?(\d+\+?)(?:\.0)? ?[,;: ] ?(\d+\+?)(?:\.0)? ?[)\]}]")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|ene|abr|ago|dic)"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}(?:[ t].*)?|\d\d?:\d\d(?::\d\d)?|\d\d?[-. ]+{_MONTH}.*"
    rf"|{_MONTH}-\d\d"
)
_MAY_NOT_BE_TEXT = re.compile(
    rf"[\W\d]|{_MONTH}-|(?:m[aáeo]\w+|over|above|at|plus|u\w+|less|fewer) "
)


def parse(text: str) -> tuple[int, float, float]:
    """The kind of a cell, its value, and the second value of a pair. "1.234" is taken as 1234."""
    if text.isdecimal():
        return NUMBER, float(text), nan
    if _MEASURED.fullmatch(text):
        return NUMBER, float(text.replace(",", ".")), nan
    text = text.strip().lower()
    if text in _WORDS:
        return _WORDS[text], nan, nan
    if classes.is_total(text):
        return TOTAL, nan, nan
    if _ERROR.fullmatch(text):
        return ERROR, nan, nan
    if len(text) > 70 or not _MAY_NOT_BE_TEXT.match(text):
        return TEXT, nan, nan
    text = _unguarded(text)
    if (value := _number(text)) is not None:
        return NUMBER, value, nan
    if (share := _PERCENT.fullmatch(text)) and (value := _number(share[1].strip())) is not None:
        return PERCENT, value, nan
    if (top := classes.top_class(text)) is not None:
        return OPEN, top, nan
    if classes.is_grouped(text):
        return GROUPED, nan, nan
    if both := halves(text):
        return PAIR, float(both[0].rstrip("+")), float(both[1].rstrip("+"))
    if _DATE.fullmatch(text):
        return DATE, nan, nan
    if (value := _number(_count_in(text))) is not None:
        return NUMBER, value, nan
    return TOTAL if classes.is_total(text) else _WORDS.get(text, TEXT), nan, nan


def _count_in(text: str) -> str:
    """The count in a cell that also holds a share or a label, as "23 (31%)"; else empty."""
    if match := _BRACKETED.fullmatch(text):
        outer, inner = match.groups()
        if outer.isdecimal() and inner.isdecimal():
            return outer if int(inner) <= 100 and " (" in text else ""
        return min(outer, inner, key=_like_a_share)
    match = _WITH_MORE.fullmatch(text)
    return match[1] or match[2] if match else ""


def _like_a_share(number: str) -> int:
    """Likeness to a share: 0 for "23", 1 for "1.432", 2 for "56.1", 3 for "56%"."""
    if number.isdecimal() or _GROUPED.fullmatch(number):
        return int("." in number)
    return 2 + number.endswith("%")


def _counts_in_brackets(texts: Sequence[str]) -> dict[int, float | None]:
    """The counts of cells such as "1 (2)", by index, if the file puts counts in the brackets.

    It shows that by a cell such as "0.25 (3)", or by the heading "% (n)".
    """
    some = {k: text.strip() for k, text in enumerate(texts) if "(" in text}
    found = {k: match.groups() for k in some if (match := _BRACKETED.fullmatch(some[k][:71]))}
    orders = {np.sign(_like_a_share(a) - _like_a_share(b)) for a, b in found.values()}
    inside = -1 not in orders and (1 in orders or any(map(_N_INSIDE.search, some.values())))
    return {k: _number(inner) for k, (_, inner) in found.items()} if inside else {}


def halves(text: str) -> tuple[str, str] | None:
    """The two counts of a score or a tuple."""
    text = _unguarded(text.strip().lower())
    match = _SCORE.fullmatch(text) or _TUPLE.fullmatch(text)
    return (match[1], match[2]) if match else None


def _unguarded(text: str) -> str:
    """The text without the quotes and signs that keep a spreadsheet from changing a cell."""
    return text.lstrip("='").strip("\"'`").replace("−", "-")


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
    `usual_decimal` is the mark that files of this kind have. Where a cell was given another text,
    as "None" is read as 0 among counts, `written` has what the file says.
    """

    texts: Sequence[str]
    kind: Ints
    value: Floats
    second: Floats
    guessed: Bools
    usual_decimal: str | None = None
    written: Mapping[int, str] = field(default_factory=dict)

    @classmethod
    def of(cls, texts: Sequence[str], decimal: str | None, usual_decimal: str | None) -> Vocabulary:
        """Parse texts. The decimal mark is the one given, else the one seen, else the usual one."""
        parsed = np.fromiter(chain.from_iterable(map(parse, texts)), float, 3 * len(texts))
        kind, value, second = parsed.clip(-1e15, 1e15).reshape(-1, 3).T
        for index, inner in _counts_in_brackets(texts).items():
            if inner is not None:
                kind[index], value[index] = NUMBER, min(inner, 1e15)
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
        return cls(texts, kind.astype(np.int16), snapped(value), second, guessed, usual_decimal)

    def as_written(self, code: int) -> str:
        return self.written.get(code, self.texts[code])

    def extended(self, texts: Sequence[str], written: Sequence[str] = ()) -> Vocabulary:
        """With more texts at the end, and perhaps what each of them stands in for."""
        more = Vocabulary.of(texts, None, None)
        fields = ("kind", "value", "second", "guessed")
        joined: dict[str, Any] = {
            f: np.concatenate([getattr(self, f), getattr(more, f)]) for f in fields
        }
        originals = {**self.written, **dict(enumerate(written, len(self.texts)))}
        return replace(self, texts=[*self.texts, *texts], written=originals, **joined)

    def extended_as_text(self, texts: Sequence[str]) -> Vocabulary:
        """With more texts at the end, which count as plain words whatever they say."""
        words, first = self.extended(texts), len(self.texts)
        words.kind[first:], words.value[first:] = TEXT, nan
        return words
