"""What the screens show, and how much of it."""

import json

import pytest

import bhgof
from bhgof.export import prose
from bhgof.figures import bootstrap, laws, square
from bhgof.testing.weights import unit_square
from tests.apptest import control, go, start

# The Test page of version 0.1.0 on these examples: what can be seen, and the words in its texts.
FIRST_RELEASE = {"accidents": (44, 187), "hospital": (44, 175), "bundesliga": (45, 181)}


@pytest.fixture
def idle_lab(monkeypatch):
    monkeypatch.setattr("bhgof.dashboard.lessons.lab.Study.work", lambda self, _: self.stop())


def below(block):
    for child in getattr(block, "children", {}).values():
        yield child
        yield from below(child)


def links(app):
    return [link.proto.label for link in app.get("page_link")]


@pytest.mark.parametrize("example", FIRST_RELEASE)
def test_the_test_page_is_no_busier_than_at_first(example):
    app = start(example=example, B="99")
    nodes = [*below(app.main), *below(app.sidebar)]
    drawn = [n for n in nodes if n.type in ("popover", "tab") or not hasattr(n, "children")]
    seen = [n for n in drawn if n.type not in ("html", "bidi_component", "empty")]
    texts = (n.value for n in seen if n.type in ("markdown", "caption", "info", "warning"))
    most_elements, most_words = FIRST_RELEASE[example]
    assert 40 < len(seen) <= most_elements
    assert 100 < len(" ".join(texts).split()) <= most_words


@pytest.mark.parametrize(("page", "count"), [("test", 2), ("weights", 1), ("lab", 1)])
def test_a_closed_popover_holds_no_widgets(page, count, idle_lab):
    popovers = [node for node in below(start(page, B="99").main) if node.type == "popover"]
    assert [list(below(popover)) for popover in popovers] == [[]] * count


def test_a_rejection_has_its_own_colour_and_leads_to_other_questions_than_a_pass():
    for example, rejected in ("accidents", False), ("hospital", True):
        app = start(example=example, B="99")
        assert ("What fits better?" in links(app)) == rejected
        assert ("What else could n = 708 miss?" in links(app)) != rejected
        for page in "test", "weights", "diagnostics":
            go(app, page)
            assert (len(app.warning), len(app.info)) == (rejected, not rejected)


def test_the_papers_page_draws_the_open_tab_alone_and_has_the_overall_test_of_both_models():
    app = start("paper", B="99")
    control(app, "rerun-test").set_value("overall").run()
    for model, tab, rows in (
        ("hermite", "Power", [30]),
        ("hermite-no-common", "Level", [33]),
        ("hermite-no-common", "All rates", []),
    ):
        control(app, "rerun-model").set_value(model)
        app.session_state["rates"] = tab
        charts = [json.loads(chart.proto.spec) for chart in app.run().get("plotly_chart")]
        assert not app.exception
        assert control(app, "rerun-test").value == "overall"
        assert [len(chart["data"][0]["y"]) for chart in charts] == rows
        assert len(app.dataframe) == (not rows)


@pytest.mark.parametrize(("level", "side"), [(0.05, "right"), (0.02, "left")])
def test_the_critical_values_label_turns_away_from_v(level, side):
    result = bhgof.gof_test(bhgof.example("premier-league-1995"), rng=1, n_resamples=499)
    assert (result.critical_value(level) < result.statistic) == (side == "right")
    assert bootstrap.sketch(result, level)["layout"]["annotations"][1]["xanchor"] == side


def test_a_colour_scale_has_both_its_ends(result, accidents):
    tiles = unit_square(result.fit_result, 0, 0)
    for figure in (
        laws.thumbnail(accidents),
        square.weight_map(tiles),
        square.contribution_map(tiles),
    ):
        assert figure.data[0].zmin <= 0 < figure.data[0].zmax


def test_words_and_numbers_that_a_student_can_read():
    assert [prose.in_full(v) for v in (9.3149e-5, 0.5, 2e-9)] == ["0.0000931", "0.5", "2e-09"]
    fit = bhgof.fit(bhgof.example("premier-league-1995"), "frank-nb")
    assert "the boundary “least dispersion of X”: extra" in prose.boundary_notes(fit)[0]
    assert "Each count ends in the class 4+." in repr(fit)


@pytest.mark.parametrize(
    ("work", "total"),
    [
        (
            lambda table, told: bhgof.compare_models(table, n_resamples=39, rng=1, progress=told),
            5 * 39,
        ),
        (
            lambda table, told: bhgof.diagnose(
                bhgof.gof_test(table, n_resamples=39, rng=1), progress=told
            ),
            39,
        ),
    ],
)
def test_progress_counts_replicates_up_to_one_total(accidents, work, total):
    calls = []
    work(accidents, lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert ({whole for _, whole in calls}, calls[-1][0]) == ({total}, total)
