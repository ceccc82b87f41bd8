"""A cell is read as its author sees it: what is hidden, struck through or formatted counts."""

import openpyxl
import pytest

from bhgof import CountTable
from bhgof.reading import ReadError, read_table
from bhgof.reading.formats.spreadsheets.marks import number_formats
from tests.reading.support import CLAIMS, FIXTURES, saved, table

CELLS = [[21, 9, 4], [12, 8, 4], [6, 5, 4]]
HTML = (
    "<table><tr><th><th>0<th>1<th>2<tr><th>0<td>21<td>9<td>4<tr><th>1<td>{}<td>8<td>4"
    "<tr><th>2<td>6<td>5<td>4</table>"
)
LATEX = r"""\begin{tabular}{lrrr}
 & 0 & 1 & 2 \\ \hline
0 & 21 & 9 & 4 \\
1 & 12 & 8 & 4 \\
\hline
2 & 6 & 5 & 4 \\
\end{tabular}"""


@pytest.fixture(params=["xlsx", "xls", "ods"])
def book(request):
    """As LibreOffice saves it."""
    return FIXTURES / "tools" / f"looks.{request.param}"


def test_a_top_class_that_only_a_number_format_shows(book):
    found = read_table(book, sheet="top")
    assert (found, found.warnings) == (CountTable(CELLS, top=(2, 2)), ())
    assert read_table(book, sheet="top", open_as_exact=True) == CountTable(CELLS)


def test_values_that_are_still_stored_within_a_formatted_class_stay_exact(book):
    found = read_table(book, sheet="kept")
    assert (found, found.warnings) == (CountTable(CLAIMS, top=(3, None)), ())


def test_percentages_that_only_a_number_format_shows(book):
    with pytest.raises(ReadError, match='"21%" in cell B2 is a percentage'):
        read_table(book, sheet="shares")


def test_cells_that_are_struck_through(book):
    found = read_table(book, sheet="struck")
    assert found.counts.tolist() == CLAIMS
    assert ["struck through in 2 rows, from row 5" in said for said in found.warnings] == [True]


def test_styles_that_say_nothing_of_a_number():
    book = openpyxl.Workbook()
    for row in [None, 0, 1, 2], *([x, *row] for x, row in enumerate(CELLS)), ["old title"]:
        book.active.append(row)
    codes = "#,##0", "0.00", '0;-0;"-"', "+0;-0", '_(* #,##0_);_(* (#,##0);_(* "-"_)', "[Red]0"
    for cell, code in zip([*book.active[2], *book.active[3]], codes, strict=False):
        cell.number_format, cell.font = code, openpyxl.styles.Font(strike=False, bold=True)
    book.active["A5"].font = book.active["F2"].font = openpyxl.styles.Font(strike=True)
    found = table(saved(book.save))
    assert (found, found.warnings) == (CountTable(CELLS), ())


@pytest.mark.parametrize(
    ("code", "texts"),
    [
        (r"0\+", ["3+", "4+"]),
        ('[<4]0;"4+"', ["3", "4+"]),
        ('[=4]">3";General', ["3", ">3"]),
        ('[Blue][>3]0" or more";0', ["3", "4 or more"]),
        ('"a;b"0_)', ["a;b3", "a;b4"]),
        ("0%", ["3", "4"]),
    ],
)
def test_number_formats(code, texts):
    assert [number_formats.shown(code, value) for value in (3, 4)] == texts


@pytest.mark.parametrize(
    "cell",
    [
        "<span hidden>7</span>12",
        "<div style='display: none'><div>7</div>7</div>12",
        "<span style='visibility:hidden'>0</span>12<sub>1</sub>",
        "12<span style='vertical-align:super'>3</span>",
        "<input value='12'><input type=checkbox value=3>",
        "<img src='up.png' alt='up'> 12",
        "<img alt='12'>",
    ],
)
def test_what_a_page_does_not_show_is_no_digit(cell):
    found = table(HTML.format(cell))
    assert (found, found.warnings) == (CountTable(CELLS), ())


@pytest.mark.parametrize(
    ("cell", "doubt"),
    [
        ("<del>3</del>12", "struck through in 1 row, from row 3"),
        ("12 <span style='text-decoration:line-through'>30</span>", "struck through"),
        ("<s>12</s>", "struck through"),
        ("1<a class=note>2</a>", '"12" in row 3, column 2 was put together'),
    ],
)
def test_doubtful_cells_of_a_page(cell, doubt):
    found = table(HTML.format(cell))
    assert (found, [doubt in said for said in found.warnings]) == (CountTable(CELLS), [True])


@pytest.mark.parametrize(
    ("style", "doubt"),
    [("display:none", "1 hidden row"), ("text-decoration:line-through", "struck")],
)
def test_withdrawn_rows_of_a_page(style, doubt):
    found = table(HTML.format(12).replace("<tr><th>1", f"<tr style='{style}'><th>1"))
    assert (found, [doubt in said for said in found.warnings]) == (CountTable(CELLS), [True])


def test_a_picture_is_no_zero():
    with pytest.raises(ReadError, match=r'"\(picture\)" in row 3, column 2'):
        table(HTML.format("<img src='12.png'>"))


def test_a_table_in_a_closed_tab_is_read():
    assert table(f"<div hidden><p>Tab 2{HTML.format(12)}</div>") == CountTable(CELLS)


@pytest.mark.parametrize("mark", [r"\textsuperscript{1}", "$^1$", r"\footnotemark[1]"])
def test_a_footnote_in_latex_is_no_digit(mark):
    found = table(LATEX.replace("12", f"12{mark}"))
    assert (found, found.warnings) == (CountTable(CELLS), ())


def test_the_argument_of_an_unknown_command_does_not_join_a_number():
    with pytest.raises(ReadError, match=r'"12\|3" in line 4'):
        table(LATEX.replace("12", r"12\mynote{3}"))


@pytest.mark.parametrize(
    ("old", "new", "n", "doubt"),
    [
        ("12", r"\sout{3}12", 73, "line 4 is struck through"),
        ("1 & 12", "% 1 & 12", 49, "line 4 is commented out"),
        ("12 & 8", r"\multicolumn{2}{c}{20}", 73, '"20" in line 4, column 2 is a merged cell'),
        (
            "4 \\\\\n\\hline\n2 & 6 & 5 & 4",
            "\\multirow{2}{*}{8}\\\\\n\\hline\n2&6&5&",
            73,
            "merged",
        ),
    ],
)
def test_doubts_in_latex(old, new, n, doubt):
    found = table(LATEX.replace(old, new))
    assert (found.n, [doubt in said for said in found.warnings]) == (n, [True])


def test_a_spanning_heading_in_latex_is_no_pooled_cell():
    text = LATEX.replace("{lrrr}", r"{lrrr} & \multicolumn{3}{c}{Y} \\")
    for found in table(text), table(text.replace("\n", " ")):
        assert (found, found.warnings) == (CountTable(CELLS), ())
