"""Global maximum likelihood for a batch of tables. A single fit is a batch of one.

The fit reproduces both sample means, which leaves a search of the unit square: u = λ3/min(x̄, ȳ),
and w, which sets the dispersion (for Hermite it is σ²Λ itself). The likelihood can have several
peaks there, so a scan of the square picks the starts and Newton's method climbs from each.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaln, xlogy

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.base.lazy import lazy
from bhgof.fitting import newton
from bhgof.fitting.derivatives import Jet
from bhgof.fitting.families.mixed.likelihood import Likelihood
from bhgof.fitting.families.mixed.restrictions import Model
from bhgof.fitting.families.mixed.scan import ShapeGrid
from bhgof.fitting.search import Estimates, highest
from bhgof.fitting.table_batch import Batch

#: Maps the coordinates of the search, and the tables' (n, Σx, Σy), to λ1, λ2, λ3 and φ.
_Rates = Callable[[list[Jet], Floats], tuple[Jet, Jet, Jet, Jet]]

# Stands in for a mean of zero, whose logarithm is only ever multiplied by a zero sum.
_TINY = 1e-30

# glibc hands freed memory back to the system, and faults it in again for the next temporary, until
# it has seen one large block freed. Freeing one here, never touched, takes a quarter off a fit.
np.empty(1 << 21)


@dataclass(frozen=True)
class _Charted:
    likelihood: Likelihood
    chart: _Rates

    @property
    def sums(self) -> Floats:
        return self.likelihood.sums

    def at(self, point: Floats, steps: int) -> Jet:
        return self.likelihood(*self.chart(Jet.variables(point), self.sums))

    def __getitem__(self, keep: Bools) -> _Charted:
        return _Charted(self.likelihood[keep], self.chart)


class MixedEstimator:
    """Fits one model. Use one for many batches: it keeps the grids that it has tabulated."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._mixing = model.law.mixing
        self._grids: dict[int, ShapeGrid] = {}

    def __call__(self, batch: Batch) -> Estimates:
        out = Estimates(np.zeros((4, len(batch))), np.zeros(len(batch)))
        some = batch.sums[1:].sum(axis=0) > 0
        if some.any():
            fit = self._fit if self.model.common else self._fit_totals
            out.theta[:, some], out.loglik[some] = fit(batch if some.all() else batch[some])
        return out

    def _fit_totals(self, batch: Batch) -> Estimates:
        """With λ3 = 0, X given X + Y is binomial, and σ² depends on the totals alone."""
        theta, loglik = self._fit(batch.merged())
        n, sums = batch.sums[0], batch.sums[1:]
        theta[1:3] = sums / n
        ways = gammaln(batch.x + batch.y + 1) - gammaln(batch.x + 1) - gammaln(batch.y + 1)
        split = batch.total(ways) + xlogy(sums, sums / sums.sum(axis=0)).sum(axis=0)
        return Estimates(theta, loglik + split)

    def _fit(self, batch: Batch) -> Estimates:
        table, start = self._starts(batch)
        high = np.ones_like(start)
        high[0] = batch.sums[1:, table].all(axis=0)
        high[1] = self.model.dispersed
        peaks = self._climb(batch[table], self._mean_chart, start, high)
        best = peaks.take(highest(peaks.loglik, table))
        return self._restrict(batch, best, peaks, table) if self.model.ordered else best

    def _starts(self, batch: Batch) -> tuple[Ints, Floats]:
        octaves = np.rint(np.log2(batch.sums[1:].sum(axis=0) / batch.sums[0])).astype(int)
        tables, starts = [], []
        for octave in np.unique(octaves).tolist():
            if octave not in self._grids:
                self._grids[octave] = ShapeGrid(self.model, octave)
            rows = np.flatnonzero(octaves == octave)
            table, start = self._grids[octave].starts(batch[rows])
            tables.append(rows[table])
            starts.append(start)
        return np.concatenate(tables), np.concatenate(starts, axis=1)

    def _climb(self, batch: Batch, chart: _Rates, start: Floats, high: Floats) -> Estimates:
        """Climb between 0 and `high`, the last coordinate being w, and step onto a near bound."""
        hair = newton.hair(batch.sums) * np.ones_like(start)
        surfaces = _Charted(Likelihood.of(batch, self._mixing), chart)
        inner, loglik, gradient = newton.climb(surfaces, start, hair, np.maximum(high - hair, hair))
        point = np.where(inner < 1.001 * hair, 0, inner)
        point = np.where(inner > high - 1.001 * hair, high, point)
        loglik += (gradient * (point - inner)).sum(axis=0)

        *rates, phi = np.array(chart(list(point), batch.sums))
        rates = [np.where(rate > 2 * _TINY, rate, 0) for rate in rates]
        return Estimates(np.array([phi / sum(rates), *rates]), loglik)

    def _mean_chart(self, point: list[Any], sums: Floats) -> tuple[Any, Any, Any, Any]:
        u, w = point
        means = np.maximum(sums[1:] / sums[0], _TINY)
        common = u * means.min(axis=0)
        return means[0] - common, means[1] - common, common, self._mixing.from_unit(w)

    def _ordered_chart(self, point: list[Any], sums: Floats) -> tuple[Any, Any, Any, Any]:
        """λ3, λ1 − λ3 and λ2 − λ3, in units of twice the means that bound them; and w."""
        units = 2 * sums[1:] / sums[0]
        common = point[0] * units.min(axis=0)
        return common + point[1] * units[0], common + point[2] * units[1], common, point[3]

    def _restrict(self, batch: Batch, best: Estimates, peaks: Estimates, owner: Ints) -> Estimates:
        """Refit the tables whose free fit has λ3 > min(λ1, λ2).

        Their maximum is a lesser free peak that meets the restriction, or lies on its edge. There
        the means are not reproduced, so all four parameters are searched, from a spread of starts.
        """
        broken = np.flatnonzero(~_is_ordered(best))
        if not len(broken):
            return best
        u, w = (np.tile(v.ravel(), len(broken)) for v in np.meshgrid(*_ORDERED_STARTS))
        table = np.repeat(broken, len(u) // len(broken))
        means = batch.sums[1:, table] / batch.sums[0, table]
        start = np.array([u / 2, *(0.5 - u * means.min(axis=0) / means), w])
        high = np.ones_like(start) * [[4], [4], [4], [1]]
        edge = self._climb(batch[table], self._ordered_chart, start, high)

        allowed = _is_ordered(peaks)
        theta = np.hstack([peaks.theta[:, allowed], edge.theta])
        loglik = np.hstack([peaks.loglik[allowed], edge.loglik])
        best = Estimates(theta, loglik).take(highest(loglik, np.hstack([owner[allowed], table])))

        # With large means the peak at λ3 = 0 can be too narrow for those starts, and the scan
        # passes it over when a free peak is far higher.
        apart = self._no_common(batch[broken])
        if len(behind := np.flatnonzero(apart.loglik > best.loglik[broken] + 1e-6)):
            start = np.full((4, len(behind)), [[0], [0.5], [0.5], [0]])
            start[3] = apart.theta[0, behind] * apart.theta[1:, behind].sum(axis=0)
            tables = broken[behind]
            again = self._climb(batch[tables], self._ordered_chart, start, high[:, : len(tables)])
            best.theta[:, tables], best.loglik[tables] = apart.take(behind).or_higher(again)
        return best

    @lazy
    def _no_common(self) -> MixedEstimator:
        return MixedEstimator(Model(self.model.law, common=False))


_ORDERED_STARTS = ([0.02, 0.5], [0.05, 0.4, 0.8, 0.98, 0.9995])


def _is_ordered(estimates: Estimates) -> Any:
    return estimates.theta[3] <= estimates.theta[1:3].min(axis=0)
