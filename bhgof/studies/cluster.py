"""A Dask cluster for a study's chunks: checked first, and watched while it works."""

import importlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

from bhgof._version import __version__
from bhgof.base.errors import InputError, Stopped

_CONNECT_SECONDS = 10


def _remote() -> Callable[..., Any]:
    """Make the function that runs on a Dask worker.

    A nested function is sent with its code, so it runs even where bhgof is not installed.
    """

    def run(wanted: str, call: bytes | None = None) -> tuple[str | None, Any]:
        """The worker's version of bhgof and, if that is the one wanted, the call's result."""
        try:
            version = importlib.import_module("bhgof").__version__
        except (ImportError, AttributeError):
            return None, None
        if version != wanted or call is None:
            return version, None
        function, args = pickle.loads(call)
        return version, function(*args)

    return run


def _check(version: str | None, worker: str) -> None:
    if version != __version__:
        has = "lacks bhgof" if version is None else f"has bhgof {version}"
        raise Stopped(f"{worker} {has}, and this study needs {__version__} on every worker.")


class Cluster(Executor):
    def __init__(
        self, client: Any, address: str, wait: float, say: Callable[[str], object]
    ) -> None:
        self._client, self._address, self._wait, self._say = client, address, wait, say
        self._dask, self._run = client.get_executor(pure=False), _remote()
        self._empty_since: float | None = None

    def ready(self) -> None:
        """Wait for a worker, and refuse the cluster if any of them is unfit."""
        while not self.watch():
            time.sleep(0.2)
        for worker, (version, _) in self._client.run(self._run, __version__).items():
            _check(version, f"The Dask worker at {worker}")

    def watch(self) -> bool:
        """Whether there are workers. Stops the study once there have been none for too long."""
        if self._client.status != "running":
            raise CancelledError
        if self._client.nthreads():
            self._empty_since = None
            return True
        if self._empty_since is None:
            self._empty_since = time.monotonic()
            self._say(f"Waiting up to {self._wait:g} s for a worker to join {self._address}.")
        if time.monotonic() - self._empty_since >= self._wait:
            raise Stopped(
                f"The Dask scheduler at {self._address} has no workers. Start one with "
                f'"dask worker {self._address}", or allow more time with --wait.'
            )
        return False

    def submit(self, fn: Callable[..., Any], /, *args: Any) -> Future[Any]:  # type: ignore[override]
        """Run a call on the cluster. Workers can join late, so each result's version is checked."""
        outer: Future[Any] = Future()

        def finish(inner: Future[Any]) -> None:
            if outer.set_running_or_notify_cancel():
                try:
                    version, result = inner.result()
                    _check(version, "A Dask worker that joined later")
                    outer.set_result(result)
                except BaseException as error:
                    outer.set_exception(error)

        self._dask.submit(self._run, __version__, pickle.dumps((fn, args))).add_done_callback(
            finish
        )
        return outer


@contextmanager
def connect(address: str, wait: float, say: Callable[[str], object]) -> Iterator[Cluster]:
    """Connect to a Dask scheduler, check its workers, and yield the cluster.

    It waits up to `wait` seconds for a worker, and reports that through `say`.
    """
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('A scheduler needs Dask: pip install "dask[distributed]".') from None
    # Dask logs a traceback for each thing that fails, even after closing; one sentence is wanted.
    for name in list(logging.root.manager.loggerDict):
        if name.split(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).disabled = True
    client = None
    try:
        try:
            client = Client(address, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
        cluster = Cluster(client, address, wait, say)
        cluster.ready()
        yield cluster
    except KilledWorker:
        raise Stopped("Dask workers keep dying on one chunk, perhaps for lack of memory.") from None
    except Exception as error:
        # Whatever the client was doing when the scheduler went fails in a way of its own.
        lost = isinstance(error, CancelledError | OSError) or (
            client and client.status != "running"
        )
        if not lost:
            raise
        raise Stopped(f"The connection to the Dask scheduler at {address} was lost.") from None
    finally:
        if client is not None:
            with suppress(Exception):
                client.close(timeout=1)
