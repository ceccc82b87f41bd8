"""The forms in which a program hands over its data."""

from collections import Counter
from functools import cache

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy.stats import contingency

import bhgof
from bhgof import CountTable, InputError
from bhgof.data.objects.convert import as_table


@cache
def sample(seed, most_y=99):
    rng = np.random.default_rng(seed)
    n = rng.choice([30, 200, 900])
    x, y = rng.poisson(0.4, n) + rng.poisson(rng.uniform(0.3, 2, (2, 1)), (2, n))
    return pd.DataFrame({"a": x, "b": np.minimum(y, most_y)})


FORMS = {
    "list of dicts": lambda f: f.to_dict("records"),
    "two Series": lambda f: (f.a, f.b),
    "two lists": lambda f: (f.a.tolist(), f.b.tolist()),
    "a list of two arrays": lambda f: [f.a.to_numpy(), f.b.to_numpy()],
    "array": lambda f: f.to_numpy(),
    "records": lambda f: f.to_records(index=False),
    "list of pairs": lambda f: list(zip(f.a, f.b, strict=True)),
    "dict": lambda f: f.to_dict("list"),
    "Counter": lambda f: Counter(zip(f.a, f.b, strict=True)),
    "frame": lambda f: f,
    "frame without names": lambda f: pd.DataFrame(f.to_numpy()),
    "shuffled frame without names": lambda f: pd.DataFrame(f.to_numpy()).sample(
        frac=1, random_state=0
    ),
    "nullable": lambda f: f.astype("Int64"),
    "categories": lambda f: f.astype("category"),
    "rounding error": lambda f: f * 0.1 * 10 + 1e-15,
    "two periods side by side": lambda f: f.set_axis([1, 2], axis=1).rename_axis(
        index="patient", columns="period"
    ),
    "zip": lambda f: zip(f.a, f.b, strict=True),
    "two frames of one column": lambda f: (f[["a"]], f[["b"]]),
    "Arrow batch": lambda f: pa.RecordBatch.from_pandas(f),
    "Arrow with an index": lambda f: pa.Table.from_pandas(f.sample(frac=1, random_state=0)),
    "stacked": lambda f: pd.crosstab(f.a, f.b).stack().reset_index(),
    "words": lambda f: f.replace({0: "zero", 1: "One", 2: "twice"}),
    "polars": lambda f: pl.from_pandas(f),
    "lazy polars": lambda f: pl.from_pandas(f).lazy(),
    "polars Series": lambda f: tuple(pl.from_pandas(f).get_columns()),
    "polars group sizes": lambda f: pl.from_pandas(f).group_by("a", "b").len(),
    "polars pivot": lambda f: (
        pl.from_pandas(f).group_by("a", "b").len().pivot("b", index="a", values="len")
    ),
    "Arrow": lambda f: pa.Table.from_pandas(f),
    "crosstab": lambda f: pd.crosstab(f.a, f.b),
    "crosstab of arrays": lambda f: pd.crosstab(f.a.to_numpy(), f.b.to_numpy()),
    "SciPy crosstab": lambda f: contingency.crosstab(f.a, f.b),
    "sparse SciPy crosstab": lambda f: contingency.crosstab(f.a, f.b, sparse=True),
    "margins": lambda f: pd.crosstab(f.a, f.b, margins=True),
    "margins under another name": lambda f: pd.crosstab(f.a, f.b, margins=True, margins_name="Σn"),
    "unstacked": lambda f: f.value_counts().unstack(),
    "pivot table": lambda f: f.assign(n=1).pivot_table(index="a", columns="b", aggfunc="count"),
    "Y by X": lambda f: pd.crosstab(f.b.rename("y"), f.a.rename("x")),
    "value_counts": lambda f: f.value_counts(),
    "stacked with margins": lambda f: pd.crosstab(f.a, f.b, margins=True).stack(),
    "Arrow crosstab": lambda f: pa.table(pd.crosstab(f.a, f.b)),
    "Arrow value_counts": lambda f: pa.table(f.value_counts().to_frame()),
    "dict of dicts": lambda f: f.to_dict(),
    "single precision": lambda f: f.astype("float32") * np.float32(0.7) / np.float32(0.7),
    "Series of pairs": lambda f: f.apply(tuple, axis=1),
    "value_counts of pairs": lambda f: f.apply(tuple, axis=1).value_counts(),
    "most_common": lambda f: Counter(zip(f.a, f.b, strict=True)).most_common(),
    "unique rows": lambda f: np.unique(f.to_numpy(), axis=0, return_counts=True),
    "value_counts as a frame": lambda f: f.value_counts().reset_index(),
}


