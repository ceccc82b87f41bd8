"""Local processes for a study's chunks."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from bhgof.base import checks, imports, machine
from bhgof.base.errors import Stopped

# Windows cannot wait for more processes than this at once.
_MOST_ON_WINDOWS = 61


class _Pool(ProcessPoolExecutor):
    """A process pool whose tasks cannot be cancelled; they end only with its processes.

    On Python 3.11, a pool that loses a process while it holds cancelled work prints a traceback.
    """

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future = super().submit(fn, *args, **kwargs)
        future.cancel = lambda: False  # type: ignore[method-assign]
        return future


def worker_count(jobs: int | None) -> int:
    """The number asked for, by default one for each core, as far as the system allows."""
    jobs = checks.whole_number(machine.cores() if jobs is None else jobs, "The number of jobs", 1)
    return min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs


@contextmanager
def local(jobs: int | None) -> Iterator[Executor | None]:
    """Worker processes, which end at once when the block does. A single job needs none."""
    if (jobs := worker_count(jobs)) == 1:
        yield None
        return
    others = set(multiprocessing.active_children())
    pool = _Pool(jobs, multiprocessing.get_context("spawn"), _begin)
    try:
        with _what_workers_inherit():
            for _ in range(jobs):
                pool.submit(int)
        yield pool
    except BrokenExecutor:
        raise Stopped(
            "A worker process was killed, perhaps for lack of memory; fewer --jobs need less."
        ) from None
    finally:
        # A chunk can take minutes, and nobody wants its result any more.
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        pool.shutdown()


@contextmanager
def _what_workers_inherit() -> Iterator[None]:
    """Make processes started in this block use one BLAS thread and ignore Ctrl-C from the start."""
    before = {name: os.environ.get(name) for name in machine.ONE_THREAD}
    os.environ.update(machine.ONE_THREAD)
    masks = hasattr(signal, "pthread_sigmask")
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT]) if masks else ()
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
        if masks:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _begin() -> None:
    """Prepare a worker: it ignores Ctrl-C, and exits when its parent does, even if killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
    imports.load("bhgof.studies.engine")
