"""Getting a table in: its source, how it was read, and how it was recorded."""
