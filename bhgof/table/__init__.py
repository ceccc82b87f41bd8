"""The table of paired counts that every analysis starts from, and Python's forms of one."""

from bhgof.table.counts import CHOSEN_ROWS, CountTable
from bhgof.table.objects import TableLike, as_table
from bhgof.table.values import MAX_N, MAX_VALUE

__all__ = ["CHOSEN_ROWS", "MAX_N", "MAX_VALUE", "CountTable", "TableLike", "as_table"]
