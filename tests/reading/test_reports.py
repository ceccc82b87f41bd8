"""What packages for reports really write. fixtures/reports has the scripts that made it."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from bhgof import CountTable
from bhgof.reading import ReadError, read_table
from tests.reading.support import CLAIMS, FIXTURES, claims, counts, said, table

REPORTS = FIXTURES / "reports"
WHOLE = sorted(p.name for p in REPORTS.iterdir() if p.suffix not in (".R", ".sh"))
WHOLE = [name for name in WHOLE if not name.startswith("odd_")]
CROSSTAB = pd.DataFrame(CLAIMS).rename_axis("storm")


@pytest.mark.parametrize("name", WHOLE)
def test_read_without_a_doubt(name):
    found, times = read_table(REPORTS / name), 100 if name.startswith("many_") else 1
    assert (found.counts.tolist(), found.warnings) == ((times * np.array(CLAIMS)).tolist(), ())


@pytest.mark.parametrize("name", ["gt.html", "many_flextable.html", "janitor_wrapped_title.txt"])
def test_a_name_above_the_labels(name):
    assert read_table(REPORTS / name).names == ("storm", "theft")


def test_a_proportion_of_one_is_no_count():
    found = read_table(REPORTS / "odd_whole_proportion.txt")
    assert (found.counts.tolist(), found.warnings) == ([[2, 1], [1, 1], [0, 2]], ())


@pytest.mark.parametrize("name", ["odd_preview.html", "odd_spark.txt"])
def test_previews_are_refused(name):
    with pytest.raises(ReadError, match="cut short"):
        read_table(REPORTS / name)


@pytest.mark.parametrize("delimiter", [";", "\t", None])
@pytest.mark.parametrize(
    "cell",
    ["{n} ({p:.0f})", "{n:,} ({p:.0f})", "{n} ({comma})", "{comma} ({n})", "{p:.2f} ({n:,})"],
)
def test_counts_beside_their_shares(cell, delimiter):
    def written(n):
        share = 100 * n / 7300
        return cell.format(n=n, p=share, comma=f"{share:.1f}".replace(".", ","))

    cells = (100 * CROSSTAB).map(written)
    found = table(cells.to_csv(sep=delimiter) if delimiter else cells.to_string())
    assert (found.counts.tolist(), found.warnings) == ((100 * CROSSTAB).to_numpy().tolist(), ())


def test_a_heading_of_counts_with_percentages_raises_no_doubt():
    listed = table("x,y,n (%)\n0,0,50 (50)\n0,1,30 (30)\n1,0,20 (20)")
    crossed = table("Claims, n (%)\n,0,1\n0,23 (32)\t,12 (16)\n1,38 (52),0 (0)")
    assert (listed.counts.tolist(), listed.warnings) == ([[50, 30], [20, 0]], ())
    assert (crossed.counts.tolist(), crossed.warnings) == ([[23, 12], [38, 0]], ())


@pytest.mark.parametrize("rest", ["4 Total\n1 35\n0 24", "4\n1\n0"])
def test_a_narrow_rest_below_the_totals_is_not_dropped_in_silence(rest):
    text = f"x 0 1 2 3\n0 21 9 3 1\n1 12 8 4 0\nTotal 33 17 7 1\n{rest}"
    assert "ends before line 5" in said(text)


def test_counts_without_a_label_are_not_dropped_for_the_percentages_under_them():
    text = "x,0,,1,2\n0,,23,14,4\n,,56.1,34.1,9.8\n1,,10,3,3\n,,62.5,18.8,18.8"
    with pytest.raises(ReadError, match="without a column label"):
        table(text)


def test_percentages_whose_tail_rounds_to_zero():
    cells = np.zeros((8, 6), dtype=int)
    cells[:3, :4] = [[21, 12, 6, 2], [14, 12, 8, 2], [5, 6, 5, 1]]
    assert "add up to 94" in said(pd.DataFrame(cells).to_csv())


def test_a_compact_pivot_table_without_subtotals():
    rows = "".join(
        f"{x}\t\n" + row.to_csv(sep="\t", header=False) for x, row in CROSSTAB.iterrows()
    )
    found = table(f"Row Labels\tCount of id\n{rows}Grand Total\t73")
    assert (found.counts.tolist(), found.warnings) == (CLAIMS, ())


def test_pairs_that_begin_with_a_missing_value_are_no_pivot_table():
    frame = claims()[["storm", "theft"]].astype("Int64")
    frame.loc[[0, 5, 9], "theft"] = None
    assert table(frame.to_csv(index=False)).n == 70


def test_what_polars_shows():
    frame = pl.from_pandas(claims()[["storm", "theft"]])
    cells = frame.group_by("storm", "theft").len().sort("storm", "theft")
    with pl.Config(tbl_rows=-1):
        assert counts(cells.pivot("theft", index="storm", values="len")._repr_html_()) == CLAIMS
        assert table(cells._repr_html_()).names == ("storm", "theft")
        tallied = frame.select(pl.struct("storm", "theft").value_counts()).unnest("storm")
        assert counts(str(tallied)) == CLAIMS
    with pytest.raises(ReadError, match="cut short"):
        table(frame.glimpse(return_type="string"))


def test_a_footer_that_counts_more_rows_than_there_are():
    text = (REPORTS / "duckdb.txt").read_text(encoding="utf-8")
    assert "14 rows" in said(text.replace("│     3 │     3 │     1 │\n", ""))


def test_whole_percentages_before_counts():
    text = ",0,1,2\n0,64 (21),27 (9),9 (3)\n1,50 (12),33 (8),17 (4)"
    for heading in "% (n)", "Mean cost (n)":
        found = table(f"{heading}\n{text}")
        assert (found.counts.tolist(), found.warnings) == ([[21, 9, 3], [12, 8, 4]], ())
    assert "Every row adds up to about 100" in said(text)
    assert "add up to 100" in said("0,0,50 (5)\n0,1,30 (3)\n1,0,20 (2)")


def league(diagonal="—"):
    goals = np.random.default_rng(0).poisson(1.3, (2, 5, 5))
    teams = ["Hull", "Ajax", "Mainz 05", "Lens", "St. Pauli"]
    scores = np.vectorize("{}–{}".format, otypes=[object])(*goals)
    np.fill_diagonal(scores, diagonal)
    pairs = goals[:, ~np.eye(5, dtype=bool)]
    return pd.DataFrame(scores, teams, teams), CountTable.from_pairs(*pairs)


@pytest.mark.parametrize("diagonal", ["—", "", "XXX"])
def test_a_league_as_a_square_of_scores(diagonal):
    square, expected = league(diagonal)
    for text in (
        square.to_csv(sep="\t"),
        square.to_html(),
        square.set_axis(range(1, 6), axis=1).to_csv(),
    ):
        found = table(text)
        assert (found, found.warnings) == (expected, ())


def test_a_square_of_scores_accounts_for_its_cells():
    square, _ = league()
    assert table(square.to_csv(), x="Ajax").n == 4
    square.iloc[0, 1] = ""
    assert "Dropped 1 row" in said(square.to_csv())
    square.iloc[2, 0] = "1-O"
    with pytest.raises(ReadError, match='"1-O" in line 4'):
        table(square.to_csv())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,O,1,2\n0,16,4,0\n1,2,5,1\n2,0,1,1", '"O" in line 1, column 2'),
        ("y\tn\n0\t\n0\t23\n1\t14\n2\t4\n1\t\n0\t10\n1\t3\n2\t#REF!", '"#REF!" in line 9'),
    ],
)
def test_a_wrong_label_or_last_cell_is_named(text, cause):
    with pytest.raises(ReadError, match=cause):
        table(text)


def test_a_wrong_first_cell_of_an_array_leaves_a_doubt():
    assert "cell in the corner" in said("O,14,4,0\n10,3,3,2\n1,4,3,0\n2,3,1,0")
    assert "O 0" in said(
        repr(claims()[["storm", "theft"]].to_numpy(int)).replace("[[", "[[O, 0], [")
    )


@pytest.mark.parametrize("width", range(30, 60, 2))
def test_a_wrapped_printout_keeps_a_last_block_of_one_column(width):
    rng = np.random.default_rng(width)
    frame = pd.DataFrame(rng.poisson([1.5, 7], (121, 2)), columns=["home", "away"])
    crossed = pd.crosstab(frame.home, frame.away)
    for printed in frame.T, crossed, crossed.rename_axis(index=None, columns=None):
        text = printed.to_string(line_width=width)
        assert table(text) == CountTable.from_pairs(frame.home, frame.away)


def test_the_lines_of_one_vector_are_not_two_variables():
    with pytest.raises(ReadError, match="one variable"):
        read_table(REPORTS / "odd_one_vector.txt")


@pytest.mark.parametrize("width", [30, 44, 52])
def test_a_wrapped_crosstab_whose_labels_are_not_in_order(width):
    rng = np.random.default_rng(width)
    frame = pd.DataFrame(rng.poisson([1.5, 7], (60, 2)), columns=["home", "away"])
    crossed = frame.value_counts().unstack().sample(frac=1, axis=1, random_state=rng)
    found = table(crossed.to_string(line_width=width))
    assert (found, found.warnings) == (CountTable.from_pairs(frame.home, frame.away), ())


def test_an_r_printout_that_lost_lines_is_refused():
    heads = ["     " + " ".join(f"[,{k + j}]" for j in range(9)) for k in (1, 10, 19, 28)]
    home, away = (f"{name}{'    1    0    2' * 3}" for name in ("home", "away"))
    lines = [heads[0], home, away, heads[1], home, heads[2], heads[3], home, away]
    for text, cause in (" [1] ", "No table of counts"), ("\n".join(lines), '"home" in line'):
        with pytest.raises(ReadError, match=cause):
            table(text)


def test_a_printed_vector_may_stand_above_the_data():
    assert table("[1] 0 1 2 3\nx,y\n0,1\n1,1\n0,0\n2,1\n0,1").n == 5


def test_cells_that_span_rows_count_toward_the_limit():
    with pytest.raises(ReadError, match="the limit is 30,000,000 cells"):
        table("\\multirow{999}{*}{1} & 2 \\\\\n" * 31_000)
