"""Why a model is rejected and by how much, or what could have gone unseen if it is not."""

from dataclasses import dataclass

import numpy as np

from bhgof.data.table import CountTable
from bhgof.diagnosis.features import COVERAGE, Check, checks_of
from bhgof.diagnosis.frequencies import Cells
from bhgof.fitting.result import FitResult
from bhgof.fitting.table_batch import Batch
from bhgof.testing import residuals
from bhgof.testing.gof import GofResult

# Once a test has rejected, a part with a one-sided p-value below this is worth naming.
_A_LEAD = 0.03
# A departure of this many standard errors is found about three times in four.
_VISIBLE = 3.4
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Misfit:
    """The share of observations that must move for table and fit to agree, and chance's share."""

    share: float
    typical: float
    high: float

    @classmethod
    def of(cls, result: GofResult) -> "Misfit":
        values = result.overall().values["misfit"]
        return cls(float(values[0]), *np.quantile(values[1:], [0.5, 0.95]).tolist())

    def _shown(self, share: float) -> str:
        return format(share, ".1%" if self.typical >= 0.005 else ".3%")

    @property
    def brief(self) -> str:
        return (
            f"{self._shown(self.share)} of the observations would have to move for table and fit "
            f"to agree; chance alone typically gives {self._shown(self.typical)}"
        )

    def __str__(self) -> str:
        return f"{self.brief}, and more than {self._shown(self.high)} in one sample of twenty."


def reasons(result: GofResult, rejected: bool) -> list[str]:
    """What is off, in plain words, the strongest first.

    These are the checks outside their ranges. After a rejection, a pair that is far too unlikely
    joins them; and if there is still none, any lead stands in.
    """
    fit, checks, evidence = result.fit_result, checks_of(result), result.overall().evidence
    found, leads, outlier = {}, [], None
    for part, too_large, pvalue in evidence:
        check = checks.get(part)
        if check and too_large == (check.observed > check.median):
            if check.flagged:
                found[part] = check.finding(fit)
            elif pvalue <= _A_LEAD and check.observed != check.median:
                leads.append(check.finding(fit))
        elif part == "rarest" and rejected and pvalue <= _A_LEAD and (outlier := _Outlier.of(fit)):
            if pvalue <= (1 - COVERAGE) / 2:
                found[part] = str(outlier)
            else:
                leads.append(str(outlier))
    first = next(iter(found), "")
    if outlier and "rarest" in found and first in checks and outlier.explains(checks[first]):
        found = {"rarest": found["rarest"]} | found
    if found or not rejected:
        return list(found.values())
    return leads[:1]


def main_reason(result: GofResult) -> str:
    """For a rejection: the strongest reason, or failing any the cell that fits worst."""
    if found := reasons(result, rejected=True):
        return found[0]
    return f"No single feature stands out. {largest_gap(Cells(result.fit_result))}"


def largest_gap(cells: Cells) -> str:
    frame = cells.frame()
    cell = frame.loc[frame.residual.abs().idxmax()]
    return (
        f"The cell that fits worst is ({cell.x}, {cell.y}): {cell.observed:,} observed, "
        f"{cell.expected:,.1f} expected."
    )


def blind_spot(result: GofResult) -> str:
    """The size of two departures that this sample would often have let pass, as a clause."""
    checks, values, sizes = checks_of(result), result.overall().values, []

    def beyond(key: str) -> float:
        scale = residuals.SCALES[key]
        return float(
            scale.back(scale.to(checks[key].median) + _VISIBLE * np.nanstd(values[key][1:]))
        )

    spreads = [key for key in checks if key.startswith("dispersion") and checks[key].median > 0]
    if spreads:
        excess = max(beyond(key) / checks[key].median for key in spreads) - 1
        sizes.append(f"a variance up to about {_roughly(100 * excess)}% above the model's")
    if "ties" in checks:
        more = _roughly(100 * (beyond("ties") - checks["ties"].median))
        sizes.append(f"{more} more pairs of equal counts in a hundred")
    what = ", or ".join(sizes) or "even a large departure"
    return f"a sample of {result.fit_result.table.n:,} could well have missed {what}."


def _roughly(value: float) -> str:
    return np.format_float_positional(value, 1 if value < 10 else 2, fractional=False, trim="-")


@dataclass(frozen=True)
class _Outlier:
    table: CountTable
    #: Its place among the table's cells, and its log-probability.
    at: int
    log: float

    @classmethod
    def of(cls, fit: FitResult) -> "_Outlier | None":
        """The least likely pair, unless so many are unlikely that it is no exception."""
        x, y, count = fit.table.cells().T
        log = fit.distribution.logpmf(x, y)
        if count @ (log < np.log(0.01 / fit.table.n)) > 2 + 0.04 * fit.table.n:
            return None
        return cls(fit.table, int(log.argmin()), float(log.min()))

    def explains(self, check: Check) -> bool:
        """Whether most of a check's gap goes with this pair, which is then the reason."""
        x, y, count = np.delete(self.table.cells(), self.at, axis=0).T
        if not len(x):
            return False
        without = Batch.from_entries(0 * x, x, y, count, 1)
        change = check.observed - residuals.observed(without)[check.key][0]
        return bool(change / (check.observed - check.median) > 0.5)

    def __str__(self) -> str:
        (x, y, count), label = self.table.cells()[self.at], self.table.recording.label
        digits = -self.log / np.log(10)
        odds = (
            f"{float(f'{10**digits:.1g}'):,.0f}"
            if digits < 9
            else "10" + f"{digits:.0f}".translate(_RAISED)
        )
        times = "once" if count == 1 else f"{count:,} times"
        return (
            f"The pair ({label(0, x)}, {label(1, y)}) is an outlier: it occurs {times}, though the "
            f"fit gives it one chance in {odds}."
        )
