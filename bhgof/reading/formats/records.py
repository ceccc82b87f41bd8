"""Columns of stored values, with their value labels, as a grid."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from bhgof.reading import cells
from bhgof.reading.grid import Caution, Grid, check_size
from bhgof.reading.wording import listing, quote

_NUMBER_WORDS = "zero one two three four five six seven eight nine ten"
_SPELLED = {word: str(value) for value, word in enumerate(_NUMBER_WORDS.split())} | {
    "none": "0",
    "never": "0",
    "once": "1",
    "twice": "2",
}
_NO_VALUE = re.compile(
    r"\b(?:no (?:answer|response|reply|data|information|contesta|sabe)|do(?:n.?t| not) know|dk"
    r"|not (?:applicable|asked|stated|known|available|ascertained|answered|reported|sure)|refus\w+"
    r"|missing|unknown|inapplicable|iap|declined|skipped|ns/nc|keine angabe|weiß nicht)\b"
)


def as_text(value: object) -> str:
    """A stored value as text that cannot be mistaken for a number with grouped thousands."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if not isinstance(value, float | np.floating):
        return "" if value is None else str(value)
    text = f"{value:.12g}"
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def grid(
    columns: Iterable[tuple[object, Any]], labels: Mapping[str, Mapping[Any, str]] | None = None
) -> Grid:
    """The names as row 0, then the cases. `labels` has each column's value labels."""
    index: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
    coded: list[Any] = []
    cautions = []
    for name, values in columns:
        check_size(len(values), len(coded) + 1)
        codes, seen = pd.factorize(pd.Series(values))
        texts = list(map(as_text, seen))
        if given := (labels or {}).get(str(name)):
            texts, doubts = _labelled(texts, [given.get(value) for value in seen])
            said = f"In {quote(str(name))}, {listing(doubts, 6)}."
            cautions += [Caution(said, len(coded) + 1)] * bool(doubts)
        known = np.array([*(index[text] for text in texts), index["NA"]], dtype=np.int32)
        coded.append(np.r_[np.int32(index[as_text(name)]), known[codes]])
    table = np.column_stack(coded) if coded else np.zeros((0, 0), np.int32)
    vocabulary = cells.Vocabulary.of(list(index), None, None)
    rows, across = np.arange(len(table)), np.arange(1, len(coded) + 1)
    whole = Grid(vocabulary, table, rows, across, "records")
    return replace(whole.trimmed(), cautions=tuple(cautions))


def frame_grid(frame: pd.DataFrame, labels: Mapping[str, Mapping[Any, str]] | None = None) -> Grid:
    return grid(frame.items(), labels)


def _labelled(values: list[str], labels: list[str | None]) -> tuple[list[str], list[str]]:
    """Each value as what its label says it stands for, and whatever is in doubt."""
    meanings = [None if label is None else _meaning(label) for label in labels]
    # Where every value has a name and none a number, the column is a group and not a count.
    is_group = all(labels) and not any(m and cells.kind_of(m) & cells.NUMERIC for m in meanings)
    texts, doubts = [], []
    for value, label, meaning in zip(values, labels, meanings, strict=True):
        said = f"the value {value} is labelled {quote(label or '')} and was"
        if meaning == "NA":
            doubts.append(f"{said} taken as missing")
        elif meaning is None and label:
            doubts.append(f"{said} read as the count {value}")
        elif meaning and cells.parse(meaning)[1] != cells.parse(value)[1]:
            doubts.append(f"{said} read as {meaning}")
        texts.append(meaning or (f"{value}{cells.LABELLED}{label}" if is_group else value))
    return texts, doubts


def _meaning(label: str) -> str | None:
    """The cell that a value label amounts to, if it names a count, a class or a missing value."""
    text = " ".join(label.lower().split())
    if _NO_VALUE.search(text) or text in ("na", "n/a"):
        return "NA"
    text = re.sub(r"^no [^\W\d]+$|^none\b.*", "0", text)
    text = re.sub(r"[a-z]+", lambda word: _SPELLED.get(word[0], word[0]), text)
    if cells.kind_of(text) & (cells.NUMERIC | cells.PAIR):
        return text
    with_unit = re.fullmatch(r"(\d+(?: ?[-–] ?\d+)?) [^\W\d]+", text)
    return with_unit[1] if with_unit else None
