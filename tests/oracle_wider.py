"""Literal routes to the wider families and to recorded tables. Nothing here imports bhgof.

Rows of `theta` are (σ², λ1, λ2, λ3) for a mixed Poisson model, b1 to b5 for ``hermite-five``, and
for a Frank model each margin's α, β and any share of zeros, then θ. Its columns are separate laws.
"""

import numpy as np
from scipy import optimize, special, stats

from tests.oracle import mgf_derivatives


def poisson_terms(rate, size):
    return np.cumprod([np.ones_like(rate), *(rate / k for k in range(1, size))], axis=0)


def hermite(singles, pairs, size):
    a, b, out = poisson_terms(singles, size), poisson_terms(pairs, size), 0
    for j in range((size + 1) // 2):
        out = out + b[j] * np.vstack([np.zeros((2 * j, a.shape[1])), a[: size - 2 * j]])
    return out * np.exp(-singles - pairs)


def ratio_margin(rows, size):
    alpha, beta = np.maximum(rows[:2], 1e-13)
    k = np.arange(size - 1)[:, None]
    log_zero = alpha / beta * np.log1p(-beta)
    pmf = np.exp(log_zero) * np.cumprod([alpha**0, *((alpha + beta * k) / (k + 1))], axis=0)
    if len(rows) == 3:
        pmf *= (1 - rows[2]) / -np.expm1(log_zero)
        pmf[0] = rows[2]
    return pmf


def tabulated(model, theta, rows, columns):
    """``pmf[x, y, law]``, and the two margins."""
    size = max(rows, columns)
    if model.startswith("frank"):
        half = len(theta) // 2
        p, q = ratio_margin(theta[:half], rows), ratio_margin(theta[half:-1], columns)
        u, v = (np.cumsum(np.vstack([0 * m[0], m]), axis=0, dtype=np.longdouble) for m in (p, q))
        t, u = np.where(np.abs(theta[-1]) < 1e-9, 1e-9, theta[-1]), u[:, None]
        # 1 + (e^−θu − 1)(e^−θv − 1)/(e^−θ − 1), multiplied out where it would cancel.
        inner = np.expm1(-t * u) * np.expm1(-t * v) / np.expm1(-t)
        whole = np.exp(-t * u) * np.expm1(-t * v) + np.exp(-t * v) * np.expm1(-t * (1 - v))
        with np.errstate(all="ignore"):
            c = -np.where(inner > -0.5, np.log1p(inner), np.log(whole / np.expm1(-t))) / t
        return np.diff(np.diff(c, axis=0), axis=1).astype(float), p, q
    grid = np.zeros((rows, columns, theta.shape[1]))
    if model == "hermite-five":
        p, q = hermite(*theta[:2], rows), hermite(*theta[2:4], columns)
        for k, share in enumerate(poisson_terms(theta[4], min(rows, columns)) * np.exp(-theta[4])):
            grid[k:, k:] += share * p[: rows - k, None] * q[: columns - k]
        x, y = (hermite(theta[i] + theta[4], theta[i + 1], size) for i in (0, 2))
    else:
        g = np.array(mgf_derivatives(model, theta[0], theta[1:].sum(axis=0), rows + columns))
        a, b, c = (poisson_terms(rate, size) for rate in theta[1:])
        for k in range(min(rows, columns)):
            r, s = np.indices((rows - k, columns - k))
            grid[k:, k:] += g[r + s + k] * a[r] * b[s] * c[k]
        x, y = (
            mgf_derivatives(model, theta[0], mean, size - 1) * poisson_terms(mean, size)
            for mean in theta[1:3] + theta[3]
        )
    return grid, x[:rows], y[:columns]


def loglik(cells, theta, model, top=(None, None), truncated=None):
    x, y, count = cells.T
    grid, of_x, of_y = tabulated(model, theta, x.max() + 1, y.max() + 1)
    lost = {
        None: 0,
        "origin": grid[0, 0],
        "x": of_x[0],
        "y": of_y[0],
        "both": of_x[0] + of_y[0] - grid[0, 0],
    }[truncated]
    if x.max() == top[0]:
        grid[-1] = of_y - grid[:-1].sum(axis=0)
        of_x[-1] = 1 - of_x[:-1].sum(axis=0)
    if y.max() == top[1]:
        grid[:, -1] = of_x - grid[:, :-1].sum(axis=1)
    return count @ np.log(np.maximum(grid[x, y], 1e-300) / np.maximum(1 - lost, 1e-9))


def many_start_maximum(cells, model, rng, top=(None, None), truncated=None, starts=12):
    """The best of several L-BFGS-B climbs, from the better of many random points."""
    means = np.maximum(cells[:, 2] @ cells[:, :2] / cells[:, 2].sum(), 0.01)
    most = 30 * (1 + means.max())
    if model.startswith("frank"):
        side = [(1e-6, most), (0, 0.999), *[(0, 1)] * (model == "frank-hurdle")]
        bounds = [*side, *side, (-50, 50)]
        points = rng.random((len(bounds), 8 * starts))
        for first, mean in zip((0, len(side)), means, strict=True):
            points[first + 1] **= 2
            points[first] = (0.5 + points[first]) * mean * (1 - points[first + 1])
        points[-1] = np.sinh(9 * points[-1] - 4.5)
        theta_at = np.asarray
    else:
        common = means.min() * rng.beta(0.5, 0.5, 8 * starts)
        own, shares = means[:, None] - common, rng.beta(0.5, 0.5, (2, 8 * starts))
        if model == "hermite-five":
            x, y = (own * [1 - shares, shares / 2]).swapaxes(0, 1)
            points, bounds, theta_at = np.array([*x, *y, common]), [(1e-7, most)] * 5, np.asarray
        else:
            widest = 1 if model.startswith("hermite") else 0 if model == "poisson" else 200
            # A truncated table may be the rare clusters of a law with far smaller rates.
            scale = np.where(rng.random(8 * starts) < 0.5, 1, 10 ** rng.uniform(-4, 0, 8 * starts))
            rates = np.array([*own, common]) * (scale if truncated else 1)
            points = np.array([shares[0] * min(widest, 3), *rates])
            bounds = [(0, widest), *[(1e-7, most)] * 3]

            def theta_at(z):
                return np.array([z[0] / z[1:].sum(axis=0), *z[1:]])

    low, high = np.transpose(bounds)[:, :, None]
    points, size = points.clip(low, high), len(bounds)
    steps = 1e-6 * np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])

    def loss(z):
        near = (z[:, None] + steps).clip(low, high)
        with np.errstate(all="ignore"):
            values = np.nan_to_num(-loglik(cells, theta_at(near), model, top, truncated), nan=1e9)
        widths = np.diagonal(near[:, 1 : size + 1] - near[:, size + 1 :])
        return values[0], (values[1 : size + 1] - values[size + 1 :]) / np.maximum(widths, 1e-300)

    with np.errstate(all="ignore"):
        heights = loglik(cells, theta_at(points), model, top, truncated)
    chosen = points[:, np.argsort(-heights)[: 2 * starts : 2]].T
    options = {"method": "L-BFGS-B", "jac": True, "bounds": bounds, "options": {"ftol": 1e-11}}
    best = min((optimize.minimize(loss, z, **options) for z in chosen), key=lambda found: found.fun)
    return -best.fun, theta_at(best.x[:, None])


