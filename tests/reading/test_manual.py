"""The examples in docs/data-formats.md."""

import re
from dataclasses import fields
from pathlib import Path

from bhgof.reading import LAYOUTS, ReadOptions, read

PAGE = (Path(__file__).parents[2] / "docs" / "data-formats.md").read_text(encoding="utf-8")


def test_every_example_holds_the_same_six_observations():
    readings = [read(block) for block in re.findall(r"```text\n(.*?)```", PAGE, re.DOTALL)]
    assert {reading.layout for reading in readings} == set(LAYOUTS)
    for reading in readings:
        assert reading.table.counts.tolist() == [[1, 2], [0, 1], [2, 0]]
        assert not reading.table.warnings


def test_every_override_is_described():
    for field in fields(ReadOptions):
        assert f"`--{field.name.replace('_', '-')}" in PAGE
