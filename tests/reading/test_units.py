"""Rows keep their other columns, each with its type, in every format."""

import gc
import io
import pickle
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyreadstat
import pytest
import rdata

from bhgof import CountTable, InputError
from bhgof.reading import ReadOptions, read_units, units_in
from bhgof.reading.cells import Vocabulary
from bhgof.reading.grid import Grid
from bhgof.reading.tabulate import rows
from tests.reading.support import CLAIMS, FIXTURES, claims, reading, saved

WORDS = ["None", "NA", "ALL", "Total", "Unknown", "-", "never", "BCG"]
ORDER = ["poor", "average", "Unknown", "None", "good"]
XY = {"x": "a", "y": "b"}


def sample(size=60):
    rng = np.random.default_rng(4)
    frame = pd.DataFrame(
        {
            "kind": rng.permutation(np.resize(WORDS, size)),
            "a": rng.poisson(2, size),
            "b": rng.poisson(1, size),
            "east": rng.normal(-3, 2, size).round(3),
            "value": rng.integers(500, 3_000_000, size) / 4,
            "dose": rng.integers(1, 9, size) * 1e-12,
        }
    )
    frame.loc[[0, 9], "kind"] = None
    frame.loc[[3], "east"] = np.nan
    return frame


def units(data, covariates=(), exposure=None, **options):
    return units_in(data, ReadOptions(**(XY | options)), covariates, exposure)


def column(*cells, delimiter=";", **options):
    """The values that these cells give as a column, and the warnings when it is used."""
    lines = [f"{k % 3}{delimiter}{k % 2}{delimiter}{cell}" for k, cell in enumerate(cells * 6)]
    found = units("\n".join([delimiter.join("abc"), *lines]), ["c"], **options)
    values = [None if pd.isna(value) else value for value in found.frame.c[: len(cells)]]
    return values, " ".join(w for w in found.warnings if w.code == "column-values")


def on_disk(write):
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "data"))
        return path.read_bytes()


def as_r(frame):
    frame = frame.astype(dict.fromkeys(frame.select_dtypes(exclude=["number", "category"]), object))
    frame = frame.where(frame.notna(), None).set_axis(frame.columns.astype(object), axis=1)
    return on_disk(lambda path: rdata.write_rds(path, frame))


FORMATS = {
    "csv": lambda f: f.to_csv(index=False),
    "csv with row names": lambda f: f.to_csv(),
    "decimal commas": lambda f: f.to_csv(sep=";", decimal=",", index=False).encode("utf-16"),
    "tabs": lambda f: f.to_csv(sep="\t", index=False),
    "printed": lambda f: f.fillna({"kind": np.nan}).to_string(float_format="{:.12g}".format),
    "html": lambda f: f.fillna({"kind": ""}).to_html(float_format="{:.12g}".format),
    "xlsx": lambda f: saved(f.to_excel, index=False),
    "json": lambda f: f.to_json(orient="records", double_precision=15),
    "parquet": lambda f: saved(f.to_parquet),
    "stata": lambda f: saved(f.to_stata, write_index=False),
    "spss": lambda f: on_disk(lambda path: pyreadstat.write_sav(f, str(path))),
    "r": as_r,
}


def assert_same_rows(found, frame):
    assert found.table == CountTable.from_pairs(frame.a, frame.b)
    assert {*found.frame} == {*frame}
    kinds = found.frame.kind.astype(object).fillna("")
    assert kinds.tolist() == frame.kind.fillna("").tolist()
    numbers = ["a", "b", "east", "value", "dose"]
    np.testing.assert_allclose(found.frame[numbers].to_numpy(float), frame[numbers], rtol=1e-11)


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_frame_back(form):
    frame = sample()
    data = FORMATS[form](frame)
    found = units(data)
    assert_same_rows(found, frame)
    assert list(found.frame.kind.cat.categories) == sorted(WORDS)
    assert found.adjusted(["kind", "east"]).n == 57
    assert_same_rows(reading(data, **XY).units(), frame)


