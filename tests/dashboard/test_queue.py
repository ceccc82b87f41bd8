"""The queue, with real worker processes."""

import os
import sys
import textwrap
from contextlib import ExitStack

import numpy as np
import pytest

from bhgof.dashboard.computing import jobs, stores, tasks, waiting
from bhgof.testing.settings import Settings
from tests import chores
from tests.browser import PATIENCE, until


@pytest.fixture(scope="module")
def queue():
    queue = jobs.Queue()
    queue.open(2)
    queue.grow()
    until(lambda: queue.is_warm)
    yield queue
    queue.close()


@pytest.fixture
def submit(queue, monkeypatch):
    """Hands in a job, and goes on wanting it until the test ends."""
    monkeypatch.setattr(jobs, "_LONG_AFTER", 0.1)
    with ExitStack() as wanted:

        def hand_in(function, *args, limit=1e6, in_batch=False):
            job = jobs.Job(function, args, limit, in_batch=in_batch)
            wanted.enter_context(queue.wanted(job))
            queue.submit(job)
            return job

        yield hand_in


def outcome(job):
    assert job.ended.wait(PATIENCE / 1000)
    return job.outcome


def test_a_worker_gives_pythons_numbers(submit, accidents, result):
    assert outcome(submit(chores.process_id))[1] != os.getpid()
    kind, found = outcome(submit(tasks.whole_test, accidents, Settings()))
    assert kind == "done"
    np.testing.assert_array_equal(found.null_distribution, result.null_distribution)
    assert found.reweight(5).pvalue == result.reweight(5).pvalue


def test_short_jobs_pass_long_ones_which_still_end(submit, tmp_path):
    long = [submit(chores.last_until, tmp_path / "go") for _ in range(3)]
    short = [submit(chores.process_id) for _ in range(5)]
    assert [outcome(job)[0] for job in short] == ["done"] * 5
    assert not any(job.ended.is_set() for job in long)
    (tmp_path / "go").touch()
    assert [outcome(job) for job in long] == [("done", "ended")] * 3


def test_a_long_job_eases_off_while_short_ones_wait(submit, tmp_path, monkeypatch):
    long = submit(chores.last_until_held_back)
    until(lambda: long.long)
    monkeypatch.setattr(jobs, "_LONG_AFTER", 1e6)
    short = [submit(chores.last_until, tmp_path / "go") for _ in range(2)]
    assert outcome(long)[0] == "done"
    (tmp_path / "go").touch()
    assert [outcome(job)[0] for job in short] == ["done"] * 2


@pytest.mark.parametrize("listens", [True, False])
def test_a_job_that_nobody_waits_for_is_dropped(queue, listens, tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "_STOP_WITHIN", 60 if listens else 0.1)
    call = (chores.last_until, (tmp_path / "never",)) if listens else (chores.never_listen, ())
    job = jobs.Job(*call, 1e6)
    with queue.wanted(job):
        queue.submit(job)
        until(lambda: job.began)
    assert outcome(job)[0] == "dropped"


def test_the_time_limit_holds_for_a_job_that_reports_nothing(submit, monkeypatch):
    monkeypatch.setattr(jobs, "_STOP_WITHIN", 0.1)
    kind, reason = outcome(submit(chores.never_listen, limit=0.1))
    assert kind == "refused" and "over 0.1 seconds" in reason


def test_a_single_job_goes_before_the_rest_of_a_batch(queue, submit, tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "_LONG_AFTER", 1e6)
    batch = [submit(chores.last_until, tmp_path / "go", in_batch=True) for _ in range(4)]
    until(lambda: batch[0].began and batch[1].began)
    single = submit(chores.process_id)
    assert [queue.ahead_of(job) for job in (*batch, single)] == [None, None, 1, 2, 0]
    (tmp_path / "go").touch()
    assert {outcome(job)[0] for job in (*batch, single)} == {"done"}


