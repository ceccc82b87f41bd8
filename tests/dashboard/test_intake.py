"""Getting data into the dashboard: the preview, its questions, and the grid."""

import pytest

from tests.apptest import (
    ANALYSIS_PAGES,
    NONE,
    control,
    go,
    metric,
    paste,
    press,
    session,
    start,
    upload,
)
from tests.reading.support import FIXTURES, claims
from tests.reading.test_files import workbook

WIDE = "site,owls,voles,foxes\nA,1,4,0\nB,0,2,1\nC,2,2,0\nD,1,0,0\nE,0,3,2\nF,1,1,0\n"
DOUBTFUL = "0 0 34\n0 1 20\n1 0 17\n2 2 4"


def table(app):
    assert not app.exception
    return session(app).visit.table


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
    assert (metric(app, "n"), control(app, "read-x").value) == ("3", "x")


def test_choosing_columns_is_an_ordinary_step():
    app = start(B="99")
    upload(app, "animals.csv", WIDE.encode())
    assert (len(app.error), len(app.metric), app.dataframe[0].value.shape) == (0, 0, (6, 4))
    control(app, "read-x").set_value("foxes").run()
    control(app, "read-y").set_value("voles").run()
    assert table(app).names == ("foxes", "voles")
    control(app, "read-x").set_value("voles").run()
    assert table(app).names == ("voles", "foxes")
    control(app, "read-count").set_value("owls").run()
    assert metric(app, "n") == "5"
    control(app, "read-count").set_value(NONE).run()
    assert metric(app, "n") == "6"


def test_columns_are_those_of_the_sheet_on_view():
    app = start(B="99")
    rows = [line.split(",") for line in WIDE.splitlines()]
    upload(app, "animals.xlsx", workbook(Spring=rows, Autumn=rows[:-1]))
    control(app, "read-x").set_value("foxes").run()
    control(app, "read-y").set_value("voles").run()
    assert (metric(app, "n"), control(app, "read-sheet").value) == ("6", "Spring")


def test_a_doubt_is_asked_before_any_answer():
    app = start(B="99")
    paste(app, DOUBTFUL)
    offers = [app.button(key=f"reading-{number}") for number in (0, 1)]
    assert [offer.label.rpartition(" (")[2] for offer in offers] == ["n = 75)", "n = 4)"]
    assert not app.metric
    offers[0].click().run()
    assert (metric(app, "n"), table(app).warnings) == ("75", ())


def test_leaving_a_question_for_another_source_closes_it():
    app = start(B="99")
    paste(app, DOUBTFUL)
    assert metric(control(app, "source").set_value("Example").run(), "n") == "708"


def test_the_chosen_rows_are_stated_on_every_page():
    app = start(B="99")
    upload(app, "claims.csv", claims().to_csv().encode())
    control(app, "read-where").set_value(["zone"]).run()
    control(app, "read-where-zone").set_value(["north"]).run()
    for page in ANALYSIS_PAGES:
        assert "zone = north were used: 37 of 73" in go(app, page).main.caption[0].value
    control(go(app, "test"), "read-where").set_value([]).run()
    assert metric(app, "n") == "73"


def test_a_top_class_needs_no_switch_and_can_be_taken_as_exact():
    app = start(B="99")
    paste(app, ",0,1,2+\n0,27,29,10\n1,59,53,14\n2+,28,32,14")
    assert table(app).top == (2, 2)
    app.session_state["read-form"] = True
    control(app.run(), "read-open_as_exact").set_value(True).run()
    assert table(app).top == (None, None)
    assert "2+" in go(app, "report").warning[0].value


def test_json_data_are_not_a_saved_analysis():
    app = start(B="99")
    upload(app, "matches.json", (FIXTURES / "field" / "matches.json").read_bytes())
    assert metric(app, "n") == "8"


def test_the_grid_starts_empty_for_a_large_table_and_stays_under_a_refusal():
    app = start(B="99")
    paste(app, "x,y,count\n130,125,4\n140,1,2\n0,0,9\n1,1,12")
    control(app, "source").set_value("Edit").run()
    assert any("the grid starts empty" in caption.value for caption in app.main.caption)
    session(app).take(session(app).data.edited({(1, 1): "many"}))
    assert "X = 1, Y = 1" in app.run().error[0].value
    assert app.dataframe[0].value.loc["X = 1", "Y = 1"] == "many"
    assert not app.metric
