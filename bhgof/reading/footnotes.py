"""Titles and footnotes that say how the counts were recorded, where the labels do not."""

import re
from collections.abc import Iterable

from bhgof.data import classes
from bhgof.data.remarks import DECLARE_TOP, DECLARE_TRUNCATION, MAYBE_TOP, MAYBE_TRUNCATED, Remark
from bhgof.data.table import CountTable
from bhgof.reading.wording import Remarks, quote

_OPEN = re.compile(
    rf"(?<![\d.,])(\d{{1,3}})(?: [^\W\d]+)? ?{classes.OR_MORE}\b|\bmax\w*\.? (\d+)\)"
)
_CAPPED = re.compile(
    r"\b(?:capped|censored|top.?coded|winsori[sz]ed|censurad[oa]s?|zensiert|censurée?s?)\b"
    r"|\b(?:last|top|highest|final|[uú]ltima|letzte|oberste|dernière) "
    r"(?:class|categor|catégor|row|column|clase|fila|klasse|kategorie|zeile|spalte|ligne|colonne)"
    r".{0,30}\b(?:inclu|open|pool|abierta|agrupa|umfasst|enthält|offen|ouverte|regroupe)"
)
_NO_ZEROS = re.compile(
    r"\bzero.?truncated\b|\b(?:zeros?|with no|without any)\b.{0,40}"
    r"\b(?:excluded|omitted|left out|not (?:included|recorded|observed|counted))\b"
    r"|\b(?:sin|exclu\w+|omit\w+|ohne|sans) (?:los |die |les )?(?:ceros|nullen|zéros|zeros)\b"
    r"|\b(?:ceros|nullen|zéros)\b.{0,30}\b(?:exclu|ausgeschlossen)|\btruncad[oa]s? en cero\b"
)
_WEIGHTED = re.compile(
    r"\bweighted (?:counts?|frequenc|data|n\b|numbers?|totals?)"
    r"|\b(?:frecuencias|datos|effectifs|données) pond[eé]r|\bgewichtete (?:häufig|daten|fallzahl)"
)
_CODE = re.compile(r"(?<![\d.,])(\d{1,3}) ?(?:[=:]|means|denotes|indicates|stands for) ?(\D{2,30})")


def doubts(lines: Iterable[str], table: CountTable) -> list[Remark]:
    """Warnings for the lines that speak of a top class, absent zeros, codes or weights."""
    largest = [size - 1 for size in table.counts.shape]
    unmarked = {value for value, top in zip(largest, table.top, strict=True) if top is None}
    found = Remarks()
    for line in lines:
        text = line.lower().replace("_", " ")
        # A test's remark on "expected values of 5 or greater" is about the frequencies.
        of_values = classes.in_digits(text).partition("expected")[0]
        opened = {int(a or b) for a, b in _OPEN.findall(of_values)} - {*table.top}
        if opened & unmarked or (_CAPPED.search(text) and not any(table.top)):
            found.warn(
                MAYBE_TOP,
                f"{quote(line)} suggests a top class, but no label marks one, so the largest "
                f"value was read as exact. {DECLARE_TOP}",
            )
        if _NO_ZEROS.search(text) and not table.truncated and not table.counts[0, 0]:
            found.warn(
                MAYBE_TRUNCATED,
                f"{quote(line)} suggests that some zeros could not be recorded. "
                + DECLARE_TRUNCATION,
            )
        for code, meaning in _CODE.findall(text):
            if classes.is_no_value(meaning) and int(code) in table.cells()[:, :2]:
                found.warn(
                    "missing-code",
                    f"{quote(line)} suggests that {code} stands for a missing value, but it was "
                    "read as a count. If so, replace it with NA.",
                )
        if _WEIGHTED.search(text):
            found.warn(
                "weights",
                f"{quote(line)} suggests survey weights. The test needs the unweighted counts.",
            )
    return found.warnings
