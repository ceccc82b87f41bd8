"""A damaged file gives its own table, a warning or a refusal; never another table in silence.

Rows cut cleanly from the end of plain text leave no trace, so a cut here falls within a row.
"""

import gzip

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


def error_cell(rows, rng):
    row = rows[rng.integers(len(rows))]
    row[rng.integers(len(row))] = pick(rng, "#REF!", "#DIV/0!", "#N/A", "#VALUE!", "=B1+1", "#####")
    return pick(rng, as_text, as_workbook, as_html)(rows, rng)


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
    return as_text([[*r[:place], c, *r[place:]] for r, c in zip(rows, column, strict=True)], rng)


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
    return "\n".join([*("\t".join(map(str, row)) for row in rows[:kept]), sign])


def cut(rows, rng):
    kept = int(rng.integers(3, len(rows)))
    lines = [",".join(map(str, row)) for row in rows]
    return "\n".join([*lines[:kept], lines[kept].rpartition(",")[0]])


def check(data, frame):
    try:
        table = read(data).table
    except ReadError:
        return
    assert table.warnings or table == CountTable.from_pairs(*frame.to_numpy().T)


@pytest.mark.parametrize("layout", [pair_rows, frequency_rows, two_way_rows])
@pytest.mark.parametrize("damage", [error_cell, extra_column, shortened, cut])
def test_damage_to_any_layout(layout, damage):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        frame = sample(rng).tail(150)
        check(damage(layout(frame, rng), rng), frame)


def test_an_error_among_two_rows():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        frame = sample(rng).tail(150)
        check(error_cell(two_rows(frame, rng), rng), frame)


WHOLE = {name: STORED[name] for name in STORED if name.startswith(("Parq", "R ", "HTML", "JSON r"))}
WHOLE |= {
    "gzip": lambda f: gzip.compress(f.to_csv().encode()),
    "zip": lambda f: saved(f.to_csv, compression={"method": "zip", "archive_name": "f.csv"}),
    "xlsx": lambda f: saved(f.to_excel),
    "Stata": lambda f: saved(pd.DataFrame(f.to_numpy(), columns=["a", "b"]).to_stata),
}


@pytest.mark.parametrize("form", WHOLE)
def test_a_format_with_an_end_cut_anywhere(form):
    rng = np.random.default_rng(0)
    frame = sample(rng).tail(150)
    data = WHOLE[form](frame)
    for end in rng.integers(1, len(data), 25):
        check(data[:end], frame)
