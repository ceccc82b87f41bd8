"""Importing the large libraries quickly when a process starts."""

import gc
import sys
from importlib import import_module
from types import ModuleType


def load(name: str) -> ModuleType:
    """Import a module that brings the libraries with it, at the start of a process.

    Their objects live for ever, and to look for garbage among them takes a third of the time.
    """
    if name in sys.modules or not gc.isenabled():
        return import_module(name)
    gc.disable()
    try:
        return import_module(name)
    finally:
        gc.freeze()
        gc.enable()
