"""What visitors share and what they never do; the bounds on what is kept; the tab's snapshot."""

import gc
import json
import threading
import weakref
from dataclasses import asdict

import pytest

import bhgof
from bhgof.dashboard import link, snapshot, state
from bhgof.dashboard.computing import shelves
from bhgof.dashboard.drawing import Drawing
from bhgof.dashboard.serving import turns
from bhgof.data.recording import Recording
from bhgof.testing.settings import Settings
from tests.apptest import metric, unopened
from tests.browser import until


@pytest.fixture
def tests_run(monkeypatch):
    """The settings of every test that is computed from now on, with nothing yet shared."""
    monkeypatch.setattr(shelves, "_EXAMPLES", {})
    calls, run = [], Settings.run
    monkeypatch.setattr(Settings, "run", lambda *a, **k: calls.append(a[0]) or run(*a, **k))
    return calls


def visitor(table=None, taken_for=None, **query):
    app = unopened(**{"B": "99"} | query)
    if table is not None:
        app.session_state["visit"] = state.Visit(loaded=table, example=taken_for)
    assert not app.run().exception
    return app


def test_an_example_is_computed_once_for_all_and_each_sees_their_own_weight(tests_run, accidents):
    law = bhgof.fit(accidents).distribution
    for a1 in 3, 0, 3, 1:
        assert metric(visitor(a1=str(a1)), "V") == f"{bhgof.statistic(accidents, law, a1=a1):.3g}"
    assert len(tests_run) == 1
    for other in {"seed": "2"}, {"model": "poisson"}, {"swap": "1"}, {"example": "small"}:
        visitor(**other)
    assert len(tests_run) == 5


def test_a_visitors_table_is_never_shared(tests_run, accidents):
    own = bhgof.CountTable([[9, 4], [3, 5]])
    # Not if it equals an example, nor another visitor's, nor if it is mistaken for an example.
    for table, example in (accidents, None), (own, None), (own, None), (own, "accidents"):
        app = visitor(table, example)
        app.slider(key="a1").set_value(2.0).run()
    assert len(tests_run) == 4
    assert shelves._EXAMPLES == {}


def test_one_visitors_refusal_does_not_bind_the_next(tests_run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("BHGOF_MAX_SECONDS", "0.000001")
        refused = visitor(B="1999")
    assert "Lower B" in refused.run().error[0].value
    assert len(tests_run) == 1
    assert not visitor(B="1999").error


def test_shelves_are_bounded_in_number(tests_run, monkeypatch):
    monkeypatch.setattr(shelves, "OWN", (2, 5))
    monkeypatch.setattr(shelves, "SHARED", (3, 7))
    own, example = visitor(bhgof.CountTable([[9, 4], [3, 5]])), visitor()
    for app in own, example:
        for seed in range(2, 5):
            app.number_input(key="seed").set_value(seed).run()
        for step in range(6):
            app.run().slider(key="a1").set_value(step / 4).run()
    for kept, bounds in (own.session_state["analyses"], (2, 5)), (shelves._EXAMPLES, (3, 7)):
        assert (len(kept), max(map(len, kept.values()))) == bounds
    assert len(tests_run) == 8


def test_figures_of_an_example_are_made_once(tests_run, monkeypatch):
    pages = ["weights", "diagnostics", "models", "examples", "test"]
    first, second = visitor(), visitor()
    charts = [len(first.switch_page(f"pages/{p}.py").run().get("plotly_chart")) for p in pages]
    tested = len(tests_run)
    monkeypatch.setattr(Drawing, "__init__", None)
    for page, count in zip(pages, charts, strict=True):
        assert not second.switch_page(f"pages/{page}.py").run().exception
        assert len(second.get("plotly_chart")) == count > 0
    assert len(tests_run) == tested


def test_light_results_leave_a_full_shelf_first():
    shelf = shelves.Shelf(3)
    shelf.put("test", "value", 0, heavy=True)
    for step in range(5):
        shelf.put(step, "value", 0)
    assert [name for name in ("test", *range(5)) if shelf.get(name)] == ["test", 3, 4]


def test_past_the_budget_the_shelf_unused_for_longest_is_emptied():
    first, second, third = (shelves.Shelf(4) for _ in range(3))
    for shelf in first, second:
        shelf.put("result", "value", int(0.4 * shelves.BUDGET))
    first.get("result")
    third.put("result", "value", int(0.4 * shelves.BUDGET))
    assert [len(shelf) for shelf in (first, second, third)] == [1, 0, 1]
    account_of = weakref.ref(third)
    del third
    gc.collect()
    assert account_of() is None


def test_pages_take_turns_in_order_and_a_slow_one_holds_nobody_up(monkeypatch):
    order = []

    def draw(number):
        with turns.turn():
            order.append(number)

    monkeypatch.setattr(turns, "_LEASE", 60)
    threads = [threading.Thread(target=draw, args=[number]) for number in range(4)]
    with turns.turn():
        for ahead, thread in enumerate(threads):
            thread.start()
            until(lambda ahead=ahead: len(turns._line) > ahead)
        assert order == []
        with turns.aside():
            until(lambda: len(order) == 4)
        monkeypatch.setattr(turns, "_LEASE", 0.01)
        threading.Thread(target=draw, args=[4]).start()
        until(lambda: len(order) == 5)
    assert order == [0, 1, 2, 3, 4]


def restored(visit, address=None):
    query, fresh = link.query(visit), state.Visit()
    choices = json.dumps({"link": query, "settings": asdict(visit.settings)})
    snapshot.restore(fresh, snapshot.of(visit), choices, query if address is None else address)
    return fresh


@pytest.fixture
def own_visit():
    words = {"names": ["</script>", "ß"], "notes": ["A note."], "warnings": ["A doubt."]}
    table = bhgof.CountTable.from_pairs([1, 0, 4, 2], [0, 3, 2, 1], top=(4, None), **words)
    settings = Settings("poisson", 0.1, 20, 49, 2**70, 0.2)
    return state.Visit(
        loaded=table,
        title="Mine",
        example=None,
        swap=True,
        declared=Recording((None, 2), "origin"),
        settings=settings,
        source="Paste",
        pasted="x,y",
    )


def test_a_snapshot_keeps_the_table_its_recording_and_the_settings(own_visit):
    back = restored(own_visit)
    assert back == own_visit
    assert back.table.digest == own_visit.table.digest
    declared = state.Visit(declared=Recording((3, None)), swap=True)
    assert restored(declared) == declared
    assert snapshot.of(state.Visit(swap=True)) is None


def test_a_new_address_in_the_same_tab(own_visit):
    back = restored(own_visit, "?a1=4")
    assert (back.table, back.settings.a1, back.settings.a2) == (own_visit.table, 4, 20)
    back = restored(own_visit, "?example=small")
    assert (back.table, back.settings) == (bhgof.example("small"), Settings())
    assert restored(state.Visit(settings=Settings(a1=3)), "") == state.Visit()


@pytest.mark.parametrize(
    "table", ["too large", "{", "[1]", '{"title": "", "table": {"cells": [[1, -2, 3]]}}']
)
def test_what_cannot_be_restored_is_refused_and_changes_nothing(table):
    visit = state.Visit()
    with pytest.raises(bhgof.InputError, match="this tab"):
        snapshot.restore(visit, table, '{"link": "", "settings": {}}', "")
    assert visit == state.Visit()
