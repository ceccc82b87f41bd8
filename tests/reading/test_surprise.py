"""Seeded samples of many shapes, in the layouts that only their numbers tell apart."""

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable
from bhgof.data.clues import surprise
from bhgof.reading import ReadError, ReadOptions, read
from tests.reading.support import CLAIMS, claims

LAWS = {
    "rare": lambda rng, n: rng.poisson(0.3, (2, n)),
    "correlated": lambda rng, n: rng.poisson(4 * rng.gamma(0.8, 1.25, n), (2, n)),
    "extra zeros": lambda rng, n: rng.poisson(2.0 * (rng.random(n) < 0.6), (2, n)),
    "bounded": lambda rng, n: rng.binomial(4, 0.4, (2, n)),
}
# Laws that no smooth surface of counts follows. Each makes two counts of `x`.
AWKWARD = {
    "two raters": lambda rng, x: (x, (x + rng.choice([-1, 0, 0, 0, 0, 0, 1], len(x))).clip(0)),
    "a part of the other": lambda rng, x: (x, rng.binomial(x, 0.8)),
    "competing": lambda rng, x: (won := rng.binomial(x + 2, 0.5), x + 2 - won),
    "capped": lambda rng, x: (x.clip(0, 3), rng.poisson(5, len(x)).clip(0, 3)),
    "heaped": lambda rng, x: (np.where(x > 2, 5 * np.round(x / 5), x), rng.poisson(2, len(x))),
}


def matrix(frame):
    return pd.DataFrame(CountTable.from_pairs(frame.a, frame.b).counts)


def listed(frame):
    return frame.value_counts().reset_index()


UNNAMED = {
    "pairs": lambda f: f,
    "sorted pairs after an id": lambda f: f.sort_values(["a", "b"]).assign(i=range(len(f)))[
        ["i", "a", "b"]
    ],
    "matrix": matrix,
    "commonest first": listed,
    "rarest first, count first": lambda f: listed(f).iloc[::-1, [2, 0, 1]],
    "shuffled list": lambda f: listed(f).sample(frac=1, random_state=0),
    "two lists": lambda f: pd.concat([listed(f[k::2]).sort_values(["a", "b"]) for k in (0, 1)]),
    "a slip in a list": lambda f: pd.concat([listed(f[1:]), listed(f[:1])]),
}


def sample(law, n):
    return pd.DataFrame(LAWS[law](np.random.default_rng(n), n).T, columns=["a", "b"])


def text(frame):
    return frame.to_csv(index=False, header=False)


@pytest.mark.parametrize("form", UNNAMED)
@pytest.mark.parametrize("law", LAWS)
def test_an_ordinary_sample_needs_no_names(law, form):
    frame = sample(law, 1500)
    table = read(text(UNNAMED[form](frame))).table
    assert (table, table.warnings) == (CountTable.from_pairs(frame.a, frame.b), ())


@pytest.mark.parametrize("n", [300, 30_000])
@pytest.mark.parametrize("law", AWKWARD)
def test_frequencies_need_not_follow_a_smooth_law(law, n):
    rng = np.random.default_rng(n)
    x, y = AWKWARD[law](rng, rng.poisson(rng.gamma(2, 1.5, n)))
    frame = pd.DataFrame({"a": x, "b": y}, dtype=int)
    cells = listed(frame).sort_values(["a", "b"]).rename(columns={"count": "number"})
    for data in cells.to_csv(index=False), text(cells), text(listed(frame)), text(matrix(frame)):
        assert read(data).table == CountTable.from_pairs(frame.a, frame.b)


@pytest.mark.parametrize(
    ("data", "n"),
    [
        ("3,5,1/6,3,1/7,2,0/1,1,0", 30),
        ("0,0,1,3/0,8,1,2/1,6,5,3", 30),
        ("0,1,4/0,4,3/0,4,1/1,2,3/2,2,1/1,1,0", 30),
        ("1,1,0,1,1/5,5,3,4,0/2,3,3,1,0", 30),
        ("29,28/26,19/5,10/0,3", 120),
        ("41,9,11,8,13,10,7,5,2/135,43,39,42,53,38,28,11,7/131,38,30,52,47,42,28,16,4", 890),
        ("1,5,3,0,0/2,2,1,0,0", 5),
        ("8,2/6,5/5,3/9,1/7,6/4,0", 6),
        ("1,3,6/2,1,3/3,4,1/4,2,4/5,0,0/6,6,1", 6),
        ("0,2,1/1,3,2/2,6,5/3,6,2/4,13,6/5,17,6/6,6,0/7,9,2/8,4,2/9,3,3", 10),
    ],
)
def test_a_close_call_goes_as_in_the_release(data, n):
    """Each n is what 0.1.0 reads."""
    assert read(data.replace("/", "\n")).table.n == n


