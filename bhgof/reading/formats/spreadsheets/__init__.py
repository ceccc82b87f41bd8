"""Workbooks in xlsx, xls and ods: their values, and how their cells are marked."""
