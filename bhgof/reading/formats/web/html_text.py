"""The text of an HTML cell as a reader of the page sees it."""

import re
from dataclasses import dataclass
from itertools import pairwise

from bhgof.reading.formats.decode import normalise

_UNSEEN = ("script", "style", "template")
_HIDING = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)", re.I)
_RAISING = re.compile(r"vertical-align\s*:\s*su(?:per|b)", re.I)


class Struck(str):
    """A piece of text with a line through it."""


class Standby(str):
    """What a picture or an input box stands for, in a cell without text of its own."""


def is_hidden(given: dict[str, str]) -> bool:
    return "hidden" in given or bool(_HIDING.search(given.get("style", "")))


def is_struck(given: dict[str, str]) -> bool:
    return "line-through" in given.get("style", "")


@dataclass
class _Within:
    """Tracks whether the parser is inside an element of some kind, and how deeply."""

    tag: str = ""
    depth: int = 0

    def open(self, tag: str, is_one: bool) -> None:
        if not self.depth and is_one:
            self.tag, self.depth = tag, 1
        elif self.depth and tag == self.tag:
            self.depth += 1

    def close(self, tag: str) -> None:
        self.depth -= bool(self.depth and tag == self.tag)


class Markup:
    """The elements that are open around a piece of text, as far as they change it."""

    def __init__(self, struck: bool = False) -> None:
        self._unseen, self._raised, self._struck = _Within(), _Within(), _Within("", int(struck))

    def open(self, tag: str, given: dict[str, str]) -> None:
        self._unseen.open(tag, tag in _UNSEEN or is_hidden(given))
        self._raised.open(
            tag, tag in ("sup", "sub") or bool(_RAISING.search(given.get("style", "")))
        )
        self._struck.open(tag, tag in ("s", "del", "strike") or is_struck(given))

    def close(self, tag: str) -> None:
        for kind in self._unseen, self._raised, self._struck:
            kind.close(tag)

    def seen(self, text: str) -> str:
        # A raised plus belongs to a top class; anything else raised marks a footnote.
        if self._unseen.depth or (self._raised.depth and text.strip() != "+"):
            return ""
        return Struck(text.replace("\n", " ")) if self._struck.depth else text.replace("\n", " ")


def of_cell(pieces: list[str]) -> str:
    """The text of a cell, without what is struck through unless that is all there is."""
    return normalise("".join(_kept(pieces))).strip()


def has_struck(pieces: list[str]) -> bool:
    return any(isinstance(piece, Struck) and piece.strip() for piece in pieces)


def is_glued(pieces: list[str]) -> bool:
    """Whether digits of two elements touch. A style sheet may hide or raise either of them."""
    return any(a[-1:].isdecimal() and b[:1].isdecimal() for a, b in pairwise(_kept(pieces)))


def _kept(pieces: list[str]) -> list[str]:
    for kind in str, Struck, Standby:
        if "".join(kept := [piece for piece in pieces if piece and type(piece) is kind]).strip():
            return kept
    return []
