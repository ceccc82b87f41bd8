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


def boxed(labels=range(4), across=range(4), bar="|", rule="-", cross="+"):
    """A panel with percentages under the counts, in imitation of SAS."""
    line = rule * 9 + cross + (rule * 8 + cross) * len(across) + "\n"
    text = f"Table of storm by theft\n\nFrequency{bar}\nPercent  {bar}"
    text += "".join(f"{y:8}{bar}" for y in across) + "  Total\n" + line
    for label, row in zip(labels, CLAIMS, strict=True):
        text += f"{label:>8} {bar}" + "".join(f"{row[y]:7} {bar}" for y in across)
        text += f"{sum(row):7}\n{bar:>10}" + "".join(f"{row[y] / 0.73:7.2f} {bar}" for y in across)
        text += f"{sum(row) / 0.73:7.2f}\n{line}"
    return text + "Total    " + "".join(f"{CROSSTAB[y].sum():8} " for y in across) + "      73\n"


def with_shares(head, row, cell="{n}", under=""):
    """CLAIMS as CSV. A cell can use its count n and its percentage p, and so can one under it."""
    lines = [head]
    for x, counts in enumerate(CLAIMS):
        cells = [{"n": n, "p": 100 * n / sum(counts)} for n in counts]
        lines += [row.format(x) + ",".join(map(cell.format_map, cells))]
        lines += [under + ",".join(map("{p:.0f}".format_map, cells))] * bool(under)
    return "\n".join(lines)


QUIET = {
    "a page header": "The SAS System      14:22 Tuesday, March 5, 2019   1\n\n" + boxed(),
    "statistics below": boxed()
    + "\nStatistics for Table of storm by theft\n\nChi-Square 9 8.1 0.5",
    "two panels": boxed(across=[0, 1]) + "(Continued)\n\n" + boxed(across=[2, 3]),
    "rules in a Windows code page": boxed(bar="‚", rule="ƒ", cross="ˆ").encode("cp1252"),
    "value labels": boxed(["none", "one", "two", "three"]),
    "codes before value labels": boxed(["0. none", "1. one", "2. two", "3. three"]),
    "whole percentages in brackets": with_shares(",0,1,2,3", "{},", "{n} ({p:.0f})"),
    "whole percentages in rows": with_shares(",0,1,2,3", "{},", under="%,"),
    "fitted values in rows": with_shares(",,0,1,2,3", "{},Observed,", under=",Fitted,"),
    "percentages in named columns": with_shares(",0,0 %,1,1 %,2,2 %,3,3 %", "{},", "{n},{p:.1f}"),
    "percentages in unnamed columns": with_shares("a,0,,1,,2,,3,", "{},", "{n},{p:.1f}%"),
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
        (boxed() + "\nFrequency Missing = 7", "Frequency Missing = 7"),
        ("SELECT * FROM t LIMIT 73;\n" + PAIRS.to_string(index=False), "only a part"),
        ("proc print data=a (obs=73);\n" + PAIRS.to_string(index=False), "only a part"),
        (PAIRS.to_string(index=False) + "\n--Break--", "only a part"),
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


def test_a_list_that_has_lost_its_frequencies_is_doubted():
    assert "lost its frequencies" in table("\n".join(f"{x}-{y}" for x, y, _ in LISTED)).warnings[0]


def test_unnamed_columns_that_need_a_choice_may_be_a_table():
    with pytest.raises(ReadError) as caught:
        reading("1,1,1,1\n" * 16)
    assert [offer.n for offer in caught.value.offers] == [64]
