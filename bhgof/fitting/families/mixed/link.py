"""The mixed Poisson families with covariates: two means, the common events and a dispersion."""

from typing import Any

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.distributions import mixing
from bhgof.distributions.mixed import Mixed
from bhgof.fitting import link
from bhgof.fitting.families.mixed.restrictions import Model
from bhgof.fitting.link import Link, Shape


def _open_ended(key: str, symbol: str, meaning: str) -> Shape:
    edges = (
        (f"{symbol} = 0", "extra dispersion does not improve the fit, so each unit is Poisson"),
        (f"{symbol} = 10,000", "the dispersion is as large as the search allows"),
    )
    return Shape(key, symbol, meaning, edges, (0.01, 0.08, 0.2), (0.005, 0.2), link.unbounded)


_DISPERSIONS = {
    mixing.Normal: link.paired("s", "s", "the events"),
    mixing.Gamma: _open_ended("sigma2", "σ²", "variance of a factor that scales all three rates"),
    mixing.Poisson: _open_ended("cluster", "σ²Λ", "mean number of events in a cluster"),
}


class MixedLink(Link):
    """Under a gamma factor the units share σ². Otherwise they share σ²Λ."""

    formulas: Mixed

    def __init__(self, model: Model) -> None:
        kind = type(model.law.mixing)
        self._common, self._dispersed = model.common, model.dispersed
        self._shares_variance, self._bounded = kind is mixing.Gamma, kind is mixing.Normal
        self.formulas = Mixed(model.law.mixing)
        self.shapes = (*[link.COMMON] * model.common, *[_DISPERSIONS[kind]] * model.dispersed)

    def theta(self, means: Floats, shape: Floats) -> Floats:
        rates = link.rates(means, shape[0]) if self._common else [*means, 0 * means[0]]
        value = self.shapes[-1].value(shape[-1]) * self._dispersed
        total = 1 if self._shares_variance else sum(rates) + 1e-300
        return np.array(np.broadcast_arrays(value / total, *rates))

    def pull(self, means: Floats, shape: Floats, theta: Floats, score: Floats) -> Floats:
        by_value, by_rates = score[0], score[1:]
        if not self._shares_variance:
            by_value = by_value / theta[1:].sum(axis=0)
            by_rates = by_rates - by_value * theta[0]
        return self._chain(means, shape, theta[1:], by_rates * theta[1:], by_value)

    def _chain(
        self, means: Floats, shape: Floats, rates: Floats, by_log: Any, by_value: Floats
    ) -> Floats:
        """`pull`, from derivatives in the logs of the rates and in what the units share."""
        rows = link.pull_rates(means, shape[0], rates, by_log) if self._common else [*by_log[:2]]
        if self._dispersed:
            slope = 1 if self._bounded else link.unbounded_slope(link.unbounded(shape[-1]))
            rows.append(by_value * slope)
        return np.array(rows)
