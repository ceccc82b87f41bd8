"""Random tables, written in random forms by this file and by pandas, must come back equal."""

import bz2
import gzip
import html
import io
import json
import lzma
import tempfile
import zipfile
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
import rdata
from scipy.stats import contingency

from bhgof import CountTable
from bhgof.reading import ReadError, ReadOptions, read
from tests.reading import test_lists, test_twoway
from tests.reading.support import FIXTURES, reading, saved

SEEDS = range(12)
ALL_FORMS = [
    text
    for forms in (test_lists.PAIR_FORMS, test_lists.FREQUENCY_FORMS, test_twoway.FORMS)
    for text in forms.values()
]


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def sample(rng):
    """Correlated counts, with at least three values on each axis."""
    n = pick(rng, 40, 150, 700)
    shared = rng.poisson(rng.uniform(0.1, 0.8), n)
    x, y = (shared + rng.poisson(rng.uniform(0.3, 2), n) for _ in "xy")
    first, second = pick(rng, ("before", "after"), ("x", "y"), ("Año1", "Año2"), ("A", "B"))
    return pd.DataFrame({first: np.r_[x, 0, 1, 2], second: np.r_[y, 1, 2, 0]})


@cache
def short_sample(seed):
    return sample(np.random.default_rng(seed)).tail(200)


def pair_rows(frame, rng):
    rows = [list(frame.columns), *frame.to_numpy().tolist()]
    extra = pick(rng, None, "id", "name")
    if extra:
        ids = [extra, *(i if extra == "id" else f"case{i}" for i in range(1, len(rows)))]
        rows = [[label, *row] for label, row in zip(ids, rows, strict=True)]
    return rows[pick(rng, 0, 1) :]


def two_rows(frame, rng):
    named = pick(rng, 0, 1)
    return [[name] * named + frame[name].tolist() for name in frame]


def frequency_rows(frame, rng):
    cells = np.column_stack(np.unique(frame.to_numpy(), axis=0, return_counts=True))
    header = [*frame.columns, pick(rng, "count", "Freq", "N")]
    order = pick(rng, [0, 1, 2], [2, 0, 1], [0, 2, 1])
    return [[header[j] for j in order], *rng.permutation(cells)[:, order].tolist()]


def two_way_rows(frame, rng):
    corner = pick(rng, "", "X/Y", "Y\\X", frame.columns[0])
    pairs = frame.to_numpy().T[:: -1 if corner == "Y\\X" else 1]
    down, across = map(np.unique, pairs)
    if pick(rng, False, False, True):
        down, across = rng.permutation(down), rng.permutation(across)
    cells = (pairs[0] == down[:, None]).astype(int) @ (pairs[1] == across[:, None]).T
    down, across, total = down.tolist(), across.tolist(), pick(rng, "Total", "SUM", "All", "")
    if pick(rng, False, True):
        cells, across = np.c_[cells, cells.sum(axis=1)], [*across, total]
    if pick(rng, False, True):
        cells, down = np.vstack([cells, cells.sum(axis=0)]), [*down, total]
    zero = pick(rng, 0, 0, "", "-")
    body = [[x, *(n or zero for n in row)] for x, row in zip(down, cells.tolist(), strict=True)]
    return [[corner, *across], *body]


def as_text(rows, rng):
    rows = [[str(cell) for cell in row] for row in rows]
    style = pick(rng, ",", ";", "\t", ", ", "right", "left", "markdown", "latex")
    if style in ("right", "left"):
        widths = [max(map(len, column)) + pick(rng, 1, 3) for column in zip(*rows, strict=True)]
        pad = str.rjust if style == "right" else str.ljust
        lines = ["".join(map(pad, row, widths)) for row in rows]
    elif style == "markdown":
        lines = [f"| {' | '.join(row)} |" for row in rows]
        lines.insert(1, "|---" * len(rows[0]) + "|")
    elif style == "latex":
        body = [" & ".join(row).replace("\\", "$\\backslash$") + r" \\" for row in rows]
        lines = [r"\begin{tabular}{rr}", r"\hline", *body, r"\end{tabular}"]
    else:
        lines = [style.join(row) for row in rows]
    above = pick(rng, [], ["Table 3. Accidents of 708 drivers in two periods", ""], ["", ""])
    below = pick(rng, [], [""], ["", "Source: company records for 1952 and 1953"])
    text = pick(rng, "\n", "\r\n", "\r").join(above + lines + below)
    return text.encode(pick(rng, "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"))


