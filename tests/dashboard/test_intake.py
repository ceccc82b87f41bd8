"""Getting data into the dashboard: the preview, its questions, and the grid."""

import pandas as pd
import pytest

import bhgof
from bhgof.dashboard.loading import editor
from tests.apptest import ANALYSIS_PAGES, go, metric, paste, press, start, upload
from tests.reading.support import FIXTURES, claims
from tests.reading.test_files import workbook

WIDE = "site,owls,voles,foxes\nA,1,4,0\nB,0,2,1\nC,2,2,0\nD,1,0,0\nE,0,3,2\nF,1,1,0\n"
DOUBTFUL = "0 0 34\n0 1 20\n1 0 17\n2 2 4"


def table(app):
    assert not app.exception
    return app.session_state["visit"].table


@pytest.mark.parametrize(
    ("text", "cause"),
    [("x,y\n1,2\n-3,1", "-3"), ("x,y\n0,0\n0,0", "(0, 0)"), ('{"format": 9}', "newer bhgof")],
)
def test_bad_input_is_named_without_a_result_and_the_last_table_is_a_click_away(text, cause):
    app = start(B="99")
    paste(app, "x,y\n1,2\n0,1\n3,3")
    paste(app, text)
    assert cause in app.error[0].value
    assert not app.metric
    assert not go(app, "report").metric
    press(go(app, "test"), "Back to Pasted table")
    assert (metric(app, "n"), app.selectbox(key="read-x").value) == ("3", "x")


def test_choosing_columns_is_an_ordinary_step():
    app = start(B="99")
    upload(app, "animals.csv", WIDE.encode())
    assert (len(app.error), len(app.metric), app.dataframe[0].value.shape) == (0, 0, (6, 4))
    app.selectbox(key="read-x").set_value("foxes").run()
    app.selectbox(key="read-y").set_value("voles").run()
    assert table(app).names == ("foxes", "voles")
    app.selectbox(key="read-x").set_value("voles").run()
    assert table(app).names == ("voles", "foxes")
    app.selectbox(key="read-count").set_value("owls").run()
    assert metric(app, "n") == "5"
    app.selectbox(key="read-count").set_value(None).run()
    assert metric(app, "n") == "6"


def test_columns_are_those_of_the_sheet_on_view():
    app = start(B="99")
    rows = [line.split(",") for line in WIDE.splitlines()]
    upload(app, "animals.xlsx", workbook(Spring=rows, Autumn=rows[:-1]))
    app.selectbox(key="read-x").set_value("foxes").run()
    app.selectbox(key="read-y").set_value("voles").run()
    assert (metric(app, "n"), app.selectbox(key="read-sheet").value) == ("6", "Spring")


def test_a_doubt_is_asked_before_any_answer():
    app = start(B="99")
    paste(app, DOUBTFUL)
    offers = [app.button(key=f"reading-{number}") for number in (0, 1)]
    assert [offer.label.rpartition(" (")[2] for offer in offers] == ["n = 75)", "n = 4)"]
    assert (len(app.metric), table(app).n) == (0, 708)
    offers[0].click().run()
    assert (metric(app, "n"), table(app).warnings) == ("75", ())


def test_leaving_a_question_for_another_source_closes_it():
    app = start(B="99")
    paste(app, DOUBTFUL)
    assert metric(app.button_group(key="source").set_value("Example").run(), "n") == "708"


def test_the_chosen_rows_are_stated_on_every_page():
    app = start(B="99")
    upload(app, "claims.csv", claims().to_csv().encode())
    app.multiselect(key="read-where").set_value(["zone"]).run()
    app.multiselect(key="read-where-zone").set_value(["north"]).run()
    for page in ANALYSIS_PAGES:
        assert "zone = north were used: 37 of 73" in go(app, page).main.caption[0].value
    go(app, "test").multiselect(key="read-where").set_value([]).run()
    assert metric(app, "n") == "73"


def test_a_top_class_needs_no_switch_and_can_be_taken_as_exact():
    app = start(B="99")
    paste(app, ",0,1,2+\n0,27,29,10\n1,59,53,14\n2+,28,32,14")
    assert table(app).top == (2, 2)
    app.session_state["read-form"] = True
    app.run().toggle(key="read-open_as_exact").set_value(True).run()
    assert table(app).top == (None, None)
    assert "2+" in go(app, "report").warning[0].value


def test_json_data_are_not_a_saved_analysis():
    app = start(B="99")
    upload(app, "matches.json", (FIXTURES / "field" / "matches.json").read_bytes())
    assert metric(app, "n") == "8"


def test_the_grid_is_read_under_the_readers_checks():
    def typed(cell):
        return editor.typed_table(pd.DataFrame({"0": ["4", None, ""], "1": [" ", cell, ""]}), None)

    assert typed("7").counts.tolist() == [[4, 0], [0, 7]]
    for cell in "2.7", "-3", "5,6", "many":
        with pytest.raises(bhgof.InputError, match=cell):
            typed(cell)


@pytest.mark.parametrize("label", ["X = 1+", "X ≥ 1", ">0", "1 or more"])
def test_a_label_in_the_grid_makes_a_top_class(label):
    frame = pd.DataFrame({"Y = 0": ["4", "3", ""], "Y = 1": ""}, ["X = 0", label, "X = 2"])
    assert editor.typed_table(frame, None) == bhgof.CountTable([[4], [3]], top=(1, None))
    frame.iloc[2, 1] = "1"
    with pytest.raises(bhgof.InputError, match="above the top class"):
        editor.typed_table(frame, None)


def test_the_grid_shows_and_keeps_a_recording():
    recorded = bhgof.CountTable([[0, 9, 4], [7, 5, 2], [3, 2, 1]], top=(2, 5), truncated="origin")
    app = start(B="99")
    app.session_state["visit"].load(recorded, "Register")
    app.run().button_group(key="source").set_value("Edit").run()
    assert any("cannot appear" in caption.value for caption in app.main.caption)
    press(app, "Use this table")
    assert (app.session_state["visit"].title, table(app)) == ("Edited table", recorded)