@pytest.mark.parametrize("most_y", [1, 99])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_table_and_no_warning(form, most_y):
    for seed in range(8):
        frame = sample(seed, most_y)
        table = as_table(FORMS[form](frame))
        assert table == CountTable.from_pairs(frame.a, frame.b)
        assert not table.warnings


def test_a_crosstab_with_two_columns_is_not_four_pairs():
    frame = sample(0, most_y=1).clip(upper=3)
    fit = bhgof.fit(pd.crosstab(frame.a, frame.b))
    assert (fit.table.n, fit.table.names) == (len(frame), ("a", "b"))


def test_a_crosstab_of_two_conditions():
    frame = sample(0) > 0
    table = as_table(pd.crosstab(frame.a, frame.b))
    assert (table, table.warnings) == (CountTable.from_pairs(frame.a, frame.b), ())


@pytest.mark.parametrize(
    "data",
    [
        np.ma.masked_equal([[0, 1], [2, 99], [1, 1]], 99),
        (np.ma.masked_equal([0, 99, 1], 99), [1, 5, 1]),
        ([0, None, 1], [1, 5, 1]),
        pl.DataFrame({"a": [0, None, 1], "b": [1, 5, 1]}),
        pd.DataFrame({"a": [0, pd.NA, 1], "b": [1, 5, 1]}, dtype="Int64"),
        pd.crosstab(np.array([0, np.nan, 1]), np.array([1, 5, 1]), dropna=False),
    ],
)
def test_missing_values_are_dropped_with_a_warning(data):
    table = as_table(data)
    assert table.cells().tolist() == [[0, 1, 1], [1, 1, 1]]
    assert "missing value: 1" in table.warnings[0]


@pytest.mark.parametrize("label", ["2+", "≥2", ">1", "2 or more", "(1.0, inf]"])
def test_a_top_class_in_labels_and_values(label):
    x, y = pd.Series(["0", "1", label, label, "0"]), pd.Series([0, 1, 2, 0, 0])
    expected = CountTable([[2, 0, 0], [0, 1, 0], [1, 0, 1]], top=(2, None))
    assert as_table((x, y)) == as_table(pd.crosstab(x, y, margins=True)) == expected
    assert CountTable(pd.crosstab(y, x)) == expected.swapped()
    assert CountTable.from_pairs(x, y, top=(1, None)) == expected.recorded((1, None))


TOTALLED = [[34, 20, 54], [17, 7, 24], [51, 27, 78]]


