"""Importing the large libraries quickly when a process starts."""

import gc
import sys
from importlib import import_module
from types import ModuleType


def load(name: str) -> ModuleType:
    """Import a module that loads the large libraries, with garbage collection paused.

    Use it at the start of a process. The libraries' objects are never freed, and searching them for
    garbage would take a third of the import's time.
    """
    if name in sys.modules or not gc.isenabled():
        return import_module(name)
    gc.disable()
    try:
        return import_module(name)
    finally:
        gc.freeze()
        gc.enable()
