"""Whole data frames, with text, dates and decimals around the counts, keep their names in place."""

import re

import numpy as np
import pandas as pd
import polars as pl
import pytest

from bhgof import CountTable
from bhgof.reading import ReadError, read_table
from tests.reading.support import CLAIMS, COUNTS, FIXTURES, claims, counts, reading, said, table

TOOLS = FIXTURES / "tools"
CHOSEN = {"x": "storm claims", "y": "theft claims"}
RICH = """r_write_table.txt r_write_table.tsv r_write_table.csv r_write_table_bare.tsv sqlite.txt
    r_rich_dput.txt r_rich_dput_tibble.txt r_rich_dput_data_table.txt r_rich_tibble.txt
    r_rich_kable.txt r_rich_frame.txt r_rich_left.txt r_plain_no_row_names.txt
    r_plain_data_table.txt"""


@pytest.mark.parametrize("name", RICH.split())
def test_real_output(name):
    def named(text):
        return text.replace(" ", ".") if "plain" in name else text

    columns = {axis: named(column) for axis, column in CHOSEN.items()}
    whole = read_table(TOOLS / name, **columns)
    assert (whole.counts.tolist(), whole.warnings) == (CLAIMS, ())
    where = {named("age group"): "18 yrs", "zone": "north"}
    assert read_table(TOOLS / name, **columns, where=where).n == 37


def frame_with_counts(rng):
    size = int(rng.integers(12, 60))
    others = {
        "home team": rng.choice(["Ajax", "Real Madrid", "1. FC Ulm 1846", "Mainz 05"], size),
        "age": rng.choice(["12 yrs", "7 yrs"], size),
        "firm": ["General Motors"] * size,
        "net income": rng.lognormal(3, 2, size).round(2),
        "test 1": np.where(rng.random(size) < 0.2, np.nan, rng.normal(size=size).round(3)),
        "year": rng.integers(1990, 2030, size),
        "day": pd.date_range("2031-01-01", periods=size),
        "paid": rng.random(size) < 0.5,
        "note": rng.choice(["", "not checked"], size),
    }
    frame = pd.DataFrame({name: others[name] for name in rng.choice([*others], 4, replace=False)})
    for name in CHOSEN.values():
        frame.insert(rng.integers(frame.shape[1] + 1), name, rng.poisson(1.5, size))
    return frame


def in_polars(frame):
    with pl.Config(tbl_rows=-1, tbl_width_chars=500):
        return str(pl.from_pandas(frame))


WRITERS = {
    "printed": lambda f: f.to_string(),
    "without its index": lambda f: f.to_string(index=False),
    "copied from its first word": lambda f: f.to_string().lstrip(),
    "between a title and a note": lambda f: f"Our drivers\n\n{f.to_string()}\nSource: own data",
    "single spaces": lambda f: f.to_csv(sep=" "),
    "single spaces, no index": lambda f: f.to_csv(sep=" ", index=False),
    "dict of lists": lambda f: str(f.to_dict("list")),
    "dict of dicts": lambda f: str(f.to_dict()),
    "records": lambda f: str(f.to_dict("records")),
    "polars": in_polars,
}


@pytest.mark.parametrize("writer", WRITERS)
def test_random_frames(writer):
    for seed in range(25):
        frame = frame_with_counts(np.random.default_rng(seed))
        expected = CountTable.from_pairs(*(frame[name] for name in CHOSEN.values()))
        assert counts(WRITERS[writer](frame), **CHOSEN) == expected.counts.tolist(), seed


@pytest.mark.parametrize("seed", range(40))
def test_a_row_or_a_header_out_of_line(seed):
    rng = np.random.default_rng(seed)
    frame = claims().assign(year=2031, paid="no")
    lines = frame[rng.permutation(frame.columns)].to_string(index=seed % 2).split("\n")
    row = rng.integers(len(lines)) if seed % 4 < 2 else 0
    lines[row] = re.sub(
        " +", lambda gap: " " * max(1, len(gap[0]) + rng.integers(-2, 3)), lines[row]
    )
    found = table("\n".join(lines), x="storm", y="theft")
    assert found.counts.tolist() == CLAIMS or found.warnings


def test_a_blank_that_pulls_the_numbers_along():
    frame = claims().assign(premium=np.r_[np.nan, 5:77], year=2)
    text = frame[["premium", "storm", "theft", "year"]].to_csv(sep=" ", index=False)
    assert "line 2 has fewer cells" in said(text + "Source: own data", x="storm", y="theft")


def test_a_header_that_may_lack_its_first_name_or_its_last():
    short = (TOOLS / "r_write_table_year.tsv").read_text()
    assert counts(short, **CHOSEN) == CLAIMS  # Unshifted, "storm claims" would hold text.
    assert "one name too few" in said(short, x=6, y=7)
    assert table("id\t" + short, **CHOSEN).warnings == ()

    noted = "policy,storm,theft\n" + claims().to_csv(header=False)
    assert counts(noted, x="storm", y="theft") == CLAIMS
    assert "one name too few" in said(noted, x="storm", y="theft")


def test_unquoted_words_that_push_the_numbers_along():
    rows = claims().assign(age=40)[["age", "storm", "theft"]].to_numpy()
    text = "view paid age storm theft\n" + "".join(
        f"Too much yes {a} {x} {y}\n" for a, x, y in rows
    )
    assert "names may not fit" in said(text, x="storm", y="theft")


def test_short_numbers_that_fit_under_long_names_by_chance():
    rows = np.random.default_rng(0).poisson(1, (30, 9))
    text = "Mon storm theft Tue Wed Thu Fri Sat Sun\n" + "\n".join(
        " ".join(map(str, r)) for r in rows
    )
    assert counts(text, x="storm", y="theft") == CountTable.from_pairs(*rows.T[1:3]).counts.tolist()


def test_a_cut_by_position_keeps_a_top_class_whole():
    text = """\
        storm     zone  theft n
        0         north 0     9
        2 or more north 0     4
        1         north 1     5
        """
    assert table(text).top == (2, None)


def test_two_lists_under_the_same_names_are_not_joined_side_by_side():
    frame = claims().head(20).assign(comment="nothing to report", reference="none given")
    text = "\n".join(part.to_string(index=False) for part in (frame[:10], frame[10:]))
    assert table(text, x="storm", y="theft").n == 20


def test_a_dict_that_calls_a_function_is_not_taken_at_its_word():
    with pytest.raises(ReadError):
        reading("{'zone': ['a', 'b', 'c'], 'x': sorted([2, 0, 1]), 'y': [0, 1, 1]}", x="x", y="y")


def test_no_alarm_for_a_column_called_total_or_a_bracket_in_a_name():
    frame = claims().assign(Total=500)
    assert said(frame.to_json(orient="index"), x="storm", y="theft") == ""
    rows = "".join(f"{x} & {y} & (a \\\\\n" for x, y, _ in claims().to_numpy())
    assert (
        said(f"\\begin{{tabular}}{{rrl}}\nstorm & theft & note \\\\\n{rows}\\end{{tabular}}") == ""
    )


def test_a_note_that_closes_a_gap():
    text = """\
        away y=0 y=1 y=2
        home
        x=0   34  20   4
        x=1   17   7   0
        x=2    2   0   1
        Source: own data
        """
    assert counts(text) == COUNTS
