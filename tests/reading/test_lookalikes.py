"""Numbers that pass for the observed frequencies, and honest tables that resemble them."""

import numpy as np
import pandas as pd
import pytest

from bhgof import CountTable, read_table
from bhgof.data.objects.convert import as_table
from bhgof.reading import ReadError
from tests.reading.support import CLAIMS, FIXTURES, claims, said, saved, table

PAIRS = claims()[["storm", "theft"]]
CROSSTAB = pd.crosstab(PAIRS.storm, PAIRS.theft)
PER_THOUSAND = (CROSSTAB / len(PAIRS) * 1000).round().astype(int)


@pytest.mark.parametrize(
    ("heading", "cells", "kind"),
    [
        ("Expected frequencies", CROSSTAB, "a model's frequencies"),
        ("Fitted", CROSSTAB, "a model's frequencies"),
        ("Rate per 1,000", PER_THOUSAND, "rates per thousand"),
        ("‰", PER_THOUSAND, "rates per thousand"),
        ("Policies in thousands", CROSSTAB, "rounded thousands"),
        ("Households (000s)", CROSSTAB, "rounded thousands"),
        ("Cumulative frequency", CROSSTAB[::-1].cumsum()[::-1], "running sums"),
    ],
)
def test_a_heading_that_speaks_of_other_numbers(heading, cells, kind):
    assert kind in said(f"{heading}\n{cells.to_string()}")
    assert kind in said(f"<h2>{heading}</h2>{cells.to_html()}")
    assert kind in said(cells.stack().rename(heading).to_csv(), count=heading)


@pytest.mark.parametrize(
    "heading",
    [
        "Observed and expected frequencies",
        "Unexpected admissions",
        "Micronuclei per 1000 cells",
        "Cumulative number of claims",
        "Stops in miles of track",
    ],
)
def test_a_heading_that_only_describes_the_variables(heading):
    found = table(f"{heading}\n{CROSSTAB.to_string()}")
    assert (found.counts.tolist(), found.warnings) == (CLAIMS, ())


def test_running_sums_without_a_heading():
    assert 'never fall as "storm" rises' in said(CROSSTAB.cumsum().to_string())
    across = CROSSTAB.cumsum(axis=1)
    assert 'never fall as "theft" rises' in said(across.to_string())
    assert said(across.rename(columns={3: "3+"}).to_string()) == ""
    assert said(CROSSTAB.iloc[::-1, ::-1].to_string()) == ""


@pytest.mark.parametrize(
    "line", ["Showing 1 to 20 of 73 entries", "only showing top 20 rows", "… with 53 more rows"]
)
def test_a_web_page_that_says_its_table_is_shortened(line):
    """The first is DataTables' footer and the second Spark's; both are imitated."""
    part, prose = PAIRS.head(20).to_html(index=False), "<p>Some words.</p>" * 3
    for page in f"{prose}{part}<div>{line}</div>{prose}", f"{prose}<h3>{line}</h3>{part}":
        assert line.removeprefix("… ") in said(page)
    assert said(f"{part}{prose}<p>{line}</p>") == ""
    whole = table(f"{PAIRS.to_html(index=False)}<div>Showing 1 to 73 of 73 entries</div>")
    assert (whole.counts.tolist(), whole.warnings) == (CLAIMS, ())


def test_a_withheld_cell_is_not_called_a_shortened_printout():
    with pytest.raises(ReadError, match=r'"\.\." in line 2, column 5 .* not shown'):
        table(CROSSTAB.replace(1, "..").to_csv())


@pytest.mark.parametrize("frame", [PAIRS, PAIRS.value_counts().reset_index()])
def test_a_text_pasted_twice(frame):
    text = frame.to_csv(index=False)
    assert f"line {len(frame) + 2} repeat earlier ones" in said(text * 2)
    halves = table(frame[::2].to_csv(index=False) + frame[1::2].to_csv(index=False))
    assert (halves.counts.tolist(), halves.warnings) == (CLAIMS, ())


@pytest.mark.parametrize("step", [1, -1])
def test_columns_that_were_sorted_each_by_itself(step):
    x, y = np.sort(PAIRS.storm), np.sort(PAIRS.theft)[::step]
    text = pd.DataFrame({"a": x, "b": y}).to_csv(index=False)
    for found in table(text), as_table((x, y)), CountTable.from_pairs(x, y):
        assert "both in order" in " ".join(found.warnings)


def test_true_pairs_in_order_are_not_taken_for_sorted_columns():
    rng = np.random.default_rng(1)
    for _ in range(300):
        n, own, common = rng.choice([20, 60, 400]), *rng.uniform(0.03, 1, 2)
        x, y = rng.poisson(common, n) + rng.poisson(own, (2, n))
        order = np.lexsort([y, x])
        assert "both in order" not in " ".join(as_table((x[order], y[order])).warnings)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_classes_pooled_in_a_merged_cell_of_libreoffice(kind):
    (warning,) = read_table(FIXTURES / "tools" / f"pooled.{kind}").warnings
    assert '"12" in cell C4 is a merged cell' in warning


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ("<tr><th>0<td>21<td>9<td>3<tr><th>1<td>12<td colspan=2>12", "row 3, column 3"),
        ("<tr><th>0<td>21<td>9<td rowspan=2>7<tr><th>1<td>12<td>8", "row 2, column 4"),
    ],
)
def test_classes_pooled_in_a_web_page(rows, place):
    assert f"in {place} is a merged cell" in said(f"<table><tr><th><th>0<th>1<th>2{rows}</table>")


def test_cells_merged_for_looks_alone():
    wide = table(
        CROSSTAB.to_html().replace("<td>", "<td colspan=2>").replace("<th>", "<th colspan=2>")
    )
    assert (wide.counts.tolist(), wide.warnings) == (CLAIMS, ())


