"""Fitting, the statistic, the bootstrap and what follows from them."""