@pytest.mark.parametrize("form", FORMATS)
def test_rows_are_chosen_by_any_word(form):
    frame = sample()
    data = FORMATS[form](frame)
    for words in ["ALL"], ["None", "Total", "-", "NA"]:
        chosen = frame[frame.kind.isin(words)]
        found = units(data, where={"kind": words})
        assert_same_rows(found, chosen)
        assert f"were used: {len(chosen)} of 60" in found.table.selection


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas, pa.Table.from_pandas, dict])
def test_a_data_frame_of_any_library(convert):
    frame = sample()
    assert_same_rows(read_units(convert(frame), **XY), frame)
    found = read_units(convert(frame), **XY, where={"KIND": ["na", "total"]})
    assert_same_rows(found, frame[frame.kind.isin(["NA", "Total"])])


@pytest.mark.parametrize(
    "source",
    [
        lambda f: f,
        pa.Table.from_pandas,
        lambda f: pl.from_pandas(f).with_columns(pl.col("kind").cast(str).cast(pl.Enum(ORDER))),
        *(lambda f, form=form: io.BytesIO(FORMATS[form](f)) for form in ("parquet", "stata", "r")),
    ],
)
def test_a_categorical_keeps_its_own_order(source):
    kinds = np.resize(ORDER[::-1], 60)
    frame = sample().assign(kind=pd.Categorical(kinds, pd.Index(ORDER, dtype=object)))
    found = read_units(source(frame), **XY).frame.kind
    assert (list(found.cat.categories), found.tolist()) == (ORDER, kinds.tolist())


def test_value_labels_are_levels_or_mark_a_missing_number():
    frame = sample()[["a", "b"]].assign(shot=np.resize([2, 0, 1], 60), age=np.r_[99, 20:79])
    labels = {"shot": {0: "None", 1: "BCG", 2: "Refused"}, "age": {99: "No answer"}}
    data = on_disk(lambda p: pyreadstat.write_sav(frame, str(p), variable_value_labels=labels))
    found = units(data, ["shot", "age"])
    assert list(found.frame.shot.cat.categories) == ["None", "BCG", "Refused"]
    assert found.frame.shot[:3].tolist() == ["Refused", "None", "BCG"]
    assert found.rows.age.tolist() == [*range(20, 79)]
    assert 'In "age", "99 = No answer" (row 1) was taken as missing' in found.warnings[0]
    assert reading(data, **XY).groups["shot"] == ("0 = None", "2 = Refused", "1 = BCG")
    assert [units(data, where={"shot": value}).n for value in ("refused", 2, "None")] == [20] * 3


@pytest.mark.parametrize(
    ("cells", "values", "said"),
    [
        (("1,5", "-2,250", "1.200,75"), [1.5, -2.25, 1200.75], ""),
        (("-4.397", "+1.250", "0.5"), [-4.397, 1.25, 0.5], ""),
        (("1.234", "12", "1.234.567"), [1234, 12, 1234567], ""),
        (("1 234,5", "1'000", "−3"), [1234.5, 1000, -3], ""),
        (("1,234.5", "2,000", "7"), [1234.5, 2000, 7], ""),
        (("1.234", "12"), [1234, 12], '"1.234" (line 2 and 5 more rows) was read as 1234.'),
        (("1,234", "12"), [1.234, 12], "was read as 1.234. If that is wrong, set the decimal"),
        (("12,5 %", "7%"), [12.5, 7], ""),
        (("1.200,50 €", "$3"), [1200.5, 3], ""),
        (("1", "NA", "", ".", "NaN", "3"), [1, None, None, None, None, 3], ""),
        (("1", "None", "3"), [1, None, 3], '"None" (line 3 and 5 more rows) was taken as missing'),
        (("1", "#DIV/0!", "3"), [1, None, 3], '"#DIV/0!" (line 3'),
        (("1", "4o", "3"), ["1", "4o", "3"], '"4o" (line 3 and 5 more rows) is no number'),
        (("None", "10 mg", "20 mg"), ["None", "10 mg", "20 mg"], ""),
        (("never", "none", "once"), ["never", "none", "once"], ""),
        (("EU", "NA", " EU "), ["EU", "NA", "EU"], '"NA" (line 3 and 5 more rows) was taken for a'),
        (("EU", "#N/A", "<NA>"), ["EU", None, None], "11 more rows) was taken as missing"),
        (("TRUE", "NA", "FALSE"), ["TRUE", None, "FALSE"], "was taken as missing"),
        (("north", "North"), ["north", "North"], "almost as another"),
        (("north", "north.", "A+", "A-"), ["north", "north.", "A+", "A-"], "(line 3 and 5 more"),
        (("Sa\u0303o", "São", "Rio"), ["São", "São", "Rio"], ""),
    ],
)
def test_the_values_of_a_column(cells, values, said):
    found, warnings = column(*cells)
    assert found == values
    assert said in warnings and bool(said) == bool(warnings)


