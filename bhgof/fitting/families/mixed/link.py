"""The mixed Poisson families with covariates: two means, the common events and a dispersion."""

from typing import Any

import numpy as np
from scipy.special import gammaln

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions import mixing
from bhgof.distributions.formulas import Scored
from bhgof.distributions.mixed import Mixed
from bhgof.fitting import link
from bhgof.fitting.families.mixed.restrictions import Model
from bhgof.fitting.families.mixed.unit_sums import unit_sums
from bhgof.fitting.link import Link, Shape


def _open_ended(key: str, symbol: str, meaning: str) -> Shape:
    edges = (
        (f"{symbol} = 0", "extra dispersion does not improve the fit, so each unit is Poisson"),
        (f"{symbol} = 10,000", "the dispersion is as large as the search allows"),
    )
    return Shape(
        key,
        symbol,
        meaning,
        edges,
        (0.01, 0.08, 0.2),
        (0.005, 0.2),
        link.unbounded,
        spreads=(0, 1),
        artificial=(False, True),
    )


_DISPERSIONS = {
    mixing.Normal: link.paired("s", "s", "the events", 0, 1),
    mixing.Gamma: _open_ended("sigma2", "σ²", "variance of a factor that scales all three rates"),
    mixing.Poisson: _open_ended("cluster", "σ²Λ", "mean number of events in a cluster"),
}


class MixedLink(Link):
    """A mixed Poisson law from two means and a shape.

    Under a gamma factor all units have the same σ². Otherwise they have the same σ²Λ.
    """

    formulas: Mixed

    def __init__(self, model: Model) -> None:
        kind = type(model.law.mixing)
        self._common, self._dispersed = model.common, model.dispersed
        self._shares_variance, self._bounded = kind is mixing.Gamma, kind is mixing.Normal
        self.formulas = Mixed(model.law.mixing)
        self.shapes = (*[link.COMMON] * model.common, *[_DISPERSIONS[kind]] * model.dispersed)

    def theta(self, means: Floats, shape: Floats) -> Floats:
        rates = self._rates(means, shape)
        value = self.shapes[-1].value(shape[-1]) * self._dispersed
        total = 1 if self._shares_variance else sum(rates) + 1e-300
        return np.array(np.broadcast_arrays(value / total, *rates))

    def pull(self, means: Floats, shape: Floats, theta: Floats, score: Floats) -> Floats:
        by_value, by_rates = score[0], score[1:]
        if not self._shares_variance:
            by_value = by_value / theta[1:].sum(axis=0)
            by_rates = by_rates - by_value * theta[0]
        return self._chain(means, shape, theta[1:], by_rates * theta[1:], by_value)

    def scored(self, means: Floats, shape: Floats, x: Ints, y: Ints) -> Scored:
        law, events = self.formulas.mixing, x + y
        l1, l2, l3 = rates = self._rates(means, shape)
        total = l1 + l2 + l3
        # The Poisson law is the limit of the others, and its dispersion takes no derivative.
        value = self.shapes[-1].value(shape[-1]) if self._dispersed else np.full(1, 1e-100)
        phi = value * total if self._shares_variance else value
        void, log_speed = law.void_rate(phi), law.log_speed(phi)
        speed = np.exp(log_speed)
        own_x, own_y = speed * l1, speed * l2
        kappa, rho = np.exp(law.log_spread(phi)) / total, l3 / (own_x * l2)
        sums = unit_sums(law, kappa.ravel(), rho.ravel(), x.ravel(), events.ravel())
        whole, by_kappa, common = sums.reshape(3, *x.shape)

        factorials = gammaln(np.arange(1, events.max() + 2))
        log = np.log(whole) - factorials.take(x) - factorials.take(y) - total * void
        log += x * np.log(own_x) + y * np.log(own_y)
        speed_slope, spread_slope = law.slopes(phi)
        by_phi = total * ((void - speed) / phi) + by_kappa * spread_slope
        by_phi += (events - common) * speed_slope
        by_total = -void - by_kappa / total
        if self._shares_variance:
            by_total, by_phi = by_total + value * by_phi, total * by_phi
        by_log = x - common + l1 * by_total, y - common + l2 * by_total, common + l3 * by_total
        score = self._chain(means, shape, rates, by_log, by_phi)

        # What overflowed is worked out in logs.
        if (large := ~np.isfinite(log + by_kappa + common)).any():
            own = np.broadcast_to(shape, (len(shape), *x.shape))[:, large]
            log[large], score[:, large] = super().scored(means[:, large], own, x[large], y[large])
        return Scored(log, score)

    def _rates(self, means: Floats, shape: Floats) -> tuple[Floats, Floats, Floats]:
        return link.rates(means, shape[0]) if self._common else (means[0], means[1], 0 * means[0])

    def _chain(
        self, means: Floats, shape: Floats, rates: Any, by_log: Any, by_value: Floats
    ) -> Floats:
        """Finish `pull`, given the derivatives in the log-rates and in the shared dispersion."""
        rows = link.pull_rates(means, shape[0], rates, by_log) if self._common else [*by_log[:2]]
        if self._dispersed:
            slope = 1 if self._bounded else link.unbounded_slope(link.unbounded(shape[-1]))
            rows.append(by_value * slope)
        return np.array(rows)
