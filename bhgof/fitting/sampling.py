"""Whole tables drawn from any law."""

from typing import Protocol

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.distributions.law import MAX_GRID, Law
from bhgof.fitting.table_batch import Batch

TOO_LONG = (
    "The fitted law has so long a tail that its replicates could not be refitted. "
    "Check the table for a stray large count, or choose another model."
)
_NEGLIGIBLE = 1e-17
LONGEST_TAIL = 60_000
_MOST_PAIRS = 1_000_000


class Sampler(Protocol):
    #: How many tables to handle at a time. It depends on the law and n alone.
    block: int

    def draw(self, size: int, rng: np.random.Generator) -> Batch: ...


def block_size(filled: float, drawn: float, mean: Floats) -> int:
    """How many tables to handle at once: enough to keep NumPy busy, few enough for the cache.

    `filled` is about the number of non-empty cells in a table, and `drawn` the values drawn for it.
    """
    work = float(filled * (2 + mean.min()) + drawn / 4)
    return int(np.clip(1e6 / work, 1, 500))


def sampler_for(law: Law, n: int) -> Sampler:
    """Choose how to draw tables of n pairs from a law.

    One multinomial draw over the cells costs about the same for any n. Where there are far more
    cells than pairs, the pairs are drawn one by one instead.
    """
    rows, columns = law.reach(_NEGLIGIBLE)
    if max(rows, columns) <= LONGEST_TAIL:
        if rows * columns <= min(MAX_GRID, 2000 + 100 * n):
            return _ByCells(law, n, (rows, columns))
        if n <= _MOST_PAIRS:
            return _ByPairs(law, n, rows + columns)
    raise InputError(TOO_LONG)


class _ByCells:
    def __init__(self, law: Law, n: int, shape: tuple[int, int]) -> None:
        mass = law.grid(shape).ravel()
        # Largest first, since the multinomial draw stops once all n are placed.
        order = np.argsort(-mass, kind="stable")[: np.count_nonzero(mass > 1e-15)]
        self._x, self._y = np.divmod(order, shape[1])
        self._n, self._mass = n, mass[order] / mass[order].sum()
        self.block = block_size(np.minimum(n * mass, 1).sum(), len(order), law.mean())

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        counts = rng.multinomial(self._n, self._mass, size)
        owner, cell = np.nonzero(counts)
        return Batch.from_entries(owner, self._x[cell], self._y[cell], counts[owner, cell], size)


class _ByPairs:
    def __init__(self, law: Law, n: int, values: int) -> None:
        self._law, self._n = law, n
        self.block = block_size(n, values, law.mean())

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        return Batch.from_samples(self._law.rvs(size * self._n, rng).reshape(size, self._n, 2))
