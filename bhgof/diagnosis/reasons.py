"""Why a model is rejected and by how much, or what could have gone unseen if it is not."""

from dataclasses import dataclass

import numpy as np

from bhgof.data.table import CountTable
from bhgof.diagnosis.covariates import findings_along
from bhgof.diagnosis.features import COVERAGE, SHAPES, Check, ShapeCheck, checks_of, residual_checks
from bhgof.diagnosis.frequencies import Cells
from bhgof.fitting.result import FitResult
from bhgof.fitting.table_batch import Batch
from bhgof.testing import residuals
from bhgof.testing.gof import GofResult
from bhgof.testing.overall import Evidence

# Once a test has rejected, a part with a one-sided p-value below this is worth naming.
_NEAR = 0.03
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
    """What is off, in plain words.

    These are the checks outside their ranges: first what no law of the family can do, then a heap,
    then the others by their strength, and last those whose gap is slight. After a rejection, a pair
    that is far too unlikely joins them; and failing all, a check near its range's end stands in.
    """
    fit, checks, n = result.fit_result, checks_of(result), result.fit_result.table.n
    found: dict[str, str] = {}
    near, outlier, along = [], None, findings_along(result, rejected)
    for part, too_large, pvalue in _evidence(result, checks):
        check = checks.get(part)
        if part in along:
            sentence, flagged, _ = along[part]
            if not flagged:
                near.append(sentence)
            elif sentence not in found.values():
                found[part] = sentence
        elif check and too_large == (check.observed > check.median):
            if check.flagged or (rejected and pvalue <= _NEAR and check.past_limit(fit)):
                found[part] = check.finding(fit)
            elif pvalue <= _NEAR and check.observed != check.median:
                near.append(check.finding(fit))
        elif part == "rarest" and rejected and pvalue <= _NEAR and (outlier := _Outlier.of(fit)):
            if pvalue <= (1 - COVERAGE) / 2:
                found[part] = str(outlier)
            else:
                near.append(str(outlier))

    def rank(part: str) -> tuple[float, bool, bool]:
        if part in along:
            return 0, not along[part].basic, False
        check = checks.get(part)
        heap = isinstance(check, ShapeCheck) and check.heap
        return (-check.past_limit(fit), not heap, check.is_slight(n)) if check else (0, True, False)

    order = sorted(found, key=rank)
    first = checks.get(order[0]) if order else None
    if outlier and "rarest" in found and first and outlier.explains(first):
        order.sort(key=lambda part: part != "rarest")
    return [found[part] for part in order] or near[:rejected]


def _evidence(result: GofResult, checks: dict[str, Check]) -> list[Evidence]:
    """The parts of the overall test and the shapes of the margins, the strongest first."""
    shapes = [
        Evidence(key, checks[key].observed > checks[key].median, shape.pvalue)
        for key, shape in zip(SHAPES, result.replicates.shapes, strict=True)
        if key in checks
    ]
    return sorted(result.overall().evidence + shapes, key=lambda found: found.pvalue)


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
    """A clause that says how large a departure this sample could well have missed."""
    checks, values, sizes = residual_checks(result), result.overall().values, []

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
        """The least likely pair, or None if so many pairs are unlikely that it is no outlier."""
        x, y, count = fit.table.cells().T
        log = fit.distribution.logpmf(x, y)
        if count @ (log < np.log(0.01 / fit.table.n)) > 2 + 0.04 * fit.table.n:
            return None
        return cls(fit.table, int(log.argmin()), float(log.min()))

    def explains(self, check: Check) -> bool:
        """Whether removing this pair would close most of a check's gap."""
        x, y, count = np.delete(self.table.cells(), self.at, axis=0).T
        if not len(x) or check.key in SHAPES:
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
