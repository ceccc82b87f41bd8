"""Columns of stored values, with their value labels, as a grid."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from bhgof.data import classes
from bhgof.reading import cells
from bhgof.reading.grid import Caution, Grid, Stored, check_size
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
    """A grid with the names as row 0, then the cases. `labels` has each column's value labels."""
    # A cell is known by its text and, if it has a label, by how a user would write it.
    index: defaultdict[str | tuple[str, str], int] = defaultdict(count(1).__next__, {"": 0})
    coded: list[Any] = []
    cautions, stored = [], {}
    for number, (name, values) in enumerate(columns, 1):
        check_size(len(values), number)
        stored[number] = Stored(pd.Series(values), (labels or {}).get(str(name)) or {})
        codes, seen = pd.factorize(stored[number].values)
        texts = list(map(as_text, seen))
        keys: Sequence[str | tuple[str, str]] = texts
        if given := stored[number].labels:
            named = [given.get(value) for value in seen]
            meant, doubts = _labelled(texts, named)
            said = f"In {quote(str(name))}, {listing(doubts, 6)}."
            cautions += [Caution(said, "value-labels", number)] * bool(doubts)
            keys = [
                (text, f"{value}{cells.LABELLED}{label}") if label else text
                for text, value, label in zip(meant, texts, named, strict=True)
            ]
        known = np.array([*(index[key] for key in keys), index[cells.NO_VALUE]], dtype=np.int32)
        coded.append(np.r_[np.int32(index[as_text(name)]), known[codes]])
    table = np.column_stack(coded) if coded else np.zeros((0, 0), np.int32)
    written = {code: key[1] for key, code in index.items() if isinstance(key, tuple)}
    texts = [key[0] if isinstance(key, tuple) else key for key in index]
    vocabulary = replace(cells.Vocabulary.of(texts, None, None), written=written)
    rows, across = np.arange(len(table)), np.arange(1, len(coded) + 1)
    whole = Grid(vocabulary, table, rows, across, "records", stored=stored)
    return replace(whole.trimmed(), cautions=tuple(cautions), headed=bool(table[:1].any()))


def _labelled(values: list[str], labels: list[str | None]) -> tuple[list[str], list[str]]:
    """The text of each value as its label means it, and a doubt for each that disagrees."""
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
