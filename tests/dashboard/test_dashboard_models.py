"""Other models, recordings and the overall test on the pages, driven without a browser."""

import pytest

import bhgof
from bhgof.dashboard import link
from bhgof.fitting.families import MODELS
from tests.apptest import go, metric, paste, press, start
from tests.reference import listed


def test_the_first_screen_does_not_reassure_and_the_models_page_leads_to_a_fit():
    app = start(example="premier-league-2018", B="99")
    assert not app.info
    assert "V does not see the departure" in app.warning[0].value
    assert float(metric(app, "Overall p-value")) <= 0.05 < float(metric(app, "p-value"))

    go(app, "models")
    assert "The Frank negative binomial model does best" in app.info[0].value
    assert "a negative correlation" in app.info[0].value
    assert len(app.table[0].value) == len(MODELS)
    press(app, "Use this model")
    assert "Frank negative binomial model is not rejected" in app.info[0].value
    assert "model=frank-nb" in link.query(app.session_state["visit"])


def test_the_lab_takes_the_sample_size_from_the_link_under_a_pass(monkeypatch):
    app = start(example="register", B="99")
    target = next(one.proto for one in app.get("page_link") if "miss" in one.proto.label)
    assert target.query_string == "n=591"
    # Too little time for the study to start.
    monkeypatch.setenv("BHGOF_MAX_SECONDS", "0.01")
    app.switch_page("pages/lab.py").query_params["n"] = "591"
    form = app.run().session_state["lab"]
    assert (form.n, form.truncated) == (591, "origin")
    assert app.number_input(key="n").set_value(60).run().session_state["lab"].n == 60


@pytest.mark.parametrize("swap", [False, True])
def test_a_suspected_recording_is_declared_in_one_click_and_undone_in_another(accidents, swap):
    data = bhgof.CountTable.from_pairs(*accidents.cells()[accidents.cells()[:, 0] > 0].T)
    app = start(B="99")
    paste(app, listed(data))
    app.toggle(key="swap").set_value(swap).run()
    assert "declare the table truncated" in app.warning[0].value

    app.button(key="offer-0").click().run()
    declared = data.recorded(truncated="x")
    expected = bhgof.gof_test(declared.swapped() if swap else declared, n_resamples=99, rng=1)
    assert not app.warning
    assert metric(app, "V") == f"{expected.statistic:.3g}"
    assert str(expected.unseen) in [text.value for text in app.markdown]
    press(app, "Undo")
    assert "declare the table truncated" in app.warning[0].value


def test_a_recording_is_declared_by_hand_and_a_false_one_is_refused(accidents):
    def choose(kind, key, value):
        app.session_state["recording"] = True
        getattr(app.run(), kind)(key=key).set_value(value)
        app.session_state["recording"] = True
        app.run()

    app = start(B="99")
    choose("number_input", "declared-x", 3)
    capped = accidents.recorded((3, None))
    assert metric(app, "Means, as recorded") == "{:.2f}, {:.2f}".format(*capped.mean())
    choose("selectbox", "declared-truncated", "origin")
    assert "holds 117 of them" in app.error[0].value
    assert app.session_state["visit"].table == capped
    choose("number_input", "declared-x", None)
    assert app.session_state["visit"].table == accidents
