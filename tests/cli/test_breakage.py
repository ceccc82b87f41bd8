"""Things that break while a command runs, with real processes on loopback."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager

import numpy as np
import psutil
import pytest

import bhgof
from bhgof.cli import main
from bhgof.studies import executors
from tests.browser import PATIENCE, ROOT, free_port, until

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux")

BHGOF = [sys.executable, "-m", "bhgof"]
FILE = str(ROOT / "bhgof/teaching/tables/example-accidents.csv")
STUDY = ["study", "--draw", "BP(1,1,0)", "--n", "30"]
QUICK = [*STUDY, "--runs", "40", "-B", "19", "--json"]
ENDLESS = [*STUDY, "--runs", "4000", "-B", "19"]


@contextmanager
def started(command, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": ROOT}
    with subprocess.Popen(command, start_new_session=True, **pipes | options) as process:
        try:
            yield process
        finally:
            process.kill()


def ending(process):
    """The exit status and the last words. The pipes close only once any workers have gone too."""
    _, err = process.communicate(timeout=PATIENCE / 1000)
    assert "Traceback" not in err, err
    return process.returncode, err.strip().splitlines()[-1]


def workers_of(process):
    def found():
        children = psutil.Process(process.pid).children()
        return [child for child in children if "spawn_main" in " ".join(child.cmdline())]

    until(lambda: len(found()) == 2)
    return found()


def test_a_killed_worker_stops_the_study_and_says_how_to_resume(tmp_path):
    command = [*BHGOF, *ENDLESS, "--jobs", "2", "--out", tmp_path]
    with started(command, env=os.environ | {"OPENBLAS_NUM_THREADS": "2"}) as study:
        workers = workers_of(study)
        assert {worker.environ()["OPENBLAS_NUM_THREADS"] for worker in workers} == {"1"}
        until(lambda: list(tmp_path.glob("*.npy")))
        workers[0].kill()
        status, words = ending(study)
    saved = 20 * len(list(tmp_path.glob("*.npy")))
    assert status == 2
    assert "A worker process was killed" in words
    assert f"{saved:,} of 4,000 runs are saved in {tmp_path}. Run the same command" in words


@pytest.mark.parametrize("busy", [False, True], ids=["starting", "busy"])
def test_ctrl_c_does_not_wait_for_the_workers(busy):
    # A shell's background job ignores Ctrl-C, and the study would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # One of these chunks would take far longer than `ending` waits.
    slow = ["study", "--draw", "BP(60,60,0)", "--n", "200", "-B", "99999", "--jobs", "2"]
    with started([*BHGOF, *slow]) as study:
        workers = workers_of(study)
        if busy:
            until(lambda: "scipy" in " ".join(area.path for area in workers[0].memory_maps()))
        os.killpg(study.pid, signal.SIGINT)
        status, words = ending(study)
    assert status == 130
    assert "with --out DIR" in words


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    assert executors.worker_count(100) == 100
    monkeypatch.setattr(sys, "platform", "win32")
    assert executors.worker_count(100) == 61


@contextmanager
def scheduler():
    port = free_port()
    options = ["--host", "127.0.0.1", "--port", str(port), "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", *options, "--no-dashboard"]
    with started(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        yield f"tcp://127.0.0.1:{port}", process


def worker(address, folder, bhgof_source=None):
    """A Dask worker; with `bhgof_source`, one on which that is all there is of bhgof."""
    if bhgof_source:
        (folder / "bhgof.py").write_text(bhgof_source)
    options = ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
    return started(
        [sys.executable, "-m", "distributed.cli.dask_worker", address, *options],
        cwd=folder if bhgof_source else ROOT,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def test_a_cluster_without_fit_workers_is_refused(tmp_path, capsys):
    with scheduler() as (address, _):
        assert main([*QUICK, "--scheduler", address, "--wait", "0.3"]) == 2
        said = capsys.readouterr().err
        assert f"Waiting up to 0.3 s for a worker to join {address}" in said
        assert "has no workers" in said
        with worker(address, tmp_path, "raise ImportError") as lacking:
            assert main([*QUICK, "--scheduler", address, "--wait", "90"]) == 2
            assert "lacks bhgof" in capsys.readouterr().err
            assert lacking.poll() is None


def test_a_worker_that_joins_with_another_version_stops_the_study(tmp_path):
    out = tmp_path / "out"
    with scheduler() as (address, _), worker(address, tmp_path) as first, ExitStack() as later:
        command = [*BHGOF, *ENDLESS, "--scheduler", address, "--wait", "90", "--out", out]
        study = later.enter_context(started(command))
        until(lambda: list(out.glob("*.npy")))
        first.kill()
        later.enter_context(worker(address, tmp_path, "__version__ = '0.0.1'"))
        status, words = ending(study)
    assert status == 2
    assert f"has bhgof 0.0.1, and this study needs {bhgof.__version__}" in words


def test_a_lost_scheduler_stops_the_study_and_says_how_to_resume(tmp_path):
    with scheduler() as (address, process), worker(address, tmp_path):
        command = [*BHGOF, *ENDLESS, "--scheduler", address, "--wait", "90", "--out", tmp_path]
        with started(command) as study:
            until(lambda: list(tmp_path.glob("*.npy")))
            process.kill()
            status, words = ending(study)
    assert status == 2
    assert "was lost" in words
    assert "Run the same command again" in words


def test_any_executors_results_are_checked_for_their_version():
    class Old(Executor):
        def submit(self, function, *args):
            (future := Future()).set_result(("0.0.1", function(*args)[1]))
            return future

    with pytest.raises(bhgof.InputError, match=r"has bhgof 0\.0\.1"):
        bhgof.run_study("BP(1,1,0)", 9, runs=2, n_resamples=9, executor=Old())


@pytest.mark.parametrize(
    "damage", [slice(128, None), slice(-8, None), slice(300, 303), slice(9, 40)]
)
def test_a_chunk_with_zeroed_bytes_is_computed_again(tmp_path, damage):
    design = {"runs": 20, "n_resamples": 19, "rng": 1, "out": tmp_path}
    whole = bhgof.run_study("BP(1,1,0)", 30, **design).pvalues
    chunk = next(tmp_path.glob("*.npy"))
    content = np.fromfile(chunk, np.uint8)
    content[damage] = 0
    content.tofile(chunk)
    assert np.array_equal(bhgof.run_study("BP(1,1,0)", 30, **design).pvalues, whole)


def shell(line, *arguments):
    """Run bhgof as `"$@"` in a line of shell."""
    command = ["bash", "-c", line, "-", *BHGOF, *map(str, arguments)]
    done = subprocess.run(
        command, capture_output=True, text=True, cwd=ROOT, timeout=PATIENCE / 1000
    )
    assert "Traceback" not in done.stderr
    assert "Exception ignored" not in done.stderr
    return done


def test_files_are_written_though_the_reader_has_gone(tmp_path):
    line = 'PYTHONUNBUFFERED=1 "$@" | true; exit ${PIPESTATUS[0]}'
    done = shell(line, "test", FILE, "-B", 19, "--snippet", tmp_path / "s.py")
    assert done.returncode == 0
    assert "gof_test" in (tmp_path / "s.py").read_text()


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_a_study_outlives_its_standard_error(redirection):
    done = shell(f'"$@" {redirection}', *QUICK, "--jobs", 1)
    assert (done.returncode, json.loads(done.stdout)["runs"]) == (0, 40)


def test_a_result_that_cannot_be_printed_goes_to_standard_error():
    done = shell('"$@" >/dev/full', *QUICK, "--jobs", 1)
    assert done.returncode == 2
    assert '"rows": [' in done.stderr
    assert "No space left on device" in done.stderr


def test_a_disk_that_fills_loses_neither_the_study_nor_an_older_file(tmp_path):
    # No file may pass 1 KiB: the manifest fits, a chunk does not.
    done = shell('ulimit -f 1; "$@"', *QUICK, "--jobs", 1, "--out", tmp_path / "study")
    assert (done.returncode, json.loads(done.stdout)["runs"]) == (0, 40)
    assert done.stderr.count("part of it is not saved") == 1
    assert [file.name for file in (tmp_path / "study").iterdir()] == ["study.json"]

    old, small = tmp_path / "old.csv", tmp_path / "s.py"
    old.write_text("kept")
    done = shell(
        'ulimit -f 1; "$@"', "test", FILE, "-B", 99, "--replicates", old, "--snippet", small
    )
    assert (done.returncode, old.read_text()) == (2, "kept")
    assert "p-value" in done.stdout
    assert "gof_test" in small.read_text()
