"""Goodness-of-fit test for the bivariate Hermite distribution.

The names below are the public interface; the modules behind them are internal. Each is imported
at its first use, so that ``bhgof --help`` does not wait for SciPy and pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bhgof import _aliases
from bhgof._version import __version__

_aliases.install()

_HOMES = {
    "base.errors": ["InputError"],
    "data.table": ["CountTable"],
    "diagnosis.comparison": ["compare_models"],
    "diagnosis.diagnostics": ["diagnose"],
    "distributions.hermite": ["BivariateHermite", "BivariateNegativeBinomial", "BivariateNeymanA"],
    "export": ["html_report", "load_analysis", "to_json"],
    "fitting.result": ["FitResult"],
    "reading": ["read_table", "read_units"],
    "regression.result": ["fit"],
    "studies.engine": ["run_study"],
    "teaching.examples": ["example"],
    "testing.gof": ["DEFAULT_SEED", "GofResult", "gof_test"],
    "testing.limit": ["limit_law"],
    "testing.statistic": ["statistic"],
}

if TYPE_CHECKING:
    from bhgof.base.errors import InputError
    from bhgof.data.table import CountTable
    from bhgof.diagnosis.comparison import compare_models
    from bhgof.diagnosis.diagnostics import diagnose
    from bhgof.distributions.hermite import (
        BivariateHermite,
        BivariateNegativeBinomial,
        BivariateNeymanA,
    )
    from bhgof.export import html_report, load_analysis, to_json
    from bhgof.fitting.result import FitResult
    from bhgof.reading import read_table, read_units
    from bhgof.regression.result import fit
    from bhgof.studies.engine import run_study
    from bhgof.teaching.examples import example
    from bhgof.testing.gof import DEFAULT_SEED, GofResult, gof_test
    from bhgof.testing.limit import limit_law
    from bhgof.testing.statistic import statistic
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = value = getattr(import_module(f"bhgof.{home}"), name)
                return value
        if f"bhgof.{name}" in _aliases.MOVED:
            return import_module(f"bhgof.{name}")
        raise AttributeError(f"module 'bhgof' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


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
    "read_units",
    "run_study",
    "statistic",
    "to_json",
]
