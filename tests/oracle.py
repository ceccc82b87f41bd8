"""Slow, literal routes to the same numbers. Nothing here imports bhgof.

`theta` is (σ², λ1, λ2, λ3) at μ = 1, and `cells` has rows of (x, y, count).
"""

from math import comb, exp, factorial

import numpy as np
from scipy import integrate, ndimage, optimize


def mgf_derivatives(model, sigma2, total, top):
    """M⁽ʲ⁾(−Λ) for j = 0 to top, each by its own textbook recursion."""
    if model == "negative-binomial":
        sigma2 = np.maximum(sigma2, 1e-300)
        g = [np.exp(-np.log1p(sigma2 * total) / sigma2)]
        for j in range(top):
            g.append(g[j] * (1 + j * sigma2) / (1 + sigma2 * total))
    elif model == "neyman-a":
        sigma2 = np.maximum(sigma2, 1e-300)
        g = [np.exp(np.expm1(-sigma2 * total) / sigma2)]
        for j in range(top):
            step = 0
            for i in range(j + 1):
                step = step * sigma2 + float(comb(j, i)) * g[i]
            g.append(step * np.exp(-sigma2 * total))
    else:
        g = [np.exp(-total + sigma2 * total**2 / 2)]
        for j in range(top):
            g.append(np.maximum(1 - sigma2 * total, 0) * g[j] + j * sigma2 * g[j - 1])
    return g


def loglik(cells, theta, model="hermite"):
    sigma2, l1, l2, l3 = theta
    g = mgf_derivatives(model, sigma2, l1 + l2 + l3, int((cells[:, 0] + cells[:, 1]).max()))
    top = int(cells[:, :2].max())
    a, b, c = ([v**i / float(factorial(i)) for i in range(top + 1)] for v in (l1, l2, l3))
    result = 0
    for r, s, count in cells.tolist():
        f = sum(g[r + s - k] * (a[r - k] * b[s - k] * c[k]) for k in range(min(r, s) + 1))
        result = result + count * np.log(np.maximum(f, 1e-300))
    return result


def dense_grid_maximum(cells, model="hermite", nodes=61):
    """Search a grid of λ3 and σ²Λ at the sample means, then zoom in on its four best peaks."""
    mean_x, mean_y = cells[:, 2] @ cells[:, :2] / cells[:, 2].sum()
    if mean_x + mean_y == 0:
        return 0.0

    def surface(a, b):
        u, w = np.sin(a) ** 2, np.sin(b) ** 2
        l3 = u * min(mean_x, mean_y) * (model != "hermite-no-common")
        phi = w if model.startswith("hermite") else w / (1.02 - w) * (model != "poisson")
        return loglik(cells, (phi / (mean_x + mean_y - l3), mean_x - l3, mean_y - l3, l3), model)

    axis = np.linspace(0, np.pi / 2, nodes)
    height = surface(axis[:, None], axis)
    peaks = np.argwhere(height == ndimage.maximum_filter(height, size=3))
    a, b = axis[peaks[np.argsort(-height[tuple(peaks.T)])[:4]].T]
    offset_a, offset_b = np.indices((13, 13)).reshape(2, -1) / 3 - 2
    for zoom in range(5):
        width = axis[1] / 3**zoom
        near_a, near_b = a[:, None] + width * offset_a, b[:, None] + width * offset_b
        near = surface(near_a, near_b)
        best = np.arange(len(a)), near.argmax(axis=1)
        a, b = near_a[best], near_b[best]
    return near.max()


def many_start_maximum(cells, model, rng, starts=12):
    """Search all four parameters, assuming nothing about the means."""

    def loss(z):
        l3 = z[2]
        l1, l2 = z[:2] + l3 * (model == "hermite-ordered")
        return -loglik(cells, (z[3] / (l1 + l2 + l3), l1, l2, l3), model)

    mean = max(cells[:, 2] @ cells[:, :2] / cells[:, 2].sum())
    bounds = [(1e-9, 4 * mean)] * 3 + [(0, 1 if model.startswith("hermite") else 40)]
    points = rng.random((starts, 4)) * [mean, mean, mean, 1]
    return -min(optimize.minimize(loss, z, method="L-BFGS-B", bounds=bounds).fun for z in points)