def test_what_settles_a_mark_that_could_group_thousands():
    assert column("1.234", "12", decimal=".") == ([1.234, 12], "")
    assert column("1.234", "-2.500", delimiter=",") == ([1.234, -2.5], "")
    assert column('"1,234"', "12", delimiter=",") == ([1234, 12], "")
    assert units("a;b;c;d\n0;1;1.234;0.5\n2;0;3.000;1").frame.c.tolist() == [1.234, 3]


def test_numbers_typed_as_text_in_a_workbook():
    cells = ["1\u00a0234,5", "９８７．６４", "-inf", 0.25]
    frame = pd.DataFrame({"a": [0, 1, 0, 2], "b": [1, 1, 0, 0], "c": cells})
    found = units(saved(frame.to_excel, index=False))
    assert found.frame.c.tolist() == [1234.5, 987.64, -np.inf, 0.25]
    with pytest.raises(InputError, match="c is -inf in row 4"):
        found.adjusted(["c"])


def test_r_quotes_the_word_na_and_not_the_missing_value():
    """The first file imitates write.csv; the second is the output of write.table."""
    lines = ['"a","b","c"', *['0,1,"NA"', "1,1,NA", '2,0,"EU"'] * 3]
    found = units("\n".join(lines), ["c"])
    assert found.rows.c.tolist() == ["NA", "EU"] * 3
    names = {"x": "storm claims", "y": "theft claims"}
    found = read_units(FIXTURES / "tools/r_write_table.txt", **names, covariates=["renewed"])
    assert (
        found.n == 49 and '"NA" (line 3 and 23 more rows) was taken as missing' in found.warnings[0]
    )


def test_warnings_follow_the_columns_in_use():
    text = sample().assign(exposure=np.linspace(0.1, 2, 60)).to_csv(index=False)
    assert [warning.code for warning in units(text).warnings] == ["exposure"]
    assert units(text, exposure="exposure").warnings == ()
    used = reading(text, **XY).units(["kind"], "exposure")
    assert [warning.code for warning in used.warnings] == ["column-values", "missing-rows"]


def test_rows_keep_their_place_in_the_file():
    text = "Survey\n\na,b,km\n1,0,2\n,1,5\n3,1,0\n0,0,1\nTotal,2,8\n"
    found = units(text)
    assert found.frame.km.to_dict() == {4: 2, 6: 0, 7: 1}
    with pytest.raises(InputError, match="km is 0 in line 6"):
        found.adjusted(["log(km)"])


@pytest.mark.parametrize("name", ["count", "n", "Freq"])
@pytest.mark.parametrize("chosen", [{}, {"x": "storm", "y": "theft"}])
def test_no_column_is_a_frequency_unless_it_is_named(name, chosen):
    listed = claims().value_counts().rename(name).reset_index()
    text = listed.to_csv(index=False)
    found = read_units(io.StringIO(text), **chosen)
    assert (found.n, found.count) == (len(listed), None)
    assert found.warnings[0].startswith(f'"{name}" may hold frequencies')
    assert read_units(listed, x="storm", y="theft").n == len(listed)
    for source in listed, io.StringIO(text):
        found = read_units(source, **chosen, count=name, covariates=["zone"])
        assert (found.table.counts.tolist(), found.warnings) == (CLAIMS, ())


