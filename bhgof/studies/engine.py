"""Running a study's chunks, here or on an executor."""

import os
import warnings
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Executor, Future
from contextlib import closing
from functools import partial
from queue import Empty, SimpleQueue

import numpy as np

from bhgof._version import __version__
from bhgof.base import randomness
from bhgof.base.errors import InputError, Stopped
from bhgof.data.recording import Top
from bhgof.studies.design import DEFAULT_RUNS, DEFAULT_STUDY_RESAMPLES, Chunk, Design
from bhgof.studies.folder import Computed, Folder
from bhgof.studies.results import StudyResult
from bhgof.studies.simulate import simulate
from bhgof.testing.progress import Progress, no_progress


def run_study(
    draw: str | Iterable[str],
    n: int | Sequence[int],
    *,
    model: str = "hermite",
    runs: int = DEFAULT_RUNS,
    n_resamples: int = DEFAULT_STUDY_RESAMPLES,
    rng: randomness.Seed = None,
    executor: Executor | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Progress = no_progress,
    top: Top | None = None,
    truncated: str | None = None,
) -> StudyResult:
    """How often the test rejects `model` in samples of size `n` from the law `draw`.

    Parameters
    ----------
    draw, n
        One or several laws in the paper's notation, and one or several sample sizes.
    runs, n_resamples
        The samples in each setting, and B for each of them.
    rng
        The seed. Under one version of NumPy it alone decides the result, whatever the executor.
    executor
        Any `concurrent.futures.Executor`. Without one, the work is done in this process.
    out
        A folder that keeps finished chunks, from which a stopped study resumes.
    progress
        Called with (runs done, runs in all).
    top, truncated
        How each sample is recorded, as for `CountTable`. `n` counts the units that are seen.

    Examples
    --------
    >>> study = run_study("BLS(0.25,0.15,0.10)", 50, runs=20, n_resamples=99, rng=1)
    >>> float(study.rates().query("test == 'V(1,1)'").rate.min())
    1.0
    """
    design = Design.of(
        [draw] if isinstance(draw, str) else draw,
        np.atleast_1d(n).tolist(),
        runs=runs,
        n_resamples=n_resamples,
        model=model,
        seed=randomness.seed_from(rng),
        top=top,
        truncated=truncated,
    )
    for result in unfold(design, executor, out, warn=partial(warnings.warn, stacklevel=3)):
        progress(result.done, result.total)
    return result


def unfold(
    design: Design,
    executor: Executor | None = None,
    out: str | os.PathLike[str] | None = None,
    watch: Callable[[], object] = tuple,
    warn: Callable[[str], object] = str,
) -> Generator[StudyResult, None, None]:
    """Yield the growing result: once with what the folder holds, then after every chunk.

    `watch` is called about once a second while no chunk arrives, and may raise to stop the study.
    `warn` is given each of the result's warnings once, as soon as it arises.
    """
    folder = None if out is None else Folder(out, design)
    result = StudyResult(design, folder.tests) if folder else StudyResult(design)
    waiting = []
    for chunk in design.chunks():
        if folder and (saved := folder.load(chunk)) is not None:
            result.add(chunk, *saved)
            result.saved = result.done
        else:
            waiting.append(chunk)
    told = set(result.warnings)
    for warning in told:
        warn(warning)
    yield result

    with closing(_computed(design, waiting, executor, watch)) as finished:
        for chunk, computed in finished:
            result.add(chunk, *computed)
            if folder:
                # A full disk is no reason to throw away what is in memory.
                try:
                    folder.save(chunk, computed)
                    result.saved += len(computed.values)
                except InputError as error:
                    result.unsaved = f"{error} The study goes on, but part of it is not saved."
            for warning in set(result.warnings) - told:
                told.add(warning)
                warn(warning)
            yield result


def _computed(
    design: Design, chunks: list[Chunk], executor: Executor | None, watch: Callable[[], object]
) -> Generator[tuple[Chunk, Computed], None, None]:
    if executor is None:
        yield from ((chunk, _stamped(design, chunk)[1]) for chunk in chunks)
        return
    futures = {}
    ended: SimpleQueue[Future[tuple[str, Computed]]] = SimpleQueue()
    try:
        for chunk in chunks:
            futures[future := executor.submit(_stamped, design, chunk)] = chunk
            future.add_done_callback(ended.put)
        while futures:
            try:
                future = ended.get(timeout=1)
            except Empty:
                watch()
                continue
            version, computed = future.result()
            if version != __version__:
                raise Stopped(
                    f"A worker has bhgof {version}, and this study needs {__version__} on all."
                )
            yield futures.pop(future), computed
    finally:
        for future in futures:
            future.cancel()


def _stamped(design: Design, chunk: Chunk) -> tuple[str, Computed]:
    """Compute a chunk, and name the versions of bhgof and NumPy in the process that did so."""
    return __version__, Computed(simulate(design, chunk), np.__version__)