def statistic(cells, theta, a1, a2, **tolerances):
    """V of the Hermite model by adaptive quadrature."""
    sigma2, l1, l2, l3 = map(float, theta)
    x, y, count = cells.T.astype(float)
    n = count.sum()

    def integrand(t2, t1):
        z = l1 * (t1 - 1) + l2 * (t2 - 1) + l3 * (t1 * t2 - 1)
        gap = count @ (t1**x * t2**y) / n - exp(z + sigma2 * z * z / 2)
        return n * gap * gap * t1**a1 * t2**a2

    return integrate.dblquad(integrand, 0, 1, 0, 1, **tolerances)[0]


def literal_test(cells, a1, a2, n_resamples, rng, profiled=False):
    """The paper's recipe in SciPy: L-BFGS-B and dblquad for every replicate. Returns V and p.

    The optimiser searches all four parameters from a start at the sample means, on a likelihood
    vectorised over cells. With `profiled` it keeps those means, and searches only two.
    """

    def fit_and_measure(cells):
        x, y, count = cells.T
        mean_x, mean_y = count @ cells[:, :2] / count.sum()
        k = np.arange(np.minimum(x, y).max() + 1)[:, None]
        r, s = np.maximum(x - k, 0), np.maximum(y - k, 0)
        factorials = np.array([float(factorial(i)) for i in range(cells[:, :2].max() + 1)])
        factor = (k <= np.minimum(x, y)) / (factorials[r] * factorials[s] * factorials[k])
        events = r + s + k

        def theta(z):
            l3 = z[0] * min(mean_x, mean_y)
            l1, l2 = (mean_x - l3, mean_y - l3) if profiled else z[2:]
            return z[1] / (l1 + l2 + l3), l1, l2, l3

        def loss(z):
            sigma2, l1, l2, l3 = theta(z)
            g = np.array(mgf_derivatives("hermite", sigma2, l1 + l2 + l3, events.max()))
            f = (factor * g[events] * l1**r * l2**s * l3**k).sum(axis=0)
            return -count @ np.log(np.maximum(f, 1e-300))

        start, bounds = [0.2, 0.4], [(0, 1)] * 2
        if not profiled:
            start, bounds = [*start, 0.8 * mean_x, 0.8 * mean_y], bounds + [(1e-9, None)] * 2
        best = theta(optimize.minimize(loss, start, method="L-BFGS-B", bounds=bounds).x)
        return best, statistic(cells, best, a1, a2)

    (sigma2, *rates), observed = fit_and_measure(cells)
    n, total = cells[:, 2].sum(), sum(rates)
    exceed = 0
    for _ in range(n_resamples):
        paired = sigma2 * total**2
        events = rng.poisson(total - paired, n) + 2 * rng.poisson(paired / 2, n)
        kinds = rng.multinomial(events, np.array(rates) / total)
        pairs, count = np.unique(kinds[:, :2] + kinds[:, 2:], axis=0, return_counts=True)
        exceed += fit_and_measure(np.column_stack([pairs, count]))[1] >= observed
    return observed, (1 + exceed) / (n_resamples + 1)


def random_sample(rng):
    """A small sample from anywhere in the Hermite family, edges included, or from outside it."""
    n = int(rng.choice([3, 8, 15, 30, 30, 50, 70, 150]))
    total = np.exp(rng.uniform(np.log(0.2), np.log(16)))
    phi = rng.choice([0, 1, rng.uniform(0.85, 1), rng.random(), rng.random()])
    shares = rng.dirichlet([1, 1, 1]) * (rng.random(3) > [0.04, 0.04, 0.4]) + 1e-12
    events = rng.poisson(total * (1 - phi), n) + 2 * rng.poisson(total * phi / 2, n)
    if rng.random() < 0.2:
        events = rng.choice([rng.negative_binomial(3, 3 / (3 + total), n), rng.binomial(4, 0.5, n)])
    kinds = rng.multinomial(events, shares / shares.sum())
    pairs, count = np.unique(kinds[:, :2] + kinds[:, 2:], axis=0, return_counts=True)
    return np.column_stack([pairs, count])