def test_a_grouped_printout_of_frequencies():
    text = claims().groupby(["zone", "storm", "theft"]).size().rename("n").to_frame().to_csv()
    text = text.replace("\nnorth", "\n").replace("\nsouth", "\n")
    text = text.replace("\n,0,0", "\nnorth,0,0", 1).replace("\n,0,0", "\nsouth,0,0", 1)
    found = units(text, x="storm", y="theft", count="n").frame
    assert found.groupby("zone", observed=True).n.sum().tolist() == [37, 36]


@pytest.mark.parametrize("chosen", [{}, {"x": "storm", "y": "theft"}, XY, {"x": 2, "y": 3}])
def test_a_two_way_table_is_refused(chosen):
    crosstab = pd.crosstab(claims().storm, claims().theft)
    texts = crosstab.to_csv(), crosstab.to_string(), crosstab.to_csv(index=False, header=False)
    for source in crosstab, CountTable(CLAIMS), *map(io.StringIO, texts):
        with pytest.raises(InputError, match=r"two-way table.*one row for each unit"):
            read_units(source, **chosen)
    assert reading(texts[0]).units() is None


def test_scores_top_classes_and_swaps():
    text = "venue,FT\n" + "home,2-1\naway,0-0\nhome,3+-1\naway,1-2\n" * 2
    found = read_units(io.StringIO(text), swap=True, covariates=["venue"])
    assert found.pairs[:4].tolist() == [[1, 2], [0, 0], [1, 3], [2, 1]]
    assert found.top == (None, 3)
    frame = claims()
    found = read_units(frame, swap=True, top=(2, None))
    assert found.table == CountTable.from_pairs(frame.theft, frame.storm, top=(2, None))


def test_the_columns_of_a_frame_by_label_position_or_index():
    frame = claims().set_index("zone")
    assert read_units(frame, x=2, y="STORM", covariates=["zone"]).table.names == ("theft", "storm")
    array = pd.DataFrame(sample()[["a", "b", "value"]].to_numpy())[::-1]
    assert read_units(array, x=0, y=1, exposure="2").pairs[-1].tolist() == [*array.iloc[-1, :2]]
    assert (
        read_units(sample().assign(c=np.resize([1.234, 2], 60)), **XY, where={"c": 1.234}).n == 30
    )


@pytest.mark.parametrize(
    ("source", "options", "said"),
    [
        (claims().assign(age=30), {}, 'Name the columns.*"storm", "theft" and "age"'),
        (claims(), {"x": "rain"}, 'no column "rain"'),
        (claims(), {"x": claims().storm}, "by its name, not by a Series"),
        (claims(), {"sheet": 2}, "sheet says how to read a file"),
        (claims(), {"where": {"zone": "east"}}, 'Its values are "north" and "south"'),
        ([(0, 1), (1, 1)], {}, "a path, an open file or a data frame, not list"),
        ("no such file.csv", {}, "Cannot read"),
        (FIXTURES / "field/pivot_compact.txt", {}, "pivot table"),
        (FIXTURES / "frequencies.csv", {"layout": "frequencies"}, "Name the column of frequencies"),
    ],
)
def test_refusals(source, options, said):
    with pytest.raises(InputError, match=said):
        read_units(source, **options)


def test_too_many_rows_leave_the_table_alone(monkeypatch):
    monkeypatch.setattr(rows, "MAX_UNITS", 59)
    text = sample().to_csv()
    found = reading(text, **XY)
    assert (found.table.n, found.units()) == (60, None)
    with pytest.raises(InputError, match="60 rows; the limit is 59"):
        units(text)


def test_a_reading_has_units_only_if_there_are_other_columns():
    pairs = claims()[["storm", "theft"]]
    listed = pairs.value_counts().reset_index()
    for frame in pairs, listed, listed.assign(percent=listed["count"] / 0.73):
        assert reading(frame.to_csv()).units() is None
    assert read_units(io.StringIO(pairs.to_csv())).table.counts.tolist() == CLAIMS


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_a_reading_keeps_none_of_the_readers_cells(form):
    def alive():
        gc.collect()
        return sum(type(item) in (Grid, Vocabulary) for item in gc.get_objects())

    before = alive()
    found = reading(FORMATS[form](sample()), **XY)
    assert alive() == before
    assert_same_rows(pickle.loads(pickle.dumps(found)).units(), sample())
