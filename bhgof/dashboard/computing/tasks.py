"""The dashboard's heavy work, as functions that a worker process can import."""

from functools import partial

import pandas as pd

from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.dashboard.computing.worker import ELSEWHERE
from bhgof.data.table import CountTable
from bhgof.data.units import Units
from bhgof.diagnosis import effects
from bhgof.export import frames
from bhgof.fitting.result import FitResult
from bhgof.regression.result import RegressionFit, fit
from bhgof.studies.design import Chunk, Design
from bhgof.studies.simulate import simulate
from bhgof.testing.gof import GofResult, with_overall
from bhgof.testing.progress import Progress
from bhgof.testing.settings import Settings

# The fit to the data cannot be interrupted, so its size is judged beforehand.
_MOST_TERMS = 3_000_000


def whole_test(data: CountTable | Units, settings: Settings, *, progress: Progress) -> GofResult:
    """The test, with all that the first screen would ask of it later."""
    _check_size(data.table if isinstance(data, Units) else data)
    result = with_overall(partial(settings.run, data), progress)
    _ = result.warnings, result.unseen, result.combined_pvalue, result.replicates.shapes
    return result


def fit_alone(units: Units, model: str, *, progress: Progress) -> FitResult:
    _check_size(units.table)
    return fit(units, model, progress=progress)


def term_tests(fitted: RegressionFit, *, progress: Progress) -> pd.DataFrame:
    fitted.term_tests(progress)
    return frames.terms(fitted)


def before_and_after(fitted: RegressionFit, *, progress: Progress) -> pd.DataFrame:
    return effects.before_and_after(fitted)


def _check_size(table: CountTable) -> None:
    if (table.cells()[:, :2].min(axis=1) + 1).sum() > _MOST_TERMS:
        raise InputError(f"This table has too many large cells for the dashboard. {ELSEWHERE}")


def chunk_of_study(design: Design, chunk: Chunk, *, progress: Progress) -> Floats:
    return simulate(design, chunk)
