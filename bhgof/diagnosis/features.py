"""The checks: plain features of the data beside their ranges, and what one outside it means."""

from dataclasses import dataclass

import numpy as np

from bhgof.fitting.result import FitResult
from bhgof.testing import residuals
from bhgof.testing.gof import GofResult

# Six checks at 99% each leave data from the model unflagged about nineteen times in twenty.
COVERAGE = 0.99


@dataclass(frozen=True)
class Check:
    """One feature of the data, beside the range that the fit leaves for it.

    The range is what the fit implies, plus the central 99% of the replicates' residuals.
    """

    key: str
    label: str
    observed: float
    low: float
    median: float
    high: float

    @property
    def flagged(self) -> bool:
        return not self.low - 1e-9 <= self.observed <= self.high + 1e-9

    def show(self, value: float) -> str:
        """A value with enough digits to tell the data from the ends of the range."""
        if self.key == "largest":
            return f"{value:.0f}"
        scale, digits, unit = (100, 1, "%") if self.key in ("zeros", "ties") else (1, 2, "")
        others = (self.low, self.high) if self.flagged else (self.median,)
        while digits < (6 if self.flagged else 3) and any(
            0 < abs(self.observed - other) < 10.0**-digits / scale for other in others
        ):
            digits += 1
        return f"{scale * value:z.{digits}f}{unit}"

    def finding(self, fit: FitResult) -> str:
        """What a check that is off says, in one sentence."""
        value, high = self.show(self.observed), self.observed > self.median
        usual = f"the fit implies about {self.show(self.median)}"
        if self.flagged:
            usual = f"the fitted model gives {self.show(self.low)} to {self.show(self.high)}"
        # A family's limits are those of the counts themselves, not of what is recorded of them.
        exact, (least, most) = not fit.table.recording, fit.family.dispersions
        if self.key.startswith("dispersion"):
            name = fit.table.names[self.key.endswith("y")]
            start = (
                f"The variance of {name}{' as recorded' * (not exact)} is {value} times its mean"
            )
            if exact and least == most:
                return f"{start}, and in this model the two are equal."
            if exact and high and self.observed > most:
                return f"{start}, and this model cannot exceed {most:g}."
            if exact and not high and self.observed < least:
                return f"{start}, and this model cannot go below {least:g}."
            return f"{start}, where {usual}."
        if self.key == "correlation":
            if exact and not high and self.observed < 0 and not fit.family.negative_correlation:
                return f"The correlation is negative ({value}), and this model's cannot be."
            return f"The correlation is too {'high' if high else 'low'}: {value}, where {usual}."
        if self.key == "largest":
            tail = "heavy" if high else "light"
            return f"The tail is too {tail}: the largest count is {value}, where {usual}."
        what = "(0, 0) pairs" if self.key == "zeros" else "pairs of equal counts"
        return f"There are too {'many' if high else 'few'} {what}: {value}, where {usual}."


def checks_of(result: GofResult) -> dict[str, Check]:
    """Every check that can say something about this table, from the overall test's residuals."""
    x, y = result.fit_result.table.names
    labels = {
        "dispersion-x": f"Variance/mean of {x}",
        "dispersion-y": f"Variance/mean of {y}",
        "correlation": "Correlation",
        "zeros": "Share of (0, 0)",
        "ties": "Share of equal counts",
        "largest": "Largest count",
    }
    found, values = {}, result.overall().values
    for key, observed in residuals.observed(result.replicates.observed).items():
        own, others = values[key][0], np.sort(values[key][1:][~np.isnan(values[key][1:])])
        if np.isnan(own) or not len(others) or not (own or others.any()):
            continue
        rank = max(1, int((1 - COVERAGE) / 2 * (len(others) + 1) + 1e-9))
        scale, ends = residuals.SCALES[key], others[[rank - 1, len(others) // 2, -rank]]
        low, median, high = scale.back(scale.to(observed[0]) - own + ends).tolist()
        found[key] = Check(key, labels[key], float(observed[0]), low, median, high)
    return found
