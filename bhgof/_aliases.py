"""Module paths of earlier releases, kept importable for the programs that use them.

An old path is an empty module that looks each name up where it lives now, so nothing is loaded
before it is asked for. The package itself uses only the new paths.
"""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Each old path, and the modules that now hold its names.
MOVED = {
    "bhgof.arrays": ["base.arrays"],
    "bhgof.checks": ["base.checks", "base.randomness"],
    "bhgof.errors": ["base.errors"],
    "bhgof.examples": ["teaching.examples"],
    "bhgof.lazy": ["base.lazy"],
    "bhgof.lineup": ["teaching.lineup"],
    "bhgof.prose": ["export.prose"],
    "bhgof.recording": ["data.recording"],
    "bhgof.settings": ["testing.settings"],
    "bhgof.system": ["base.files", "base.imports", "base.machine"],
    "bhgof.table": ["data.table", "data.remarks", "data.values", "data.objects.convert"],
    # Pickles of a CountTable name this path.
    "bhgof.table.counts": ["data.table", "data.remarks"],
    # Now a package, whose own `__getattr__` asks `look_up`.
    "bhgof.teaching": ["teaching.lessons"],
}


def look_up(old: str, name: str) -> object:
    """What `name` meant in the module that was called `old`."""
    homes = (vars(import_module(f"bhgof.{home}")) for home in MOVED[old])
    if name == "__all__":
        return sorted({key for home in homes for key in home if not key.startswith("_")})
    if not name.startswith("__"):
        for home in homes:
            if name in home:
                return home[name]
    raise AttributeError(f"module {old!r} has no attribute {name!r}")


class _Importer:
    """Finds and loads the old paths for Python's import system."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in MOVED or name == "bhgof.teaching":
            return None
        return ModuleSpec(name, self, is_package=name == "bhgof.table")  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(look_up, module.__name__)


def install() -> None:
    """Make the old paths importable."""
    # First in line: an updated checkout keeps `table/__pycache__`, which would pass for a package.
    sys.meta_path.insert(0, _Importer())
