"""What was computed from the pairs and has their shape: statistics, margins, a few of the rows."""

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable
from bhgof.data.objects.convert import as_table
from tests.reading.support import CLAIMS, claims, said, table

PAIRS = claims()[["storm", "theft"]]
CROSSTAB = pd.crosstab(PAIRS.storm, PAIRS.theft)
QUARTILES = PAIRS.quantile([0, 0.25, 0.5, 0.75, 1], interpolation="lower")
WRITERS = [pd.DataFrame.to_csv, pd.DataFrame.to_string, pd.DataFrame.to_html]
SUMMARIES = {
    "quantiles": QUARTILES,
    "quantiles with R's labels": QUARTILES.rename(lambda level: f"{level:.0%}"),
    "five numbers": QUARTILES.set_axis(["Min.", "1st Qu.", "Median", "3rd Qu.", "Max."]),
    "extremes below": pd.concat([PAIRS.rename("unit {}".format), PAIRS.agg(["min", "max"])]),
    "a median above": pd.concat([PAIRS.agg(["median"]).astype(int), PAIRS]),
}


@pytest.mark.parametrize("name", SUMMARIES)
def test_statistics_are_not_counted_in_silence(name):
    frame = SUMMARIES[name]
    for found in as_table(frame), *(table(write(frame)) for write in WRITERS):
        assert "look like a statistic" in " ".join(found.warnings)


def test_statistics_that_run_across():
    assert '"Min." look like a statistic' in said(SUMMARIES["five numbers"].T.to_string())


@pytest.mark.parametrize(
    "labels",
    [
        pd.Index(["Ann", "Max", "Eve", "SD", "Tom", "Q1"]),
        pd.Index(["Media", "Steel", "Media", "Steel", "Steel", "Media"]),
        pd.Index([0.1, 0.2, 0.3, 0.4, 0.5, 0.6], name="height"),
        pd.Index(["55%", "41%", "62%", "47%", "50%", "38%"]),
    ],
)
def test_labels_that_only_resemble_statistics(labels):
    frame = PAIRS.head(6).set_axis(labels)
    for found in as_table(frame), table(frame.to_csv()):
        assert (found.n, found.warnings) == (6, ())


@pytest.mark.parametrize("write", WRITERS)
def test_margins_under_row_numbers(write):
    margins = pd.DataFrame([CROSSTAB.sum(axis=1), CROSSTAB.sum()], index=[1, 2])
    assert "Every row adds up to 73" in said(write(margins.rename_axis(columns=None)))


def test_equal_rows_of_a_named_variable_raise_no_doubt():
    assert table("x\\y,0,1,2\n0,20,8,2\n1,14,11,5").warnings == ()


def test_the_last_rows_of_a_saved_frame():
    assert "only the end" in said(PAIRS.tail(10).to_csv())
    assert not said(PAIRS.tail(40).to_csv())


@pytest.mark.parametrize("seed", range(6))
def test_the_names_of_some_rows_are_no_frequencies(seed):
    pairs = pd.DataFrame(np.random.default_rng(seed).poisson(2, (400, 2)), columns=["a", "b"])
    some = pairs.rename(lambda i: i + 1).drop_duplicates()
    found = table(some.to_csv())
    assert found == CountTable.from_pairs(some.a, some.b)
    assert "Every pair occurs exactly once" in " ".join(found.warnings)
    shuffled = table(some.sample(frac=1, random_state=seed).to_csv())
    assert shuffled.warnings


def test_frequencies_in_the_place_of_row_names():
    text = ",x,y\n34,0,0\n20,0,1\n4,0,2\n17,1,0\n7,1,1\n2,2,0\n1,2,2"
    assert (table(text).n, table(text, count=1).warnings) == (85, ())
    assert "names of the rows" in said(text)


def test_running_sums_whose_labels_skip_a_value():
    assert "running sums" in said(CROSSTAB.rename({3: 5}).cumsum().to_csv())


def test_labels_after_a_name_that_ends_in_a_digit():
    wide = CROSSTAB.add_prefix("y2_").rename_axis("y1")
    assert table(wide.to_csv()).counts.tolist() == CLAIMS
