"""The pages, driven without a browser."""

import pytest

import bhgof
from bhgof.dashboard.lessons.lab import Form
from bhgof.dashboard.visit import link
from bhgof.fitting.families.mixed.estimator import MixedEstimator
from bhgof.fitting.families.mixed.resampling import Resampler
from tests.apptest import ANALYSIS_PAGES, control, go, metric, paste, press, session, start, upload
from tests.reference import listed, table, table_of


def test_opens_on_the_accident_table_with_pythons_numbers(result):
    app = start()
    assert metric(app, "p-value") == f"{result.pvalue:.3f}"
    assert (metric(app, "n"), metric(app, "Means")) == ("708", "1.29, 1.00")
    assert "misprints" in app.main.caption[0].value


def test_weights_neither_resample_nor_refit(result, monkeypatch):
    app = start()
    monkeypatch.delattr(MixedEstimator, "__call__")
    monkeypatch.delattr(Resampler, "draw")
    control(app, "a1").set_value(2.5).run()
    assert metric(app, "p-value") == f"{result.reweight(2.5, 1).pvalue:.3f}"
    control(app, "preset").set_value("1, 0").run()
    assert metric(app, "V") == "0.00436"

    def type_a2(value):
        app.session_state["exact"] = True
        control(app.run(), "exact-a2").set_value(value)
        app.session_state["exact"] = True
        app.run()

    type_a2(20.0)
    assert metric(app, "V") == f"{result.reweight(1, 20).statistic:.3g}"
    type_a2(-1.0)
    assert "greater than -1" in app.error[0].value


def test_data_and_settings_survive_a_change_of_page():
    app = start()
    paste(app, "x,y,count\n0,0,30\n1,0,12\n0,1,20\n2,3,4")
    control(app, "model").set_value("poisson").run()
    control(app, "a2").set_value(3.0).run()
    control(app.run(), "swap").set_value(True).run()
    go(go(app, "examples"), "test")
    data = bhgof.CountTable.from_pairs([0, 0, 1, 3], [0, 1, 0, 2], [30, 12, 20, 4])
    assert metric(app, "V") == f"{bhgof.gof_test(data, 'poisson', a2=3).statistic:.3g}"
    assert control(app, "pasted").value.startswith("x,y,count")


def test_a_saved_analysis_is_restored():
    saved = bhgof.gof_test(table("two peaks 7"), "neyman-a", a1=15, n_resamples=49, rng=2**70)
    app = start()
    upload(app, "saved.json", bhgof.to_json(saved, level=0.2).encode())
    assert metric(app, "p-value") == f"{saved.pvalue:.3f}"
    assert control(app, "level").value == 0.2


def test_a_link_sets_the_screen_and_nonsense_falls_back(result):
    app = start(example="small", a1="0", B="199", seed="4", model="poisson", swap="1")
    data = bhgof.example("small").swapped()
    expected = bhgof.gof_test(data, "poisson", a1=0, n_resamples=199, rng=4)
    assert metric(app, "V") == f"{expected.statistic:.3g}"
    assert metric(app, "p-value") == f"{expected.pvalue:.3f}"

    app = start(example="../x", a1="-7", a2="nan", B="5", seed="1e3", model="x", level="2")
    assert metric(app, "p-value") == f"{result.pvalue:.3f}"
    assert link.query(session(app).visit) == ""


@pytest.mark.parametrize(
    "name", ["single", "y all zero", "one far outlier", "large means", "capped, under a copula"]
)
def test_every_view_of_an_awkward_table(name):
    if name == "capped, under a copula":
        app = start(example="premier-league-1995", model="frank-hurdle", B="99")
    else:
        app = start(B="99")
        paste(app, listed(table_of([[1, 0, 1]]) if name == "single" else table(name)))
    control(app, "overlay").set_value(True)
    for view in "Residuals", "Margins", "3-D", "Table":
        app.session_state["view"] = view
        assert not app.run().exception
    for page in ANALYSIS_PAGES:
        assert not go(app, page).error
    for _ in range(6):
        press(app, "Next")
    assert not control(app, "unrefitted").set_value(True).run().exception


def test_the_walkthrough_shows_the_tests_own_replicates(result):
    app = start("walkthrough")
    control(app, "step").set_value(4).run()
    press(app, "Draw another")
    assert f"= {result.null_distribution[1]:.3g}" in app.main.markdown[-1].value
    control(app, "step").set_value(6).run()
    control(app, "unrefitted").set_value(True).run()
    assert "would be **0.9" in app.main.markdown[-1].value


def test_the_walkthrough_says_why_it_stops_before_the_last_replicate():
    app = start("walkthrough", B="1099")
    control(app, "step").set_value(5).run()
    press(app, "First 999")
    assert any("counts all 1,099 replicates" in caption.value for caption in app.caption)


def test_the_explorer_hands_its_sample_to_the_test():
    app = start("distribution", model="poisson")
    for name in "lambda1", "lambda2":
        control(app, name).set_value(0.0).run()
    press(app, "Draw a sample and test it")
    assert "(0, 0)" in app.error[0].value
    control(app, "shape").set_value("Several modes").run()
    control(app, "paired").set_value(1.0).run()
    press(app, "Draw a sample and test it")
    assert metric(app, "n") == "200"
    assert control(app, "model").value == "hermite"
    assert "σ²Λ = 1" in " ".join(text.value for text in app.markdown)
    press(app, "Undo: back to Accidents in two periods")
    assert (session(app).visit.table.n, session(app).visit.settings.model) == (708, "poisson")


def test_the_lab_matches_python_and_hands_large_work_to_the_command_line():
    app = start(B="99")
    # The page opens by running the study in its form.
    session(app).choices["lab"] = Form(runs=1)
    go(app, "lab")
    control(app, "family").set_value("The fit to the current data").run()
    control(app, "runs").set_value(20).run()
    control(app, "replicates").set_value(19).run()
    control(app, "curve").set_value(True).run()
    press(app, "Run")
    found = app.session_state["study"].result
    assert [setting.n for setting in found.design.settings] == [708, 354, 1416, 2832, 5664]
    expected = bhgof.run_study(control(app, "draw").value, 708, runs=20, n_resamples=19, rng=1)
    assert (found.pvalues[0] == expected.pvalues[0]).all()

    control(app, "runs").set_value(500_000).run()
    assert "--runs 500000" in app.code[0].value
    control(app, "draw").set_value("BH(1,9,1,1,0)").run()
    assert "break the condition" in app.error[0].value


def test_heavy_work_is_capped_and_lighter_work_still_runs(monkeypatch):
    monkeypatch.setenv("BHGOF_MAX_SECONDS", "0.000001")
    app = start(B="99999")
    assert "Lower B" in app.error[0].value
    control(app, "n_resamples").set_value(99).run()
    assert metric(app, "n") == "708"