def random_sample(rng, top=False, truncated=False):
    """Cells, top classes and truncation of a small sample from one of several kinds of law."""
    while True:
        n = int(rng.choice([5, 10, 20, 30, 50, 100, 300]))
        means = np.exp(rng.uniform(np.log(0.15), np.log(7)) + rng.normal(0, 0.4, 2))
        kind = rng.integers(3)
        if kind == 0:
            paired = rng.choice([0, 1, rng.uniform(0.85, 1), rng.random(), rng.random()], 2)
            common = means.min() * rng.choice([0, rng.random(), rng.random() ** 0.2])
            own = means - common
            pairs = rng.poisson(own * (1 - paired), (n, 2)) + rng.poisson(common, (n, 1))
            pairs += 2 * rng.poisson(own * paired / 2, (n, 2))
        elif kind == 1:
            rho, spread = rng.uniform(-0.95, 0.95), 1.001 + rng.exponential(1, 2) * rng.integers(2)
            u = special.ndtr(rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], n))
            pairs = stats.nbinom.ppf(u, means / (spread - 1), 1 / spread).astype(int)
            pairs *= rng.random((n, 2)) > rng.choice([0, 0, 0.3], 2)
        else:
            paired, total = rng.choice([0, 1, rng.random(), rng.random() ** 0.2]), means.sum()
            events = rng.poisson(total * (1 - paired), n) + 2 * rng.poisson(total * paired / 2, n)
            kinds = rng.multinomial(events, rng.dirichlet([1, 1, 0.5]))
            pairs = kinds[:, :2] + kinds[:, 2:]

        lacks = str(rng.choice(["origin", "x", "y", "both"])) if truncated else None
        if lacks:
            x, y = pairs.T > 0
            pairs = pairs[{"origin": x | y, "x": x, "y": y, "both": x & y}[lacks]]
        if len(pairs) < 3 or not pairs.any():
            continue
        tops = [None, None]
        for axis in [[0], [1], [0, 1]][rng.integers(3)] if top else []:
            tops[axis] = max(2, int(np.quantile(pairs[:, axis], rng.uniform(0.6, 1))))
            pairs[:, axis] = pairs[:, axis].clip(0, tops[axis])
        return np.column_stack(np.unique(pairs, axis=0, return_counts=True)), tuple(tops), lacks
