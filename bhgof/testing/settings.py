"""Everything that a user chooses about a test, as the dashboard and a saved analysis hold it."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, cast

import numpy as np

from bhgof._version import __version__
from bhgof.base import checks
from bhgof.data.table import CountTable
from bhgof.data.units import Units
from bhgof.fitting.families import model_named
from bhgof.regression.result import Data
from bhgof.testing.gof import DEFAULT_RESAMPLES, DEFAULT_SEED, GofResult, gof_test, resamples
from bhgof.testing.progress import Progress, no_progress


class Claim(NamedTuple):
    """The p-value in a saved analysis, kept so that it can be compared with the repeated test."""

    pvalue: float
    #: The versions of bhgof and NumPy that gave it. Older files do not name the second.
    version: str
    numpy: str | None
    #: The table and the settings that it belongs to.
    subject: tuple[object, ...]


@dataclass(frozen=True)
class Settings:
    model: str = "hermite"
    a1: float = 1.0
    a2: float = 1.0
    n_resamples: int = DEFAULT_RESAMPLES
    seed: int = DEFAULT_SEED
    level: float = 0.05

    # Not a field: it is no choice of the user's.
    _claim = cast("Claim | None", None)

    def __post_init__(self) -> None:
        model_named(self.model)
        checked = {
            "a1": checks.exponent(self.a1, "a1"),
            "a2": checks.exponent(self.a2, "a2"),
            "n_resamples": resamples(self.n_resamples),
            "seed": checks.whole_number(self.seed, "The seed", 0),
            "level": checks.level(self.level),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def changed(self, **choices: Any) -> "Settings":
        new = replace(self, **choices)
        object.__setattr__(new, "_claim", self._claim)
        return new

    def expect(
        self, table: CountTable | Units, pvalue: float, version: str, numpy: str | None = None
    ) -> None:
        """Note what these settings gave on this table when they were saved."""
        subject = table, self.model, self.a1, self.a2, self.n_resamples, self.seed
        object.__setattr__(self, "_claim", Claim(pvalue, version, numpy, subject))

    def discrepancy(self, result: GofResult) -> tuple[str, ...]:
        """A warning, if the result repeats a saved analysis and its p-value comes out otherwise."""
        fit, claim = result.fit_result, self._claim
        data = fit.data if fit.conditions else fit.table
        subject = data, fit.model, result.a1, result.a2, result.n_resamples, result.seed
        if not claim or claim.subject != subject or abs(claim.pvalue - result.pvalue) < 1e-9:
            return ()
        then, now = f"bhgof {claim.version}", f"bhgof {__version__}"
        if claim.numpy is None:
            cause = (
                "The file may have been edited, or saved under another version of NumPy than this "
                f"one, {np.__version__}, which can draw other replicates from the same seed."
            )
        elif claim.numpy != np.__version__:
            then, now = f"{then} with NumPy {claim.numpy}", f"{now} with NumPy {np.__version__}"
            cause = (
                "Two versions of NumPy can draw different replicates from the same seed, and both "
                "p-values are then valid. To get the saved one, install the NumPy that gave it."
            )
        else:
            cause = f"Both come from NumPy {np.__version__}, so the file may have been edited."
            if claim.version != __version__:
                cause = f"{cause[:-1]}, or one version of bhgof may correct the other."
        return (
            f"The saved analysis has p = {claim.pvalue:.6g}, from {then}, but {now} now gives "
            f"p = {result.pvalue:.6g}. {cause}",
        )

    def run(self, table: Data, *, progress: Progress = no_progress) -> GofResult:
        """`gof_test` with these settings."""
        result = gof_test(
            table,
            self.model,
            a1=self.a1,
            a2=self.a2,
            n_resamples=self.n_resamples,
            rng=self.seed,
            progress=progress,
        )
        result.remarks = self.discrepancy(result)
        return result
