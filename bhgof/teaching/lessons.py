"""What the teaching pages show, beyond the test itself."""

from dataclasses import asdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from bhgof.base.arrays import Floats
from bhgof.data.table import CountTable
from bhgof.diagnosis.frequencies import Window, margins
from bhgof.distributions.hermite import BivariateHermite
from bhgof.fitting.result import FitResult
from bhgof.testing import pvalues
from bhgof.testing.expected import pmf_grid
from bhgof.testing.gof import GofResult

SYMBOLS = {"mu": "μ", "sigma2": "σ²", "lambda1": "λ₁", "lambda2": "λ₂", "lambda3": "λ₃"}


class Knobs(NamedTuple):
    """A Hermite law by its rates and σ²Λ. Any such values, with σ²Λ from 0 to 1, are valid."""

    lambda1: float
    lambda2: float
    lambda3: float
    paired: float

    @property
    def law(self) -> BivariateHermite:
        total = self.lambda1 + self.lambda2 + self.lambda3
        return BivariateHermite(1, self.paired / total if total else 0, *self[:3])


PRESETS = {
    "Zero inflation": (
        Knobs(1.0, 1.0, 0.0, 0.7),
        "Pairing bunches the events, so more observations have none at all: compare the two "
        "probabilities of (0, 0).",
    ),
    "Several modes": (
        Knobs(2.0, 2.0, 0.0, 0.95),
        "When nearly all events come in pairs, X + Y is nearly always even, and the pmf becomes a "
        "chequerboard.",
    ),
    "Common shock": (
        Knobs(0.4, 0.4, 2.0, 0.3),
        "Events of the third kind add to X and Y at once, which gathers the mass on the diagonal.",
    ),
    "Poisson": (Knobs(1.5, 1.0, 0.3, 0.0), "With no pairing, the Hermite law is the Poisson law."),
}


class Contrast:
    """A Hermite law beside the Poisson law with the same rates, and so the same means."""

    def __init__(self, knobs: Knobs) -> None:
        self.laws = {"Hermite": knobs.law, "Poisson": knobs._replace(paired=0).law}
        shape = pmf_grid(knobs.law).shape
        self.pmfs = {name: law.pmf(*np.indices(shape)) for name, law in self.laws.items()}
        #: The pmfs of X, of Y and of X + Y under each law, and the values worth showing.
        self.margins = {name: margins(pmf) for name, pmf in self.pmfs.items()}
        self.windows = [
            Window(0, max(3, int(np.searchsorted(np.cumsum(pmf), 0.995))))
            for pmf in self.margins["Hermite"]
        ]

    def moments(self) -> pd.DataFrame:
        rows = []
        for name, law in self.laws.items():
            mean, cov = law.mean(), law.cov()
            spread = np.sqrt(cov[0, 0] * cov[1, 1])
            rows.append(
                {
                    "Law": name,
                    "Means": "{:.2f}, {:.2f}".format(*mean),
                    "Variances": "{:.2f}, {:.2f}".format(*np.diag(cov)),
                    "Correlation": f"{cov[0, 1] / spread:.2f}" if spread else "–",
                    "P(0, 0)": f"{law.pmf(0, 0):.3f}",
                }
            )
        return pd.DataFrame(rows)


def rescaling(law: BivariateHermite, c: float) -> tuple[pd.DataFrame, float]:
    """The five parameters before and after rescaling by c, and the largest change in the pmf."""
    other = BivariateHermite(1 / c, law.sigma2 / c**2, *(c * law.rates))
    frame = pd.DataFrame([asdict(law), asdict(other)]).rename(columns=SYMBOLS).map("{:.3g}".format)
    frame.insert(0, "c", ["1", f"{c:g}"])
    grid = np.indices((30, 30))
    return frame, float(np.abs(law.pmf(*grid) - other.pmf(*grid)).max())


def sample(law: BivariateHermite, n: int, seed: int) -> CountTable:
    note = (
        f"Simulated from σ² = {law.sigma2:.4g}, λ₁ = {law.lambda1:g}, λ₂ = {law.lambda2:g}, "
        f"λ₃ = {law.lambda3:g}, with seed {seed}."
    )
    x, y = law.rvs(n, seed).T
    return CountTable.from_pairs(x, y, notes=[note])


def replicate(result: GofResult, index: int) -> FitResult:
    """One of the test's own replicates, as a table with its fit."""
    return result.replicates.one(index)


def tail_count(result: GofResult) -> int:
    return int(pvalues.exceedances(result.values))


class Unrefitted(NamedTuple):
    values: Floats
    pvalue: float
    median: float
    right_median: float


def without_refit(result: GofResult) -> Unrefitted:
    """What the bootstrap would give if replicates were measured against the data's fit."""
    values = result.replicates.statistics([(result.a1, result.a2)], refit=False)[0]
    medians = np.median([values[1:], result.null_distribution], axis=1)
    return Unrefitted(values[1:], float(pvalues.pvalue(values)), *medians.tolist())
