"""Ordinary files get the question or the warning that they need, and no other."""

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable, InputError
from bhgof.data.recording import TRUNCATIONS, Recording
from bhgof.export import frames
from bhgof.reading import ReadError
from tests.reading.support import CLAIMS, reading, said, table

XY = {"x": "a", "y": "b"}


def pairs(rng, size, mean):
    return pd.DataFrame({"a": rng.poisson(mean, size), "b": rng.poisson(mean, size)})


@pytest.mark.parametrize(
    "others",
    [
        lambda rng: rng.integers(0, 2, 200),
        lambda rng: rng.integers(1, 6, 200),
        lambda rng: rng.integers(0, 5, 200),
        lambda rng: rng.normal(size=200).round(2),
    ],
    ids=["flags", "ratings", "ratings from 0", "fractions"],
)
def test_a_question_lists_the_likely_counts_first(others):
    rng = np.random.default_rng(0)
    columns = {"id": range(200), "age": rng.integers(18, 80, 200)}
    columns |= {f"item_{k}": others(rng) for k in range(25)}
    columns |= {name: rng.poisson(1, 200) for name in ("children", "visits", "stays")}
    with pytest.raises(ReadError, match='counts: "children", "visits", "stays", ') as question:
        reading(pd.DataFrame(columns).to_csv(index=False))
    offered = question.value.columns
    assert (offered[0], offered[-1], len(offered)) == ("children", "id", 30)


@pytest.mark.parametrize("name", ["count", "n"])
@pytest.mark.parametrize(("size", "mean"), [(30, 12), (15, 6), (60, 30)])
def test_a_name_alone_makes_no_frequency_in_silence(name, size, mean):
    taken = 0
    for seed in range(8):
        rng = np.random.default_rng(seed)
        frame = pairs(rng, size, mean).assign(**{name: 1 + rng.poisson(12 ** (seed % 2), size)})
        frame = frame.sort_values(["a", "b"]) if seed > 4 else frame
        found = reading(frame.to_csv(index=False), **XY)
        if found.count:
            taken += 1
            assert f"one observation a row (n = {size})" in " ".join(found.table.warnings)
    assert taken


@pytest.mark.parametrize(("size", "mean"), [(40, 0.5), (300, 1), (300, 12)])
def test_a_true_frequency_list_beside_chosen_columns_has_no_warning(size, mean):
    frame = pairs(np.random.default_rng(0), size, mean)
    listed = frame.value_counts().reset_index()
    for rows in listed, listed.sort_values(["a", "b"]), listed.sample(frac=1, random_state=0):
        found = table(rows.to_csv(index=False), **XY)
        assert (found, found.warnings) == (CountTable.from_pairs(frame.a, frame.b), ())


@pytest.mark.parametrize("seed", range(4))
def test_body_weight_and_years_at_school_are_plain_columns(seed):
    rng = np.random.default_rng(seed)
    frame, years = pairs(rng, 80, 1.5), rng.integers(1, 9, 80)
    for weight in rng.normal(75, 14, 80).round(seed % 2), rng.normal(3.3, 0.6, 80).round(2):
        plain = frame.assign(weight=weight, years=rng.integers(6, 19, 80))
        assert said(plain.to_csv(index=False), **XY) == ""
    for weight in rng.uniform(0.5, 1.5, 80).round(2), rng.lognormal(7, 0.8, 80).round():
        assert "survey weights" in said(frame.assign(weight=weight).to_csv(index=False), **XY)
    exposed = pairs(rng, 80, years / 3).assign(years=years)
    assert "looks like an exposure" in said(exposed.to_csv(index=False), **XY)


@pytest.mark.parametrize("seed", range(6))
def test_twelve_named_sites_with_large_counts(seed):
    frame = pairs(np.random.default_rng(seed), 12, 40)
    frame.insert(0, "site", [f"{letter}ford" for letter in "ABCDEFGHIJKL"])
    found = table(frame.to_csv(index=False))
    assert (found, found.warnings) == (CountTable.from_pairs(frame.a, frame.b), ())


@pytest.mark.parametrize("truncated", TRUNCATIONS)
def test_our_own_crosses_read_back_as_the_truncation(truncated):
    counts = CLAIMS * ~Recording(truncated=truncated).unseen(*np.indices((4, 4)))
    original = CountTable(counts, top=(3, None), truncated=truncated)
    shown = frames.as_read(original)
    for text in shown.to_csv(sep="\t", index=False), shown.to_string(index=False):
        assert (table(text), table(text).warnings) == (original, ())
        assert table(text, swap=True) == original.swapped()


def test_a_cross_elsewhere_is_refused():
    with pytest.raises(ReadError, match='"×" in line 3, column 3 is not a number'):
        table("X\\Y,0,1,2\n0,9,5,1\n1,4,×,2\n2,1,1,0")
    for text in "X\\Y,0,1,2\n0,×,5,1\n1,4,×,2\n2,1,1,0", "a,b\n0,0\n0,×\n" + "1,2\n0,1\n" * 9:
        with pytest.raises(ReadError, match=r'"×" in line .* may mark only the zeros'):
            table(text)


def test_the_refusal_of_a_large_count_names_the_way_past_it():
    text = "a,b\n0,1\n2,640\n1,0\n0,0"
    for refused in (
        lambda: table(text, **XY),
        lambda: CountTable.from_pairs([0, 2], [1, 640]),
        lambda: CountTable(pd.crosstab([0, 2], [1, 640])),
    ):
        with pytest.raises(InputError, match=r"500\. To get past it, declare a top class"):
            refused()
    assert table(text, **XY, top=(None, 3)).n == 4
