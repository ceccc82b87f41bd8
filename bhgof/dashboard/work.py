"""A visitor's results: each computed once, and shared if the table is an example."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any, TypeVar

import pandas as pd
import pyarrow as pa

from bhgof.base.arrays import Floats
from bhgof.dashboard import state
from bhgof.dashboard.computing import stores, tasks, waiting
from bhgof.dashboard.computing.waiting import Call
from bhgof.dashboard.drawing import Drawable, Drawing
from bhgof.dashboard.visit.data import Data
from bhgof.dashboard.visit.session import Visit
from bhgof.dashboard.visit.sources import Example
from bhgof.diagnosis.diagnostics import Diagnostics, diagnose
from bhgof.diagnosis.frequencies import Cells
from bhgof.figures import laws
from bhgof.fitting.result import FitResult
from bhgof.regression.omitted import omitted as omitted_columns
from bhgof.regression.omitted import strongest
from bhgof.regression.result import UnitsFit
from bhgof.studies.design import Chunk, Design
from bhgof.testing.gof import GofResult
from bhgof.testing.progress import Progress
from bhgof.testing.weights import pvalue_map

T = TypeVar("T")

# What a result made in the server is taken to weigh, beside a number for each replicate.
_LIGHT_BYTES = 20_000


def result() -> GofResult:
    """The test at the current settings. A change of weight reuses the replicates."""
    base, settings = base_result(), state.visit().settings
    weight = settings.a1, settings.a2
    return (
        base if weight == (base.a1, base.a2) else remember(weight, lambda _: base.reweight(*weight))
    )


def is_pending() -> bool:
    """Whether the test is slow and not yet done, so that a page should show the fit first."""
    visit = state.visit()
    return visit.data.is_adjusted and not isinstance(_store(visit).get("test"), GofResult)


def fit() -> FitResult:
    """The test's fit, which does not wait for the replicates where those are slow."""
    if not is_pending():
        return base_result().fit_result
    visit = state.visit()
    return queued("fit", tasks.fit_alone, visit.data.units, visit.settings.model, label="Fitting")


def fit_of_rows() -> FitResult:
    """The same fit, knowing the other columns of the rows even if it uses none."""
    found, data = fit(), state.visit().data
    if data.is_adjusted:
        return found
    return UnitsFit(found.table, found.model, found.distribution, found.loglik, data.units)


def omitted() -> pd.DataFrame:
    """The unused columns that go with the residuals, the strongest first."""
    name = "omitted", state.visit().data.units.digest
    return queued(name, omitted_columns, fit_of_rows(), label="Looking at the other columns")


def strongest_omitted() -> pd.Series | None:
    """The first of `omitted`, if it is strong enough to mention unasked."""
    return strongest(omitted()) if state.visit().data.source.rows else None


def cells() -> Cells:
    found = fit()
    return remember("cells", lambda _: Cells(found))


def diagnostics() -> Diagnostics:
    return queued("diagnostics", diagnose, base_result(), label="Checking the replicates")


def weight_map() -> Floats:
    return queued("map", pvalue_map, base_result(), label="Trying a hundred weights")


def base_result() -> GofResult:
    """The test at whichever weight was set when it was first asked for."""
    visit = state.visit()
    if isinstance(found := _store(visit).get("test"), GofResult):
        return found
    label = "Drawing and refitting replicates"
    return queued("test", tasks.whole_test, visit.data.subject, visit.settings, label=label)


def remember(name: Hashable, compute: Callable[[Progress], T], label: str = "") -> T:
    """A light result of the current analysis, computed here on first use.

    `name` must tell it from all others of the same table, model, B and seed. For an example it is
    shared between visitors, so it must never be changed afterwards.
    """
    visit = state.visit()
    store = _store(visit)
    if (found := store.get(name)) is None:
        found = waiting.here(store, name, compute, label)
        store.put(name, found, _LIGHT_BYTES + 8 * visit.settings.n_resamples)
    return found


def drawn(
    name: Hashable, make: Callable[[], Iterable[Drawable]], *, weighted: bool = False
) -> list[Drawing]:
    """Figures, remembered in the form in which they are sent.

    They are `weighted` if they depend on a1, a2 or the level.
    """
    now = state.visit().settings
    key = "figures", name, (now.a1, now.a2, now.level) if weighted else None
    return remember(key, lambda _: [Drawing(figure) for figure in make()])


def tabulated(name: Hashable, make: Callable[[], pd.DataFrame]) -> pa.Table:
    """A frame without its index, remembered in the form in which it is sent."""

    def convert(_: Progress) -> pa.Table:
        frame = make()
        return pa.table(frame.to_numpy(object).T.tolist(), names=list(frame.columns))

    return remember(("frame", name), convert)


def queued(name: Hashable, function: Callable[..., T], *args: Any, label: str = "") -> T:
    """As `remember`, for heavy work: a worker process calls ``function(*args, progress=...)``."""
    return waiting.for_one(_store(state.visit()), name, Call(function, args, label))


def together(calls: Mapping[Hashable, Call]) -> Iterator[dict[Hashable, Any]]:
    """As `queued`, for several at once. Yields all outcomes so far, a refusal as its error."""
    return waiting.for_all(_store(state.visit()), calls)


def simulated(design: Design, chunk: Chunk, *, shared: bool) -> Floats:
    """A chunk of a study, from the queue. It may be `shared` only if no visitor chose any of it."""
    store = stores.shared(design) if shared else state.kept("chunks", lambda: stores.ResultStore(2))
    call = Call(tasks.chunk_of_study, (design, chunk), "Simulating")
    return waiting.for_one(store, (design, chunk), call)


@cache
def example_card(name: str) -> tuple[int, Drawing]:
    """An example's n and its small picture."""
    table = Data.of(Example(name)).table
    return table.n, Drawing(laws.thumbnail(table))


def _store(visit: Visit) -> stores.ResultStore:
    settings = visit.settings
    key = visit.data.subject.digest, settings.model, settings.n_resamples, settings.seed
    # A visitor's table is never shared, even one that equals an example.
    if visit.data.example:
        return stores.shared(key)
    return stores.own(state.kept("analyses", dict), key)
