"""Goodness-of-fit test for the bivariate Hermite distribution."""

from bhgof._version import __version__
from bhgof.errors import InputError
from bhgof.table import CountTable

__all__ = ["CountTable", "InputError", "__version__"]
