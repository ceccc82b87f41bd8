"""Columns of stored values, with their value labels, as a grid."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from bhgof.data import classes
from bhgof.reading import cells
from bhgof.reading.grid import Caution, Grid, check_size
from bhgof.reading.wording import listing, quote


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
            cautions += [Caution(said, "value-labels", len(coded) + 1)] * bool(doubts)
        known = np.array([*(index[text] for text in texts), index["NA"]], dtype=np.int32)
        coded.append(np.r_[np.int32(index[as_text(name)]), known[codes]])
    table = np.column_stack(coded) if coded else np.zeros((0, 0), np.int32)
    vocabulary = cells.Vocabulary.of(list(index), None, None)
    rows, across = np.arange(len(table)), np.arange(1, len(coded) + 1)
    whole = Grid(vocabulary, table, rows, across, "records")
    return replace(whole.trimmed(), cautions=tuple(cautions), headed=bool(table[:1].any()))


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
    if classes.is_no_value(label.lower()) or label.lower() in ("na", "n/a"):
        return "NA"
    text = classes.in_digits(label)
    return text if cells.kind_of(text) & (cells.NUMERIC | cells.PAIR) else None
