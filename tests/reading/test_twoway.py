"""Two-way tables."""

import numpy as np
import pytest

from bhgof.reading import ReadError
from tests.reading.support import COUNTS, counts, said, table

FORMS = {
    "no corner": "0,1,2\n0,34,20,4\n1,17,7,0\n2,2,0,1",
    "no corner, spaces, totals": "0 1 2 Sum\n0 34 20 4 58\n1 17 7 0 24\n2 2 0 1 3\nSum 53 27 5 85",
    "indent of the first line lost": "0   1   2\n0  34  20   4\n1  17   7   0\n2   2   0   1",
    "zero in the corner": "0 0 1 2\n0 34 20 4\n1 17 7 0\n2 2 0 1",
    "unordered": ",2,0,1\n1,0,17,7\n2,1,2,0\n0,4,34,20",
    "dashes": "x/y 0 1 2\n0 34 20 4\n1 17 7 -\n2 2 – 1",
    "unlabelled totals": ",0,1,2,\n0,34,20,4,58\n1,17,7,0,24\n2,2,0,1,3\n,53,27,5,85",
    "Polish totals": ";0;1;2;Razem\n0;34;20;4;58\n1;17;7;0;24\n2;2;0;1;3\nRazem;53;27;5;85",
    "totals first": ",Total,0,1,2\nTotal,85,53,27,5\n0,58,34,20,4\n1,24,17,7,0\n2,3,2,0,1",
    "Y by X": "Y\\X,0,1,2\n0,34,17,2\n1,20,7,0\n2,4,0,1",
    "rows named y": "y,0,1,2\n0,34,17,2\n1,20,7,0\n2,4,0,1",
    "R, y by x": "   x\ny    0  1  2\n  0 34 17  2\n  1 20  7  0\n  2  4  0  1",
    "labels with names": ",X=0,X=1,X=2\nY=0,34,17,2\nY=1,20,7,0\nY=2,4,0,1",
    "labels with spaced names": "      Y = 0  Y = 1  Y = 2\nX = 0    34     20      4\n"
    "X = 1    17      7      0\nX = 2     2      0      1",
    "units": ",0 cars,1 car,2 cars\n0 cars,34,20,4\n1 car,17,7,0\n2 cars,2,0,1",
    "R's X before labels": '"","X0","X1","X2"\n"0",34,20,4\n"1",17,7,0\n"2",2,0,1',
    "with shares": ",0,1,2\n0,34 (40%),20 (23.5%),4 (4.7%)\n1,17 (20%),7 (8%),0\n2,2,0,1",
    "notes below": ",0,1,2\n0,34,20,4\n1,17,7,0\n2,2,0,1\nSource: ours,2020\n",
    "shares below": ",0,1,2\n0,34,20,4\n1,17,7,0\n2,2,0,1\n\n,0,1,2\n0,40%,24%,5%\n1,20%,8%,0",
    "bare": "34 20 4\n17 7 0\n2 0 1",
    "bare with totals": "34,20,4,58\n17,7,0,24\n2,0,1,3\n53,27,5,85",
    "bare with blanks": "34,20,4\n17,7,\n2,,1",
    "long corner": "home goals \\ away goals 0 1 2\n0 34 20 4\n1 17 7 0\n2 2 0 1",
    "means beside": ",0,1,2,Mean\n0,34,20,4,0.48\n1,17,7,0,0.29\n2,2,0,1,0.67",
    "row labels only": "0,34,20,4\n1,17,7,0\n2,2,0,1",
    "column labels only": "0,1,2\n34,20,4\n17,7,0\n2,0,1",
    "numpy": "array([[34, 20,  4],\n       [17,  7,  0],\n       [ 2,  0,  1]])",
    "R matrix": "     [,1] [,2] [,3]\n"
    "[1,]   34   20    4\n[2,]   17    7    0\n[3,]    2    0    1",
    "R matrix, wrapped": "     [,1] [,2]\n[1,]   34   20\n[2,]   17    7\n[3,]    2    0\n"
    "     [,3]\n[1,]    4\n[2,]    0\n[3,]    1",
    "aligned with blanks": """
              0    1    2
        0    34   20    4
        1    17    7
        2     2         1
        """,
    "R addmargins": """
        > addmargins(table(a, b))
             b
        a      0  1  2 Sum
          0   34 20  4  58
          1   17  7  0  24
          2    2  0  1   3
          Sum 53 27  5  85
        """,
    "R wrapped": """
           b
        a    0  1
          0 34 20
          1 17  7
          2  2  0
           b
        a    2
          0  4
          1  0
          2  1
        """,
    "R ftable": """
          b  0  1  2
        a
        0   34 20  4
        1   17  7  0
        2    2  0  1
        """,
    "Stata": """
        . tab a b, row chi2

                   |                b
                 a |         0          1          2 |     Total
        -----------+---------------------------------+----------
                 0 |        34         20          4 |        58
                   |     58.62      34.48       6.90 |    100.00
        -----------+---------------------------------+----------
                 1 |        17          7          0 |        24
                   |     70.83      29.17       0.00 |    100.00
        -----------+---------------------------------+----------
                 2 |         2          0          1 |         3
                   |     66.67       0.00      33.33 |    100.00
        -----------+---------------------------------+----------
             Total |        53         27          5 |        85
                   |     62.35      31.76       5.88 |    100.00

                  Pearson chi2(4) =   7.0012   Pr = 0.136
        """,
    "SPSS": "a * b Crosstabulation\nCount\n\t\tb\t\t\tTotal\n\t\t0\t1\t2\t\na\t0\t34\t20\t4\t58\n"
    "\t1\t17\t7\t0\t24\n\t2\t2\t0\t1\t3\nTotal\t\t53\t27\t5\t85",
    "SPSS with percentages": "\t\t\tb\t\t\tTotal\n\t\t\t0\t1\t2\na\t0\tCount\t34\t20\t4\t58\n"
    "\t\t% within a\t58.6%\t34.5%\t6.9%\t100.0%\n\t1\tCount\t17\t7\t0\t24\n"
    "\t\t% within a\t70.8%\t29.2%\t0.0%\t100.0%\n\t2\tCount\t2\t0\t1\t3\n"
    "Total\t\tCount\t53\t27\t5\t85",
    "pivot": "Count of id\tColumn Labels\nRow Labels\t0\t1\t2\tGrand Total\n0\t34\t20\t4\t58\n"
    "1\t17\t7\t\t24\n2\t2\t\t1\t3\nGrand Total\t53\t27\t5\t85",
    "copied from a PDF": "Table 5: 85 drivers in 2 periods\nX\n0 1 2 Total\n0 34 17 2 53\n"
    "Y 1 20 7 0 27\n2 4 0 1 5\nTotal 58 24 3 85",
    "booktabs": r"""
        \begin{table}\caption{85 drivers in 2 periods}
        \begin{tabular}{@{}l|rrr@{}} \toprule
        \diagbox{$a$}{$b$} & \textbf{0} & \textbf{1} & \textbf{2} \\ \cmidrule(lr){2-4}
        0 & $34$ & 20 & 4 \\[2pt] % checked twice
        1 & 17 & 7 & -- \\
        2 & 2 & & 1$^{a}$ \\ \bottomrule
        \end{tabular}\end{table}
        """,
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    read = table(FORMS[form])
    assert read.counts.tolist() == COUNTS
    assert not any("disagree" in warning for warning in read.warnings)


@pytest.mark.parametrize(
    "form", ["R addmargins", "R wrapped", "R ftable", "Stata", "SPSS", "booktabs"]
)
def test_axis_names(form):
    read = table(FORMS[form])
    assert read.names == ("a", "b")
    assert not read.warnings


@pytest.mark.parametrize(
    "form",
    ["bare", "bare with totals", "row labels only", "zero in the corner", "shares below"],
)
def test_guesses_come_with_a_warning(form):
    assert table(FORMS[form]).warnings


def test_labels_are_values_not_positions():
    read = table(",1,2\n1,5,3\n3,2,1")
    assert read.cells().tolist() == [[1, 1, 5], [1, 2, 3], [3, 1, 2], [3, 2, 1]]
    assert "label 0" in read.warnings[0]


def test_a_wrong_total_points_at_the_cell():
    read = table(FORMS["copied from a PDF"].replace("20 7 0", "20 7 1"))
    assert read.counts[2, 1] == 1
    assert "X=2, Y=1" in read.warnings[0]


def test_missing_classes_are_dropped():
    read = table("        0  1 <NA>\n  0     5  3    1\n  1     2  4    0\n  <NA>  2  0    0")
    assert read.counts.tolist() == [[5, 3], [2, 4]]
    assert "3 observations" in read.warnings[0]


@pytest.mark.parametrize("text", ["34 20\n17 7", "64 20\n17 7\n2 1", "64 17 2\n20 7 1"])
def test_a_narrow_matrix_is_told_from_pairs_with_a_warning(text):
    read = table(text)
    assert np.array_equal(read.counts, np.loadtxt(text.splitlines()))
    assert "layout" in read.warnings[0]


def test_a_last_row_with_one_number_is_kept():
    assert counts("34,20,4,\n17,7,,\n2,1,,\n,,,1")[3] == [0, 0, 0, 1]


def test_rows_that_add_up_to_100_are_doubted():
    assert "percentages" in table(",0,1\n0,70,30\n1,45,55").warnings[0]


def test_overrides():
    assert counts(",V1,V2,V3\n1,34,20,4\n2,17,7,0\n3,2,0,1", layout="table") == COUNTS
    assert counts("3 2\n1 4", layout="table") == [[3, 2], [1, 4]]
    assert counts("9 0 1\n0 3 2\n1 1 4", layout="table", header=True) == [[3, 2], [1, 4]]
    assert counts(FORMS["row labels only"], layout="table", header=False)[1] == [1, 17, 7, 0]
    for options in ({"swap": True}, {"x": "B"}, {"x": "b", "y": "a"}):
        read = table(FORMS["R ftable"], **options)
        assert (read.counts.T.tolist(), read.names) == (COUNTS, ("b", "a"))


TYPED = {
    "worded, with a footnote": "a,y=0,y=1,y=2\nx=0,34,20,4\nx=1,17,7,0\nx=2,2,0,1\nSource: ours",
    "worded, from the top down": ",y=2,y=1,y=0\nx=2,1,0,2\nx=1,0,7,17\nx=0,4,20,34",
    "worded, Y down, no corner": "x0\tx1\tx2\ny0\t34\t17\t2\ny1\t20\t7\t0\ny2\t4\t0\t1",
    "worded, names at the side": ",,b,,\n,,y0,y1,y2\n,x0,34,20,4\na,x1,17,7,0\n,x2,2,0,1",
    "worded, with shares": ",y0,y1,y2,%\nx0,34,20,4,68.2\nx1,17,7,0,28.2\nx2,2,0,1,3.5",
    "totals first, called N": "a,N,0,1,2\nN,85,53,27,5\n0,58,34,20,4\n1,24,17,7,0\n2,3,2,0,1",
    "totals first, unnamed": "a,,0,1,2\n,85,53,27,5\n0,58,34,20,4\n1,24,17,7,0\n2,3,2,0,1",
    "totals last, called n": "a,0,1,2,n\n0,34,20,4,58\n1,17,7,0,24\n2,2,0,1,3\nn,53,27,5,85",
    "a test below": "a   0   1  2\n0  34  20  4\n1  17   7  0\n2   2   0  1\nChi2 = 7.9, df = 4",
}


@pytest.mark.parametrize("form", TYPED)
def test_tables_as_people_type_them(form):
    found = table(TYPED[form])
    assert (found.counts.tolist(), found.warnings) == (COUNTS, ())


def test_totals_first_are_not_taken_for_the_row_labels():
    found = table("a,n,0,1,2\n0,58,34,20,4\n1,24,17,7,0\n2,1,0,0,1")
    assert found.counts.tolist() == [[34, 20, 4], [17, 7, 0], [0, 0, 1]]


def test_a_label_that_runs_into_a_percent_sign():
    found = table("a 0 1 2 %\n0 34 20 4 68.2\n1 17 7 0 28.2\n2 2 0 1 3.5")
    assert 'The column "2 %" was left out' in found.warnings[0]


def test_a_header_that_begins_with_its_totals_and_lacks_a_corner():
    found = table("Total,0,1,2,%\n0,58,34,20,4,68.2\n1,24,17,7,0,28.2\n2,3,2,0,1,3.5")
    assert "the labels have slipped" in found.warnings[-1]


def test_dput_may_break_its_line_anywhere():
    text = "structure(c(34L, 17L, 2L, 20L, 7L, 0L, 4L, 0L, 1L), dim = c(3L, 3L\n), dimnames = list("
    assert (
        counts(text + 'a = c("0", "1", \n"2"), b = c("0", "1", "2")), class = "table")') == COUNTS
    )


def test_names_that_skip_a_number_do_not_head_a_table_from_zero():
    rows = "\n1,34,20,4,1\n2,17,7,2,0\n3,5,2,1,0\n4,2,0,1,0"
    assert table(f",X1,X2,X3,X4{rows}").n == 96
    with pytest.raises(ReadError, match="Several columns"):
        table(f",X1,X3,X4,X6{rows}")


def test_labels_that_skip_values_beside_rows_of_percentages():
    """As flextable's proc_freq repeats each row label."""
    rows = [[x, "Frequency", *row] for x, row in enumerate(COUNTS)]
    shares = [[x, kind, "1.5%", "2.5%", "9%"] for x in range(3) for kind in ("Row Pct", "Col Pct")]
    lines = [["storm", "label", 0, 1, 3], *sorted(rows + shares, key=lambda row: row[0])]
    text = "\n".join(",".join(map(str, line)) for line in lines)
    assert counts(text) == [[a, b, 0, c] for a, b, c in COUNTS]


def test_a_title_with_as_many_words_as_there_are_columns():
    assert (
        counts(
            "Claims of our drivers\n     0   1   2\n0   34  20   4\n1   17   7   0\n2    2   0   1"
        )
        == COUNTS
    )


def test_a_remark_on_expected_values_is_no_top_class():
    text = (
        ",0,1\n0,21,9\n1,12,8\n5,1,1\nLess than 80% of cells had expected values of 5 or greater."
    )
    assert said(text) == ""
