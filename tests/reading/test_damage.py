"""A damaged file gives its own table, or a warning or a refusal that names the damage.

Each kind of damage gives the file, and a pattern that its message must match. Rows cut cleanly from
the end of plain text leave no trace, so a cut here falls within a row.
"""

import gzip
import re

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable
from bhgof.reading import ReadError, read
from tests.reading.support import saved
from tests.reading.test_round_trip import (
    STORED,
    as_html,
    as_text,
    as_workbook,
    frequency_rows,
    pair_rows,
    pick,
    sample,
    two_rows,
    two_way_rows,
)

ERRORS = {
    error: rf'"{error}" in (line|row|cell) .* is a spreadsheet error'
    for error in ("#REF!", "#DIV/0!", "#VALUE!", "#####")
} | {
    "#N/A": r'Dropped \d+ .*with a missing value|missing, such as "#N/A"',
    "=B1+1": r'=B1\+1" in (line|row|cell) .* (is not a number|was never calculated)',
}


def error_cell(rows, rng):
    row = rows[rng.integers(len(rows))]
    cell = pick(rng, *ERRORS)
    row[rng.integers(len(row))] = cell
    return pick(rng, as_text, as_workbook, as_html)(rows, rng), ERRORS[cell]


def extra_column(rows, rng):
    size = len(rows)
    name, column = pick(
        rng,
        ("round", np.arange(size) // 5 + 1),
        ("visits", rng.poisson(2, size)),
        ("count", rng.poisson(2, size)),
        ("n", rng.integers(50, 200, size)),
        ("age", rng.integers(18, 80, size)),
        ("share", rng.random(size).round(2)),
    )
    named = any(isinstance(cell, str) for cell in rows[0][-2:]) or not isinstance(rows[0][0], int)
    column = [name if named else column[0], *column[1:]]
    place = pick(rng, 0, len(rows[0]))
    wider = [[*r[:place], c, *r[place:]] for r, c in zip(rows, column, strict=True)]
    # A list asks which columns to use. In a two-way table a new cell is no count, or the labels
    # no longer fit their numbers.
    new = rf"column {place + 1}\b"
    said = (
        rf'Several columns could be the counts: .*"({name}\b|{new})'
        rf'|("{name}" in .*|{new}) is not a (whole )?number'
        "|numbers without a column label|set the layout if this is a list"
    )
    if place == 0:  # The corner has moved in among the labels.
        said += rf'|"{re.escape(str(rows[0][0]))}" in line \d+, column \d+ is not a number'
    return as_text(wider, rng), said


def shortened(rows, rng):
    kept = int(rng.integers(2, len(rows)))
    sign = pick(
        rng,
        "...",
        f"only showing top {kept} rows",
        f"# … with {len(rows) - kept} more rows",
        f"[{len(rows) + 9} rows x 2 columns]",
        "(output truncated)",
    )
    text = "\n".join([*("\t".join(map(str, row)) for row in rows[:kept]), sign])
    return text, rf"cut short at (line {kept + 1}\b|\"{re.escape(sign)})"


def cut(rows, rng):
    kept = int(rng.integers(3, len(rows)))
    lines = [",".join(map(str, row)) for row in rows]
    text = "\n".join([*lines[:kept], lines[kept].rpartition(",")[0]])
    return text, rf"stops in the middle of the table|missing value, the first in line {kept + 1}\."


def check(data, fitting, frame):
    try:
        table = read(data).table
    except ReadError as error:
        assert re.search(fitting, str(error))
    else:
        whole = table == CountTable.from_pairs(*frame.to_numpy().T)
        assert whole or re.search(fitting, " ".join(table.warnings))


@pytest.mark.parametrize("layout", [pair_rows, frequency_rows, two_way_rows])
@pytest.mark.parametrize("damage", [error_cell, extra_column, shortened, cut])
def test_damage_to_any_layout(layout, damage):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        frame = sample(rng).tail(150)
        check(*damage(layout(frame, rng), rng), frame)


def test_an_error_among_two_rows():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        frame = sample(rng).tail(150)
        check(*error_cell(two_rows(frame, rng), rng), frame)


WHOLE = {name: STORED[name] for name in STORED if name.startswith(("Parq", "R ", "HTML", "JSON r"))}
WHOLE |= {
    "gzip": lambda f: gzip.compress(f.to_csv().encode()),
    "zip": lambda f: saved(f.to_csv, compression={"method": "zip", "archive_name": "f.csv"}),
    "xlsx": lambda f: saved(f.to_excel),
    "Stata": lambda f: saved(pd.DataFrame(f.to_numpy(), columns=["a", "b"]).to_stata),
}
# A workbook is a zip archive, and R compresses its files.
CUT_SHORT = dict.fromkeys(["gzip", "zip", "xlsx", "R"], "not a readable compressed file") | {
    "Parquet": "not a readable Parquet file",
    "Stata": "not a readable Stata file",
    "JSON": "JSON is damaged or cut short",
    "HTML": 'HTML table has no end|The data begin with "<table',
}


@pytest.mark.parametrize("form", WHOLE)
def test_a_format_with_an_end_cut_anywhere(form):
    rng = np.random.default_rng(0)
    frame = sample(rng).tail(150)
    data = WHOLE[form](frame)
    for end in rng.integers(1, len(data), 25):
        check(data[:end], CUT_SHORT[form.split()[0]], frame)