def test_a_page_gets_each_outcome_as_it_comes_and_two_share_one_job(queue, tmp_path, monkeypatch):
    monkeypatch.setattr(waiting, "QUEUE", queue)
    monkeypatch.setattr(waiting, "_refusals", dict)
    monkeypatch.setattr(waiting._Bar, "_show", lambda *_: None)
    calls = {
        "slow": waiting.Call(chores.last_until, (tmp_path / "go",), ""),
        "refused": waiting.Call(chores.go_wrong, ("refuse",), ""),
        "quick": waiting.Call(chores.process_id, (), ""),
    }
    store = stores.ResultStore(9)
    first, second = waiting.for_all(store, calls), waiting.for_all(store, calls)
    early = next(found for found in first if len(found) == 2)
    assert str(early["refused"]) == "the cause" and "slow" not in early
    slow = store.get("slow")
    assert next(second)["quick"] == early["quick"]
    assert store.get("slow") is slow and slow.waiters == 2
    (tmp_path / "go").touch()
    assert list(first)[-1]["slow"] == list(second)[-1]["slow"] == "ended"


def test_whatever_goes_wrong_is_named_and_the_queue_goes_on(submit, tmp_path):
    for job, kind, cause in (
        (submit(chores.go_wrong, "refuse"), "refused", "the cause"),
        (submit(chores.go_wrong, "fail"), "failed", "KeyError: 'the cause'"),
        (submit(chores.go_wrong, "die"), "refused", "lack of memory"),
        (submit(lambda progress: 0), "failed", "could not be passed on"),
        (submit(chores.last_until, tmp_path / "never", limit=0.02), "refused", "Lower B"),
    ):
        assert outcome(job)[0] == kind
        assert cause in job.outcome[1]
    assert outcome(submit(chores.process_id))[0] == "done"


@pytest.fixture
def on_start(monkeypatch, tmp_path):
    """Has every worker that starts from now on run some code first."""

    def run_first(code):
        (tmp_path / "sitecustomize.py").write_text(textwrap.dedent(code))
        monkeypatch.syspath_prepend(tmp_path)

    return run_first


@pytest.fixture
def new_queue():
    yield (queue := jobs.Queue())
    queue.close()


def test_a_worker_loads_its_libraries_before_any_thread_waits_for_input(new_queue, on_start):
    """On Windows such an import hangs. Here that is imitated, by ending the worker."""
    on_start("""
        import os, sys, threading

        def hang(event, args):
            if event == "import" and args[0] in ("numpy", "scipy") and threading.active_count() > 1:
                os._exit(1)

        sys.addaudithook(hang)
    """)
    new_queue.open(1)
    with new_queue.wanted(job := jobs.Job(chores.input_is_a_pipe, (), 60)):
        new_queue.submit(job)
        # Nor can a library that loads later get at the pipe.
        assert outcome(job) == ("done", False)


@pytest.mark.parametrize("code", ["import time; time.sleep(600)", "print('Ignore', flush=True)"])
def test_work_does_not_queue_for_a_worker_that_never_answers(
    new_queue, on_start, code, monkeypatch, caplog
):
    on_start(code)
    monkeypatch.setattr(jobs, "_START_WITHIN", 0.3)
    monkeypatch.setattr(waiting, "QUEUE", new_queue)
    monkeypatch.setattr(waiting, "_refusals", dict)
    monkeypatch.setattr(waiting._Bar, "_show", lambda *_: None)
    new_queue.open(2)
    new_queue.count_tabs(+2)
    call = waiting.Call(chores.process_id, (), "")
    assert waiting.for_one(stores.ResultStore(1), "name", call) == os.getpid()
    assert caplog.text.count("now computes in the server itself") == 1


def test_the_other_workers_go_on_without_one_that_does_not_start(new_queue, on_start, caplog):
    new_queue.open(2)
    new_queue.grow(1)
    until(lambda: new_queue.is_warm)
    on_start("import os; os._exit(1)")
    new_queue.grow()
    until(lambda: "goes on with 1" in caplog.text)
    with new_queue.wanted(job := jobs.Job(chores.process_id, (), 60)):
        new_queue.submit(job)
        assert outcome(job)[0] == "done"


def test_without_a_worker_the_queue_closes(monkeypatch, tmp_path, caplog):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    queue = jobs.Queue()
    queue.open(1)
    queue.grow()
    until(lambda: not queue.is_open)
    queue.submit(job := jobs.Job(chores.process_id, (), 1))
    assert outcome(job)[0] == "dropped"
    assert "could not start a worker" in caplog.text
