"""Ids, rounds and flags beside the two counts, in the orders that files have them."""

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable
from bhgof.reading import ReadError
from tests.reading.support import CLAIMS, claims, reading, said, table

PAIRS = claims()[["storm", "theft"]]
ORDERS = {
    "newest first": lambda i, rng: i[::-1] + 1,
    "two seasons": lambda i, rng: i % (len(i) // 2) + 1,
    "appended files": lambda i, rng: np.sort(rng.permutation(i).reshape(3, -1)).ravel(),
    "gaps, downward": lambda i, rng: np.cumsum(rng.integers(1, 3, len(i)))[::-1],
    "a few late": lambda i, rng: np.where(i % 25 == 24, i - 3, i) + 1,
    "rounds, newest first": lambda i, rng: i[::-1] // 6 + 1,
    "rounds of two seasons": lambda i, rng: i % (len(i) // 2) // 5 + 1,
    "rounds in turn": lambda i, rng: i % 38 + 1,
}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("name", ["id", "Nr", "matchday", "patient", None])
def test_a_column_that_numbers_rows_is_neither_a_count_nor_a_frequency(order, name):
    for n in 60, 120, 360:
        rng = np.random.default_rng(n)
        x, y = rng.poisson(0.3, n) + rng.poisson([[1.3], [0.9]], (2, n))
        frame = pd.DataFrame({name or "": ORDERS[order](np.arange(n), rng), "home": x, "away": y})
        text = frame.to_csv(index=False, header=name is not None)
        picked = table(text, x=2, y=3)
        assert (picked, picked.warnings) == (CountTable.from_pairs(x, y), ())
        try:
            assert table(text) == picked
        except ReadError as error:
            assert error.asks and name in ("patient", None)


def test_pairs_that_repeat_in_no_groups_are_not_counted_by_an_unnamed_frequency():
    """In a few rows of rare counts, any large numbers can pass for frequencies by chance."""
    doubts = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        x, y = rng.poisson(0.1, (2, 15))
        frame = pd.DataFrame({"home": x, "away": y, "patient": rng.integers(10_000, 99_999, 15)})
        found = reading(frame.to_csv(index=False), x="home", y="away")
        assert found.table.n == 15
        doubts += bool(found.offers)
    assert 0 < doubts < 20


def test_one_full_list_for_each_group_may_have_many_zeros():
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"year": 2020 + np.arange(60) % 3, "a": rng.poisson(5, 60)})
    frame["b"] = rng.poisson(5, 60)
    lists = frame.groupby("year").apply(lambda rows: pd.crosstab(rows.a, rows.b).stack())
    assert table(lists.rename("count").to_csv()) == CountTable.from_pairs(frame.a, frame.b)


def test_a_column_called_total():
    assert table(PAIRS.value_counts().rename("total").to_csv()).counts.tolist() == CLAIMS
    with pytest.raises(ReadError, match="one variable"):
        table("goals,total\n1,130\n0,110\n2,80\n3,41\n4,15\n6,4")
    assert "never less" in said(PAIRS.assign(total=PAIRS.sum(axis=1)).to_csv(), x=2, y=4)
    assert said(PAIRS.rename(columns={"theft": "total"}).to_csv(index=False)) == ""


