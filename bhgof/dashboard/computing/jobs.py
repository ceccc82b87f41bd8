"""The queue for heavy work, and the worker processes that serve it.

Jobs start in the order of arrival, and one that has run for a second counts as long. Two rules keep
a few long jobs from holding up a class, while short jobs wait:

- Easing: long jobs pause between their steps, which leaves the cores to the others.
- Pre-emption: if long jobs hold every worker, the latest is stopped, and later starts afresh.

``benchmarks.classroom --without`` measures what each of them gains.
"""

import logging
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from bhgof.base import machine
from bhgof.base.errors import InputError
from bhgof.dashboard.computing import worker

_LOG = logging.getLogger("bhgof")
# The seconds after which a running job counts as long, and one that nobody waits for is dropped.
_LONG_AFTER, _ABANDONED_AFTER = 1.0, 0.5
# The seconds that a worker has to load its libraries, and to stop when told. Then it is killed.
_START_WITHIN, _STOP_WITHIN = 60.0, 3.0


class WorkerError(RuntimeError):
    """A job ended in something other than a result or a refusal."""


def worker_count() -> int:
    """One more than the cores, so that short jobs have a worker while long ones fill the cores."""
    given = os.environ.get("BHGOF_WORKERS", "").strip() or str(min(machine.cores() + 1, 3))
    if not given.isdecimal():
        raise InputError(f"BHGOF_WORKERS must be a whole number; got {given!r}.")
    return int(given)


class Job:
    """A call of ``function(*args, progress=...)``, which any number of visitors may wait for."""

    def __init__(
        self,
        function: Callable[..., Any],
        args: tuple[Any, ...],
        limit: float,
        *,
        in_batch: bool = False,
    ) -> None:
        self.call: object = function, args
        self.limit = limit
        #: Whether one visitor handed it in with others. Jobs that come singly go before it.
        self.in_batch = in_batch
        self.ended = threading.Event()
        #: "done" and the value, "refused" or "failed" and the reason, or "dropped".
        self.outcome: tuple[str, Any] = ("", None)
        #: The bytes that the value takes.
        self.size = 0
        #: The share done and the seconds left, once it runs and has said so.
        self.progress: tuple[float, float] | None = None
        self.began: float | None = None
        self.long = False
        #: The seconds that it has run, less those spent easing off.
        self.spent = 0.0
        self.waiters, self.left_at = 0, time.monotonic()

    def end(self, kind: str, value: Any = None) -> None:
        self.outcome, self.call = (kind, value), None
        self.ended.set()

    @property
    def overdue(self) -> bool:
        # Work that reports its progress is refused sooner, by its own clock.
        return self.spent > self.limit + _STOP_WITHIN

    @property
    def abandoned(self) -> bool:
        # A click reruns the page, which then comes back for the same job.
        return not self.waiters and time.monotonic() - self.left_at > _ABANDONED_AFTER