def as_html(rows, rng):
    end = pick(rng, "</td>", "")
    lines = [
        "<tr>" + "".join(f"<td><b>{html.escape(str(c))}</b>{end}" for c in row) for row in rows
    ]
    return f"<html><p>Table 1 of 2</p><table>{pick(rng, '', '</tr>').join(lines)}</table>".encode()


def as_archive(rows, rng):
    def zipped(data):
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("data/table.txt", data)
            archive.writestr("__MACOSX/data/._table.txt", "")
        return buffer.getvalue()

    pack = pick(rng, gzip.compress, bz2.compress, lzma.compress, zipped)
    return pack(pick(rng, as_text, as_html, as_workbook)(rows, rng))


def as_workbook(rows, rng):
    book, top, left = openpyxl.Workbook(write_only=True), pick(rng, 0, 3), pick(rng, 0, 2)
    sheet = book.create_sheet()
    for row in [[]] * top + rows:
        sheet.append([None] * left + row)
    return saved(book.save)


def assert_reads_back(data, frame):
    expected = CountTable.from_pairs(*frame.to_numpy().T)
    table = read(data).table
    assert table == expected
    assert not any("disagree" in warning for warning in table.warnings)


@pytest.mark.parametrize("layout", [pair_rows, two_rows, frequency_rows, two_way_rows])
@pytest.mark.parametrize("write", [as_text, as_workbook, as_html, as_archive])
def test_any_layout_in_any_format(layout, write):
    for seed in range(56 if write is as_text else 8):
        rng = np.random.default_rng(seed)
        frame = sample(rng)
        assert_reads_back(write(layout(frame, rng), rng), frame)


def crosstab(frame, **options):
    return pd.crosstab(*(frame[name] for name in frame), **options)


PANDAS = {
    "frame": lambda f: f.to_string(),
    "frame without index": lambda f: f.to_string(index=False),
    "frame with a named index": lambda f: f.rename_axis("driver").to_string(),
    "shuffled frame": lambda f: f.sample(frac=1, random_state=0).to_string(),
    "shuffled csv": lambda f: f.sample(frac=1, random_state=0).to_csv(),
    "frame with text": lambda f: f.assign(
        team=np.resize(["Man United", "Hull", "West Ham United"], len(f))
    ).to_string(),
    "unnamed columns": lambda f: pd.DataFrame(f.to_numpy()).to_csv(),
    "transposed": lambda f: f.T.to_csv(),
    "transposed and wrapped": lambda f: f.T.to_string(line_width=80),
    "floats": lambda f: f.astype(float).to_csv(sep=";", decimal=",", float_format="%.3f"),
    "crosstab": lambda f: crosstab(f).to_string(),
    "crosstab with margins": lambda f: crosstab(f, margins=True).to_string(),
    "wrapped crosstab": lambda f: crosstab(f, margins=True).to_string(line_width=24),
    "unstacked": lambda f: f.value_counts().unstack().to_string(),
    "value_counts": lambda f: f.value_counts().to_string(name=True, dtype=True),
    "value_counts as csv": lambda f: f.value_counts().to_csv(),
    "value_counts as a frame": lambda f: f.value_counts().to_frame().to_string(),
    "group sizes": lambda f: f.groupby(list(f)).size().to_string(dtype=True),
    "group sizes as csv": lambda f: f.groupby(list(f)).size().reset_index().to_csv(),
    "stacked": lambda f: crosstab(f).stack().to_string(),
}


@pytest.mark.parametrize("form", PANDAS)
def test_what_pandas_writes(form):
    for seed in SEEDS:
        frame = short_sample(seed)
        assert_reads_back(PANDAS[form](frame), frame)


