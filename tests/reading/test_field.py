"""Stand-ins for files from the field. They are imitations; test_tools and test_reports have real
output, but none of SAS or Stata.
"""

import json

import pytest

from bhgof.cli import main
from tests.reading.support import FIXTURES

FIELD = FIXTURES / "field"
EXPECTED = json.loads((FIELD / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_each_gives_its_table_or_says_why_not(name, capsys):
    expected = EXPECTED[name]
    status = main(["table", str(FIELD / name), *expected.get("args", [])])
    out, err = capsys.readouterr()
    said = [line for line in err.splitlines() if not line.startswith("Note")]
    if "cells" in expected:
        assert out.splitlines()[1:] == [",".join(map(str, cell)) for cell in expected["cells"]]
    else:
        assert status == 2 or "doubts" in expected
        assert any(expected.get("refuses", expected.get("doubts")) in line for line in said)
