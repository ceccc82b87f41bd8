"""Notes and warnings: sentences for people, each with a code for programs."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Self

#: The note that says which rows of a file were used.
SELECTION = "selection"
#: Warnings that the data may have a top class, or may lack some zeros. Declaring it clears them.
MAYBE_TOP, MAYBE_TRUNCATED = "maybe-top", "maybe-truncated"
#: A doubt about how a column other than X and Y was read, which matters only if it is used.
COLUMN_VALUES = "column-values"

# Saved analyses hold sentences without their codes, and are recognised by these words.
CHOSEN_ROWS = "Only the rows with"
DECLARE_TOP = "If it is open, declare the top class."
DECLARE_TRUNCATION = "If so, declare the truncation."


class Remark(str):
    """A note or a warning. It is a string, with two attributes more.

    Attributes
    ----------
    code
        Its kind, such as ``"missing-rows"``. The code stays the same when the wording changes.
    columns
        The columns beside X and Y that it is about, if any.
    """

    code: str
    columns: tuple[str, ...]

    def __new__(cls, text: str, code: str = "other", columns: Iterable[str] = ()) -> Self:
        remark = super().__new__(cls, text)
        remark.code, remark.columns = code, tuple(columns)
        return remark

    @classmethod
    def of(cls, text: str) -> Remark:
        """A remark as it is; plain text, from a user or a saved analysis, with a code that fits."""
        if isinstance(text, Remark):
            return text
        text = str(text)
        if text.startswith(CHOSEN_ROWS):
            return cls(text, SELECTION)
        if text.endswith(DECLARE_TOP):
            return cls(text, MAYBE_TOP)
        return cls(text, MAYBE_TRUNCATED) if text.endswith(DECLARE_TRUNCATION) else cls(text)


def coded(code: str, texts: Iterable[str]) -> list[Remark]:
    """Sentences of one kind as remarks."""
    return [Remark(text, code) for text in texts]


def unique(texts: Iterable[str]) -> tuple[Remark, ...]:
    """Each sentence once, as a remark."""
    return tuple(dict.fromkeys(map(Remark.of, texts)))


def exchanged(remarks: Iterable[str], names: Iterable[str]) -> tuple[Remark, ...]:
    """The remarks as they read once X and Y are swapped. The data's own words stay as they are."""
    other = {"X": "Y", "Y": "X"}
    own = [rf"(?<!\w){re.escape(name)}(?!\w)" for name in names if name and name not in other]
    pattern = re.compile("|".join(['"[^"]*"', *own, r"\b[XY]\b"]))
    return tuple(
        remark
        if remark.code == SELECTION
        else Remark(
            pattern.sub(lambda m: other.get(m[0], m[0]), remark), remark.code, remark.columns
        )
        for remark in unique(remarks)
    )


def holding(warnings: Iterable[str], used: Iterable[str]) -> tuple[Remark, ...]:
    """The warnings that hold for a model that uses these columns beside X and Y.

    A doubt about a column's values holds if the column is used. Any other warning about columns
    says that they were passed over, and holds until all of them are used.
    """
    in_use = set(used)
    return tuple(
        warning
        for warning in unique(warnings)
        if not warning.columns
        or in_use.issuperset(warning.columns) == (warning.code == COLUMN_VALUES)
    )
