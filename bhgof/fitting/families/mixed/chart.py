"""The mixed Poisson families as the shared search sees them, for tables with a recording."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.fitting.families.mixed.restrictions import Model
from bhgof.fitting.search import MEAN_RANGE, Chart, mean_at, mean_coordinate, odd_rate, share
from bhgof.fitting.table_batch import Batch

_LOG_MOST = float(np.log1p(1e4))


@dataclass(frozen=True)
class MixedChart(Chart):
    """The search coordinates of the mixed Poisson laws.

    They are the mean of X + Y, the share of it due to common events, X's share of the rest, and
    σ²Λ. Under the restriction λ3 ≤ min(λ1, λ2), the common share also holds λ3 of both λ1 and λ2,
    so that every point in the box meets it.
    """

    model: Model

    def theta(self, point: Any) -> Any:
        total, (common, to_x, w) = mean_at(point[0]), point[1:]
        both = total * common / (4 if self.model.ordered else 2)
        tied, rest = both * self.model.ordered, total * (1 - common)
        rates = tied + rest * to_x, tied + rest * (1 - to_x), both
        phi = w if self._bounded else np.expm1(_LOG_MOST * w)
        return np.array([phi / (sum(rates) + 1e-100), *rates])

    def point(self, theta: Floats) -> Floats:
        sigma2, only_x, only_y, both = theta
        total, phi = only_x + only_y + 2 * both, sigma2 * theta[1:].sum(axis=0)
        rest = theta[1:3] - both * self.model.ordered
        shares = 1 - share(rest.sum(axis=0), total), share(rest[0], rest.sum(axis=0))
        w = phi if self._bounded else np.log1p(phi) / _LOG_MOST
        return np.array([mean_coordinate(total), *shares, w])

    def box(self, batch: Batch) -> tuple[Floats, Floats]:
        high = np.array([[MEAN_RANGE[1], self.model.common, 1, self.model.dispersed]]).T
        return np.zeros((4, len(batch))), high * np.ones(len(batch))

    def start(self, batch: Batch) -> Floats:
        mean, variance, covariance = batch.moments
        mean = np.maximum(mean, 1e-3 / batch.sums[0])
        sigma2 = np.maximum((variance - mean).sum(axis=0) / (mean * mean).sum(axis=0), 0)
        u = np.clip((covariance - sigma2 * mean.prod(axis=0)) / mean.min(axis=0), 0.05, 0.9)
        phi = np.maximum(sigma2 * (mean.sum(axis=0) - u * mean.min(axis=0)), 0.05)
        w = np.minimum(phi, 0.9) if self._bounded else np.log1p(phi) / _LOG_MOST
        return self._place(mean, u, w)

    def rivals(self, peak: Floats, batch: Batch, truncated: bool) -> Floats:
        _, only_x, only_y, both = self.theta(peak)
        mean = np.array([only_x, only_y]) + both
        # Near an edge, what counts is how many events are left outside it, not their share.
        nearly_all = 1 - 0.1 / (1 + mean.sum(axis=0))
        us = [0.02, 0.5, nearly_all] if self.model.common else [0.0]
        ws = [0.02, 0.6, nearly_all] if self._bounded else [0.01, 0.1, 0.25]
        ws = ws if self.model.dispersed else [0.0]
        rivals = [self._place(mean, u, w) for u, w in product(us, ws)]
        # Few units, each with a cluster of events.
        rivals += [self._place(mean / 20, u, ws[-1]) for u in us[:2] if truncated]
        if self._bounded and self.model.dispersed:
            singles = odd_rate(batch, batch.x + batch.y) / mean.sum(axis=0)
            rivals.append(self._place(mean, 0.02, np.maximum(1 - singles, 0)))
        return np.array([*rivals, self._place(mean, both / mean.min(axis=0), ws[-1])])

    @property
    def _bounded(self) -> bool:
        return self.model.law.mixing.max_dispersion == 1

    def _place(self, mean: Floats, u: Any, w: Any) -> Floats:
        """The point with these means, at which the share u of the smaller one is common."""
        shared = u * mean.min(axis=0) * self.model.common
        total, rest = mean.sum(axis=0), mean - shared
        shares = 2 * shared / total, rest[0] / rest.sum(axis=0)
        return np.array(np.broadcast_arrays(mean_coordinate(total), *shares, w))