class _Worker:
    """The server's end of one worker process."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", worker.__name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | machine.ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
        self.job: Job | None = None
        self.told_to_stop: float | None = None
        self.eased = False
        self._writing = threading.Lock()

    def send(self, *message: object) -> None:
        with self._writing, suppress(OSError, ValueError):
            worker.send(self.process.stdin, *message)  # type: ignore[arg-type]

    def receive(self) -> tuple[str, Any]:
        try:
            return pickle.load(self.process.stdout)  # type: ignore[arg-type]
        except Exception:  # Besides a closed pipe: stray output can make unpickling raise anything.
            return "died", None

    def starts(self) -> bool:
        """Wait for the worker to say that it is ready, and kill it if that takes too long."""
        deadline = threading.Timer(_START_WITHIN, self.process.kill)
        deadline.daemon = True
        deadline.start()
        ready = self.receive() == ("ready", None)
        deadline.cancel()
        return ready

    def run(self, job: Job) -> tuple[str, Any]:
        try:
            self.send("job", pickle.dumps(job.call, pickle.HIGHEST_PROTOCOL), job.limit)
            job.began = time.monotonic()
            while (message := self.receive())[0] == "progress":
                job.progress = message[1]
            if message[0] != "done":
                return message
            job.size = len(message[1])
            return "done", pickle.loads(message[1])
        except Exception as error:
            return "failed", f"The job or its result could not be passed on: {error!r}"

    def stop_job(self) -> None:
        if self.told_to_stop is None:
            self.told_to_stop = time.monotonic()
            self.send("stop")

    def ease(self, eased: bool) -> None:
        if eased != self.eased:
            self.eased = eased
            self.send("ease" if eased else "go")

    def end(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:
            pass


class Queue:
    """Hands jobs to workers. One thread tends each worker, and one more watches the clock."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._waiting: list[Job] = []
        self._workers: list[_Worker] = []
        self._size = self._started = 0
        self._reviewed = 0.0
        #: Whether a worker has loaded its libraries yet.
        self.is_warm = False
        #: How many browser tabs are connected to the server.
        self.tabs = 0

    @property
    def is_open(self) -> bool:
        return self._size > 0

    @property
    def takes_work(self) -> bool:
        """Whether to hand work in. A lone visitor's first screen does not wait for a worker."""
        return self.is_open and (self.is_warm or self.tabs > 1)

    def count_tabs(self, change: int) -> None:
        """Note that a tab opened or closed. A second one may be a class, so all workers start."""
        self.tabs += change
        if self.tabs > 1:
            self.grow()

    def open(self, size: int | None = None) -> None:
        """Begin to take jobs, for up to `size` workers. They start on demand, or with `grow`."""
        self._size = worker_count() if size is None else size
        threading.Thread(target=self._oversee, name="bhgof-queue", daemon=True).start()

    def grow(self, count: int | None = None) -> None:
        """Start workers until there are `count`, or as many as the queue may have."""
        with self._changed:
            while self._started < min(self._size, count or self._size):
                self._started += 1
                threading.Thread(target=self._serve, name="bhgof-worker", daemon=True).start()

    def close(self) -> None:
        with self._changed:
            self._size = 0
            for job in self._waiting:
                job.end("dropped")
            self._waiting.clear()
            for one in self._workers:
                one.process.kill()
            self._changed.notify_all()

    def submit(self, job: Job) -> None:
        with self._changed:
            if not self.is_open:
                job.end("dropped")
                return
            self._waiting.append(job)
            self.grow(len(self._waiting) + sum(one.job is not None for one in self._workers))
            self._changed.notify_all()

    @contextmanager
    def wanted(self, job: Job) -> Iterator[None]:
        """Mark a job as waited for while the block runs. One that nobody waits for is dropped."""
        with self._changed:
            job.waiters += 1
        try:
            yield
        finally:
            with self._changed:
                job.waiters, job.left_at = job.waiters - 1, time.monotonic()

    def ahead_of(self, job: Job) -> int | None:
        """This job's place among the waiting jobs, long or short as it is; None once it runs."""
        with self._changed:
            line = [other for other in self._line() if other.long == job.long]
        return line.index(job) if job in line else None

    def _serve(self) -> None:
        """Keep one worker busy, and replace it if it dies."""
        while self.is_open:
            try:
                one = _Worker()
            except OSError:
                break
            with self._changed:
                self._workers.append(one)
            ready = one.starts()
            self.is_warm |= ready
            while ready and self._run_next(one):
                pass
            with self._changed:
                self._workers.remove(one)
            one.end()
            if not ready:
                break
        with self._changed:
            failure = f"bhgof could not start a worker within {_START_WITHIN:g} seconds, and"
            if self.is_warm and self._size > 1:
                self._size, self._started = self._size - 1, self._started - 1
                _LOG.warning("%s goes on with %d.", failure, self._size)
            elif self.is_open:
                _LOG.warning("%s now computes in the server itself.", failure)
                self.close()

    def _run_next(self, one: _Worker) -> bool:
        """Wait for a job and see it through. Return whether the worker can take another."""
        with self._changed:
            while self.is_open and (job := self._next()) is None:
                self._changed.wait()
            if not self.is_open or job is None or one.process.poll() is not None:
                self._changed.notify_all()
                return False
            self._waiting.remove(job)
            one.job, one.told_to_stop, one.eased = job, None, False
        kind, value = one.run(job)
        with self._changed:
            one.job = None
            if not self.is_open:
                job.end("dropped")
            elif kind in ("stopped", "died") and job.overdue:
                job.end(
                    "refused",
                    f"This took over {job.limit:g} seconds, which is what the dashboard allows for "
                    f"one request. {worker.ELSEWHERE}",
                )
            elif kind in ("stopped", "died") and one.told_to_stop is not None:
                job.began, job.progress, job.spent = None, None, 0
                self._waiting.append(job)
            elif kind == "died":
                job.end("refused", "The computation was ended, perhaps for lack of memory.")
            else:
                job.end(kind, value)
            self._changed.notify_all()
        return kind != "died"

    def _line(self) -> list[Job]:
        return sorted(self._waiting, key=lambda job: job.in_batch)

    def _next(self) -> Job | None:
        running = sum(one.job is not None and one.job.long for one in self._workers)
        live = [job for job in self._line() if not job.abandoned]
        short, long = (next((j for j in live if j.long == kind), None) for kind in (False, True))
        if self._size == 1:
            return short or long
        # One long job always runs, so that a stream of short ones cannot starve them.
        if long and (not running or (not short and running < self._size - 1)):
            return long
        return short

    def _oversee(self) -> None:
        while self.is_open:
            with self._changed:
                if not self._waiting and not any(one.job for one in self._workers):
                    self._changed.wait()
                self._review()
            time.sleep(0.1)

    def _review(self) -> None:
        """Drop abandoned jobs, end overdue ones, and have long ones make way for short ones."""
        before, now = self._reviewed, time.monotonic()
        self._reviewed = now
        for job in [job for job in self._waiting if job.abandoned]:
            self._waiting.remove(job)
            job.end("dropped")
        long, short_ones_wait = [], not all(job.long for job in self._waiting)
        for one in self._workers:
            if one.job is None or one.job.began is None:
                continue
            one.job.long |= now - one.job.began > _LONG_AFTER
            passed = now - max(before, one.job.began)
            one.job.spent += passed / (1 + worker.REST * one.eased)
            if one.job.overdue:
                one.process.kill()
            if one.job.abandoned:
                one.stop_job()
            if one.told_to_stop is not None:
                if now - one.told_to_stop > _STOP_WITHIN:
                    one.process.kill()
            elif one.job.long:
                long.append((one.job.began, one))
                one.ease(short_ones_wait and self._size > 1)
        if short_ones_wait and len(long) == self._size > 1:
            self._preempt(long)
        if self._waiting:
            self._changed.notify_all()

    def _preempt(self, long: list[tuple[float, _Worker]]) -> None:
        """Free the worker whose job began last, and so has the least to lose."""
        max(long, key=lambda pair: pair[0])[1].stop_job()


QUEUE = Queue()
