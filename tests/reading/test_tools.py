"""What R, PSPP, gretl and spreadsheets really write; fixtures/tools/make.sh made these files."""

import pytest

from bhgof.reading import ReadError, read_table
from tests.reading.support import CLAIMS, FIXTURES

TOOLS = FIXTURES / "tools"
NAMED = """data_table.rds factors.rds frame.rds ftable.rds labelled.rds margins.rds table.rds
    matrix_labelled.rds matrix_pairs.rds vectors.RData pairs.sas7bdat pspp.csv pspp.txt
    r_crosstable.txt r_crosstable_spss.txt r_dput.txt r_tibble_text.txt r_summary.txt
    r_dput_table.txt r_dput_matrix.txt r_dput_xtabs.txt r_pivot_wider.txt gretl.txt"""
UNNAMED = "matrix_bare.rds r_kable.html r_kable.md r_pander.txt uniq.txt"


@pytest.mark.parametrize("name", [*NAMED.split(), *UNNAMED.split()])
def test_read_without_a_doubt(name):
    table = read_table(TOOLS / name)
    assert (table.counts.tolist(), table.warnings) == (CLAIMS, ())
    assert table.names == (("storm", "theft") if name in NAMED else ("X", "Y"))
    assert table.top == ((3, None) if name == "labelled.rds" else (None, None))


def test_a_wrapped_frame_with_spaces_in_its_text():
    path, columns = TOOLS / "r_frame_wrapped.txt", {"x": "storm", "y": "theft"}
    assert read_table(path, **columns).counts.tolist() == CLAIMS
    assert read_table(path, **columns, where={"host": "Deal Villa", "zone": "south"}).n == 8


@pytest.mark.parametrize(
    ("name", "where"),
    [
        ("three_way.rds", {"zone": "north"}),
        ("r_ftable_three_way.txt", {"zone": "north"}),
        ("r_ftable_dose.txt", {"dose": 1}),
    ],
)
def test_a_third_variable_is_added_up_with_a_warning_or_chosen_from(name, where):
    pooled, north = read_table(TOOLS / name), read_table(TOOLS / name, where=where)
    assert (pooled.counts.tolist(), pooled.names) == (CLAIMS, ("storm", "theft"))
    assert "third variable" in pooled.warnings[0]
    assert north == read_table(TOOLS / "r_three_way.txt", sheet="zone = north")
    assert (north.n, north.warnings) == (37, ())


def test_several_tables_are_chosen_like_sheets():
    first = read_table(TOOLS / "several.rda")
    assert first.counts.tolist() == read_table(TOOLS / "pspp.html").counts.tolist() == CLAIMS
    assert '"first"' in first.warnings[0]
    assert read_table(TOOLS / "several.rda", sheet="first").n == 20


@pytest.mark.parametrize("name", ["calc.xlsx", "calc.xls", "calc.ods"])
def test_hidden_rows_formulas_and_errors(name):
    table = read_table(TOOLS / name, sheet="filtered")
    assert table.counts.tolist() == CLAIMS
    assert ["36 hidden rows, from row 3" in warning for warning in table.warnings] == [True]
    with pytest.raises(ReadError, match='"#DIV/0!" in cell C2'):
        read_table(TOOLS / name, sheet="broken")


@pytest.mark.parametrize("name", ["r_percent.txt", "percent.rds", "row_percent.rds"])
def test_rounded_percentages_are_doubted(name):
    assert "percentages" in read_table(TOOLS / name).warnings[0]


def test_a_header_repeated_below_is_no_note():
    table = read_table(TOOLS / "r_data_table_counts.txt", where={"zone": ["north", "south"]})
    assert table.counts.tolist() == CLAIMS
    pooled = read_table(TOOLS / "r_data_table_counts.txt")
    assert ["third variable" in warning for warning in pooled.warnings] == [True]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("one_way.rds", "one variable"),
        ("r_one_way.txt", "one variable"),
        ("r_one_way.csv", "one variable"),
        ("r_frame_one_way.txt", "one variable"),
        ("r_tibble_one_way.txt", 'frequency of "storm" alone'),
        ("r_one_way_wrapped.txt", "one variable"),
        ("r_cbind.txt", "each variable by itself"),
        ("r_rbind.txt", "each variable by itself"),
        ("r_two_tables.txt", "each variable by itself"),
        ("xlsxwriter.xlsx", "C2 was never calculated"),
        ("r_cut.txt", "grouped class"),
        ("r_data_table.txt", "cut short"),
        ("r_str.txt", "cut short"),
        ("r_glimpse.txt", "cut short"),
        ("r_tibble.txt", "cut short"),
        ("r_three_way.txt", "third variable"),
    ],
)
def test_refusals(name, cause):
    with pytest.raises(ReadError, match=cause):
        read_table(TOOLS / name)


def test_shares_that_round_to_zero_are_no_row_of_counts():
    table = read_table(TOOLS / "r_crosstable_rare.txt")
    assert (table.counts.tolist(), table.warnings) == ([[9000, 700], [800, 90], [1, 0]], ())
