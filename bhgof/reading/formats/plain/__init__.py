"""Plain text: delimited files, printed tables, LaTeX and typed sequences."""
