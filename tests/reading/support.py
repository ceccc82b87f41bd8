"""A small table that the tests write in many forms, and ways to read it back."""

import io
from pathlib import Path
from textwrap import dedent

import numpy as np
import pandas as pd

from bhgof.reading import ReadOptions, read

FIXTURES = Path(__file__).parent / "fixtures"

COUNTS = [[34, 20, 4], [17, 7, 0], [2, 0, 1]]
# The table that the files in fixtures/field and fixtures/tools hold.
CLAIMS = [[21, 9, 3, 1], [12, 8, 4, 0], [5, 3, 2, 1], [1, 2, 0, 1]]
PAIRS = [(0, 1), (2, 0), (0, 0), (1, 1), (0, 1), (3, 2)]
PAIR_COUNTS = [[1, 2, 0], [0, 1, 0], [1, 0, 0], [0, 0, 1]]


def reading(data, **options):
    return read(dedent(data) if isinstance(data, str) else data, ReadOptions(**options))


def table(data, **options):
    return reading(data, **options).table


def said(text, **options):
    return " ".join(table(text, **options).warnings)


def counts(data, **options):
    return table(data, **options).counts.tolist()


def saved(write, **options):
    """The bytes that a function writes to a file."""
    buffer = io.BytesIO()
    write(buffer, **options)
    return buffer.getvalue()


def claims():
    """CLAIMS as shuffled pairs, each in a zone."""
    cells = np.repeat(np.argwhere(np.ones((4, 4))), np.ravel(CLAIMS), axis=0)
    frame = pd.DataFrame(np.random.default_rng(0).permutation(cells), columns=["storm", "theft"])
    return frame.assign(zone=np.resize(["north", "south"], len(frame)))


def pairs(row, head="", foot=""):
    """PAIRS as text. The row template can use x, y and the row number i."""
    return head + "".join(row.format(x=x, y=y, i=i) for i, (x, y) in enumerate(PAIRS, 1)) + foot


def cells(row, head="", foot=""):
    """The non-empty cells of COUNTS as text. The row template can use x, y and n."""
    found = [(x, y, n) for x, line in enumerate(COUNTS) for y, n in enumerate(line) if n]
    return head + "".join(row.format(x=x, y=y, n=n) for x, y, n in found) + foot
