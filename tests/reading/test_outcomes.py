"""What the reader makes of every fixture and of 280 generated files, held against a record.

The reader's rules act together, so a change that helps one file can harm another. After a change
that is meant to alter an outcome, write the record anew and read its diff:

    python -m tests.reading.test_outcomes

The generated files come from `benchmarks.files` with a fixed seed. They are kept in an archive,
because the same seed gives other files under other versions of NumPy and pandas.
"""

import difflib
import json
import lzma
import re
import zlib
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from bhgof.data.remarks import MAYBE_TOP, MAYBE_TRUNCATED, SELECTION, Remark
from bhgof.reading import ReadError, ReadOptions, read

HERE = Path(__file__).parent
FIXTURES, RECORDS = HERE / "fixtures", HERE / "outcomes"
GENERATED = RECORDS / "generated.json.xz"
SEED, OF_EACH_KIND = 2036, 40


def fixtures():
    """Each file as it is, and once more with the options that `test_field` gives it."""
    expected = json.loads((FIXTURES / "field" / "expected.json").read_text(encoding="utf-8"))
    for name in sorted(path.relative_to(FIXTURES).as_posix() for path in FIXTURES.rglob("*.*")):
        if not re.search(r"make\.\w+$|expected\.json$", name):
            yield name, (FIXTURES / name).read_bytes(), {}
        if args := expected.get(name.removeprefix("field/"), {}).get("args"):
            options = {flag[2:]: value for flag, value in zip(args[::2], args[1::2], strict=True)}
            if "where" in options:
                options["where"] = dict([options["where"].split("=")])
            yield name, (FIXTURES / name).read_bytes(), options


def generated():
    return json.loads(lzma.decompress(GENERATED.read_bytes()))


def generate():
    from benchmarks import files

    made = [
        (f"{kind.__name__} {k}", *kind(np.random.default_rng([SEED, k]))[:2])
        for kind in files.KINDS
        for k in range(OF_EACH_KIND)
    ]
    GENERATED.write_bytes(lzma.compress(json.dumps(made).encode()))


SETS = {"fixtures": fixtures, "generated": generated}


@cache
def outcomes(files):
    """The title of each file, with its reading or its refusal."""
    found = {}
    for name, data, options in SETS[files]():
        title = f"{name} {options or ''}".strip()
        try:
            found[title] = read(data, ReadOptions(**options))
        except ReadError as error:
            error.__context__ = None
            found[title] = error.with_traceback(None)
    return found


def facts(outcome):
    """One line for each thing that a user or the dashboard gets to see."""
    if isinstance(outcome, ReadError):
        yield f"{'asks' if outcome.asks else 'refuses'} ({outcome.option}): {outcome}"
    else:
        table = outcome.table
        checksum = zlib.crc32(str(table.cells().tolist()).encode())
        yield f"table: n = {table.n}, {table.counts.shape}, cells {checksum:08x}, {table.names}"
        if table.recording:
            yield f"recording: {table.top}, {table.truncated}"
        chosen = ("layout", "header", "x", "y", "count", "sheet", "encoding", "delimiter")
        values = {name: getattr(outcome, name) for name in chosen}
        yield "choices: " + ", ".join(f"{k} {v!r}" for k, v in values.items() if v is not None)
        yield from (f"note: {note}" for note in table.notes)
        yield from (f"warning: {warning}" for warning in table.warnings)
    if outcome.columns:
        yield f"columns: {', '.join(outcome.columns)}"
    for column, values in outcome.groups.items():
        yield f"groups of {column}: {len(values)}, {' | '.join(values[:8])}"
    yield from (f"offer: {offer}" for offer in outcome.offers)


def record(files):
    return "".join(
        f"{title}\n" + "".join(f"    {fact}\n" for fact in facts(outcome))
        for title, outcome in outcomes(files).items()
    )


@pytest.mark.parametrize("files", SETS)
def test_every_outcome_is_as_recorded(files):
    recorded = (RECORDS / f"{files}.txt").read_text(encoding="utf-8")
    changes = difflib.unified_diff(
        recorded.split("\n"), record(files).split("\n"), n=6, lineterm=""
    )
    if report := "\n".join(changes):
        pytest.fail(report, pytrace=False)


def test_every_remark_has_a_code_and_each_that_decides_something_outlives_saving():
    """A saved analysis holds only the sentences."""
    deciding, seen = {SELECTION, MAYBE_TOP, MAYBE_TRUNCATED}, set()
    for files in SETS:
        for table in (found.table for found in outcomes(files).values() if hasattr(found, "table")):
            for remark in (*table.notes, *table.warnings):
                seen.add(remark.code)
                restored = Remark.of(str(remark)).code
                assert restored == (remark.code if remark.code in deciding else "other"), remark
    assert "other" not in seen and SELECTION in seen


def test_the_units_of_a_reading_have_its_table():
    found = [outcome for files in SETS for outcome in outcomes(files).values()]
    readings = [reading for reading in found if getattr(reading, "rows", None)]
    assert len(readings) > 100
    for reading in readings:
        assert reading.units().table.digest == reading.table.digest


if __name__ == "__main__":
    if not GENERATED.exists():
        generate()
    for files in SETS:
        (RECORDS / f"{files}.txt").write_text(record(files), encoding="utf-8", newline="\n")
