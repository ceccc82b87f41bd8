"""Reading a table in whatever form it comes.

bytes → text (`decode`) → cells (`split`, `workbooks`, `statfiles`) → the table among them
(`locate`) → its layout (`recognise`) → counts (`lists`, `twoway`).
"""

from bhgof.reading.options import LAYOUTS, ReadError, Reading, ReadOptions
from bhgof.reading.reader import read, read_table

__all__ = ["LAYOUTS", "ReadError", "ReadOptions", "Reading", "read", "read_table"]
