"""Pairs and frequency lists."""

import pytest

from tests.reading.support import COUNTS, PAIR_COUNTS, cells, counts, pairs, reading, table

PAIR_FORMS = {
    "comma and space": pairs("{x}, {y}\n"),
    "trailing delimiter": pairs("{x},{y},\n", "a,b,\n"),
    "trailing delimiter in rows only": pairs("{x},{y},\n", "a,b\n"),
    "all quoted": pairs('"{x}","{y}"\n', '"a","b"\n'),
    "decimal commas and spaces": pairs("{x},0 {y},0\n"),
    "three decimals": pairs("{x}.000\t{y}.000\n"),
    "numpy savetxt": pairs("{x}.000000000000000000e+00 {y}.000000000000000000e+00\n", "# a b\n"),
    "sep line": pairs("{x};{y}\n", "sep=;\na;b\n"),
    "unnamed id": pairs("{i},{x},{y}\n"),
    "text id": pairs("P{i},{x},{y}\n"),
    "id last": pairs("{x},{y},{i}7\n", "a,b,PatientID\n"),
    "id named n": pairs("{i},{x},{y}\n", "n,a,b\n"),
    "y before x": pairs("{y},{x}\n", "Y,X\n"),
    "x and y among others": pairs("4{y},{x},{y}\n", "age,x,y\n"),
    "measurement beside": pairs("{x},{y},1{i}.5\n", "a,b,height\n"),
    "sum beside": "a,b,total\n0,1,1\n2,0,2\n0,0,0\n1,1,2\n0,1,1\n3,2,5\n",
    "dates beside": pairs("2020-01-0{i},15:00,{x},{y}\n", "date,time,a,b\n"),
    "years as names": pairs("{x},{y}\n", "2019,2020\n"),
    "years as names after an id": pairs("{i},{x},{y}\n", "site,2019,2020\n"),
    "title and notes": pairs("{x},{y}\n", "Table 2\n\na,b\n", "\nSource: us, 2021\n"),
    "title without names": pairs("{x} {y}\n", "Table 2 shows 6 drivers in all\n", "n = 6\n"),
    "settings above": pairs("{x},{y}\n", "Year,2020\nRange,1,6\n\na,b\n"),
    "units row": pairs("{x},{y}\n", "a,b\n(count),(count)\n"),
    "comment between rows": pairs("{x},{y}\n# next\n", "a,b\n"),
    "names that count from 0": ",t0,t1\n0,0,1\n1,2,0\n2,0,0\n3,1,1\n4,0,1\n5,3,2",
    "a variable named count": pairs("{i},{x},{y}\n", "id,count,other\n"),
    "variables named like labels": pairs("{x},{y}\n", "day,night\n"),
    "ids with gaps": pairs("1{i}0,{x},{y}\n"),
    "tuples without brackets": pairs("{x},{y}; "),
    "two quoted rows": '"x: 0"," 2","0","1","0","3"\n"y: 1"," 0","0","1","1","2"',
    "empty rows": pairs("{x},{y}\n,\n\n", "a,b\n"),
    "repeated header": pairs("a,b\n{x},{y}\n"),
    "total row": pairs("{i},{x},{y}\n", "id,a,b\n", "Total,6,5\n"),
    "total row after names": pairs("P{i},{x},{y}\n", "who,a,b\n", "Sum,6,5\nMean,1,0.83\n"),
    "remark at the side": "a,b,,\n0,1,,mean\n2,0,,1\n0,0\n1,1\n0,1\n3,2\n",
    "R write.table": pairs('"{i}" {x} {y}\n', '"a" "b"\n'),
    "R write.table with tabs": pairs("{i}\t{x}\t{y}\n", "a\tb\n"),
    "R data frame": pairs("{i}      {x}     {y}\n", "> d\n  before after\n", "> \n"),
    "R data frame, short names": pairs("{i} {x} {y}\n", "  a b\n"),
    "R cbind": pairs("[{i},] {x} {y}\n", "     a b\n"),
    "R matrix": pairs("[{i},]    {x}    {y}\n", "     [,1] [,2]\n"),
    "data.table": pairs("{i}:     {x}     {y}\n", "       a     b\n   <int> <int>\n"),
    "tibble": pairs("{i}     {x}     {y}\n", "# A tibble: 6 × 2\n      a     b\n  <dbl> <dbl>\n"),
    "Stata list": pairs(
        "  {i}. |      {x}       {y} |\n",
        ". list\n\n     +----------------+\n     | before   after |\n     |----------------|\n",
        "     +----------------+\n",
    ),
    "polars": pairs(
        "│ {x}   ┆ {y}   │\n",
        "shape: (6, 2)\n┌─────┬─────┐\n"
        "│ a   ┆ b   │\n│ --- ┆ --- │\n│ i64 ┆ i64 │\n╞═════╪═════╡\n",
        "└─────┴─────┘\n",
    ),
    "Markdown": pairs("| {x} | {y} |\n", "| **a** | **b** |\n|:-:|:-:|\n"),
    "LaTeX rows": pairs("{x} & {y} \\\\\n", "$a$ & $b$ \\\\ \\hline\n"),
    "names with spaces": pairs("{x}           {y}\n", "home goals  away goals\n"),
    "teams with spaces": "Man United 0 1\nLeeds 2 0\nAston Villa 0 0\nHull 1 1\nQPR 0 1\nBury 3 2",
    "tabs that only align": "before\tafter\n0\t\t1\n2\t0\n0\t\t0\n1\t1\n0\t1\n3\t2\n",
    "tuples on one line": pairs("({x}, {y}), "),
    "tuples on lines": pairs("({x},{y})\n", "(a,b)\n"),
    "tuples with ids": pairs('{i},"({x}, {y})"\n', "id,pair\n"),
    "nested lists": pairs("[{x}, {y}], ", "data = [", "]"),
    "numpy array": pairs(" [{x} {y}]\n", "[", "]"),
    "scores": pairs("{x}-{y}\n"),
    "scores under a name": pairs("{x} - {y}\n", "Final score\n"),
    "scores with colons": pairs("A;B;{x}:{y} (0:0)\n", "Heim;Gast;Ergebnis\n"),
    "scores beside times": pairs("{i},12:3{i},{x}–{y}\n", "Wk,Time,Score\n"),
    "scores on one line": pairs("{x}-{y}, "),
    "scores between teams": pairs("Man United {x} - {y} Leeds\n"),
    "two rows": "0 2 0 1 0 3\n1 0 0 1 1 2",
    "two named rows": "first period,0,2,0,1,0,3\nsecond,1,0,0,1,1,2",
    "two rows, names with spaces": "first period 0 2 0 1 0 3\nsecond 1 0 0 1 1 2",
    "two rows under ids": "driver\t1\t2\t3\t4\t5\t6\nx\t0\t2\t0\t1\t0\t3\ny\t1\t0\t0\t1\t1\t2",
    "two rows under letters": "site,A,B,C,D,E,F\nowls,0,2,0,1,0,3\nvoles,1,0,0,1,1,2",
    "two wrapped rows": "x = 0, 2, 0, 1,\n  0, 3\ny = 1, 0, 0, 1,\n  1, 2",
    "R vectors": "> y <- c(1,0,0,1,1,2)\n> x <- c(0L, 2L, 0L,\n 1L, 0L, 3L)",
    "R data.frame call": "d <- data.frame(a = c(0,2,0,1,0,3), b = c(1,0,0,1,1,2))",
    "R printed vectors": "> a\n[1] 0 2 0 1\n[5] 0 3\n> b\n[1] 1 0 0 1\n[5] 1 2\n",
    "Python lists": "a = np.array([0, 2, 0, 1, 0, 3])\nb = np.array([1, 0, 0, 1, 1, 2])",
    "JSON columns": '{"a": [0, 2, 0, 1, 0, 3], "b": [1, 0, 0, 1, 1, 2]}',
}

