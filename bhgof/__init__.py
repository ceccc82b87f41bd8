"""Goodness-of-fit test for the bivariate Hermite distribution.

The names below are the public interface; the modules behind them are internal.
"""

from bhgof._version import __version__
from bhgof.diagnosis.comparison import compare_models
from bhgof.diagnosis.diagnostics import diagnose
from bhgof.distributions.laws import BivariateHermite, BivariateNegativeBinomial, BivariateNeymanA
from bhgof.errors import InputError
from bhgof.examples import example
from bhgof.export import html_report, load_analysis, to_json
from bhgof.fitting.result import FitResult, fit
from bhgof.reading import read_table
from bhgof.studies.engine import run_study
from bhgof.table import CountTable
from bhgof.testing.gof import DEFAULT_SEED, GofResult, gof_test
from bhgof.testing.limit import limit_law
from bhgof.testing.statistic import statistic

__all__ = [
    "DEFAULT_SEED",
    "BivariateHermite",
    "BivariateNegativeBinomial",
    "BivariateNeymanA",
    "CountTable",
    "FitResult",
    "GofResult",
    "InputError",
    "__version__",
    "compare_models",
    "diagnose",
    "example",
    "fit",
    "gof_test",
    "html_report",
    "limit_law",
    "load_analysis",
    "read_table",
    "run_study",
    "statistic",
    "to_json",
]
