"""A worker process: it takes one job at a time on standard input and answers on standard output.

It keeps nothing of a job, and ends when the server does.
"""

import os
import pickle
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from typing import IO, Any

from bhgof.base import imports
from bhgof.base.errors import InputError

ELSEWHERE = 'The command "bhgof test" has no such limit.'
_REPORT_EVERY = 0.1
#: A job told to ease off rests this many seconds for each one that it works.
REST = 4


class _Unwanted(BaseException):
    """The server no longer wants this job done here."""


class Clock:
    """A progress callback that refuses work which, at its pace, would take over `limit` seconds.

    It passes the share done and the seconds left to `report`, and does not count the time that this
    takes. Work may have several stages, each of which counts up to its own total.
    """

    def __init__(self, limit: float, report: Callable[[float, float], object]) -> None:
        self._limit, self._report = limit, report
        self._began = self._stage = self._reported = time.monotonic()
        # The first step holds all the setting up, and says little of the pace.
        self._under_way = False

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        spent, left = now - self._began, (now - self._stage) * (total - done) / max(done, 1)
        if done >= total:
            self._stage = now
        elif self._under_way and spent > self._limit / 10 and spent + left > self._limit:
            raise InputError(
                f"This would take about {spent + left:,.0f} seconds, and the dashboard allows "
                f"{self._limit:g} for one request. Lower B. {ELSEWHERE}"
            )
        self._under_way = True
        if now - self._reported >= _REPORT_EVERY:
            self._report(min(done / total, 1), left)
            self._reported = time.monotonic()
            self._began += self._reported - now
            self._stage += self._reported - now


def send(pipe: IO[bytes], *message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


class _Orders:
    """What the server has sent: the jobs, and whether the current one should stop or pause."""

    def __init__(self) -> None:
        self.tasks: SimpleQueue[Any] = SimpleQueue()
        self.stop, self.go = threading.Event(), threading.Event()


def _listen(pipe: IO[bytes], orders: _Orders) -> None:
    """Read the server's messages, and end the process when the server has gone."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            kind, *task = pickle.load(pipe)
            (orders.stop.set if kind == "stop" else orders.stop.clear)()
            (orders.go.clear if kind == "ease" else orders.go.set)()
            if kind == "job":
                orders.tasks.put(task)
            del task
    os._exit(0)


def _do(task: bytes, limit: float, orders: _Orders, answer: Callable[..., None]) -> None:
    since = time.monotonic()

    def report(share: float, left: float) -> None:
        nonlocal since
        orders.go.wait(REST * (time.monotonic() - since))
        since = time.monotonic()
        if orders.stop.is_set():
            raise _Unwanted
        answer("progress", (share, left))

    try:
        function, args = pickle.loads(task)
        answer("done", pickle.dumps(function(*args, progress=Clock(limit, report))))
    except _Unwanted:
        answer("stopped", None)
    except InputError as error:
        answer("refused", str(error))
    except Exception:
        answer("failed", traceback.format_exc())


def main() -> None:
    # Ctrl-C reaches the whole process group, and is the server's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answer = partial(send, os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)
    # On Windows, loading NumPy or SciPy hangs while another thread waits on standard input. So the
    # pipe is moved away from there, for the sake of later imports, and is read only after these.
    pipe = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    if hasattr(os, "nice"):
        # Drawing pages comes first.
        os.nice(5)
    imports.load("bhgof.dashboard.computing.tasks")
    orders = _Orders()
    threading.Thread(target=_listen, args=[pipe, orders], daemon=True).start()
    # Once the server has gone, writing fails: with a broken pipe, or on Windows with EINVAL.
    with suppress(OSError):
        answer("ready", None)
        while True:
            task, limit = orders.tasks.get()
            _do(task, limit, orders, answer)
            del task
    os._exit(0)


if __name__ == "__main__":
    main()
