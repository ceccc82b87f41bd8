"""Many tables at once, as the sparse matrix that every kernel here works on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from bhgof.base.arrays import Bools, Floats, Ints, distinct
from bhgof.base.lazy import lazy
from bhgof.data.recording import Recording
from bhgof.data.table import CountTable
from bhgof.distributions.formulas import Moments


@dataclass(frozen=True)
class Batch:
    """Many tables, stored together so that they can be fitted together.

    ``counts[b, c]`` is table b's frequency of the cell (x[c], y[c]). The cells are sorted.
    """

    x: Ints
    y: Ints
    counts: csr_array

    @classmethod
    def of(cls, table: CountTable) -> Batch:
        x, y, count = table.cells().T
        return cls.from_entries(np.zeros_like(x), x, y, count, 1)

    @classmethod
    def from_samples(cls, pairs: Ints) -> Batch:
        """Tabulate an array of shape (tables, n, 2)."""
        size, n, _ = pairs.shape
        x, y = pairs.reshape(-1, 2).T
        return cls.from_entries(np.repeat(np.arange(size), n), x, y, np.ones(size * n), size)

    @classmethod
    def from_entries(cls, owner: Ints, x: Ints, y: Ints, count: Ints | Floats, size: int) -> Batch:
        """Add up entries, each of which gives table `owner` `count` observations of (x, y)."""
        width = int(y.max()) + 1
        keys, cell = distinct(x * width + y)
        if size * len(keys) <= 8 * len(cell):
            dense = np.bincount(owner * len(keys) + cell, count, minlength=size * len(keys))
            places = np.flatnonzero(dense != 0)
            frequency = dense[places]
        else:
            places, entry = np.unique(owner * len(keys) + cell, return_inverse=True)
            frequency = np.bincount(entry, count)
        starts = np.searchsorted(places, np.arange(size + 1) * len(keys)).astype(np.int32)
        columns = (places % len(keys)).astype(np.int32)
        counts = csr_array((frequency, columns, starts), shape=(size, len(keys)))
        return cls(keys // width, keys % width, counts)

    @classmethod
    def stack(cls, batches: Sequence[Batch]) -> Batch:
        offsets = np.cumsum([0, *map(len, batches)])
        parts = [batch.entries(first) for batch, first in zip(batches, offsets, strict=False)]
        owner, x, y, count = map(np.concatenate, zip(*parts, strict=True))
        return cls.from_entries(owner, x, y, count, int(offsets[-1]))

    def __len__(self) -> int:
        return int(self.counts.shape[0])

    def __getitem__(self, rows: slice | Ints | Bools) -> Batch:
        return Batch(self.x, self.y, self.counts[rows])

    def entries(self, first: int = 0) -> tuple[Ints, Ints, Ints, Floats]:
        """Owner, x, y and count of every non-empty cell, with tables numbered from `first`."""
        owner = np.repeat(np.arange(first, first + len(self)), np.diff(self.counts.indptr))
        cell = self.counts.indices.astype(np.intp)
        return owner, self.x[cell], self.y[cell], self.counts.data

    def total(self, values: Floats | Ints | Bools) -> Floats:
        """Each table's sum, over its observations, of a value given for each cell."""
        return self.counts @ values.astype(float)

    def largest(self, values: Ints) -> Ints:
        """Each table's maximum, over its observations, of a value given for each cell."""
        return np.maximum.reduceat(values[self.counts.indices], self.counts.indptr[:-1])

    @lazy
    def sums(self) -> Floats:
        """Three rows: each table's n, Σx and Σy."""
        return np.array([self.total(v) for v in (np.ones(len(self.x)), self.x, self.y)])

    @lazy
    def moments(self) -> Moments:
        """Each table's own moments, with n as the divisor."""
        n, sums, x, y = self.sums[0], self.sums[1:], self.x, self.y
        squares = np.maximum([self.total(x * x), self.total(y * y)] - sums * (sums / n), 0)
        return Moments(sums / n, squares / n, (self.total(x * y) - sums[0] * (sums[1] / n)) / n)

    def saturated(self) -> Floats:
        """The log-likelihood of each table under its own proportions, which no law can beat."""
        count, n = self.counts.data, self.sums[0]
        return np.add.reduceat(count * np.log(count), self.counts.indptr[:-1]) - n * np.log(n)

    def folded(self, recording: Recording) -> Batch:
        """The tables with every value above a top class moved into that class."""
        owner, x, y, count = self.entries()
        return Batch.from_entries(owner, *recording.fold(x, y), count, len(self))

    def merged(self) -> Batch:
        """The tables of (X + Y, 0)."""
        owner, x, y, count = self.entries()
        return Batch.from_entries(owner, x + y, np.zeros_like(y), count, len(self))

    def table(self, row: int, like: CountTable) -> CountTable:
        """One of the tables, with the names and the recording of another."""
        _, x, y, count = self[row : row + 1].entries()
        return CountTable.from_pairs(
            x, y, count, names=like.names, top=like.top, truncated=like.truncated
        )
