"""Working out which table a Python object holds, and what speaks against that reading."""
