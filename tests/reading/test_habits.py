"""Ordinary habits of people and programs: each gives its table quietly, or says what is wrong."""

import json

import numpy as np
import pandas as pd
import pytest

from bhgof.reading import ReadError
from tests.reading.support import CLAIMS, claims, reading, saved, table

PAIRS = claims()[["storm", "theft"]]
CROSSTAB = pd.crosstab(PAIRS.storm, PAIRS.theft)
LISTED = PAIRS.value_counts().reset_index().to_numpy().tolist()
WORDS = dict(enumerate(["zero", "one", "two", "three"]))
TIMES = dict(enumerate(["Never", "Once", "Twice", "Three times"]))


def season(heading, line):
    rows = enumerate(PAIRS.to_numpy().tolist())
    return "".join(heading.format(i // 9 + 1) * (i % 9 == 0) + line.format(*xy) for i, xy in rows)


QUIET = {
    "number words": PAIRS.replace(WORDS).to_csv(),
    "how often": PAIRS.replace(TIMES).to_csv(index=False),
    "units": PAIRS.map("{} claims".format).replace("0 claims", "No claims").to_csv(index=False),
    "words as labels": CROSSTAB.rename(index=WORDS, columns=WORDS).to_csv(),
    "row numbers before the labels": CROSSTAB.reset_index().to_csv(),
    "the same, printed": CROSSTAB.reset_index().to_string(),
    "labels in backticks": CROSSTAB.rename(columns="`{}`".format).to_csv(),
    "a matrix with default names": pd.DataFrame(CLAIMS, range(1, 5)).add_prefix("V1").to_csv(),
    "NaN for zero": PAIRS.value_counts().unstack().to_string(),
    "merged cells": saved(PAIRS.value_counts().sort_index().to_excel),
    "a list with a class for NA": "a,b,Freq\n"
    + "".join(f"{x},{y},{n}\n" for x, y, n in LISTED)
    + "0,NA,0\nNA,0,0\nNA,NA,0",
    "scores above their counts": "\n".join(
        [" ".join(f"{x}-{y}" for x, y, _ in LISTED), " ".join(f"{n:3}" for *_, n in LISTED)]
    ),
    "scores with a colon after them": "".join(f"{x}-{y}: {n} times\n" for x, y, n in LISTED),
    "results under headings": season("Round {}\n[Aug 17]\n", "West Ham     {}-{} Hull\n"),
    "running sums": PAIRS.value_counts()
    .reset_index(name="Frequency")
    .assign(Cum=lambda f: f.Frequency.cumsum(), CumPct=lambda f: (f.Cum / 0.73).round(2))
    .to_csv(index=False),
    "an uneven round by name": PAIRS.assign(Jornada=np.sqrt(np.arange(1, 74)) // 1).to_csv(),
}


@pytest.mark.parametrize("form", QUIET)
def test_read_without_a_doubt(form):
    read = table(QUIET[form])
    assert (read.counts.tolist(), read.warnings) == (CLAIMS, ())


@pytest.mark.parametrize(
    ("data", "doubt"),
    [
        (CROSSTAB.rename(index={0: "No claims"}).to_csv(), "read as the count 0"),
        (CROSSTAB.to_csv() + "No answer,1,2,0,0", "Dropped 3 observations"),
        (PAIRS.to_csv(index=False) + "Don't know,1\n" * 2 + "1,Refused\n1,NA", "Dropped 4 rows"),
        ("H,FT,A\n" + season("", "a,{}-{},b\n") + "a,P-P,b", "Dropped 1 row"),
        (CROSSTAB.rename_axis("Dose (Gy)").to_csv(), "one variable in each"),
        (PAIRS.assign(EarnedExposure=np.linspace(0.1, 1, 73)).to_csv(), "exposure"),
        (PAIRS.assign(years_insured=np.resize([1, 2, 5], 73)).to_csv(), "exposure"),
        (PAIRS.set_axis(range(200, 273)).to_string(), "numbered from 200"),
        (CROSSTAB.to_json(), "swap X and Y"),
    ],
)
def test_read_with_a_warning(data, doubt):
    read = table(data)
    assert read.counts.tolist() == CLAIMS
    assert doubt in " ".join(read.warnings)


def test_nested_json_does_not_say_which_way_it_runs():
    by_row = CROSSTAB.to_json(orient="index")
    assert 'orient="index"' in table(by_row).warnings[0]
    assert table(by_row, swap=True).counts.tolist() == CLAIMS
    assert table(str(CROSSTAB.to_dict())) == table(json.dumps(CROSSTAB.to_dict()))


def test_a_group_with_a_unit_can_be_chosen_by_its_label():
    text = PAIRS.assign(level=np.resize(["0 Gy", "2 Gy"], 73)).to_csv(index=False)
    assert (table(text).n, table(text, where={"level": "2 Gy"}).n) == (73, 36)


def test_repeats_outweigh_the_name_of_a_frequency():
    with pytest.raises(ReadError) as caught:
        reading(PAIRS.assign(Freq=np.resize([2, 1, 4, 3, 2], 73)).to_csv(index=False))
    assert [offer.choices["count"] for offer in caught.value.offers] == ["Freq"]
