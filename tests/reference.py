"""Answers from a slow, independent computation. `theta` is (μ, σ², λ1, λ2, λ3)."""

import json
from pathlib import Path

import numpy as np

from bhgof import CountTable

DATA = Path(__file__).parent / "fixtures"
REFERENCE = json.loads((DATA / "reference.json").read_text())
TABLES = {entry["name"]: entry for entry in REFERENCE["tables"]}
WIDER = json.loads((DATA / "reference-wider.json").read_text())


def table_of(cells, top=None, truncated=None):
    return CountTable.from_pairs(*np.transpose(cells), top=top, truncated=truncated)


def table(name):
    return table_of(TABLES[name]["cells"])


def listed(data):
    """A table as a visitor might paste it."""
    return "x,y,count\n" + "\n".join(f"{x},{y},{count}" for x, y, count in data.cells())
