"""A small table that the tests write in many forms, and ways to read it back."""

from pathlib import Path
from textwrap import dedent

from bhgof.reading import ReadOptions, read

FIXTURES = Path(__file__).parent / "fixtures"

COUNTS = [[34, 20, 4], [17, 7, 0], [2, 0, 1]]
PAIRS = [(0, 1), (2, 0), (0, 0), (1, 1), (0, 1), (3, 2)]
PAIR_COUNTS = [[1, 2, 0], [0, 1, 0], [1, 0, 0], [0, 0, 1]]


def reading(data, **options):
    return read(dedent(data) if isinstance(data, str) else data, ReadOptions(**options))


def table(data, **options):
    return reading(data, **options).table


def counts(data, **options):
    return table(data, **options).counts.tolist()


def pairs(row, head="", foot=""):
    """PAIRS as text. The row template can use x, y and the row number i."""
    return head + "".join(row.format(x=x, y=y, i=i) for i, (x, y) in enumerate(PAIRS, 1)) + foot


def cells(row, head="", foot=""):
    """The non-empty cells of COUNTS as text. The row template can use x, y and n."""
    found = [(x, y, n) for x, line in enumerate(COUNTS) for y, n in enumerate(line) if n]
    return head + "".join(row.format(x=x, y=y, n=n) for x, y, n in found) + foot
