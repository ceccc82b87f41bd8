"""The columns beside X and Y, each as numbers or as levels."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.base.lazy import lazy
from bhgof.data import classes
from bhgof.data.remarks import COLUMN_VALUES, Remark
from bhgof.reading.cells import ABSENT, BLANK, ERROR, NO_VALUE, NUMBER, PERCENT, TEXT, kind_of
from bhgof.reading.grid import Grid, Stored
from bhgof.reading.wording import one_line, plural, quote

# What only programs write, and only for a missing value.
_PROGRAMS_MISSING = {NO_VALUE, "<NA>", "NaN", "nan", "NaT", "#N/A", "#NV", "#N/D", "\\N"}
# Among words these may be a level or a missing value. Among numbers they are plainly missing.
_MAYBE_MISSING = {"na", "n/a", "n.a.", "null", "."}
_NUMBER = re.compile(r"[-+]?(?=[.,]?\d)[\d.,]+(?:e[-+]?\d+)?", re.I)
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_BARE = str.maketrans("−", "-", " '’%$€£¥")
_CURRENCIES = "$€£¥ "


class Typist:
    """Gives each column of a list's `rows` a type, and collects its `doubts` about them."""

    def __init__(self, rows: Grid, decimal: str | None) -> None:
        self.rows, self.decimal = rows, decimal
        self.doubts: list[Remark] = []

    def column(self, cells: Grid, name: str) -> Any:
        """The values in a grid of one column: an array of numbers, or a `Categorical`."""
        self.cells, self.name = cells, name
        stored = cells.stored.get(int(cells.columns[0]))
        if stored and not cells.transposed and cells.rows[0] > 0:
            return self._from_stored(stored)
        self.which, codes = pd.factorize(cells.codes[:, 0])
        words = cells.vocabulary
        texts, kinds = [words.texts[code] for code in codes.tolist()], words.kind[codes]
        for k in np.flatnonzero(np.isin(codes, list(words.written))):
            texts[k] = words.written[codes[k]]
            kinds[k] = kind_of(texts[k])
        absent = kinds & (ABSENT | ERROR) != 0
        for k in np.flatnonzero(kinds == TEXT)[:1000]:
            absent[k] = classes.is_no_value(texts[k].lower())
        numbers = self._numbers(texts, kinds)
        is_number = ~np.isnan(numbers)
        if is_number.any() and (is_number | absent).all():
            return self._as_numbers(texts, numbers, kinds)
        if 2 * is_number[self.which].sum() > (~absent)[self.which].sum():
            self._doubt(~is_number & ~absent, "is no number, so the column was read as levels.")
        return self._as_levels(texts, kinds)

    def _as_numbers(self, texts: list[str], numbers: Floats, kinds: Ints) -> Floats | Ints:
        unusual = np.isnan(numbers) & (kinds != BLANK)
        for k in np.flatnonzero(unusual):
            text = texts[k].strip()
            unusual[k] = text not in _PROGRAMS_MISSING and text.lower() not in _MAYBE_MISSING
        self._doubt(unusual, "was taken as missing, since the other values are numbers.")
        if (numbers == numbers.round()).all() and np.abs(numbers).max() < 2**31:
            return numbers.astype(np.int32)[self.which]
        return numbers[self.which]

    def _as_levels(self, texts: list[str], kinds: Ints) -> pd.Categorical:
        levels = np.array([*map(one_line, texts)], object)
        lower = np.array([level.casefold() for level in levels], object)
        own, either = _among(texts, {NO_VALUE}), _among(lower, _MAYBE_MISSING)
        missing = own | (kinds == ERROR) | _among(levels, _PROGRAMS_MISSING)
        if {*lower[~either]} == {"true", "false"}:  # A truth value has no third level.
            missing |= either
        # In text, it is the lack of quotes that told R's missing value from the word NA.
        plain = own & (self.cells.origin != "delimited")
        self._doubt(missing & ~plain, "was taken as missing.")
        self._doubt(
            either & ~missing,
            "was taken for a level, not for a missing value. If it is missing, empty those cells.",
        )
        levels[missing | (kinds == BLANK)] = None
        alike = pd.Series([normalize("NFKC", level).rstrip(".\0\ufffd ") for level in lower])
        twins = alike.duplicated() & ~pd.Series(levels).duplicated() & pd.notna(levels)
        self._doubt(twins.to_numpy(), "is spelled almost as another level is, and was kept apart.")
        return pd.Categorical(levels).take(self.which)

    def _numbers(self, texts: list[str], kinds: Ints) -> Floats:
        """The number in each text, or NaN. A sign of percent or of a currency is passed over."""
        found = np.full(len(texts), np.nan)
        may_be = kinds & (NUMBER | PERCENT) != 0
        for k in np.flatnonzero(kinds == TEXT).tolist():
            amount = normalize("NFKC", texts[k]).strip(_CURRENCIES)
            infinite = amount.lower().lstrip("+-") in ("inf", "infinity")
            may_be[k] = infinite or (amount != texts[k] and kind_of(amount) == NUMBER)
        places = np.flatnonzero(may_be)
        written = [texts[k] for k in places.tolist()]
        mark = self.decimal or next(filter(None, map(_mark_shown, written)), None)
        if mark is None:
            either = np.zeros(len(texts), bool)
            either[places] = [_has_either_mark(text) for text in written]
            mark = self._mark_of_file(either, texts) if either.any() else "."
        if ("," if mark == "." else ".") not in "".join(written):
            with suppress(ValueError):  # Plain numbers are read all at once.
                found[places] = np.array([text.replace(",", ".") for text in written], float)
                return found
        found[places] = [_number(_bare(text), mark) for text in written]
        return found

    def _mark_of_file(self, either: Bools, texts: list[str]) -> str:
        """The decimal mark for a column in which every mark could also group thousands."""
        usual = self.cells.vocabulary.usual_decimal
        if len(self._marks_in_file) == 1:
            return min(self._marks_in_file)
        mark = usual or "."
        if usual != ".":
            value = _number(_bare(texts[either.argmax()]), mark)
            self._doubt(either, f"was read as {value:g}. If that is wrong, set the decimal mark.")
        return mark

    @lazy
    def _marks_in_file(self) -> set[str]:
        words = self.rows.vocabulary
        numbers = np.flatnonzero(words.kind & (NUMBER | PERCENT)).tolist()
        return {mark for code in numbers if (mark := _mark_shown(words.texts[code]))}

    def _from_stored(self, stored: Stored) -> Any:
        """A column of a format that stores types. Only its own missing values are missing."""
        values = stored.values.iloc[self.cells.rows - 1]
        if stored.labels:
            return self._labelled(values, stored)
        if values.dtype.kind != "O" or pd.api.types.infer_dtype(values) == "decimal":
            return values.array
        which, seen = pd.factorize(values, sort=isinstance(values.dtype, pd.CategoricalDtype))
        texts = (v.decode(errors="replace") if isinstance(v, bytes) else str(v) for v in seen)
        levels = [one_line(text) or None for text in texts]
        order = _unique(levels) if isinstance(values.dtype, pd.CategoricalDtype) else None
        return pd.Categorical(levels, order).take(which, allow_fill=True)

    def _labelled(self, values: pd.Series, stored: Stored) -> Any:
        """Levels in the order of their codes, or numbers if only some values have labels."""
        self.which, seen = pd.factorize(values, sort=True)
        labels = [stored.labels.get(value) for value in seen]
        if all(labels) or values.dtype.kind == "O":
            shown = [label or str(value) for value, label in zip(seen, labels, strict=True)]
            return pd.Categorical(shown, _unique(shown)).take(self.which, allow_fill=True)
        unknown = [bool(label and classes.is_no_value(label.lower())) for label in labels]
        gaps = np.array([*unknown, False])
        self._doubt(gaps, "was taken as missing, as its label says.")
        return values.mask(gaps[self.which]).array

    def _doubt(self, among: Bools, said: str) -> None:
        """Say something of the first cell whose value is `among` the column's distinct ones."""
        if among.any():
            rows = among[self.which]
            first, more = int(rows.argmax()), int(rows.sum()) - 1
            text = self.cells.vocabulary.as_written(self.cells.codes[first, 0])
            others = f" and {plural(more, 'more row')}" if more else ""
            place = f"In {quote(self.name)}, {quote(text)} ({self.cells.line(first)}{others})"
            self.doubts.append(Remark(f"{place} {said}", COLUMN_VALUES, [self.name]))


def _among(texts: Iterable[str], words: set[str]) -> Bools:
    return np.array([text in words for text in texts], bool)


def _unique(levels: Iterable[str | None]) -> list[str]:
    return [level for level in dict.fromkeys(levels) if level]


def _bare(text: str) -> str:
    """A number without its signs of percent and currency, and without what groups by spaces."""
    return normalize("NFKC", text).strip().lstrip("=").strip('"`').translate(_BARE)


def _has_either_mark(text: str) -> bool:
    return not text.isdecimal() and bool(_EITHER_MARK.fullmatch(_bare(text)))


def _mark_shown(text: str) -> str | None:
    """The decimal mark that a number shows: none in "1.234", and a comma in "1.234.567"."""
    if text.isdecimal() or not _NUMBER.fullmatch(bare := _bare(text)):
        return None
    marks = re.findall("[.,]", bare)
    if not marks or _EITHER_MARK.fullmatch(bare):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]


def _number(bare: str, decimal: str) -> float:
    decimal = _mark_shown(bare) or decimal
    try:
        return float(bare.replace("." if decimal == "," else ",", "").replace(",", "."))
    except ValueError:  # A cell such as "12 (31%)".
        return np.nan
