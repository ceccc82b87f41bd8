"""Top classes and truncation, as marked in a file or declared for it."""

import pytest

import bhgof
from bhgof.cli import main
from bhgof.reading import ReadError
from tests.reading.support import CLAIMS, FIXTURES, claims, reading, saved, table

LABELS = ["2+", "2 +", "≥2", ">= 2", "2 or more", ">1", "more than 1", "2 o más", "[2,Inf)"]
TEXTS = [";0;{}\n0;5;3\n1;2;1", "0 {}\n0 5 3\n1 2 1", "a\tb\n0\t0\n1\t{}", "a;b;n\n0;0;9\n1;{};1"]


@pytest.mark.parametrize("label", LABELS)
@pytest.mark.parametrize("text", TEXTS)
def test_a_marked_class_is_the_top_class_unless_taken_as_exact(text, label):
    read = table(text.format(label))
    assert (read.top, read.counts[1, 2], read.warnings) == ((None, 2), 1, ())
    assert table(text.format(label), swap=True) == read.swapped()
    exact = reading(text.format(label), open_as_exact=True)
    assert (exact.open_ended, exact.table.top, exact.table.counts[1, 2]) == (True, (None, None), 1)
    assert label in exact.table.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "0-0\n1-2+\n1-0",
        "(0, 0), (1, 2+), (1, 0)",
        "x: 0, 1, 1\ny: 0, 2 or more, 0",
        ",Y=0,Y=1,Y≥2\nX=0,1,0,0\nX=1,1,0,1",
        ",0 cars,1 car,2 or more cars\n0,1,0,0\n1,1,0,1",
        "Y\\X,0,1\n0,1,1\n2+,0,1",
        "X & 0 & 2$^{+}$ \\\\\n0 & 1 & 0 \\\\\n1 & 1 & 1 \\\\",
        "<table><tr><td><td>0<td>2<sup>+</sup><tr><td>0<td>1<td>0<tr><td>1<td>1<td>1</table>",
    ],
)
def test_other_places_for_the_mark(text):
    assert table(text) == bhgof.CountTable([[1, 0, 0], [1, 0, 1]], top=(None, 2))


def test_a_declared_class_folds_values_and_marks_above_it():
    read = table("a,b\n0,1\n3+,0\n4+,0\n9000,1\n2,7", top=(3, 2), truncated="origin")
    assert read.cells().tolist() == [[0, 1, 1], [2, 2, 1], [3, 0, 2], [3, 1, 1]]
    assert table("34 20 4\n17 7 0\n2 0 1", top=(1, None), swap=True).counts.tolist() == [
        [34, 17, 2],
        [24, 7, 1],
    ]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("a,b\n3+,0\n5,1", {}, '"5" in line 3, column 1 lies above the top class "3+" in line 2'),
        (",0,3,3+\n0,5,2,1\n1,2,1,1", {}, "within the top class"),
        ("a,b\n3+,0\n>3,1", {}, "two different top classes"),
        ("a,b\n3+,0\n0,1", {"top": (5, None)}, "cannot be split"),
        ("a,b\n0+,0\n0+,1", {}, "every count"),
        (",0,1,2-3\n0,5,2,1\n1,2,1,1", {}, '"2-3" in line 1, column 4 is a grouped class'),
        (",0-1,2-3\n0-1,5,2\n2-3,2,1", {}, "grouped class"),
        ("a,b,n\n0-1,0,5\n0-1,1,3\n2-3,0,2", {}, "grouped class"),
        ("a,b\n≤1,0\n2,1\n3,1", {}, "grouped class"),
        ("a,b\n0,0\n0,0\n1,1", {"truncated": "origin"}, "yet it holds 2"),
        (",0,1\n0,0,2\n1,2,1", {"truncated": "y"}, "Y is 0, yet it holds 2"),
    ],
)
def test_refusals_name_the_cause(text, options, cause):
    with pytest.raises(ReadError) as caught:
        reading(text, **options)
    assert cause in str(caught.value)


def stata(frame, labels):
    return saved(frame.to_stata, write_index=False, value_labels=labels)


def test_value_labels_say_what_the_codes_mean():
    frame = claims()[["storm", "theft"]]
    capped = table(stata(frame, {"theft": {0: "none", 3: "3 or more"}}))
    assert (capped.counts.tolist(), capped.top, capped.warnings) == (CLAIMS, (None, 3), ())

    words = {1: "None", 2: "One", 3: "2 claims", 4: "Three or more"}
    coded = table(stata(frame + 1, {"storm": words, "theft": words}))
    assert (coded.counts.tolist(), coded.top) == (CLAIMS, (3, 3))
    assert '1 is labelled "None" and was read as 0' in coded.warnings[0]

    for label, n in ("No answer", 69), ("many", 73):
        read = table(stata(frame, {"storm": {3: label}}))
        assert (read.n, label in read.warnings[-1]) == (n, True)
    with pytest.raises(ReadError, match="grouped class"):
        table(stata(frame, {"storm": {3: "3-5"}}))


def run(capsys, *arguments):
    assert main(["table", *map(str, arguments)]) == 0
    return capsys.readouterr()


def test_the_printed_table_reads_back(capsys):
    out = run(capsys, FIXTURES / "open_ended.csv").out
    assert out.splitlines()[-1] == "3+,3+,4"
    assert table(out) == bhgof.read_table(FIXTURES / "open_ended.csv")


def test_the_flags_apply_to_a_file_and_to_a_saved_analysis(capsys, accidents):
    analysis = FIXTURES.parents[1] / "fixtures" / "analysis-format-1.json"
    stored = bhgof.load_analysis(analysis)[0]
    for path, data in (FIXTURES / "pairs.csv", accidents), (analysis, stored):
        out = run(capsys, path, "--swap", "--top-x", 1, "--top-y", 2).out
        assert table(out) == data.swapped().recorded((1, 2))
        assert main(["table", str(path), "--truncated", "origin"]) == 2
        assert "yet it holds" in capsys.readouterr().err


def test_what_the_cells_cannot_show_is_said(capsys, tmp_path):
    (path := tmp_path / "t.csv").write_text("a,b\n1,0\n0,2")
    err = run(capsys, path, "--top-x", 9, "--truncated", "origin").err
    assert "give --top-x 9 --truncated origin" in err
