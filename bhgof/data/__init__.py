"""What an analysis starts from: the table of paired counts, and how it was recorded."""
