"""What the two counts are called does not change their table."""

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable
from bhgof.reading import read_table
from tests.reading.support import CLAIMS, FIXTURES, claims, reading, said, saved, table

TOOLS = FIXTURES / "tools"
NAMES = [
    ("day", "night"),
    ("week", "weekend"),
    ("year 1", "year 2"),
    ("first period", "second period"),
    ("wave 1 visits", "claims in 2019"),
    ("ascites", "hepato"),
    ("# goals", "# cards"),
]
CAPTURES = """\
missed  seen
18      1       115
17      2        17
16      3         8
15      4         6
14      5         4
13      6         1
"""


def sizes(frame):
    return frame.groupby([*frame]).size()


def crosstab(frame, **options):
    return pd.crosstab(*(frame[name] for name in frame), **options)


WRITERS = {
    "value_counts": lambda f: f.value_counts(),
    "groupby": sizes,
    "to_frame": lambda f: sizes(f).to_frame(),
    "to_frame, named": lambda f: sizes(f).to_frame("n"),
    "reset_index": lambda f: sizes(f).reset_index(),
    "every cell": lambda f: crosstab(f).stack().reset_index(name="Freq"),
    "crosstab": crosstab,
    "crosstab with margins": lambda f: crosstab(f, margins=True),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("names", NAMES, ids=str)
def test_pandas_printouts(names, writer):
    rng = np.random.default_rng(1)
    for largest, kind in (1, int), (1, float), (2, int), (4, float):
        pairs = rng.poisson(0.8, (300, 2)).clip(0, largest)
        found = table(WRITERS[writer](pd.DataFrame(pairs.astype(kind), columns=names)).to_string())
        assert found.counts.tolist() == CountTable.from_pairs(*pairs.T).counts.tolist()
        assert found.names == names


@pytest.mark.parametrize("form", ["table", "margins", "ftable", "data_table"])
def test_r_printouts(form):
    found = read_table(TOOLS / f"r_years_{form}.txt")
    assert (found.counts.tolist(), found.warnings) == (CLAIMS, ())
    assert found.names == ("claims in 2030", "year 2")


@pytest.mark.parametrize("names", [("under 5", "over 5"), ("adults", "over 65"), ("2019", "2020")])
def test_names_that_read_as_classes_or_numbers(names):
    frame = claims()[["storm", "theft"]].set_axis(names, axis=1)
    listed = sizes(frame).reset_index(name="Freq")
    for text in frame.to_csv(index=False), listed.to_csv(index=False), crosstab(frame).to_string():
        found = table(text)
        assert (found.counts.tolist(), found.names, found.warnings) == (CLAIMS, names, ())


def test_names_that_are_number_words():
    frame = claims()[["storm", "theft"]].set_axis(["zero", "one"], axis=1)
    for text in frame.to_csv(index=False), frame.T.to_csv(header=False):
        assert table(text).counts.tolist() == CLAIMS


@pytest.mark.parametrize("start", [0, 1])
def test_a_frame_made_from_an_array_does_not_gain_its_names_as_a_pair(start):
    frame = claims()[["storm", "theft"]].set_axis([str(start), str(start + 1)], axis=1)
    for data in (
        saved(frame.to_parquet),
        frame.to_json(orient="records"),
        frame.to_html(index=False),
    ):
        assert table(data).counts.tolist() == CLAIMS


def test_the_tables_of_a_frame_made_from_an_array():
    frame = pd.DataFrame(claims()[["storm", "theft"]].replace(3, 5).to_numpy())
    crossed, listed = crosstab(frame), frame.value_counts().reset_index()
    texts = [write() for f in (crossed, listed) for write in (f.to_string, f.to_csv, f.to_html)]
    for text in *texts, listed.to_csv(index=False):
        assert table(text).counts.tolist() == CountTable(crossed).counts.tolist(), text


def test_a_number_in_the_corner():
    found = table("73,0,1,2,3\n0,21,9,3,1\n1,12,8,4,0\n2,5,3,2,1\n3,1,2,0,1")
    assert found.counts.tolist() == CLAIMS


def test_two_labels_and_totals_called_n_are_no_list():
    assert table(",0,1,n\n0,30,12,42\n1,8,4,12\n2,3,0,3").n == 57


def test_a_grouped_printout_whose_names_pass_for_missing_values():
    frame = claims()[["storm", "theft"]].set_axis(["Na", "K"], axis=1)
    assert table(sizes(frame).to_string()).counts.tolist() == CLAIMS


@pytest.mark.parametrize("seed", range(4))
def test_value_counts_in_any_order_are_no_wrapped_blocks(seed):
    rng = np.random.default_rng(seed)
    listed = sizes(claims()[["storm", "theft"]].clip(0, 2))
    for _ in range(40):
        text = listed.sample(frac=1, random_state=rng).to_string()
        assert table(text).counts.tolist() == [[21, 9, 4], [12, 8, 4], [6, 5, 4]], text


def test_an_r_table_of_day_and_night():
    found = read_table(TOOLS / "day_night.rds")
    assert (found.counts.tolist(), found.names, found.warnings) == (CLAIMS, ("day", "night"), ())


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        ("day,night,Freq\n1,1,30\n1,2,12\n2,1,8\n2,2,4\n3,1,2\n3,2,1", "day"),
        (CAPTURES, "seen"),
        ("7,1,2,6345\n6,1,1,6344\n1,0,1,4078\n2,0,2,3966\n8,1,3,2865\n5,1,0,2360", "column 4"),
    ],
)
def test_a_column_is_not_passed_over_if_frequencies_may_have_taken_its_place(text, left_out):
    found = reading(text)
    assert left_out in (found.x, found.y, found.count) or f'"{left_out}"' in said(text)


def test_an_outcome_beside_chosen_columns_is_no_frequency():
    rng = np.random.default_rng(0)
    visits = pd.DataFrame(np.argwhere(np.ones((30, 7))) + 1, columns=["patient", "visit"])
    visits = visits.assign(healed=rng.random(210) < 0.3, arm=visits.patient % 2).astype(int)
    text = visits.assign(month=rng.random(210)).to_csv(index=False)
    assert table(text, x="patient", y="visit").n == 210


def test_a_sequence_called_total():
    columns = claims()[["storm"]].assign(total=claims().theft, other=1).to_dict("list")
    assert table(str(columns), x="storm", y="total").counts.tolist() == CLAIMS


def test_row_names_before_a_column_of_ids():
    found = read_table(TOOLS / "r_write_table_id.txt", x="storm", y="theft")
    assert found.counts.tolist() == CLAIMS


def test_shares_of_chi_squared_that_happen_to_be_whole():
    assert read_table(TOOLS / "r_crosstable_whole.txt").counts.tolist() == [[20, 3], [2, 3], [2, 0]]


@pytest.mark.parametrize("names", [("day", "night"), ("time", "count"), ("week", "month")], ids=str)
def test_the_cells_of_an_r_table_without_zeros(names):
    pairs = 1 + np.random.default_rng(2).poisson(0.8, (300, 2))
    cells = crosstab(pd.DataFrame(pairs, columns=names)).stack().reset_index(name="Freq")
    found = table(cells.to_csv(index=False))
    assert found.counts.tolist() == CountTable.from_pairs(*pairs.T).counts.tolist()
    assert found.names == names
