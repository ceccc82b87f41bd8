"""The formats of the web: HTML pages and JSON."""