def test_the_name_of_a_sheet_is_a_heading():
    assert "a model's frequencies" in said(saved(CROSSTAB.to_excel, sheet_name="Expected"))
    assert said(saved(CROSSTAB.to_excel, sheet_name="Observed")) == ""


@pytest.mark.parametrize(
    "note",
    ["* Three or more.", "Counts were top-coded", "The last class includes all higher values"],
)
def test_a_top_class_in_a_footnote_until_it_is_declared(note):
    for text in f"{CROSSTAB.to_csv()}{note}", f"{CROSSTAB.to_html()}<p>{note}":
        assert "suggests a top class" in said(text)
        assert "suggests a top class" in table(text).recorded().warnings[0]
        assert table(text).recorded(top=(None, 3)).warnings == ()
        assert said(text, top=(None, 3)) == ""


def test_excluded_zeros_in_a_title_until_they_are_declared():
    text = f"Households with no claims are excluded\n{PAIRS[PAIRS.any(axis=1)].to_csv(index=False)}"
    assert "zeros could not be recorded" in said(text)
    assert table(text).recorded(truncated="origin").warnings == ()
    assert said(text, truncated="origin") == ""


def test_weighted_counts_and_harmless_titles():
    assert "survey weights" in said(f"Weighted counts\n{CROSSTAB.to_string()}")
    for title in (
        "Unweighted counts",
        "Drivers aged 65 and over",
        "Drivers with no licence excluded",
    ):
        assert said(f"{title}\n{CROSSTAB.to_string()}") == ""


@pytest.mark.parametrize(
    ("title", "doubt"),
    [
        ("Page 1 of 4", "only a part"),
        ("Seite 2 von 4", "only a part"),
        ("Excerpt of the data", "only a part"),
        ("1–20 of 240", "speaks of 240"),
        ("Showing 73/240 rows", "speaks of 240"),
        ("Mostrando 1 a 20 de 240 registros", "speaks of 240"),
        ("Claims on 240 policies", "speaks of 240"),
        ("3 = no answer", "3 stands for a missing value"),
        ("Frecuencias esperadas", "a model's frequencies"),
        ("Erwartete Häufigkeiten", "a model's frequencies"),
        ("Effectifs pondérés", "survey weights"),
        ("La última clase incluye los valores superiores", "a top class"),
        ("Claims (max 3)", "a top class"),
        ("Percent of all policies", "are percentages"),
    ],
)
def test_a_title_that_speaks_against_the_table(title, doubt):
    assert doubt in said(f"{title}\n{CROSSTAB.to_csv()}")


@pytest.mark.parametrize(
    "title",
    [
        "Page 1 of 1",
        "Table 1 of 2",
        "Claims on 73 policies",
        "The 2019 policies",
        "Season 2018-19 matches",
        "Claims per 500 drivers",
        "Weeks 1 to 20 of 2019",
        "9 = no answer",
        "Beobachtete und erwartete Häufigkeiten",
    ],
)
def test_a_title_that_does_not(title):
    assert said(f"{title}\n{CROSSTAB.to_csv()}") == ""


def test_a_column_name_that_speaks_of_a_cap():
    assert "a top class" in said(PAIRS.add_suffix("_capped").to_csv(index=False))


@pytest.mark.parametrize("line", ["Se excluyen los ceros", "Ohne Nullen", "Zéros exclus"])
def test_excluded_zeros_in_other_languages(line):
    text = PAIRS[PAIRS.any(axis=1)].to_csv(index=False)
    assert "zeros could not be recorded" in said(f"{line}\n{text}")


@pytest.mark.parametrize(
    ("frame", "doubt"),
    [
        (PAIRS.replace(3, 99), "99 lies far above"),
        (PAIRS.replace(3, 9), "9 lies far above"),
        (PAIRS.assign(theft=PAIRS.storm), "X equals Y"),
    ],
)
def test_odd_values_in_any_layout_and_from_python(frame, doubt):
    forms = frame, frame.value_counts().reset_index(), pd.crosstab(frame.storm, frame.theft)
    for form in forms:
        assert doubt in " ".join(as_table(form).warnings)
        assert doubt in said(form.to_csv(index=form is forms[-1]))


def test_derived_frequencies_from_python():
    rows = (CROSSTAB.div(CROSSTAB.sum(axis=1), axis=0) * 100).round().astype(int)
    assert "Every row adds up to about 100" in as_table(rows).warnings[0]
    assert "running sums" in as_table(CROSSTAB.cumsum()).warnings[0]
    assert "two margins" in as_table(([6, 5, 3, 1], [7, 4, 3, 1])).warnings[0]


@pytest.mark.parametrize(
    ("heading", "doubted"),
    [
        ("Sum of id", True),
        ("Average of age", True),
        ("Max of policies", True),
        ("Summe von Alter", True),
        ("Count of id", False),
        ("Sum of Freq", False),
        ("Sum of policies", False),
    ],
)
def test_a_pivot_table_that_does_not_count(heading, doubted):
    """Excel's headings, imitated."""
    crossed = table(f"{heading},Column Labels\n" + CROSSTAB.rename_axis("Row Labels").to_csv())
    listed = table(CROSSTAB.stack().rename(heading).to_csv())
    assert ["another variable" in warning for warning in crossed.warnings] == [True] * doubted
    assert bool(listed.warnings) == doubted
    assert crossed.names == ("X", "Y")


def test_as_many_rows_as_head_prints():
    assert "head()" in said(PAIRS.head().to_string())
    assert "head()" in said(PAIRS.head(6).set_axis(range(1, 7)).to_string())
    assert said(PAIRS.head(9).to_string()) == said(PAIRS.head().to_csv()) == ""
