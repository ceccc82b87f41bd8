"""What is refused, and what the refusal says."""

import io
import pickle

import pytest

from bhgof import InputError
from bhgof.reading import ReadError, ReadOptions, read_table
from tests.reading.support import PAIR_COUNTS, cells, counts, pairs, reading, table

REFUSALS = [
    ("", "empty"),
    ("a,b\n", "No table"),
    ("1\n2\n3", "No table"),
    ("x,y\n1,2\nabc,1\n2,2", '"abc" in line 3, column 1 is not a number'),
    ("x,y\nabc,1\n1,2\n2,2", '"abc" in line 2'),
    ("x,y\n1,2\n2,2\nabc,1", '"abc" in line 4'),
    ("x y\n1 2\n2 2\n1 two", '"two" in line 4'),
    ("1,O\n1,2\n2,2", '"O" in line 1'),
    ("x;y\n1;2\n2,5;1", '"2,5" in line 3, column 1 is not a whole'),
    ("x,y\n1,2\n2,5,1\n0,0\n1,1\n1,1", "line 3"),
    ("1,2\n2,5,1\n0,0\n1,1\n1,1\n0,0\n0,1", "line 2"),
    ("x,y\n1,2\n501,1", "limit of 500"),
    ("x,y\n1,2\n1e999,1", "limit of 500"),
    ("x,y,count\n0,0,900000000\n1,1,900000000", "limit is 1,000,000,000"),
    ("x,y,count\n0,0,0\n1,1,0", "no observations"),
    ("x,y,count\n0,0,5\n1,1,-2", '"-2" in line 3, column 3 is negative'),
    ("x,y,count\n0,0,1.234\n1,1,2", "decimal mark"),
    ("a,b,proportion\n0,0,0.5\n0,1,0.25\n1,0,0.25", "proportion"),
    (",0,1\n0,0.5,0.2\n1,0.2,0.1", "proportion"),
    ("Drivers (%)\n,0,1\n0,50,20\n1,20,10", "percentages"),
    (",0,1\n0,5,x\n1,2,1", '"x" in line 2, column 3'),
    (",0,1,2-3\n0,5,2,1\n1,2,1,1", '"2-3"'),
    (",0,1,1\n0,5,2,1\n1,2,1,1", "twice"),
    (",0,1\n0,5,2\n1,2,1\nmany,1,1", '"many"'),
    ("a,b,count\n0,0,\n0,1,\n1,1,", "No row has a value"),
    ("a,b,count,freq\n0,0,1,2\n0,1,1,3", "and the count column"),
    ("goals,count\n0,12\n1,9\n2,4", "one variable"),
    ("goals,count\n5,2\n1,9\n7,4", "two variables"),
    ("id,a\n1,0\n2,1\n3,0", "Two columns"),
    ("x: 1, 2, 3, 4\ny: 1, 2, 3", "differ in length"),
    ("(0, 1), (2, x), (1, 1)", '"x"'),
    ("(0, 1), (2, 1, 1), (1, 1), (1, 0)", "slipped"),
    ("score\n0-0\n02-Jan\n1-0\n01-Jan\n03-Feb", "format the column as text"),
    ('x,y,z\n1,2,"a\n2,2,b\n0,1,c\n', "quotation mark in line 2"),
    ("# A tibble: 70 × 2\n  a b\n1 0 1\n2 1 1\n# ℹ 68 more rows", "cut short"),
    ('  a b\n1 0 1\n2 1 1\n [ reached getOption("max.print") -- omitted 9 rows ]', "cut short"),
    ("x = [0, 1, ..., 2, 1]\ny = [1, 1, ..., 0, 0]", "cut short"),
    (b"\x00\x01\x02\x03\x00\x00\xfe", "not text"),
    (b"%PDF-1.7\n1 0 obj", "PDF"),
]


@pytest.mark.parametrize(("data", "reason"), REFUSALS)
def test_refusals_name_the_cause(data, reason):
    with pytest.raises(ReadError) as caught:
        reading(data)
    assert reason in str(caught.value)


def test_several_candidates_are_listed_and_can_be_picked():
    text = pairs("S{i},{y},{x},{y}\n", "site,owls,Voles,foxes\n")
    with pytest.raises(ReadError) as caught:
        reading(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.option, error.columns) == ("x", ("owls", "Voles", "foxes"))
    assert counts(text, x="VOLES", y="foxes") == counts(text, x=3, y="2") == PAIR_COUNTS
    assert table(text, x="foxes", y="voles", swap=True).names == ("Voles", "foxes")


def test_the_layout_can_set_a_count_column_aside():
    assert table(cells("{x},{y},{n}\n", "x,y,count\n"), layout="pairs").n == 7


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"x": "c"}, 'no column "c"'),
        ({"x": 0}, "position from 1"),
        ({"x": "a", "y": "A"}, "different"),
        ({"layout": "frequencies"}, "frequencies"),
        ({"sheet": "one"}, "not a workbook"),
        ({"encoding": "runes"}, "encoding"),
        ({"header": False}, '"a" in line 1'),
    ],
)
def test_choices_that_do_not_fit(options, reason):
    with pytest.raises(ReadError, match=reason):
        reading(pairs("{x},{y}\n", "a,b\n").encode(), **options)


@pytest.mark.parametrize(
    "options",
    [{"layout": "wide"}, {"decimal": ";"}, {"delimiter": "ab"}, {"layout": "pairs", "count": "n"}],
)
def test_impossible_options(options):
    with pytest.raises(InputError):
        ReadOptions(**options)


def test_text_from_the_file_is_clipped_and_cleaned():
    assert table("a\x1b[31m\u202e,b\x07\n0,1\n1,1").names == ("a[31m", "b")
    with pytest.raises(ReadError) as caught:
        reading("x,y\n0,1\n\x1b" + "z" * 5000 + ",1\n1,1")
    assert len(str(caught.value)) < 200
    assert str(caught.value).isprintable()


def test_an_endless_file_is_not_read_to_its_end():
    class Endless(io.RawIOBase):
        def read(self, size):
            return b"1" * size

    with pytest.raises(ReadError, match="50 MB"):
        read_table(Endless())


def test_one_long_row_cannot_inflate_the_grid():
    with pytest.raises(ReadError, match="cells"):
        reading("0,1\n" * 10_000 + "," * 10_000)


def test_sources_that_are_not_files(tmp_path):
    for source in (tmp_path / "absent.csv", tmp_path, [[1, 2]]):
        with pytest.raises(InputError):
            read_table(source)


def test_damaged_json_draws_no_warning_from_python(recwarn):
    with pytest.raises(ReadError, match="damaged"):
        table('[{"a": 1or 2}]')
    assert not recwarn


@pytest.mark.parametrize("cell", ["about 0", "inf"])
def test_a_wrong_first_cell_of_a_list_is_named(cell):
    with pytest.raises(ReadError, match=f'"{cell}" in line 2'):
        reading(f"a,b,number\n{cell},0,50\n0,1,11\n1,0,12\n1,1,24\n1,2,5\n2,1,4\n2,2,15")
