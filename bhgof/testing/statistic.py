"""The statistic V: the weighted squared gap between the empirical and the fitted pgf."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.sparse import csr_array

from bhgof.base import checks
from bhgof.base.arrays import Floats
from bhgof.data.objects.convert import TableLike, as_table
from bhgof.data.units import Units
from bhgof.distributions.formulas import Formulas
from bhgof.distributions.law import Law
from bhgof.distributions.recorded import as_recorded
from bhgof.fitting.table_batch import Batch

Weight = tuple[float, float]

PAPER_WEIGHTS: tuple[Weight, ...] = ((0, 0), (1, 0), (0, 1), (1, 1), (1, 5), (5, 1), (5, 5))

_VALUES_AT_ONCE = 1 << 16


def statistic(table: TableLike | Units, law: Law, *, a1: float = 1, a2: float = 1) -> float:
    """V = n ∬ (empirical pgf − law's pgf)² t1^a1 t2^a2 dt over the unit square.

    Parameters
    ----------
    table
        The data.
    law
        The distribution to measure them against; it need not be their fit. The table's top
        classes and truncation are applied to it.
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
    table = table.table if isinstance(table, Units) else as_table(table)
    batch, law = Batch.of(table), as_recorded(law, table.recording)
    nodes = node_count(batch, spread(law))
    return float(integrals(batch, law.formulas, law.theta, [weight], nodes)[0, 0])


def spread(law: Law) -> float:
    """About the largest count that the law makes likely."""
    mean, variance, _ = law.formulas.moments(law.theta)
    return float((mean + 4 * np.sqrt(variance)).max())


def node_count(batch: Batch, likely: float = 0) -> int:
    """How many quadrature nodes on each axis give V to about ten digits.

    Larger counts need more, because t^x falls off within 1/x of t = 1.
    """
    return int(2.5 + 3.8 * np.sqrt(max(batch.x.max(), batch.y.max(), likely)))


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
    batch: Batch, formulas: Formulas, theta: Floats, weights: Sequence[Weight], nodes: int
) -> Floats:
    """V of each table against its own column of `theta`: a row for each weight."""
    rules = [(quadrature(a1, nodes), quadrature(a2, nodes)) for a1, a2 in weights]
    out = np.empty((len(weights), len(batch)))
    grids = [(t1, t2) for (t1, _), (t2, _) in rules]
    for index, rows, gap in gaps(batch, formulas, theta, grids):
        (_, w1), (_, w2) = rules[index]
        gap *= gap
        out[index, rows] = np.einsum("bi,i->b", gap.reshape(len(gap), -1), np.outer(w1, w2).ravel())
    return out * batch.sums[0]


def pgf_gap(table: TableLike, law: Law, t1: Floats, t2: Floats) -> Floats:
    """The empirical less the law's pgf, with a row for each t1 and a column for each t2."""
    return next(gaps(Batch.of(as_table(table)), law.formulas, law.theta, [(t1, t2)]))[2][0]


def gaps(
    batch: Batch, formulas: Formulas, theta: Floats, grids: Sequence[tuple[Floats, Floats]]
) -> Iterator[tuple[int, slice, Floats]]:
    """Yield the empirical less the fitted pgf on each grid, for a few tables at a time."""
    xs, row = np.unique(batch.x, return_inverse=True)
    ys = np.arange(batch.y.max() + 1)[:, None]
    powers = [(t1[:, None] ** xs, t2**ys) for t1, t2 in grids]
    t1, t2 = map(np.array, zip(*grids, strict=True))
    step = max(1, _VALUES_AT_ONCE // (max(len(xs), t1.shape[1]) * t2.shape[1]))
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

        fitted = formulas.pgfs(theta[:, rows], t1, t2)
        for index, ((of_x, of_y), pgf) in enumerate(zip(powers, fitted, strict=True)):
            gap = of_x @ (stacked @ of_y).reshape(size, len(xs), -1)
            gap -= pgf
            yield index, rows, gap
