"""Guesses about what names and numbers are. Files and Python objects are judged by the same."""