def as_r(value):
    with tempfile.TemporaryDirectory() as folder:
        rdata.write_rda(path := Path(folder, "data.rda"), {"data": value.rename(columns=ascii)})
        return path.read_bytes()


def with_shares(frame, cell):
    table = crosstab(frame)
    return table.map(lambda n: cell.format(n=n, p=100 * n / len(frame)))


def scores(frame, row):
    cells = enumerate(frame.value_counts().items(), 1)
    return "".join(
        row.format(i=i, x=x, y=y, n=n, p=100 * n / len(frame)) for i, ((x, y), n) in cells
    )


def outline(frame):
    rows = ["Row Labels\tCount of id"]
    for x, group in frame.groupby(frame.columns[0]):
        rows += [f"{x}\t{len(group)}"]
        rows += [f"{y}\t{n}" for y, n in group.iloc[:, 1].value_counts().sort_index().items()]
    return "\n".join([*rows, f"Grand Total\t{len(frame)}"])


def ruled(frame):
    """A crosstab with row percentages under the counts, in imitation of SAS."""
    table = crosstab(frame)
    rule = "---------+" + "--------+" * table.shape[1]
    lines = ["Frequency|", "Row Pct  |" + "".join(f"{y:8}|" for y in table) + "  Total", rule]
    for x, row in table.iterrows():
        lines += [f"{x:8} |" + "".join(f"{n:7} |" for n in row) + f"{row.sum():7}"]
        lines += [" " * 9 + "|" + "".join(f"{p:7.2f} |" for p in 100 * row / row.sum()), rule]
    return "\n".join(
        [*lines, "Total    " + "".join(f"{n:8} " for n in table.sum()) + f"{len(frame):8}"]
    )


STORED = {
    "Parquet": lambda f: saved(f.to_parquet),
    "Parquet from polars": lambda f: saved(pl.from_pandas(f).write_parquet),
    "Parquet of value_counts": lambda f: saved(f.value_counts().to_frame().to_parquet),
    "R data frame": as_r,
    "JSON records": lambda f: f.to_json(orient="records"),
    "JSON in a fence": lambda f: f"```json\n{f.to_json(orient='records')}\n```",
    "Python records": lambda f: str(f.to_dict("records")),
    "NumPy's scalars": lambda f: str([*zip(*f.to_numpy().T, strict=True)]),
    "a Counter of NumPy's scalars": lambda f: str(Counter(map(tuple, f.to_numpy()))),
    "most_common": lambda f: str(Counter(map(tuple, f.to_numpy().tolist())).most_common()),
    "SciPy's crosstab": lambda f: str(contingency.crosstab(*f.to_numpy().T)),
    "JSON lines": lambda f: f.to_json(orient="records", lines=True),
    "JSON columns": lambda f: f.to_json(),
    "JSON by index": lambda f: f.to_json(orient="index"),
    "JSON with a schema": lambda f: f.to_json(orient="table"),
    "JSON crosstab": lambda f: crosstab(f).to_json(orient="split"),
    "JSON lists": lambda f: json.dumps(f.assign(team="A").to_dict("list")).encode("utf-16"),
    "nested JSON": lambda f: json.dumps(
        {
            "rounds": [
                {"n": k, "games": [{"score": {"ft": pair}} for pair in f[k::3].to_numpy().tolist()]}
                for k in range(3)
            ]
        }
    ),
    "HTML frame": lambda f: f.to_html(),
    "HTML crosstab": lambda f: crosstab(f, margins=True).to_html(),
    "HTML value_counts": lambda f: f.value_counts().sort_index().to_frame().to_html(),
    "percentages before counts": lambda f: with_shares(f, "{p:.1f}% ({n})").to_string(),
    "percentages after counts": lambda f: with_shares(f, "{n}  ({p:.1f}%)").to_string(),
    "bare percentages before counts": lambda f: with_shares(f, "{p:.1f} ({n})").to_string(),
    "percentages in the same cell": lambda f: saved(with_shares(f, "{n}\n{p:.2f}").to_excel),
    "percentages under counts": ruled,
    "ranked scores": lambda f: (
        "Rank,Score,Spiele,Anteil\n" + scores(f, "{i},{x}-{y},{n},{p:.1f}\n")
    ),
    "scores with percentages": lambda f: scores(f, "{x}:{y}\t{n}\t{p:.2f}%\n"),
    "compact pivot table": outline,
    "NumPy's unique": lambda f: repr(np.unique(f.to_numpy(), axis=0, return_counts=True)),
    "a dict of value_counts": lambda f: str(f.value_counts().to_frame().to_dict()),
    "JSON of value_counts": lambda f: f.value_counts().to_frame().to_json(orient="index"),
    "by a third variable": lambda f: pd.crosstab(
        [np.resize(["n", "s"], len(f)), f.iloc[:, 0]], f.iloc[:, 1]
    ).to_string(),
}


