"""Lists that could pass for all of the pairs: row numbers, periods, shares and first pages."""

import json

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable
from bhgof.reading import ReadError
from tests.apptest import metric, paste, start
from tests.reading.support import CLAIMS, claims, reading, said, table

PAIRS = claims()[["storm", "theft"]]
ROUND = pd.Series(PAIRS.index // 9 + 1, name="round")
LISTED = PAIRS.value_counts().reset_index()
LONG = PAIRS.rename_axis("id").melt(ignore_index=False).reset_index()


def inflated(seed):
    """Half of the units have no events at all, and the others many."""
    rng = np.random.default_rng(seed)
    return pd.DataFrame(rng.poisson(8, (300, 2)) * rng.integers(0, 2, (300, 1)), columns=["a", "b"])


@pytest.mark.parametrize("name", ["n", "Freq", "games"])
@pytest.mark.parametrize("first", [0, 1])
def test_row_numbers_do_not_make_two_variables_of_one(name, first):
    tally = (
        PAIRS.storm.value_counts().sort_index().reset_index(name=name).rename(lambda i: i + first)
    )
    for text in tally.to_csv(), tally.to_string(), tally.to_csv(header=False):
        with pytest.raises(ReadError, match="one variable"):
            table(text)


@pytest.mark.parametrize("seed", range(4))
def test_excess_zeros_hide_neither_margins_nor_a_list(seed):
    pairs = inflated(seed)
    margins = pairs.apply(pd.Series.value_counts).fillna(0).astype(int).rename_axis("value")
    for text in margins.to_csv(), margins.T.to_csv(), margins.reset_index().to_csv():
        with pytest.raises(ReadError, match="each variable by itself"):
            table(text)
    listed = pairs.groupby(["a", "b"]).size().to_csv(header=False)
    assert table(listed) == CountTable.from_pairs(pairs.a, pairs.b)


@pytest.mark.parametrize("order", [["id"], ["variable", "id"]])
def test_an_id_that_comes_twice_is_no_count(order):
    with pytest.raises(ReadError, match="Two columns of counts are needed"):
        table(LONG.sort_values(order).to_csv(index=False))


@pytest.mark.parametrize(
    ("frame", "doubt"),
    [
        (LONG.assign(variable=(LONG.variable == "theft") + 1), "side by side"),
        (
            LONG.assign(variable=LONG.variable == "theft").sort_values(["id", "variable"]) * 1,
            "side",
        ),
        (PAIRS.assign(t=np.linspace(0.1, 0.9, 73)), "exposure"),
        (PAIRS.assign(time=np.linspace(0.1, 0.9, 73)), "exposure"),
        (LISTED.head(7), "rarer pairs may have been left out"),
        (PAIRS.rename(columns={"theft": "sex"}), '"sex" was taken for one of the two counts'),
        (PAIRS.replace(3, 9), "The value 9 lies far above"),
        (LISTED.rename(columns={"count": "pct"}), '"pct" was taken for the frequencies'),
        (pd.DataFrame(np.argwhere(np.ones((3, 2))), columns=["a", "b"]), "lost its frequencies"),
        (pd.DataFrame({"claims": [0, 1], "observed": [8, 4]}), 'frequency of "claims" alone'),
        (pd.crosstab(ROUND, PAIRS.theft).reset_index(), "names groups"),
    ],
)
def test_what_may_be_no_count_gets_a_warning(frame, doubt):
    assert any(doubt in warning for warning in table(frame.to_csv(index=False)).warnings)


@pytest.mark.parametrize("name", ["No.", "#", "Nr"])
def test_a_number_sign_heads_frequencies_or_row_numbers(name):
    scores = pd.DataFrame({"Score": LISTED.storm.astype(str) + "-" + LISTED.theft.astype(str)})
    tallied = scores.assign(**{name: LISTED["count"]})
    for frame in tallied, PAIRS.assign(**{name: range(1, 74)}):
        found = table(frame.to_csv(index=False))
        assert (found.counts.tolist(), found.warnings) == (CLAIMS, ())


def test_the_percentages_of_a_hundred_observations():
    text = "a,b,count,percent\n0,0,81,81.0\n0,1,4,4.0\n1,0,15,15.0\n1,1,0,0.0"
    assert (table(text).counts.tolist(), table(text).warnings) == ([[81, 4], [15, 0]], ())


def test_a_few_chosen_pairs_that_repeat_are_not_weighted():
    text = "total,a,b\n1,3,1\n1,2,1\n1,1,1\n3,3,4\n2,2,1\n1,0,2\n1,3,2\n3,2,4"
    assert table(text, x="a", y="b").n == 8


def test_the_dashboard_asks_whether_possible_margins_are_pairs():
    text = "k,a,b\n0,0,2\n1,4,0\n2,0,1\n3,1,5\n4,0,0\n5,2,0\n6,0,1\n7,3,1"
    assert [offer.n for offer in reading(text).offers] == [8]
    app = start(B="99")
    paste(app, text)
    assert ("Does it hold pairs?" in app.info[0].value, len(app.metric)) == (True, 0)
    assert metric(app.button(key="reading-0").click().run(), "n") == "8"


def test_frequencies_by_sex_are_not_read_for_one_sex_in_silence():
    men = LISTED["count"] // 2
    text = LISTED[[*PAIRS]].assign(men=men, women=LISTED["count"] - men).to_csv(index=False)
    assert any('"men"' in warning for warning in table(text, x="storm", y="theft").warnings)


def test_expected_frequencies_beside_the_observed_are_passed_over():
    found = table(LISTED.assign(expected=LISTED["count"] + 1).to_csv(index=False))
    assert (found.counts.tolist(), found.warnings) == (CLAIMS, ())


@pytest.mark.parametrize(
    ("around", "doubted"),
    [
        ({"total": 240}, True),
        ({"meta": {"has_more": True}}, True),
        ({"count": 73, "next": None, "year": 2031}, False),
    ],
)
def test_one_page_of_a_web_services_answer(around, doubted):
    found = table(json.dumps(around | {"results": PAIRS.to_dict("records")}))
    assert (found.counts.tolist(), bool(found.warnings)) == (CLAIMS, doubted)


def test_day_and_night_may_be_the_two_counts():
    frame = PAIRS.set_axis(["day", "night"], axis=1)
    for text in frame.to_csv(index=False), pd.crosstab(frame.day, frame.night).to_string():
        assert (table(text).counts.tolist(), table(text).warnings) == (CLAIMS, ())


def test_pairs_whose_sums_happen_to_agree_are_read_with_a_doubt():
    found = table("a\t0\t9\t13\t8\t8\t17\t9\t0\nb\t0\t17\t8\t8\t13\t0\t9\t9")
    assert (found.n, "each variable by itself" in found.warnings[0]) == (8, True)


@pytest.mark.parametrize(
    "text",
    [
        "0,677\n1,223",
        "0,279\n1,1261\n2,1460",
        "k,a,b\n0,107,115\n1,13,5",
        "eggs,nests\n0,9\n1,16",
        "eggs,k\n0,5\n1,14\n2,11",
    ],
)
def test_the_frequencies_of_few_values_are_never_a_table_in_silence(text):
    try:
        assert table(text).warnings
    except ReadError as error:
        assert "do not say how X and Y are paired" in str(error)


def test_two_margins_of_two_values_one_below_the_other():
    with pytest.raises(ReadError, match="each variable by itself"):
        table("0,9\n1,3\n0,8\n1,4")


def test_rare_events_with_equal_sums_are_no_margins():
    rng = np.random.default_rng(0)
    x = (rng.random(60) < 0.25).astype(int)
    plots = np.cumsum(rng.integers(1, 3, 60))[::-1]
    rows = "".join(f"{i},{a},{b}\n" for i, a, b in zip(plots, x, rng.permutation(x), strict=True))
    assert table("plot,x,y\n" + rows).n == 60


def test_a_table_of_categories_is_doubted():
    text = "smoking,cases,controls\nnever,2,19\nlight,18,36\nmedium,36,25\nheavy,74,20"
    assert "frequencies of categories" in table(text).warnings[0]
    assert table("team,for,against\nAjax,2,1\nHull,0,3\nLens,1,1\nUlm,4,0").warnings == ()


@pytest.mark.parametrize("seed", range(12))
def test_margins_with_two_humps_are_never_pairs_in_silence(seed):
    rng = np.random.default_rng(seed)
    pairs = pd.DataFrame(rng.poisson(0.4 + 7 * (rng.random((900, 1)) < 0.6), (900, 2)))
    margins = pairs.apply(pd.Series.value_counts).fillna(0).astype(int).sort_index()
    try:
        said = " ".join(table(margins.to_csv(header=["a", "b"], index_label="value")).warnings)
    except ReadError as error:
        said = str(error)
    assert "each variable by itself" in said


def test_long_form_in_any_order():
    numbered = LONG.assign(variable=(LONG.variable == "theft") + 1).sample(frac=1, random_state=0)
    text = numbered.to_csv(index=False)
    assert "side by side" in said(text)
    assert "side by side" in said(text, x="variable", y="value")


def test_the_frequency_of_a_single_value():
    with pytest.raises(ReadError, match='frequency of "claims" alone'):
        table("claims,count\n0,73")
