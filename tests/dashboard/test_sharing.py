"""What visitors share and what they never do, and the bounds on what is kept."""

import gc
import threading
import weakref

import pytest

import bhgof
from bhgof.dashboard.computing import stores, turns
from bhgof.dashboard.drawing import Drawing
from bhgof.dashboard.visit import link
from bhgof.dashboard.visit.sources import Given
from bhgof.testing.settings import Settings
from tests.apptest import control, metric, unopened
from tests.browser import until


@pytest.fixture
def tests_run(monkeypatch):
    """The settings of every test that is computed from now on, with nothing yet shared."""
    monkeypatch.setattr(stores, "_EXAMPLES", {})
    calls, run = [], Settings.run
    monkeypatch.setattr(Settings, "run", lambda *a, **k: calls.append(a[0]) or run(*a, **k))
    return calls


def visitor(table=None, **query):
    app = unopened(**{"B": "99"} | query)
    if table is not None:
        app.session_state["session"] = link.read(app.query_params)
        app.session_state["session"].load(Given("Mine", table))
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
    # Not if it equals an example, nor if it equals another visitor's.
    for table in accidents, own, own:
        app = visitor(table)
        control(app, "a1").set_value(2.0).run()
    assert len(tests_run) == 3
    assert stores._EXAMPLES == {}


def test_one_visitors_refusal_does_not_bind_the_next(tests_run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("BHGOF_MAX_SECONDS", "0.000001")
        refused = visitor(B="1999")
    assert "Lower B" in refused.run().error[0].value
    assert len(tests_run) == 1
    assert not visitor(B="1999").error


def test_stores_are_bounded_in_number(tests_run, monkeypatch):
    monkeypatch.setattr(stores, "OWN", (2, 5))
    monkeypatch.setattr(stores, "SHARED", (3, 7))
    own, example = visitor(bhgof.CountTable([[9, 4], [3, 5]])), visitor()
    for app in own, example:
        for seed in range(2, 5):
            control(app, "seed").set_value(seed).run()
        for step in range(6):
            control(app.run(), "a1").set_value(step / 4).run()
    for kept, bounds in (own.session_state["analyses"], (2, 5)), (stores._EXAMPLES, (3, 7)):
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


def test_light_results_leave_a_full_store_first():
    store = stores.ResultStore(3)
    store.put("test", "value", 0, heavy=True)
    for step in range(5):
        store.put(step, "value", 0)
    assert [name for name in ("test", *range(5)) if store.get(name)] == ["test", 3, 4]


def test_past_the_budget_the_store_unused_for_longest_is_emptied():
    first, second, third = (stores.ResultStore(4) for _ in range(3))
    for store in first, second:
        store.put("result", "value", int(0.4 * stores.BUDGET))
    first.get("result")
    third.put("result", "value", int(0.4 * stores.BUDGET))
    assert [len(store) for store in (first, second, third)] == [1, 0, 1]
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
