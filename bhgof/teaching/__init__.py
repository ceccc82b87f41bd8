"""Material for teaching: the example tables, the lessons' computations and the line-up."""

from importlib.util import find_spec
from typing import TYPE_CHECKING

from bhgof import _aliases

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The names that `bhgof.teaching` had while it was one module."""
        # `from bhgof.teaching import examples` asks here first, and must not load the lessons.
        if name.isidentifier() and find_spec(f"{__name__}.{name}"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return _aliases.look_up(__name__, name)
