"""R's data files, and R code that spells out its data."""
