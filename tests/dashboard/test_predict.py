"""The Predict page, and what the report takes from it."""

import pytest

import bhgof
from tests.apptest import NONE, control, controls, go, press, start


@pytest.fixture
def sent(monkeypatch):
    files = []
    monkeypatch.setattr("bhgof.dashboard.browser.download.send", lambda _, text: files.append(text))
    return files


def ask(app, **values):
    for name, value in values.items():
        control(app, name.replace("_", "-")).set_value(value).run()
    assert not app.exception


def test_the_page_and_the_report_give_pythons_answer(accidents, sent):
    app = start("report", B="99")
    press(app, "Report")
    assert "What the fit says" not in sent[0]

    go(app, "predict")
    ask(app, event_subject="y", event_number=1, condition_subject="x", condition_number=2)
    result = bhgof.gof_test(accidents, n_resamples=99, rng=1)
    found = result.interval(lambda law: law.given(x=2).sf(0))
    words = (
        f"{found.estimate:.1%} (95% interval {found.low:.1%} to {found.high:.1%}) that Second "
        "period is at least 1, given that First period is 2."
    )
    assert words in app.info[0].value
    assert f"in {accidents.counts[2, 1:].sum()} of {accidents.counts[2].sum()}" in app.info[0].value
    press(go(app, "report"), "Report")
    assert words in sent[1]


def test_an_impossible_condition_keeps_the_pickers_the_means_and_the_report(sent):
    app = start("predict", B="99")
    ask(app, condition_subject="x", condition_relation="<", condition_number=0)
    assert "next to no chance" in app.error[0].value
    assert len(app.get("plotly_chart")) == 2
    press(go(app, "report"), "Report")
    assert "leaves out the prediction" in app.warning[0].value
    assert "Diagnostics" in sent[0]

    ask(go(app, "predict"), condition_subject=NONE)
    assert (len(app.error), controls(app, "condition-number")) == (0, [])


def test_a_picker_is_replaced_when_the_name_in_it_changes():
    app = start("predict", B="99")
    before = control(app, "event-subject").key, control(app, "event-relation").key
    ask(app, swap=True)
    assert control(app, "event-subject").key != before[0]
    assert control(app, "event-relation").key == before[1]


def test_a_figure_that_the_misfit_touches_has_the_colour_of_a_rejection():
    app = start("predict", example="bundesliga", B="99")
    ask(app, event_subject="x-y", event_relation="=")
    assert "quote the observed share" in app.warning[0].value


def test_one_unit_is_described_by_its_columns():
    app = start("predict", example="roads", exposure="length_km", B="99")
    ask(app, event_number=3, whose="One unit")
    length = control(app, "unit-length_km")
    length.set_value(2.5).run()
    law = bhgof.fit(bhgof.example("roads").adjusted(exposure="length_km")).at({"length_km": 2.5})
    assert f"km = 2.5, the fit gives a probability of {law.total().sf(2):.1%}" in app.info[0].value
    control(app, "unit-length_km").set_value(0.0).run()
    assert ["must be above 0" in error.value for error in app.error] == [True]
