"""The families of laws that can be fitted, each with its parameters, starts and words."""
