"""Size and power of the test, by simulation."""