@pytest.mark.parametrize(
    ("make", "doubt"),
    [
        (lambda f: CountTable(f.to_numpy()), "one pair a row"),
        (lambda f: CountTable(f.to_numpy().T), "one pair a column"),
        (lambda f: CountTable(f.to_numpy()[:12]), "one pair a row"),
        (lambda f: CountTable(f.value_counts().reset_index().to_numpy()), "a frequency list"),
        (lambda f: CountTable(f.a.value_counts().reset_index().to_numpy()), "value_counts"),
        (lambda f: CountTable(pd.crosstab(f.a, f.b).reset_index().to_numpy()), "first column"),
        (lambda f: CountTable.from_pairs((v := f.a.value_counts()).index, v), "value_counts"),
        (lambda f: CountTable.from_pairs(*np.unique(f.a, return_counts=True)), "value_counts"),
        (lambda f: as_table(f.drop_duplicates()), "lost its frequencies"),
        (lambda f: CountTable.from_pairs(f.a, f.b, f.b.sort_values()), "indexes"),
        (lambda f: as_table(pd.crosstab(f.a, f.b > 0).to_numpy()), "CountTable(counts)"),
        (lambda f: as_table(pd.crosstab(f.a, f.b, normalize=0).mul(100).round()), "percentages"),
        (lambda f: CountTable(TOTALLED), "last row and the last column"),
        (lambda f: as_table(np.array([[64, 20], [17, 7], [2, 1]])), r"CountTable(counts)"),
        (lambda f: as_table(f.a.value_counts().reset_index()), "value_counts"),
        (lambda f: as_table((f.a.value_counts()[:3], f.b.value_counts()[:3])), "value_counts"),
        (lambda f: as_table((f.a, f.b.sort_values())), "indexes"),
        (lambda f: CountTable.from_pairs(f.a, f.b[::-1]), "indexes"),
        (lambda f: as_table(pd.crosstab(f.a, f.b, margins=True).iloc[1:]), "margins"),
        (lambda f: as_table(pd.crosstab(f.a, f.b, margins=True).stack().iloc[1:]), "margins"),
        (lambda f: as_table(f.melt().replace({"a": 0, "b": 1})), "side by side"),
        (lambda f: as_table(f.value_counts().rename("percent")), "percent"),
        (lambda f: as_table(pd.Series({(0, 0): 61.0, (0, 1): 28.0, (1, 0): 12.0})), "percentages"),
    ],
)
def test_doubts_are_voiced_once(make, doubt):
    table = make(sample(1))
    assert sum(doubt in warning for warning in table.swapped().swapped().warnings) == 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda f: as_table(f.a.value_counts()), "one variable"),
        (lambda f: as_table(f.to_numpy().T), r"shape \(2, "),
        (lambda f: as_table((f.a, f.b[1:])), "differ in length"),
        (lambda f: as_table(f.assign(count=f.a)), "two columns"),
        (lambda f: as_table(f.value_counts(normalize=True)), "proportions"),
        (lambda f: as_table("pairs.csv"), "read_table"),
        (lambda f: as_table((1, 2)), "a list"),
        (lambda f: as_table((f.to_numpy(), f.a)), "a list"),
        (lambda f: as_table(pd.crosstab(f.a, f.b, normalize=True)), "proportions"),
        (lambda f: as_table(pd.crosstab([f.a % 2, f.a], f.b)), "third variable"),
        (lambda f: as_table(pd.crosstab(pd.cut(f.a, [0, 2, 9]), f.b)), "grouped class"),
        (lambda f: as_table((["0", "2-3"], [1, 1])), '"2-3" is a grouped class'),
        (lambda f: as_table((["3+", "4+"], [1, 1])), "two different top classes"),
        (lambda f: as_table((["3+", 5], [1, 1])), '"5" lies above the top class "3'),
        (lambda f: CountTable.from_pairs(["3+"], [1], top=(4, None)), "cannot be split"),
        (lambda f: CountTable.from_pairs(np.ma.masked_equal([0, 9], 9), [1, 1]), "is missing"),
        (lambda f: CountTable(np.tile(f.to_numpy(), (20, 1))), "from_pairs"),
    ],
)
def test_refusals_name_the_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make(sample(1))


def test_a_few_small_pairs_are_not_taken_for_value_counts():
    assert CountTable.from_pairs([0, 1, 2], [4, 2, 1]).warnings == ()


@pytest.mark.parametrize("called", [(0, 1), (1, 2), (1, 0), ("under 5", "over 5")])
def test_value_counts_of_columns_whose_names_pass_for_labels(called):
    pairs = np.random.default_rng(0).poisson([0.5, 2], (200, 2))
    tally = pd.DataFrame(pairs, columns=called).value_counts()
    for form in tally, tally.reset_index():
        assert as_table(form).counts.tolist() == CountTable.from_pairs(*pairs.T).counts.tolist()


def test_a_crosstab_of_two_columns_whose_margin_is_called_n():
    x, y = np.random.default_rng(0).poisson(0.7, (2, 150)).clip(0, 1)
    frame = pd.crosstab(x, y, margins=True, margins_name="n").rename_axis(index=None, columns=None)
    assert as_table(frame).counts.tolist() == CountTable.from_pairs(x, y).counts.tolist()
