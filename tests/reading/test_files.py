"""Files as programs save them: samples, encodings, workbooks, SPSS and Stata."""

import datetime
import io
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from bhgof.reading import ReadError, read_table
from bhgof.reading.formats import content
from tests.reading.support import (
    COUNTS,
    FIXTURES,
    PAIR_COUNTS,
    PAIRS,
    counts,
    pairs,
    reading,
    table,
)

ACCIDENTS = np.loadtxt(FIXTURES / "crosstab_bare_matrix.txt", dtype=int)
OTHER_TABLES = {"crosstab_as_printed.tex", "crosstab_skipped_row.txt", "crosstab_thousands.csv"}
SAMPLES = sorted(
    {path.name for stem in ("pairs", "freq", "crosstab") for path in FIXTURES.glob(f"{stem}*")}
    - OTHER_TABLES
)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_accident_data_in_every_form(name):
    read = read_table(FIXTURES / name)
    assert np.array_equal(read.counts, ACCIDENTS)
    assert bool(read.warnings) == ("missing" in name)


def test_thousands_and_skipped_labels():
    assert np.array_equal(read_table(FIXTURES / "crosstab_thousands.csv").counts, 100 * ACCIDENTS)
    skipped = read_table(FIXTURES / "crosstab_skipped_row.txt")
    assert skipped.counts.tolist() == [[34, 20, 4], [17, 7, 0], [0, 0, 0], [2, 0, 1]]


def test_the_misprint_in_the_published_table_is_found():
    read = read_table(FIXTURES / "crosstab_as_printed.tex")
    assert np.argwhere(read.counts != ACCIDENTS).tolist() == [[2, 3]]
    assert "X=2, Y=3" in read.warnings[0]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("which_columns", "voles"),
        ("negative", "-3"),
        ("fraction", "2.7"),
        ("percentages", "30.5%"),
        ("huge_count", "999999999"),
    ],
)
def test_refused_samples(name, value):
    with pytest.raises(ReadError) as caught:
        read_table(FIXTURES / f"refuse_{name}.csv")
    assert f'"{value}"' in str(caught.value)


@pytest.mark.parametrize("mode", ["rb", "r"])
def test_open_files(mode):
    with open(FIXTURES / "pairs.csv", mode) as file:
        assert read_table(file).n == 708


@pytest.mark.parametrize(
    ("names", "encoding", "given"),
    [
        (("Año", "Größe"), "cp1252", None),
        (("Año", "Größe"), "utf-16-be", None),
        (("Año", "Größe"), "utf-32", None),
        (("аварии до обучения", "аварии после обучения"), "cp1251", None),
        (("Łódź", "Gdańsk"), "cp1250", "cp1250"),
    ],
)
def test_encodings(names, encoding, given):
    read = table(pairs("{x};{y}\n", ";".join(names) + "\n").encode(encoding), encoding=given)
    assert (read.names, read.counts.tolist()) == (names, PAIR_COUNTS)


def test_delimiter_and_decimal_overrides():
    assert counts(pairs("{x}/{y}\n"), delimiter="/") == PAIR_COUNTS
    assert counts("x,y,n\n0,0,1.200\n0,1,3", decimal=",") == [[1200, 3]]
    assert counts("x;y;n\n0;0;2.000\n0;1;3", decimal=".") == [[2, 3]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def rewritten(archive, old, new):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return buffer.getvalue()


@pytest.mark.parametrize("name", ["small.xls", "small.ods"])
def test_other_workbook_formats(name):
    read = reading((FIXTURES / name).read_bytes())
    assert (read.sheets, read.sheet) == (("About", "Table"), "Table")
    assert (read.table.counts.tolist(), read.table.names) == (COUNTS, ("a", "b"))


def test_sheets_are_found_and_can_be_chosen():
    data = workbook(Cover=[["Version", 1, 2]], First=[["a", "b"], *PAIRS], Second=COUNTS)
    read = reading(data)
    assert (read.sheet, read.table.counts.tolist()) == ("First", PAIR_COUNTS)
    assert "Second" in read.table.warnings[0]
    assert counts(data, sheet="second") == counts(data, sheet=3) == COUNTS
    with pytest.raises(ReadError) as caught:
        reading(data, sheet="Third")
    assert (caught.value.option, caught.value.sheets) == ("sheet", ("Cover", "First", "Second"))


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([["a", "b", "count"], [0, 0, 1.234], [1, 1, 3]], "cell C2 is not a whole number"),
        ([["score"], ["0-0"], [datetime.date(2024, 1, 2)], ["1-0"]], "cell A3 is a date"),
        ([["score"], *[[datetime.date(2024, 1, 2)]] * 3], "into dates"),
    ],
)
def test_refusals_in_a_sheet(rows, reason):
    with pytest.raises(ReadError, match=reason):
        reading(workbook(Data=rows))


def test_workbook_limits(monkeypatch):
    xlsx, ods = workbook(Data=PAIRS), (FIXTURES / "small.ods").read_bytes()
    far_cell = rewritten(xlsx, b'r="B6"', b'r="ZZ20000"')
    repeats = b'<table:table-row table:number-rows-repeated="900000"'
    xls = bytearray((FIXTURES / "small.xls").read_bytes())
    label = xls.rindex(b"\xfd\x00\x0a\x00")
    xls[label + 4 : label + 8] = b"\xff" * 4
    for data in (far_cell, bytes(xls), rewritten(ods, b"<table:table-row", repeats)):
        with pytest.raises(ReadError, match="10,000,000 cells"):
            reading(data)
    monkeypatch.setattr(content, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(ReadError, match="unpacks"):
        reading(xlsx)


@pytest.mark.parametrize("name", ["small.xls", "small.ods", "crosstab_title.xlsx"])
def test_half_a_workbook(name):
    with pytest.raises(ReadError, match="damaged"):
        reading((FIXTURES / name).read_bytes()[:900])


@pytest.fixture
def survey():
    return pd.DataFrame([*PAIRS, (1, None)], columns=["a", "b"]).assign(town="Leeds")


@pytest.mark.parametrize("version", [114, 118])
def test_stata(survey, version):
    buffer = io.BytesIO()
    survey.to_stata(buffer, version=version, value_labels={"a": {0: "none"}})
    read = table(buffer.getvalue())
    assert (read.names, read.counts.tolist()) == (("a", "b"), PAIR_COUNTS)
    assert "row 7" in read.warnings[0]


def test_spss(survey, tmp_path):
    pyreadstat = pytest.importorskip("pyreadstat")
    survey.loc[6, "b"] = 9
    path = tmp_path / "survey"
    pyreadstat.write_sav(
        survey, str(path), missing_ranges={"b": [9]}, variable_value_labels={"a": {0: "none"}}
    )
    assert read_table(path).counts.tolist() == PAIR_COUNTS


def test_spss_without_its_library(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(ReadError, match="install pyreadstat"):
        reading(b"$FL2@(#) SPSS DATA FILE")
