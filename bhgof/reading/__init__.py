"""Reading a table in whatever form it comes.

bytes → grids of cells (`formats`) → a grid's numbers, names and labels (`parts`) → the readings
that they allow (`layouts`) → the likeliest, with any doubt (`choose`) → its table (`tabulate`).

Other folders import only the names below. `read_table` and `read_units` take a path or a file.
`read` and `units_in` take its content, which `load` gives; `read` also reports every choice made.
"""

from bhgof.reading.options import LAYOUTS, Offer, ReadError, Reading, ReadOptions
from bhgof.reading.preview import Preview
from bhgof.reading.reader import load, read, read_table
from bhgof.reading.units import read_units, units_in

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
    "read_units",
    "units_in",
]
