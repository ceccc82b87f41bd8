"""Seeded samples of many shapes, in the layouts that only their numbers tell apart."""

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable
from bhgof.reading import ReadError, ReadOptions, read
from bhgof.table import surprise
from tests.reading.support import CLAIMS, claims

LAWS = {
    "rare": lambda rng, n: rng.poisson(0.3, (2, n)),
    "correlated": lambda rng, n: rng.poisson(4 * rng.gamma(0.8, 1.25, n), (2, n)),
    "extra zeros": lambda rng, n: rng.poisson(2.0 * (rng.random(n) < 0.6), (2, n)),
    "bounded": lambda rng, n: rng.binomial(4, 0.4, (2, n)),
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