FREQUENCY_FORMS = {
    "count first": cells("{n},{x},{y}\n", "FREQ,a,b\n"),
    "count between": cells("{x};{n};{y}\n", "a;Häufigkeit;b\n"),
    "n": cells("{x} {y} {n}\n", "a b n\n"),
    "unusual name": cells("{x},{y},{n}\n", "a,b,drivers\n"),
    "unusual name beside x and y": cells("{x},{y},{n}\n", "x,y,policies\n"),
    "no names": cells("{x} {y} {n}\n"),
    "no names, count first": cells("     {n} {x} {y}\n"),
    "pandas size": cells("{x},{y},{n}\n", "a,b,0\n"),
    "percent beside": cells("{x},{y},{n},{n}.5%\n", "a,b,count,percent\n"),
    "total row": cells("{x},{y},{n}\n", "a,b,count\n", "Total,,85\n"),
    "unlabelled total": cells("{x},{y},{n}\n", "a,b,count\n", ",,85\n"),
    "margins": cells("{x},{y},{n}\n", "a,b,Freq\n0,Sum,58\n", "Sum,Sum,85\n"),
    "repeated cells": cells("{x},{y},{n}\n", "a,b,count\n0,0,30\n").replace("34", "4"),
    "scores": cells("{x}-{y},{n}\n", "score,matches\n"),
    "scores with count": cells("{x}:{y}\t{n}\n", "score\tcount\n"),
    "tuples": cells("({x}, {y}) {n}\n"),
    "Counter": cells("({x}, {y}): {n}, ", "Counter({", "})"),
    "in rows": "x,0,0,0,1,1,2,2\ny,0,1,2,0,1,0,2\ncount,34,20,4,17,7,2,1",
    "pivot table": "a\tb\tCount\n0\t0\t34\n\t1\t20\n\t2\t4\n0 Total\t\t58\n1\t0\t17\n\t1\t7\n"
    "1 Total\t\t24\n2\t0\t2\n\t2\t1\n2 Total\t\t3\nGrand Total\t\t85",
}


