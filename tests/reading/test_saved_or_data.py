"""A saved analysis and JSON data are both JSON objects."""

import json
from pathlib import Path

import pytest

from bhgof.export.saved import is_saved

SAVED = (Path(__file__).parents[1] / "fixtures" / "analysis-format-1.json").read_text(
    encoding="utf-8"
)


@pytest.mark.parametrize(
    "content",
    [
        SAVED,
        SAVED.encode("utf-16"),
        SAVED[:200],
        json.dumps(json.loads(SAVED), sort_keys=True),
        '{"format": 9}',
    ],
)
def test_saved_analyses(content):
    assert is_saved(content)


@pytest.mark.parametrize(
    "content",
    [
        '{"a": [0, 2], "b": [1, 0]}',
        '{"format": 2, "games": [{"a": 0, "b": 1}]}',
        '{"table": [{"format": 2, "a": 0, "b": 1}]}',
        b"a,b\n0,1",
    ],
)
def test_data(content):
    assert not is_saved(content)
