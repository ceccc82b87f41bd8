"""What is left out is said, and a doubt comes with the readings that settle it."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from bhgof import InputError
from bhgof.cli import main
from bhgof.reading import ReadError
from tests.reading.support import CLAIMS, FIXTURES, cells, claims, reading, saved, table
from tests.reading.test_files import workbook

PAIRS = claims()[["storm", "theft"]]
CROSSTAB = pd.crosstab(PAIRS.storm, PAIRS.theft).to_csv()
OUTCOME = np.random.default_rng(0).poisson(2, len(PAIRS))


def beside(**columns):
    return PAIRS.assign(**columns).to_csv(index=False)


@pytest.mark.parametrize(
    ("text", "options", "sizes"),
    [
        (beside(count=OUTCOME), {"x": 1, "y": 2}, [73, OUTCOME.sum()]),
        (beside(Freq=OUTCOME + 1), {"x": 1, "y": 2}, [73, OUTCOME.sum() + 73]),
        ("0 0 34\n0 1 20\n1 0 17\n2 2 4", {}, [75, 4, 81, 3]),
        ("x,y,count,freq\n0,0,1,2\n0,1,1,3", {}, [5, 2]),
        ("64 20\n17 7\n2 1", {}, [111, 3]),
        ("0 0 1 2\n0 34 20 4\n1 17 7 0\n2 2 0 1", {}, [85, 91]),
        (workbook(One=CLAIMS, Two=[["a", "b"], *PAIRS.to_numpy()[:9].tolist()]), {}, [73, 9]),
    ],
)
def test_a_doubt_is_a_warning_with_offers_that_settle_it(text, options, sizes):
    doubtful = reading(text, **options)
    assert doubtful.table.warnings
    assert [offer.n for offer in doubtful.offers] == sizes
    for offer in doubtful.offers:
        try:
            settled = reading(text, **(options | offer.choices))
        except ReadError as error:
            assert (error.asks, error.option) == (True, "x")
        else:
            assert (settled.table.n, settled.offers) == (offer.n, ())


@pytest.mark.parametrize("header", [True, False])
def test_a_round_number_is_no_frequency(header):
    rounds = PAIRS.assign(leg=np.arange(73) // 4 + 1)
    assert table(rounds.to_csv(index=False, header=header)).counts.tolist() == CLAIMS
    with pytest.raises(ReadError, match="Several columns"):
        table(rounds.sample(frac=1, random_state=0).to_csv(index=False, header=header))


def test_lists_one_after_another_are_added_up():
    text = claims().groupby(["zone", "storm", "theft"]).size().droplevel(0).to_csv(header=["n"])
    read = table(text)
    assert (read.counts.tolist(), read.warnings) == (CLAIMS, ())


@pytest.mark.parametrize(
    ("data", "doubt"),
    [
        (beside(Exposure=np.linspace(0.1, 1, 73)), "exposure, from 0.1 to 1"),
        (beside(person_years=np.linspace(0.1, 1, 73)), "exposure"),
        (beside(pweight=np.linspace(0.5, 1.4, 73)), "survey weights"),
        (beside(z=OUTCOME).replace("storm,theft", "x,y"), '"z" were left out'),
        (CROSSTAB.replace("\n0,", "\nnone,"), "read as the count 0"),
        (CROSSTAB.replace(",3\n", ",+3\n", 1), "If it is a top class"),
        (CROSSTAB + "Note: 120 policies without a claim are not shown", "120 policies"),
        ("Claims (n = 730)\n" + CROSSTAB, "speaks of 730"),
        (PAIRS.to_csv(index=False) + "(500 rows)", "speaks of 500"),
        (f">>> claims.head(73)\n{PAIRS.to_string()}", "only a part"),
        (claims().groupby(["zone", "storm", "theft"]).size().to_string(), "third variable"),
        (workbook(Data=[["a", "b"], *PAIRS.to_numpy().tolist(), ["=SUM(A2:A74)"]]), "formula"),
    ],
)
def test_whatever_could_change_the_table_is_a_warning(data, doubt):
    read = table(data)
    assert read.counts.tolist() == CLAIMS
    assert doubt in " ".join(read.warnings)


@pytest.mark.parametrize(
    "data",
    [
        beside(exposure=1.0).replace("storm,theft", "x,y"),
        "Claims (n = 73)\n" + CROSSTAB + "Source: Table 12, p. 340",
        saved(claims().astype({"zone": "category"}).to_stata),
        saved(
            PAIRS.assign(start=pd.date_range("1970", periods=73, freq="QS")[::-1]).to_stata,
            convert_dates={"start": "tq"},
        ),
        ",0,,1,,2,,3,\n,n,%,n,%,n,%,n,%\n"
        + "".join(
            f"{x},{','.join(f'{n},{n / 0.73:.1f}' for n in row)}\n" for x, row in enumerate(CLAIMS)
        ),
    ],
    ids=["equal exposure", "title and source", "Stata groups", "Stata dates", "n and % columns"],
)
def test_what_cannot_change_it_is_not(data):
    read = table(data)
    assert (read.counts.tolist(), read.warnings) == (CLAIMS, ())


@pytest.mark.parametrize(
    "text",
    [
        "x,,2,0,1,0,3\ny,1,0,0,1,1,2",
        "Row Labels,Count of id\n0,3\n0,1\n1,1\n(blank),1\n1,1\n1,1\n2,1\n0,1\n3,1\n2,1",
    ],
)
def test_a_missing_value_does_not_change_the_layout(text):
    read = table(text)
    assert read.cells().tolist() == [[0, 0, 1], [0, 1, 1], [1, 1, 1], [2, 0, 1], [3, 2, 1]]
    assert any("missing value" in warning for warning in read.warnings)


def test_a_list_of_the_commonest_scores_is_doubted():
    text = "Score,Spiele,Pct\n0-0,21,28.8\n1-0,12,16.4\n0-1,9,12.3\n1-1,8,11.0\n2-0,5,6.8"
    assert "add up to 75" in table(text).warnings[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (PAIRS.storm.value_counts().to_string(), "one variable"),
        ("Claims,0,1,2,3,4\nPolicies,7840,1317,239,42,14", "one variable"),
        (
            "k,Freq.,Percent,Cum.\n0,34,46.58,46.58\n1,24,32.88,79.45\n2,15,20.55,100",
            "one variable",
        ),
        ("team,0,1,2,3,4+\nhome,76,120,90,50,44\naway,110,130,80,40,20", "by itself"),
        ("x,fx,y,fy\n0,34,0,39\n1,24,1,22\n2,11,2,9\n3,4,3,3", "by itself"),
        ("side,goals,n\nh,0,34\nh,1,24\nh,2,5\na,0,39\na,1,22\na,2,2", "by itself"),
        (PAIRS.to_csv(index=False) + "Showing 1 to 73 of 500 entries", "cut short"),
        (f"{PAIRS.to_string()}\n\n[500 rows x 2 columns]", "cut short"),
        (str(pl.from_pandas(PAIRS)), "cut short"),
        (PAIRS.to_html(max_rows=10), "cut short"),
        (workbook(Data=[*PAIRS.to_numpy().tolist(), ["only showing top 73 rows"]]), "cut short"),
        (workbook(Data=[["a", "b"], [0, 1], [2, "=A2"], [1, 1]]), "B3 was never calculated"),
        ("#DIV/0!,1\n1,2\n0,1", "spreadsheet error"),
        ("a,b\n1,2\n0,1\n#REF!,#REF!", "spreadsheet error"),
        ('{"a": [0, 1, 2], "b": [1, 0]}', "differ in length"),
        ('{"title": "none"}', "no list of records"),
        ("<!DOCTYPE html><p>Not found: 404 1</p>", "without a table"),
    ],
)
def test_refusals_name_the_cause(data, cause):
    with pytest.raises(ReadError, match=cause):
        reading(data)


def test_what_looks_like_one_variable_can_be_taken_as_pairs():
    with pytest.raises(ReadError) as caught:
        reading(text := "a,b\n0,34\n1,24\n2,11\n3,4")
    assert table(text, **caught.value.offers[0].choices).n == 4


ZONES = claims().assign(dose=np.resize([0.5, 1.0, 2.0], 73))


@pytest.mark.parametrize(
    ("where", "query"),
    [
        ({"zone": "north"}, "zone == 'north'"),
        ({"ZONE": "North", "dose": 1}, "zone == 'north' and dose == 1"),
        ({"dose": [0.5, "2"]}, "dose != 1"),
    ],
)
def test_rows_are_chosen_and_the_choice_is_stated(where, query):
    chosen = ZONES.query(query)
    for data in ZONES.to_csv(), saved(ZONES.astype({"zone": "category"}).to_stata):
        read = reading(data, x="storm", y="theft", where=where)
        assert read.table == table(chosen.iloc[:, :2].to_csv())
        assert read.table.selection.endswith(f"were used: {len(chosen)} of 73.")
        assert list(read.groups) == ["zone", "dose"]


@pytest.mark.parametrize(
    ("text", "where", "cause"),
    [
        (ZONES.to_csv(), {"zone": "east"}, 'Its values are "north" and "south"'),
        (ZONES.to_csv(), {"area": "east"}, 'no column "area"'),
        (ZONES.to_csv(), {"storm": 3, "theft": 2}, "at once"),
        (ZONES.to_csv(), {"zone": []}, "No value"),
        (ZONES.to_csv(), "zone=north", "maps columns to values"),
        (CROSSTAB, {"zone": "north"}, "no other column"),
    ],
)
def test_rows_that_cannot_be_chosen(text, where, cause):
    with pytest.raises(InputError, match=cause):
        reading(text, where=where)


def test_where_on_the_command_line(capsys):
    command = ["table", str(FIXTURES / "field" / "zones.csv"), "--where", "zone=north", "--where"]
    assert main([*command, "Zone=south"]) == 0
    assert "zone = north or south were used: 60 of 60" in capsys.readouterr().err
    assert main([*command, "storm>=1"]) == 2
    assert "COLUMN=VALUE" in capsys.readouterr().err


def test_the_preview_marks_what_each_cell_was_taken_for():
    listed = reading(cells("A,{n},{y},{x}\n", "zone,count,y,x\n")).preview
    assert (listed.titles, listed.height) == (("zone", "count", "y", "x"), 7)
    assert (listed.cells[1], listed.roles[1]) == (("A", "20", "1", "0"), ("", "count", "y", "x"))
    crosstab = reading("y,0,1,Sum\n0,5,3,8\n1,2,1,3").preview
    assert crosstab.roles[:2] == (("", "x", "x", ""), ("y", "count", "count", ""))


def two_lines(seed, n, columns):
    """The table of a yes-or-no variable and a count."""
    rng, counts = np.random.default_rng(seed), np.zeros((2, columns), dtype=int)
    np.add.at(counts, (rng.binomial(1, 0.4, n), rng.binomial(columns - 1, 0.3, n)), 1)
    return counts


def bare(numbers):
    return pd.DataFrame(numbers).to_csv(index=False, header=False)


@pytest.mark.parametrize("n", [200, 900, 5000])
@pytest.mark.parametrize("columns", [5, 7, 9, 12])
def test_a_table_of_two_lines_without_labels(n, columns):
    counts = two_lines(columns, n, columns)
    for numbers in counts, counts.T:
        found = table(bare(numbers))
        assert sorted(found.cells().tolist()) == [
            [x, y, numbers[x, y]] for x, y in np.argwhere(numbers)
        ]


@pytest.mark.parametrize("rows", [4, 8, 12])
def test_a_few_large_pairs_without_names_stay_pairs_with_a_question(rows):
    pairs = np.random.default_rng(rows).poisson(20, (rows, 2))
    found = reading(bare(pairs))
    assert found.table.n == rows
    assert pairs.sum() in [offer.n for offer in found.offers]


def test_repeated_scores_rule_out_the_rounds_of_a_short_season():
    for seed in range(60):
        goals = np.random.default_rng(seed).poisson([1.5, 1.15], (30, 2))
        rows = [f"{1 + k // 9},{x}-{y}" for k, (x, y) in enumerate(goals)][::-1]
        found = table("\n".join(["Rd,FT", *rows]))
        assert found.n == 30
        assert not found.warnings or len(np.unique(goals, axis=0)) >= 21


@pytest.mark.parametrize("seed", range(10))
def test_shuffled_ids_are_not_the_x_of_a_frequency_list(seed):
    rng = np.random.default_rng(seed)
    pairs = pd.DataFrame(rng.binomial([8, 12], [0.7, 0.5], (380, 2))).sort_values(0)
    assert table(pairs.to_csv(header=False)).n == 380


def test_an_outline_heads_each_group_once():
    assert table("0,3\n1,1\n4,1\n3,1\n0,2\n2,2").n == 6
