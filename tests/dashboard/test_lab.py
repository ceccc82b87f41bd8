"""The form of the simulation page, and what stands under it."""

import pytest

import bhgof
from bhgof.dashboard.lessons.lab import OWN_FIT, Form
from tests.apptest import control, go, paste, press, session, start, unopened


@pytest.fixture
def idle(monkeypatch):
    monkeypatch.setattr("bhgof.dashboard.lessons.lab.Study.work", lambda self, _: self.stop())


def design(app):
    return app.session_state["study"].result.design


def words(app):
    return " ".join(text.value for text in app.markdown)


def test_the_fit_to_the_data_follows_the_data_and_its_recording_goes_with_it(idle):
    app = go(start(example="register", B="99"), "lab")
    control(app, "family").set_value(OWN_FIT).run()
    assert "fit to Accidents, from a register" in words(app)
    assert "both counts are 0 cannot appear" in words(app)

    paste(go(app, "test"), "x,y,count\n0,0,30\n1,0,12\n0,1,20\n2,3,4")
    fit = bhgof.fit(session(app).visit.table)
    go(app, "lab")
    assert control(app, "draw").value == fit.family.written(fit.distribution.theta)
    assert control(app, "n").value == 66
    assert "fit to Pasted table" in words(app) and "cannot appear" not in words(app)

    session(app).load_example("register")
    control(app.run(), "family").set_value("Poisson").run()
    press(app, "Run")
    assert design(app).truncated is None
    control(app, "draw").set_value("BH(1,0.5,0.5,0.5,0)").run()
    assert control(app, "family").value == "Hermite"


def test_the_link_under_a_pass_sets_the_form_and_lowers_the_effort_for_that_study_alone(idle):
    app = start(example="register", B="99")
    target = next(one.proto for one in app.get("page_link") if "miss" in one.proto.label)
    assert target.query_string == "n=591&for=data"
    app.switch_page("pages/lab.py").query_params.update({"n": "591", "for": "data"})
    found = design(app.run())
    assert (found.settings[0].n, found.truncated, found.runs) == (591, "origin", 40)
    assert (control(app, "runs").value, "cannot appear" in words(app)) == (40, True)

    assert control(control(app, "n").set_value(60).run(), "n").value == 60
    session(app).choices["lab"].truncated = None
    assert [control(app.run(), name).value for name in ("runs", "replicates")] == [200, 199]


def test_a_result_and_an_error_stand_only_under_their_own_form_and_at_any_level():
    app = start(B="99")
    session(app).choices["lab"] = Form(runs=20, replicates=99)
    control(go(app, "lab"), "level").set_value(0.01).run()
    study = bhgof.run_study("BNB(1;0.92,0.97,0.01)", 50, runs=20, n_resamples=99, rng=1)
    rate = (study.pvalues[0, :, study.tests.index("V(1,1)")] <= 0.01).mean()
    assert f"{rate:.1%} of the time at the 1% level" in app.info[0].value
    assert "--level 0.01 0.05" in app.code[0].value
    assert "no p-value can reach" in control(app, "level").set_value(0.001).run().info[0].value

    app.session_state["study"].problem = "Paused."
    control(app, "n").set_value(51).run()
    assert not (app.get("plotly_chart") or app.error)
    assert control(app, "n").set_value(50).run().get("plotly_chart")


def test_a_link_can_ask_how_large_the_sample_must_be():
    app = unopened(n="15", curve="1", B="99").run()
    session(app).choices["lab"] = Form(runs=20, replicates=19)
    go(app, "lab")
    sizes = [7, 15, 30, 60, 120]
    assert sorted(setting.n for setting in design(app).settings) == sizes
    rates = app.session_state["study"].result.rates([0.05]).query("test == 'V(1,1)'")
    enough = rates.n[rates.rate >= 0.8]
    said = f"80% at n = {enough.min()}." if len(enough) else "Even at n = 120"
    assert said in app.info[0].value
