"""Python objects to a table: arrays, Series, mappings, and the data frames of any library."""
