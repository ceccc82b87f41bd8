"""Plain features of a table, and what it means when one lies outside its bootstrap range."""

from dataclasses import dataclass

import numpy as np

from bhgof.arrays import Floats
from bhgof.distributions.laws import BivariateHermite
from bhgof.fitting.models import MODELS
from bhgof.fitting.result import FitResult
from bhgof.fitting.table_batch import Batch

# Six checks at 99% each leave data from the model unflagged about nineteen times in twenty.
COVERAGE = 0.99


def features(batch: Batch) -> dict[str, Floats]:
    """Each table's value of each feature; NaN where a margin has no mean or no variance."""
    n, sums = batch.sums[0], batch.sums[1:]
    x, y = batch.x, batch.y
    squares = np.maximum([batch.total(x * x), batch.total(y * y)] - sums * (sums / n), 0)
    dispersion = _ratio(squares * n, sums * (n - 1))
    products = batch.total(x * y) - sums[0] * (sums[1] / n)
    return {
        "dispersion-x": dispersion[0],
        "dispersion-y": dispersion[1],
        "correlation": _ratio(products, np.sqrt(squares.prod(axis=0))),
        "zeros": batch.total(x + y == 0) / n,
        "ties": batch.total(x == y) / n,
        "largest": batch.largest(np.maximum(x, y)).astype(float),
    }


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.full_like(top, np.nan), where=bottom > 0)


@dataclass(frozen=True)
class Check:
    """One feature of the data, beside the range that holds 99% of the replicates."""

    key: str
    label: str
    observed: float
    low: float
    median: float
    high: float

    @classmethod
    def of(cls, key: str, observed: float, replicates: Floats, names: tuple[str, str]) -> "Check":
        defined = np.sort(replicates[~np.isnan(replicates)])
        rank = max(1, int((1 - COVERAGE) / 2 * (len(defined) + 1) + 1e-9))
        label = {
            "dispersion-x": f"Variance/mean of {names[0]}",
            "dispersion-y": f"Variance/mean of {names[1]}",
            "correlation": "Correlation",
            "zeros": "Share of (0, 0)",
            "ties": "Share of equal counts",
            "largest": "Largest count",
        }[key]
        return cls(key, label, observed, *defined[[rank - 1, len(defined) // 2, -rank]].tolist())

    @property
    def flagged(self) -> bool:
        return not self.low - 1e-9 <= self.observed <= self.high + 1e-9

    def show(self, value: float) -> str:
        """A value with enough digits to tell the data from the ends of the range."""
        if self.key == "largest":
            return f"{value:.0f}"
        scale, digits, unit = (100, 1, "%") if self.key in ("zeros", "ties") else (1, 2, "")
        while (
            self.flagged
            and digits < 6
            and round(scale * self.observed, digits)
            in (
                round(scale * self.low, digits),
                round(scale * self.high, digits),
            )
        ):
            digits += 1
        return f"{scale * value:z.{digits}f}{unit}"

    def finding(self, fit: FitResult) -> str:
        """What a flagged check says, in one sentence."""
        value, high = self.show(self.observed), self.observed > self.high
        usual = f"the fitted model gives {self.show(self.low)} to {self.show(self.high)}"
        if self.key.startswith("dispersion"):
            name = fit.table.names[self.key.endswith("y")]
            start = f"The variance of {name} is {value} times its mean"
            if not MODELS[fit.model].dispersed:
                return f"{start}, and in this model the two are equal."
            if high and self.observed > 2 and isinstance(fit.distribution, BivariateHermite):
                return f"{start}, and this model cannot exceed 2."
            if not high and self.observed < 1:
                return f"{start}, and this model cannot go below 1."
            return f"{start}, where {usual}."
        if self.key == "correlation":
            if not high and self.observed < 0:
                return f"The correlation is negative ({value}), and this model's cannot be."
            return f"The correlation is too {'strong' if high else 'weak'}: {value}, where {usual}."
        if self.key == "largest":
            tail = "heavy" if high else "light"
            return f"The tail is too {tail}: the largest count is {value}, where {usual}."
        what = "(0, 0) pairs" if self.key == "zeros" else "pairs of equal counts"
        return f"There are too {'many' if high else 'few'} {what}: {value}, where {usual}."
