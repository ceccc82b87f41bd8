"""The file on the screen: its marks, its text, and the choices that stay folded away."""

from tests.apptest import control, controls, metric, start, upload
from tests.reading.support import FIXTURES


def test_the_file_is_marked_as_text_and_the_format_is_drawn_on_demand():
    app = start(B="99")
    upload(app, "a.csv", b"note,<b>a</b>,b,count\n<img src=x>,0,0,30\nc,0,1,9\nd,1,0,8\ne,1,1,4\n")
    (shown,) = (html.proto.body for html in app.get("html") if "<table" in html.proto.body)
    assert "<th>X: &lt;b&gt;a&lt;/b&gt;</th><th>Y: b</th><th>frequency: count</th>" in shown
    assert '<td class="">&lt;img src=x&gt;</td><td class="x">0</td><td class="y">0</td>' in shown
    assert metric(app, "n") == "51"
    assert not controls(app, "read-layout")
    app.session_state["read-form"] = True
    assert controls(app.run(), "read-layout")

    upload(app, "error_cell.xlsx", (FIXTURES / "field" / "error_cell.xlsx").read_bytes())
    assert ("#REF!" in app.error[0].value, len(app.metric)) == (True, 0)


def test_two_vectors_of_one_length_are_chosen_among_others():
    app = start(B="99")
    upload(app, "dump.R", (FIXTURES / "field" / "r_dump_vectors.txt").read_bytes())
    assert not app.error
    control(app, "read-x").set_value("for_1").run()
    control(app, "read-y").set_value("for_2").run()
    assert metric(app, "n") == "8"