@pytest.mark.parametrize(
    ("data", "n"),
    [
        ("x;y;z/1;2;167/2;0;93/2;2;38", 298),
        ("a,b,c/0,1,8/1,0,15/1,1,22/2,1,26/2,3,28/3,1,2/4,1,5", 106),
        ("0,1,172/1,0,149/1,2,147/2,2,122/1,3,23", 613),
        ("1 1 8/1 2 6/2 2 3", 17),
        ("x,0,0,1/y,0,1,0/count,17,2,1", 20),
        (",men,women/0,0,5/1,3,1/2,1,4/3,2,3", 4),
        (",x,y/0,0,7/1,7,8/2,2,4/3,5,1", 4),
        (",X1,X2/1,2,4/2,0,5/3,1,1/4,0,0", 4),
    ],
)
def test_a_few_rows_that_were_typed_to_try_the_reader(data, n):
    assert read(data.replace("/", "\n")).table.n == n


def test_an_age_beside_a_few_pairs_is_no_frequency():
    with pytest.raises(ReadError) as caught:
        read("r,s,age\n1,1,33\n2,2,43\n2,3,90\n3,1,72")
    assert caught.value.asks


@pytest.mark.parametrize("total", ["sum", "x+y", "total"])
@pytest.mark.parametrize("count", ["count", "shunters"])
def test_a_list_may_give_the_sum_of_each_pair(total, count):
    frame = sample("correlated", 300)
    cells = listed(frame).rename(columns={"count": count})
    cells.insert(2, total, cells.a + cells.b)
    assert read(cells.to_csv(index=False)).table == CountTable.from_pairs(frame.a, frame.b)


@pytest.mark.parametrize("mean", [1, 15])
def test_a_crosstab_of_a_yes_or_no_variable_without_names(mean):
    rng = np.random.default_rng(mean)
    x = rng.poisson(rng.gamma(3, mean / 3, 5000))
    counts = CountTable.from_pairs(x, rng.random(5000) < x / (x + 2)).counts
    table = pd.DataFrame(counts)
    for data in table.to_csv(), table.to_csv(index=False):
        assert np.array_equal(read(data).table.counts, counts)
    assert np.array_equal(read(table.T.to_csv(header=False)).table.counts, counts.T)


@pytest.mark.parametrize("n", [30, 100, 2000])
def test_pairs_with_many_missing_values_are_no_sparse_table(n):
    frame = sample("bounded", n)
    frame = frame.assign(b=frame.b.where(np.arange(n) % 5 == 0)).astype("Int64")
    whole = frame.dropna()
    assert read(text(frame)).table == CountTable.from_pairs(whole.a, whole.b)


def test_labels_on_one_side_may_skip_a_rare_value():
    counts = [[50, 11, 0, 0, 0, 0], [12, 24, 7, 0, 0, 0], [0, 3, 16, 7, 0, 0], [0, 0, 3, 9, 0, 1]]
    table = pd.DataFrame(counts).drop(columns=4)
    assert read(table.to_csv(index=False)).table == CountTable(counts)
    assert read(table.T.to_csv(header=False)).table == CountTable(counts).swapped()


def test_pairs_that_run_across_are_offered_as_such():
    table = read("47,156,144,64,11\n57,182,165,65,9").table
    assert "one observation a column (n = 5)" in table.warnings[0]


def test_a_table_of_two_lines_may_have_two_humps():
    cells = [[165, 51, 23, 19, 40, 47, 45, 46, 38, 29, 9, 6, 3, 0]]
    cells += [[111, 26, 12, 8, 18, 27, 40, 36, 18, 10, 4, 2, 1, 1]]
    reading = read(text(pd.DataFrame(cells)))
    assert np.sum(cells) in [reading.table.n, *(offer.n for offer in reading.offers)]


def test_pairs_sorted_by_their_sum_beside_uneven_ids_are_no_margins():
    frame = sample("correlated", 120)
    frame = frame.iloc[np.argsort(frame.a + frame.b)]
    ids = np.cumsum(np.random.default_rng(0).integers(1, 3, 120))[::-1]
    data = frame.set_axis(pd.Index(ids, name="match")).to_csv()
    assert read(data).table == CountTable.from_pairs(frame.a, frame.b)


@pytest.mark.parametrize("delimiter", [",", " "])
def test_rows_of_dots_keep_their_place_in_a_table(delimiter):
    counts = np.zeros((8, 4), dtype=int)
    counts[1:4], counts[7, 1] = [[41, 49, 24, 7], [49, 47, 38, 12], [23, 27, 0, 5]], 1
    data = "\n".join(delimiter.join(str(n or ".") for n in row) for row in counts)
    assert np.array_equal(read(data).table.counts, counts)


@pytest.mark.parametrize(
    "data",
    [
        "3,612\n2,112\n1,109\n0,67",
        "0,694,781\n1,179,112\n2,27,7",
        "1,13423\n2,8819\n3,4437\n4,1950\n5,819\n6,351\n7,122\n8,48\n9,20\n10,5\n11,5\n13,1",
    ],
)
def test_tallies_without_names_are_refused(data):
    with pytest.raises(ReadError, match="do not say how X and Y are paired"):
        read(data)


