"""The dashboard's heavy work, as functions that a worker process can import."""

from functools import partial

from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.dashboard.computing.worker import ELSEWHERE
from bhgof.data.table import CountTable
from bhgof.studies.design import Chunk, Design
from bhgof.studies.simulate import simulate
from bhgof.testing.gof import GofResult, with_overall
from bhgof.testing.progress import Progress
from bhgof.testing.settings import Settings

# The fit to the data cannot be interrupted, so its size is judged beforehand.
_MOST_TERMS = 3_000_000


def whole_test(table: CountTable, settings: Settings, *, progress: Progress) -> GofResult:
    """The test, with all that the first screen would ask of it later."""
    if (table.cells()[:, :2].min(axis=1) + 1).sum() > _MOST_TERMS:
        raise InputError(f"This table has too many large cells for the dashboard. {ELSEWHERE}")
    result = with_overall(partial(settings.run, table), progress)
    _ = result.warnings, result.unseen, result.combined_pvalue
    return result


def chunk_of_study(design: Design, chunk: Chunk, *, progress: Progress) -> Floats:
    return simulate(design, chunk)
