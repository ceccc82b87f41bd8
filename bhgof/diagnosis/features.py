"""The checks: plain features of the data beside their ranges, and what one outside it means."""

from dataclasses import dataclass

import numpy as np

from bhgof.diagnosis.digits import digits_apart
from bhgof.fitting.result import FitResult
from bhgof.testing import residuals
from bhgof.testing.gof import GofResult
from bhgof.testing.shapes import Shape

# Seven checks at 99% each leave data from the model unflagged about fourteen times in fifteen.
COVERAGE = 0.99
#: The keys of the checks on the shapes of X and of Y.
SHAPES = ("shape-x", "shape-y")

# In standard errors: how far past a family's limit the data must lie to be out of its reach.
_PAST_LIMIT = 2
_SHARES = ("zeros", "ties")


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
        """A value with enough digits to tell apart the data and the ends of the range."""
        if self.key in ("largest", *SHAPES):
            return f"{value:,.0f}"
        scale, least, unit = (100, 1, "%") if self.key in _SHARES else (1, 2, "")
        others, most = ((self.low, self.high), 8) if self.flagged else ((self.median,), least + 2)
        digits = digits_apart([scale * v for v in (self.observed, *others)], least, most)
        return f"{scale * value:z.{digits}f}{unit}"

    def past_limit(self, fit: FitResult) -> float:
        """By how many standard errors the data pass the model's limit; 0 if not clearly."""
        limit = self._limit(fit)
        errors = 0 if limit is None else self._errors_from(limit, fit.table.n)
        return errors if errors >= _PAST_LIMIT else 0

    def is_slight(self, n: int) -> bool:
        """Whether the gap is within the feature's own sampling error.

        A fit matches the moments so closely that even such a gap can be outside the range. It is
        then a side effect of some other misfit.
        """
        return self._errors_from(self.median, n) < 1

    def finding(self, fit: FitResult) -> str:
        """What a check that is off says, in one sentence."""
        value, high = self.show(self.observed), self.observed > self.median
        limit = self._limit(fit) if self.past_limit(fit) else None
        if limit is not None:
            value = f"{self.observed:.{digits_apart([self.observed, limit], 2)}f}"
        if self.key.startswith("dispersion"):
            name = fit.table.names[self.key.endswith("y")]
            recorded = " as recorded" * bool(fit.table.recording)
            start = f"The variance of {name}{recorded} is {value} times its mean"
            if limit is None:
                return f"{start}, where {self._usual}."
            if len(set(fit.family.dispersions)) == 1:
                return f"{start}, and in this model the two are equal."
            passed = "exceed" if self.observed > limit else "go below"
            return f"{start}, and this model cannot {passed} {limit:g}."
        if self.key == "correlation":
            if limit is not None:
                return f"The correlation is negative ({value}), and this model's cannot be."
            side = "high" if high else "low"
            return f"The correlation is too {side}: {value}, where {self._usual}."
        if self.key == "largest":
            tail = "heavy" if high else "light"
            return f"The tail is too {tail}: the largest count is {value}, where {self._usual}."
        what = "(0, 0) pairs" if self.key == "zeros" else "pairs of equal counts"
        return f"There are too {'many' if high else 'few'} {what}: {value}, where {self._usual}."

    @property
    def _usual(self) -> str:
        low, high = self.show(self.low), self.show(self.high)
        if self.flagged and low != high:
            return f"the fitted model gives {low} to {high}"
        return f"the fit implies about {self.show(self.median)}"

    def _limit(self, fit: FitResult) -> float | None:
        """The limit of the family that the data have passed, if any."""
        # A family's limits are those of the counts themselves, not of what is recorded of them.
        if fit.table.recording:
            return None
        least, most = -np.inf, np.inf
        if self.key.startswith("dispersion"):
            least, most = fit.family.dispersions
        elif self.key == "correlation" and not fit.family.negative_correlation:
            least = 0
        return least if self.observed < least else most if self.observed > most else None

    def _errors_from(self, value: float, n: int) -> float:
        """The data's distance from a value in rough standard errors, for the moments only."""
        if self.key == "correlation":
            to = residuals.SCALES[self.key].to
            return float(abs(to(self.observed) - to(value)) * np.sqrt(max(n - 3, 1)))
        if self.key.startswith("dispersion") and value > 0:
            return float(abs(np.cbrt(self.observed / value) - 1) * np.sqrt(4.5 * (n - 1)))
        return np.inf


@dataclass(frozen=True)
class ShapeCheck(Check):
    """The frequency of the class of a margin that fits worst."""

    sentence: str
    #: Whether it is one value that is too common while both of its neighbours are too rare.
    heap: bool

    def finding(self, fit: FitResult) -> str:
        return self.sentence


def checks_of(result: GofResult) -> dict[str, Check]:
    """Every check that can say something about this table."""
    found = residual_checks(result)
    for axis, shape in enumerate(result.replicates.shapes):
        if len(shape.starts) > 1:
            found[SHAPES[axis]] = _shape_check(result.fit_result, axis, shape)
    return found


def residual_checks(result: GofResult) -> dict[str, Check]:
    """The checks that come from the overall test's residuals."""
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


def _shape_check(fit: FitResult, axis: int, shape: Shape) -> ShapeCheck:
    name, last = fit.table.names[axis], len(shape.starts) - 1
    single = np.append(np.diff(shape.starts) == 1, False)

    def is_heap(at: int) -> bool:
        # Many ones beside few zeros are a matter of the zeros, and no heap.
        if not (0 < at < last and single[at] and shape.starts[at] > 1):
            return False
        return shape.observed[at] > shape.high[at] and shape.gap[[at - 1, at + 1]].max() < -1

    # A heap draws on its neighbours, so one of them may well have the wider gap.
    at = int(np.abs(shape.gap).argmax())
    heaps = [i for i in (at - 1, at, at + 1) if is_heap(i)]
    at = max(heaps, key=lambda i: shape.gap[i], default=at)

    values = str(shape.starts[at])
    if not single[at]:
        values += " or more" if at == last else f" to {shape.starts[at + 1] - 1}"
    seen, due = shape.observed[at], shape.expected[at]
    lead = f"{name} is {values} too {'often' if seen > due else 'seldom'}"
    if values == "0":
        lead = f"{name} has too {'many' if seen > due else 'few'} zeros"
    elif heaps:
        lead = f"{name} heaps at {values}, at the cost of the values beside it"
    times = "once" if seen == 1 else f"{seen:,.0f} times"
    numbers = float(seen), float(shape.low[at]), float(due), float(shape.high[at])
    found = f"{seen:,.0f}" if values == "0" else times
    sentence = f"{lead}: {found}, where the fit expects {due:,.0f}."
    label = f"Frequency of {values} in {name}"
    return ShapeCheck(SHAPES[axis], label, *numbers, sentence, bool(heaps))
