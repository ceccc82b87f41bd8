"""Covariates on the pages, driven without a browser."""

from urllib.parse import parse_qsl

import pytest

import bhgof
from bhgof.dashboard.visit import covariates, link, sources
from bhgof.dashboard.visit.session import Session
from bhgof.data.terms import parse
from tests.apptest import control, controls, go, metric, paste, press, session, start, upload
from tests.dashboard.test_visit import reloaded

ROADS = bhgof.example("roads")
FILE = ROADS.frame.iloc[:120].assign(id=[f"r{i}" for i in range(120)], flat=0).to_csv(index=False)


def words(app):
    return " ".join(one.value for kind in ("markdown", "caption", "info") for one in app.get(kind))


def with_rows():
    found = Session()
    found.read(FILE.encode(), "roads.csv")
    found.read_as(x="injury", y="damage")
    return found


def test_a_table_has_no_controls_for_covariates_and_the_page_offers_an_example():
    app = start("covariates", B="99")
    assert not controls(app, "adjust") and "nothing to adjust for" in app.info[0].value
    press(app, "Road segments (simulated)")
    assert control(app, "adjust").options == ["length_km", "region"]
    assert "Use length\\_km as the exposure" in [button.label for button in app.button]


def test_the_hint_adjusts_and_every_page_says_what_it_is_about():
    app = start(example="roads", B="99")
    assert "The counts go with **length\\_km**" in words(app)
    press(app, "Use length\\_km as the exposure")
    control(app, "adjust").set_value(["region"]).run()
    units = ROADS.adjusted(covariates=["region"], exposure="length_km")
    result = bhgof.gof_test(units, n_resamples=99, rng=1)
    assert metric(app, "p-value") == f"{result.pvalue:.3f}"
    assert "The counts go with" not in words(app)
    assert link.query(session(app).visit) == "?example=roads&adjust=region&exposure=length_km&B=99"
    control(app, "a1").set_value(4.0).run()
    assert metric(app, "V") == f"{result.reweight(4, 1).statistic:.3g}"

    for page in "weights", "diagnostics", "lineup", "report", "covariates":
        assert not go(app, page).error
        assert "Given region and the exposure length\\_km." in app.main.caption[0].value
    assert len(app.get("plotly_chart")) == 3 and "region = coast to hills" in words(app)
    assert "region = plain to hills" in words(control(app, "base-region").set_value("plain").run())

    control(go(app, "walkthrough"), "step").set_value(3).run()
    plain = bhgof.statistic(ROADS.table, bhgof.fit(ROADS.table).distribution, a1=4)
    assert f"V = {plain:.3g}" in words(app) and "works on the plain table" in words(app)
    assert "Given" not in app.main.caption[0].value


def test_the_fit_is_on_screen_even_if_the_test_takes_too_long(monkeypatch):
    monkeypatch.setenv("BHGOF_MAX_SECONDS", "3")
    app = start(example="roads", exposure="length_km", B="99999")
    assert "Lower B" in app.error[0].value
    assert len(app.get("plotly_chart")) == 3 and "p-value" not in [m.label for m in app.metric]


def test_an_analysis_with_rows_is_restored_with_its_covariates():
    units = bhgof.example("epilepsy-trial")
    saved = bhgof.gof_test(units, "poisson", n_resamples=19, rng=4)
    app = start(B="99")
    upload(app, "saved.json", bhgof.to_json(saved).encode())
    assert control(app, "adjust").value == ["treatment", "baseline"]
    assert (metric(app, "V"), session(app).data.covariates) == (
        f"{saved.statistic:.3g}",
        units.covariates,
    )
    assert "holds the rows" in words(go(app, "report"))


def test_a_column_that_cannot_serve_is_refused_at_its_control():
    app = start(B="99")
    paste(app, FILE)
    session(app).read_as(x="injury", y="damage")
    control(app.run(), "adjust").set_value(["id"]).run()
    assert "id" in app.sidebar.error[0].value
    assert (control(app, "adjust").value, metric(app, "n")) == ([], "120")


def test_the_covariates_outlive_other_choices_and_a_reload_and_the_grid_leaves_them():
    mine = with_rows()
    mine.adjust(["log(length_km)"])
    mine.amend("the swap", swap=True)
    mine.amend("rows", source=mine.data.file.with_rows({"region": ["coast"]}))
    mine.take(mine.data.declaring(top=(5, None)))
    rows = ROADS.frame.iloc[:120].query("region == 'coast'")
    expected = bhgof.read_units(
        rows, x="damage", y="injury", covariates=["log(length_km)"], top=(5, None)
    )
    assert mine.data.subject == reloaded(mine).data.subject == expected
    mine.take(mine.data.edited({(0, 1): "5"}))
    assert not mine.data.is_adjusted
    mine.undo()
    assert mine.data.subject == expected


def test_rows_that_a_tab_or_a_page_cannot_hold(monkeypatch):
    monkeypatch.setattr(sources, "_MOST_PACKED", 100)
    mine = with_rows()
    mine.adjust(exposure="length_km")
    back = reloaded(mine)
    assert "Upload it again" in str(back.data.problem)
    back.read(FILE.encode(), "roads.csv")
    assert back.data.subject == mine.data.subject

    monkeypatch.setattr(sources, "_MOST_UNITS", 100)
    large = with_rows()
    assert (large.data.source.rows, large.visit.table.n) == (None, 120)
    with pytest.raises(bhgof.InputError, match="command line"):
        large.adjust(exposure="length_km")


@pytest.mark.parametrize(
    ("before", "chosen", "after"),
    [
        ("a b a:b", ["plain", "log"], "log(a) b log(a):b"),
        ("a b", ["plain", "square"], "a b a^2"),
        ("a a^2 b", ["plain", "square", "factor"], "factor(a) b"),
        ("a a^2 b a:b", ["square"], "a^2 b"),
        ("log(a) b", [], "a b"),
        ("a b", [], "a b"),
    ],
)
def test_a_new_form_takes_the_place_of_the_old(before, chosen, after):
    terms = [parse(text, ["a", "b"]) for text in before.split()]
    assert " ".join(map(str, covariates.with_forms(terms, "a", chosen))) == after


def test_a_link_holds_an_examples_covariates_and_nonsense_falls_back():
    for given in {"adjust": "none"}, {"adjust": "age,age^2", "exposure": "baseline"}:
        query = link.query(link.read({"example": "epilepsy-trial"} | given).visit)
        assert all(pair in parse_qsl(query[1:]) for pair in given.items())
    assert link.query(link.read({"example": "batters", "adjust": "x"}).visit) == "?example=batters"
    assert not link.read({"exposure": "age"}).data.is_adjusted
