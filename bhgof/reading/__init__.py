"""Reading a table in whatever form it comes.

bytes → grids of cells (`formats`) → a grid's numbers, names and labels (`parts`) → the readings
that they allow (`layouts`) → the likeliest, with any doubt (`choose`) → its table (`tabulate`).
"""

from bhgof.reading.options import LAYOUTS, Offer, ReadError, Reading, ReadOptions
from bhgof.reading.preview import Preview
from bhgof.reading.reader import load, read, read_table

__all__ = [
    "LAYOUTS",
    "Offer",
    "Preview",
    "ReadError",
    "ReadOptions",
    "Reading",
    "load",
    "read",
    "read_table",
]