@pytest.mark.parametrize("form", STORED)
def test_stored_and_decorated_forms(form):
    for seed in SEEDS[:6]:
        frame = short_sample(seed)
        assert_reads_back(STORED[form](frame), frame)


@pytest.mark.parametrize("layout", [pair_rows, two_rows, frequency_rows, two_way_rows])
@pytest.mark.parametrize("seed", range(30))
def test_a_top_class_in_any_layout(layout, seed):
    rng = np.random.default_rng(seed)
    frame = sample(rng).tail(150).clip(upper=2)
    label = pick(rng, "2+", ">=2", ">1", "2 or more")
    rows = layout(frame.replace(2, 777), rng)
    rows = [[label if cell == 777 else cell for cell in row] for row in rows]
    table = read(pick(rng, as_text, as_text, as_html, as_workbook)(rows, rng)).table
    assert table == CountTable.from_pairs(*frame.to_numpy().T, top=(2, 2))


def test_truncated_printouts_are_refused():
    frame = sample(np.random.default_rng(0))
    for text in (
        frame.to_string(max_rows=10, show_dimensions=True),
        crosstab(frame).to_string(max_cols=2),
        crosstab(frame).to_string(max_rows=2),
        frame.value_counts().to_string(max_rows=6),
        frame.T.to_string(max_cols=10),
        np.array2string(frame.to_numpy(), threshold=10),
    ):
        with pytest.raises(ReadError, match="cut short"):
            read(text)


@pytest.mark.parametrize("text", ALL_FORMS)
def test_the_reported_choices_give_the_same_table_as_overrides(text):
    first = reading(text)
    chosen = {name: getattr(first, name) for name in ("x", "y", "count", "layout", "header")}
    assert reading(text, delimiter=first.delimiter, **chosen).table == first.table


def mangled(data, rng):
    data = bytearray(data)
    for _ in range(rng.integers(1, 6)):
        at = rng.integers(len(data) + 1)
        junk = pick(rng, b"", b"\n", b",", b" ", b"\t", b'"', b"-", b"9e999", b"Total", b"NA")
        data[at : at + pick(rng, 0, 1, 1, 9, 60)] = pick(rng, junk, junk, rng.bytes(1))
    return bytes(data)


@pytest.mark.parametrize("seed", SEEDS)
def test_mangled_files_give_a_table_or_our_error(seed):
    rng = np.random.default_rng(seed)
    originals = [text.encode() for text in ALL_FORMS]
    originals += [path.read_bytes() for path in sorted(FIXTURES.glob("crosstab*"))]
    stored = sorted(FIXTURES.glob("*/*"))
    originals += [path.read_bytes() for path in stored[seed % 4 :: 4]]
    outcomes = set()
    for data in [*(mangled(data, rng) for data in originals), *map(rng.bytes, range(0, 200, 20))]:
        options = ReadOptions(
            layout=pick(rng, None, None, None, "pairs", "rows", "frequencies", "table"),
            header=pick(rng, None, None, True, False),
            x=pick(rng, None, None, None, 1, 2),
            open_as_exact=pick(rng, False, True),
            where=pick(rng, None, None, None, {1: 0}),
        )
        try:
            outcomes.add(type(read(data, options).table))
        except ReadError:
            outcomes.add(ReadError)
    assert outcomes == {CountTable, ReadError}
