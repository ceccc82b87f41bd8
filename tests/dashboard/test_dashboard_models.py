"""Other models, recordings and the overall test on the pages, driven without a browser."""

import pytest

import bhgof
from bhgof.dashboard.visit import link
from bhgof.fitting.families import MODELS
from tests.apptest import NONE, control, go, metric, paste, press, session, start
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
    assert "model=frank-nb" in link.query(session(app).visit)


@pytest.mark.parametrize("swap", [False, True])
def test_a_suspected_recording_is_declared_in_one_click_and_undone_in_another(accidents, swap):
    data = bhgof.CountTable.from_pairs(*accidents.cells()[accidents.cells()[:, 0] > 0].T)
    app = start(B="99")
    paste(app, listed(data))
    control(app, "swap").set_value(swap).run()
    assert "declare the table truncated" in app.warning[0].value

    app.button(key="offer-0").click().run()
    declared = data.recorded(truncated="x")
    expected = bhgof.gof_test(declared.swapped() if swap else declared, n_resamples=99, rng=1)
    assert not app.warning
    assert metric(app, "V") == f"{expected.statistic:.3g}"
    assert str(expected.unseen) in [text.value for text in app.markdown]
    press(app, "Remove the declaration")
    assert "declare the table truncated" in app.warning[0].value


def test_a_recording_is_declared_by_hand_and_a_false_one_is_refused(accidents):
    def choose(key, value):
        app.session_state["recording"] = True
        control(app.run(), key).set_value(value)
        app.session_state["recording"] = True
        app.run()

    app = start(B="99")
    choose("declared-x", 3)
    capped = accidents.recorded((3, None))
    assert metric(app, "Means, as recorded") == "{:.2f}, {:.2f}".format(*capped.mean())
    choose("declared-truncated", "origin")
    assert "holds 117 of them" in app.error[0].value
    assert session(app).visit.table == capped
    choose("declared-x", NONE)
    assert session(app).visit.table == accidents
