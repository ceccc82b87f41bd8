"""Units drawn from known regressions, by formulas that share no code with the package."""

import numpy as np
import pandas as pd
from scipy import stats

from bhgof.data.units import Units

#: The intercept, then the coefficients of z and of the zone "south", for X and for Y.
COEFFICIENTS = np.array([[0.0, 0.5, 0.3], [-0.2, -0.4, -0.3]])


def covariates(n, rng):
    """With the coefficients above, the means are near 1.5 and 1."""
    zone = np.where(rng.random(n) < 0.5, "north", "south")
    return pd.DataFrame({"z": rng.uniform(-1, 1, n), "zone": zone, "km": rng.uniform(0.3, 2.5, n)})


def true_means(frame):
    columns = [np.ones(len(frame)), frame.z, frame.zone == "south"]
    return frame.km.to_numpy() * np.exp(COEFFICIENTS @ np.array(columns, float))


def common_rate(m1, m2, r):
    root = np.sqrt(r**2 * (m1 - m2) ** 2 + 4 * (1 - r) ** 2 * m1 * m2)
    return 2 * r * m1 * m2 / (r * (m1 + m2) + root)


def hermite(means, rng, r=0.25, s=0.4):
    both = common_rate(*means, r)
    rates = np.column_stack([*(means - both), both])
    total = rates.sum(axis=1)
    events = rng.poisson(total * (1 - s)) + 2 * rng.poisson(total * s / 2)
    only_x, only_y, common = rng.multinomial(events, rates / total[:, None]).T
    return only_x + common, only_y + common


def negative_binomial(means, rng, r=0.25, sigma2=0.6):
    both, factor = common_rate(*means, r), rng.gamma(1 / sigma2, sigma2, means.shape[1])
    return rng.poisson(factor * (means - both)) + rng.poisson(factor * both)


def frank(means, rng, alpha=(0.5, 0.3), theta=-1.5):
    u, w = rng.random(means.shape)
    v = -np.log1p(w * np.expm1(-theta) / (w + (1 - w) * np.exp(-theta * u))) / theta
    size = 1 / np.array(alpha)[:, None]
    return stats.nbinom.ppf([u, v], size, size / (size + means)).astype(int)


def rows(n, seed, draw=hermite, change=lambda means, frame: means):
    """A frame with the counts a and b. `change` may alter the true means before the draw."""
    rng = np.random.default_rng(seed)
    frame = covariates(n, rng)
    a, b = draw(change(true_means(frame), frame), rng)
    return frame.assign(a=a, b=b)


def units_of(frame, **choices):
    return Units(frame, "a", "b", **{"covariates": ["z", "zone"], "exposure": "km"} | choices)


def faulty(fault, n, seed):
    """Rows that break the Hermite regression in one way, which involves the column `fault`."""
    if fault == "z":
        return rows(n, seed, change=lambda m, f: m * [np.exp(0.7 * f.z**2), np.ones(n)])
    if fault == "km":
        return rows(n, seed, change=lambda m, f: m * f.km.to_numpy() ** -0.35)
    frame = rows(n, seed)
    spread = np.where(frame.zone == "north", 0.8, 0)
    a, b = hermite(true_means(frame), np.random.default_rng([seed, 1]), s=spread)
    return frame.assign(a=a, b=b)