@pytest.mark.parametrize("form", PAIR_FORMS)
def test_pairs(form):
    assert counts(PAIR_FORMS[form]) == PAIR_COUNTS


@pytest.mark.parametrize("form", FREQUENCY_FORMS)
def test_frequency_lists(form):
    assert counts(FREQUENCY_FORMS[form]) == COUNTS


@pytest.mark.parametrize(
    ("form", "names"),
    [
        ("years as names after an id", ("2019", "2020")),
        ("units row", ("a", "b")),
        ("R write.table", ("a", "b")),
        ("R data frame, short names", ("a", "b")),
        ("Stata list", ("before", "after")),
        ("tibble", ("a", "b")),
        ("Markdown", ("a", "b")),
        ("names with spaces", ("home goals", "away goals")),
        ("title without names", ("X", "Y")),
        ("R printed vectors", ("a", "b")),
        ("two named rows", ("first period", "second")),
    ],
)
def test_names(form, names):
    assert table(PAIR_FORMS[form]).names == names


@pytest.mark.parametrize("mark", ["", "NA", "n/a", "NaN", ".", "-", "#N/A", "NULL", "<NA>", "?"])
def test_rows_with_a_missing_value_are_dropped_and_counted(mark):
    read = table(pairs("{x},{y}\n", f"a,b\n{mark},1\n", f"2,{mark}\n"))
    assert read.counts.tolist() == PAIR_COUNTS
    assert read.warnings == ("Dropped 2 rows with a missing value, the first in line 2.",)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (pairs("{i},{x},{y}\n", "id,a,b\n", "Total,7,5\n"), '"7" in line 8, column 2 disagrees'),
        (pairs("{x},{y}\n", "a,b\n1,1\n", "7,6\n"), "equals the sum"),
        (pairs("{x},{y}\n", "a,b\n99,1\n"), "99"),
        ("a,n\n0,4\n13,3\n6,3\n24,2", 'frequency of "a" alone'),
        ("0 0 34\n0 1 20\n1 0 17\n2 2 4", "could also be pairs"),
        (cells("{x},{y},{n}00\n", "a,b,units\n0,0,900\n"), 'counted by "units"'),
        (pairs("{x},{y}\n", "a,b\n", "1;3\n"), '"1;3" in line 8'),
        ("".join(f"{x},{y}\n" for x in range(3) for y in range(3)), "lost its frequencies"),
        (pairs("{x},{y},2\n" * 4, "x,y,weight\n"), "choose it as the count column"),
        ("a,b\n" + "".join(f"{i},{i % 3}\n" for i in range(9)), "row number"),
    ],
)
def test_doubts_are_voiced(text, doubt):
    assert doubt in " ".join(table(text).warnings)


@pytest.mark.parametrize(
    ("text", "first", "warns"),
    [
        ('x,y,count\n0,0,"1,234"\n1,1,5', 1234, False),
        ("x;y;count\n0;0;1.234\n1;1;5", 1234, True),
        ("x;y;count\n0;0;1.234\n1;1;5,0", 1234, False),
        ("x;y;count\n0;0;1.234.567\n1;1;5", 1234567, False),
        ("x;y;count\n0;0;1 234\n1;1;5", 1234, False),
        ("x y count\n0 0 1\u202f234\n1 1 5", 1234, False),
        ("x\ty\tcount\n0\t0\t1'234\n1\t1\t5", 1234, False),
        ("x\ty\tcount\n0\t0\t2.000\n1\t1\t5", 2000, True),
        ("x\ty\tcount\n0.000\t0.000\t2.000\n1.000\t1.000\t5.000", 2, False),
        ("x,y,count\n0,0,1e+05\n1,1,5", 100000, False),
    ],
)
def test_thousands_and_decimals(text, first, warns):
    read = table(text)
    assert read.counts.tolist() == [[first, 0], [0, 5]]
    assert bool(read.warnings) == warns


def test_every_column_has_a_title_of_its_own():
    columns = reading(cells("{x},{y},{n}\n", "a,a,\n")).columns
    assert columns == ("a (column 1)", "a (column 2)", "column 3")


@pytest.mark.parametrize(
    "head",
    [
        "host,guest,score\nHull,Lens,1-O",
        "Rome,Ulm,l-0",
        "host,guest,score\nHull,Lens,awarded",
        "host,guest,score\nRome,Hull,void",
    ],
)
def test_a_first_row_without_its_counts_does_not_pass_for_names(head):
    rest = "\nLens,Hull,2-1\nAjax,Lens,0-0\nHull,Ajax,1-1"
    found = table(head + rest)
    assert (found.n, ["taken for names" in warning for warning in found.warnings]) == (3, [True])
    assert not table("host,guest,full time\nteam,team,score" + rest).warnings
