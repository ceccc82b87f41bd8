"""Files that store typed columns: Parquet, SPSS, Stata and SAS."""