@pytest.mark.parametrize("form", UNNAMED)
def test_a_handful_is_read_or_offered(form):
    for n in 5, 8, 12:
        frame = sample("extra zeros", n)
        data, meant = text(UNNAMED[form](frame)), CountTable.from_pairs(frame.a, frame.b)
        try:
            table = read(data).table
        except ReadError as error:
            assert error.asks or error.offers
        else:
            assert table == meant or table.warnings


@pytest.mark.parametrize("data", ["7,0\n1,1", "5,1", "1,0\n1,1\n0,0\n1,0"])
def test_a_few_unnamed_numbers_are_a_doubt(data):
    assert {offer.choices["layout"] for offer in read(data).offers} == {"pairs", "table"}


def test_three_short_rows_without_names_may_be_a_table():
    offers = read("4,2,3,1,0\n1,5,1,1,1\n1,0,0,0,0").offers
    assert ("table", 20) in [(offer.choices["layout"], offer.n) for offer in offers]


def test_a_sparse_table_without_names_is_read_with_a_doubt():
    reading = read("0,1,1,0\n0,0,0,1\n0,1,0,1\n0,0,2,0\n0,0,0,0\n0,2,0,0")
    assert (reading.layout, [offer.n for offer in reading.offers]) == ("table", [9, 6])


def test_a_column_of_nearly_all_ones_is_no_frequency():
    frame = sample("rare", 1500).assign(insured=np.r_[0, 0, np.ones(1498, dtype=int)])
    table = read(frame.to_csv(index=False), ReadOptions(x="a", y="b")).table
    assert (table.n, table.warnings) == (1500, ())


def test_pairs_sorted_downward_are_not_two_margins():
    frame = sample("correlated", 40).sort_values("a", ascending=False, ignore_index=True)
    for data in frame.to_csv(), frame.rename_axis("id").to_csv(), text(frame):
        assert read(data).table == CountTable.from_pairs(frame.a, frame.b)


def test_a_column_is_judged_by_all_of_its_rows():
    with pytest.raises(ReadError, match="Several columns"):
        read("a,b,c\n" + "1,0,1\n" * surprise.ROWS + "2,1,0\n3,2,2")


def test_each_form_is_least_surprising_as_what_it_is():
    pairs, cells = claims()[["storm", "theft"]].to_numpy(float), np.array(CLAIMS, dtype=float)
    assert surprise.of_sample(pairs) + surprise.MARGIN < surprise.of_matrix(pairs)
    assert surprise.of_matrix(cells) + surprise.MARGIN < surprise.of_columns(cells).sum()
    numbering, counts = surprise.of_columns(np.c_[np.arange(73), pairs[:, 0]])
    assert 10 * numbering < counts


@pytest.mark.parametrize("law", LAWS)
def test_long_pairs_in_any_order_are_no_narrow_table(law):
    frame = sample(law, 380)
    for key in frame.a + frame.b, frame.a - frame.b, frame.max(axis=1):
        rows = frame.iloc[np.argsort(key)]
        for data in text(rows), text(rows.T):
            assert read(data).table == CountTable.from_pairs(frame.a, frame.b)


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("Freq,HG,AG\n2,1,1\n3,1,2\n4,1,3\n1,1,4", [[1, 1, 2], [1, 2, 3], [1, 3, 4], [1, 4, 1]]),
        (
            "a,b,s,Freq\n3,1,4,3\n3,2,5,1\n3,3,6,1\n3,6,9,1",
            [[3, 1, 3], [3, 2, 1], [3, 3, 1], [3, 6, 1]],
        ),
        (
            "0,0,7,9,10\n0,9,0,0,0\n5,0,0,0,1\n7,0,1,0,0\n11,0,0,1,0",
            [[0, 0, 9], [5, 10, 1], [7, 7, 1], [11, 9, 1]],
        ),
    ],
)
def test_constant_columns_and_skipped_labels(text, cells):
    assert read(text).table.cells().tolist() == cells


def test_small_labels_that_skip_beside_a_zero_in_the_corner_leave_a_doubt():
    offers = read("0,0,1,3\n0,6,0,0\n1,1,2,0\n3,0,0,1").offers
    assert 10 in [offer.n for offer in offers]


def test_spare_columns_that_need_no_question():
    pairs = claims()[["storm", "theft"]].astype("Int64")
    summed = pairs.assign(both=pairs.sum(axis=1))
    summed.loc[5, "theft"] = None
    assert read(summed.to_csv(index=False)).table.n == 72
    shuffled = pairs.assign(plot=np.random.default_rng(0).permutation(73))
    assert read(shuffled.to_csv(index=False)).table.counts.tolist() == CLAIMS


def test_falling_labels_that_skip_a_value_raise_no_doubt():
    frame = sample(next(iter(LAWS)), 380)
    frame.iloc[0] = 40
    table = read(pd.crosstab(frame.a, frame.b).iloc[::-1, ::-1].to_csv()).table
    assert (table.n, table.warnings) == (380, ())
