"""The lines of a text with their numbers, held in little memory."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

Line: TypeAlias = tuple[int, str]


class Lines(Sequence[Line]):
    """Like a list of `Line`. Millions of short lines would fill gigabytes as tuples.

    Here the numbers are packed, and lines that come again share one string.
    """

    def __init__(self, lines: Iterable[Line]) -> None:
        self.numbers = array("i")
        self.texts: list[str] = []
        shared = lru_cache(4096)(str)
        for number, text in lines:
            self.numbers.append(number)
            self.texts.append(shared(text))

    def __len__(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[Line]:
        return zip(self.numbers, self.texts, strict=True)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(zip(self.numbers[index], self.texts[index], strict=True))
        return self.numbers[index], self.texts[index]
