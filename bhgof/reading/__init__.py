"""Reading a table in whatever form it comes.

bytes → grids of cells (`formats`) → the readings that a grid allows (`layouts`) → the likeliest
one, with any doubt (`choose`).
"""

from bhgof.reading.options import LAYOUTS, Offer, ReadError, Reading, ReadOptions
from bhgof.reading.preview import Preview
from bhgof.reading.reader import read, read_table

__all__ = [
    "LAYOUTS",
    "Offer",
    "Preview",
    "ReadError",
    "ReadOptions",
    "Reading",
    "read",
    "read_table",
]
