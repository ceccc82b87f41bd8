"""The statistic V: the weighted squared gap between the empirical and the fitted pgf."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.sparse import csr_array

from bhgof import checks
from bhgof.arrays import Floats
from bhgof.distributions.laws import MixedPoisson
from bhgof.distributions.mixing import Mixing
from bhgof.fitting.table_batch import Batch
from bhgof.table import TableLike, as_table

Weight = tuple[float, float]

PAPER_WEIGHTS: tuple[Weight, ...] = ((0, 0), (1, 0), (0, 1), (1, 1), (1, 5), (5, 1), (5, 5))

_VALUES_AT_ONCE = 1 << 16


def statistic(table: TableLike, law: MixedPoisson, *, a1: float = 1, a2: float = 1) -> float:
    """V = n ∬ (empirical pgf − law's pgf)² t1^a1 t2^a2 dt over the unit square.

    Parameters
    ----------
    table
        The data.
    law
        The distribution to measure them against; it need not be their fit.
    a1, a2
        Any real numbers above -1.

    Examples
    --------
    >>> from bhgof import BivariateHermite, CountTable
    >>> law = BivariateHermite(1, 0.8, 0.5, 0.5, 0)
    >>> round(statistic(CountTable([[5, 2], [3, 1]]), law, a1=1, a2=1), 4)
    0.0046
    """
    weight = checks.exponent(a1, "a1"), checks.exponent(a2, "a2")
    batch = Batch.of(as_table(table))
    return float(
        integrals(batch, law.mixing, theta_of(law), [weight], node_count(batch, law))[0, 0]
    )


def theta_of(law: MixedPoisson) -> Floats:
    """A law as one column (σ², λ1, λ2, λ3) at μ = 1."""
    return np.array([law.sigma2 / law.mu**2, *law.rates])[:, None]


def node_count(batch: Batch, *laws: MixedPoisson) -> int:
    """Nodes a side for about ten digits of V. The power t^x falls off within 1/x of t = 1."""
    reach = [(law.mean() + 4 * np.sqrt(np.diag(law.cov()))).max() for law in laws]
    return int(2.5 + 3.8 * np.sqrt(max(batch.x.max(), batch.y.max(), *reach)))


@lru_cache(maxsize=1024)
def quadrature(a: float, size: int) -> tuple[Floats, Floats]:
    """Gauss–Jacobi nodes and weights for ∫ f(t) t^a dt over (0, 1).

    They come from the recurrence's own matrix: SciPy's rule for (-1, 1) overflows at large a.
    """
    k = np.arange(1.0, size)
    centre = np.append((a + 1) / (a + 2), (1 + a / (2 * k + a) * a / (2 * k + a + 2)) / 2)
    link = k * ((k + a) / (2 * k + a)) / np.sqrt(2 * k + 1 + a) / np.sqrt(2 * k - 1 + a)
    nodes, vectors = eigh_tridiagonal(centre, link)
    return np.clip(nodes, 0, 1), vectors[0] ** 2 / (a + 1)


def integrals(
    batch: Batch, mixing: Mixing, theta: Floats, weights: Sequence[Weight], nodes: int
) -> Floats:
    """V of each table against its own column of `theta`: a row for each weight."""
    rules = [(quadrature(a1, nodes), quadrature(a2, nodes)) for a1, a2 in weights]
    out = np.empty((len(weights), len(batch)))
    grids = [(t1, t2) for (t1, _), (t2, _) in rules]
    for index, rows, gap in _gaps(batch, mixing, theta, grids):
        (_, w1), (_, w2) = rules[index]
        gap *= gap
        out[index, rows] = np.einsum("bi,i->b", gap.reshape(len(gap), -1), np.outer(w1, w2).ravel())
    return out * batch.sums[0]


def pgf_gap(table: TableLike, law: MixedPoisson, t1: Floats, t2: Floats) -> Floats:
    """The empirical less the law's pgf, with a row for each t1 and a column for each t2."""
    return next(_gaps(Batch.of(as_table(table)), law.mixing, theta_of(law), [(t1, t2)]))[2][0]


def _gaps(
    batch: Batch, mixing: Mixing, theta: Floats, grids: Sequence[tuple[Floats, Floats]]
) -> Iterator[tuple[int, slice, Floats]]:
    """For each grid and each few tables, the empirical less the fitted pgf."""
    xs, row = np.unique(batch.x, return_inverse=True)
    ys = np.arange(batch.y.max() + 1)[:, None]
    powers = [(t1[:, None] ** xs, t2**ys) for t1, t2 in grids]
    t1, t2 = grids[0]
    step = max(1, _VALUES_AT_ONCE // (max(len(xs), len(t1)) * len(t2)))
    counts = batch.counts
    for first in range(0, len(batch), step):
        rows = slice(first, first + step)
        ends = counts.indptr[first : first + step + 1]
        size, cell = len(ends) - 1, counts.indices[ends[0] : ends[-1]]
        owner = np.repeat(np.arange(size), np.diff(ends))
        # The tables one above the other, so that one product sums over y for all of them.
        starts = np.bincount(owner * len(xs) + row[cell] + 1, minlength=size * len(xs) + 1).cumsum()
        shares = counts.data[ends[0] : ends[-1]] / batch.sums[0, rows][owner]
        stacked = csr_array((shares, batch.y[cell], starts), shape=(size * len(xs), len(ys)))

        sigma2, only_x, only_y, both = theta[:, rows, None]
        for index, ((t1, t2), (of_x, of_y)) in enumerate(zip(grids, powers, strict=True)):
            gap = of_x @ (stacked @ of_y).reshape(size, len(xs), -1)
            # λ(t) is linear in t2, which lets a matrix product fill the grid.
            line = np.stack([(only_x + both) * (t1 - 1), only_y + both * t1], axis=2)
            exponent = line @ np.array([np.ones_like(t2), t2 - 1])
            gap -= np.exp(mixing.log_pgf(exponent, sigma2[:, :, None]))
            yield index, rows, gap