def test_rows_that_come_again_under_their_id():
    frame = PAIRS.rename_axis("policy_id")
    joined = pd.concat([frame, frame[10:30]])
    for rows in joined, joined.sort_index():
        found = table(rows.to_csv())
        assert found.n == 93
        assert ["repeat an earlier row in 20 rows" in text for text in found.warnings] == [True]
    assert said(frame.set_axis(frame.index // 3).to_csv()) == ""


@pytest.mark.parametrize("frame", [PAIRS, PAIRS.value_counts().reset_index()])
def test_a_list_appended_to_itself(frame):
    text = pd.concat([frame, frame]).to_csv(index=False)
    assert f"from line {len(frame) + 2} on repeat the first half" in said(text)


@pytest.mark.parametrize("name", ["exclude", "filter_$", "Outlier", "is_valid"])
def test_a_column_that_marks_rows_to_leave_out(name):
    options = {"x": "storm", "y": "theft"}
    text = PAIRS.assign(**{name: np.arange(73) < 9}).to_csv(index=False)
    assert "every row was used" in said(text, **options)
    assert said(text, where={name: False}, **options) == ""


def test_a_list_that_goes_on_in_a_second_block():
    blocks = pd.concat([PAIRS[:36], PAIRS[36:72].reset_index(drop=True)], axis=1)
    assert "If the list goes on there" in said(blocks.to_csv(index=False), x=1, y=2)


def test_matches_not_yet_played_are_missing_and_no_notes():
    played = PAIRS.assign(host="Schalke 04").to_csv()
    assert said(f"{played}73,,,Mainz 05\n74,,,Schalke 04\n") == (
        "Dropped 2 rows with a missing value, the first in line 75."
    )


SEASON = pd.DataFrame(
    {
        "Wk": np.arange(73) // 9 + 1,
        "KO": np.resize(["15:30", "18:45", "20:30", "15:00"], 73),
        "Home": np.resize(["Hull", "Schalke 04", "West Ham United", "St. Pauli", "Mainz 05"], 73),
        "FT": "",
        "Away": np.resize(["Man United", "Ajax", "Rio Ave"], 73),
    }
)


@pytest.mark.parametrize("score", ["{}-{}", "{} - {}", "{}:{} (0:0)"])
def test_a_season_with_times_of_day_and_spaces_in_its_cells(score):
    season = SEASON.assign(FT=list(map(score.format, PAIRS.storm, PAIRS.theft)))[::-1]
    for text in season.to_csv(index=False), season.to_string(index=False):
        found = table(text)
        assert (found.counts.tolist(), found.warnings) == (CLAIMS, ())


def test_names_that_end_in_a_number_are_no_sequences():
    found = table("team,for,against\nHull,2,2\nSchalke 04,1,0\nLens,0,0\nMainz 05,3,1\nGenk,0,1")
    assert found == CountTable.from_pairs([2, 1, 0, 3, 0], [2, 0, 0, 1, 1])


def test_a_time_of_day_is_no_corner_of_a_table():
    season = SEASON.assign(
        Wk=np.arange(73) * 97 + 3000, FT=list(map("{}-{}".format, *PAIRS.T.values))
    )
    season = season[["KO", "Wk", "Home", "FT"]].rename(columns={"Wk": "Crowd"})
    first = "15:00,43377,Hull,1-2\n"
    assert table(season.to_csv(index=False).replace("\n", f"\n{first}", 1)).n == 74


@pytest.mark.parametrize("order", [["away", "home"], "cases"])
def test_full_lists_by_a_third_variable_in_any_order(order):
    rng = np.random.default_rng(3)
    zone, home, away = rng.choice(["a", "b"], 900), rng.poisson(7, 900), rng.poisson(5, 900)
    cells = pd.crosstab([zone, home], away).rename_axis(index=["zone", "home"], columns="away")
    rows = cells.stack().rename("cases").reset_index().sort_values(order, ascending=False)
    assert table(rows.to_csv(index=False)) == CountTable.from_pairs(home, away)


def test_scores_before_a_name_that_begins_with_a_number_are_no_sequences():
    rows = (
        "Ajax 1:1 1. FC Köln",
        "Hull 2:0       Lens",
        "Lens 0:3 1. FC Köln",
        "Genk 0:0       Hull",
    )
    found = table("\n".join(["Home  FT       Away", *rows]))
    assert found == CountTable.from_pairs([1, 2, 0, 0], [1, 0, 3, 0])


def test_numbered_subjects_at_numbered_times_are_a_list_if_they_have_other_columns():
    frame = PAIRS.set_axis(["t0", "t1"], axis=1).rename(index="P{}".format).assign(sex="f")
    assert table(frame.to_csv(), x="t0", y="t1").counts.tolist() == CLAIMS


def test_valid_percent_is_no_filter():
    assert said("score,N,Valid %\n0-0,60,40.0\n0-1,45,30.0\n1-0,30,20.0\n1-1,15,10.0") == ""


@pytest.mark.parametrize("name", ["k", "families", "sites"])
@pytest.mark.parametrize("seed", range(4))
def test_the_index_of_a_reordered_list_is_no_frequency(name, seed):
    rng = np.random.default_rng(seed)
    pairs = pd.DataFrame(rng.binomial([1 + seed % 2, 4], 0.45, (30_000, 2)), columns=["a", "b"])
    listed = pairs.groupby(["a", "b"]).size().reset_index(name=name)
    found = reading(listed.sample(frac=1, random_state=seed).to_csv())
    assert found.table == CountTable.from_pairs(pairs.a, pairs.b)
    assert all(offer.choices.get("count") != "column 1" for offer in found.offers)


@pytest.mark.parametrize("seed", range(6))
def test_rare_events_between_an_index_and_ids_are_not_two_lists(seed):
    rng = np.random.default_rng(seed)
    pairs = pd.DataFrame(rng.poisson(0.15, (60, 2)), columns=["a", "b"]).sort_values(["a", "b"])
    frame = pairs.reset_index(drop=True).assign(patient=rng.integers(10_000, 99_999, 60))
    assert table(frame.to_csv()) == CountTable.from_pairs(pairs.a, pairs.b)


def test_frequencies_in_the_place_of_an_index():
    """The output of `uniq -c` below the file's header, imitated."""
    pairs = pd.DataFrame(np.random.default_rng(0).binomial([1, 2], 0.4, (3000, 2)))
    rows = [f"{n:7} {x} {y}" for (x, y), n in pairs.groupby([0, 1]).size().items()]
    found = table("\n".join(["        home away", *rows]))
    assert found.counts.tolist() == pd.crosstab(pairs[0], pairs[1]).values.tolist()
