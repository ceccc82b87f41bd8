"""Observed beside expected frequencies, on a range of values that a person can read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions.formulas import Formulas
from bhgof.fitting.result import FitResult
from bhgof.fitting.table_batch import Batch
from bhgof.testing.expected import covering_shape, pmf_grid

#: Stands in a cell that cannot appear.
IMPOSSIBLE = "×"

_MOST_CELLS = 1 << 20


@dataclass(frozen=True)
class Window:
    """The values low to high. The two ends also hold everything beyond them."""

    low: int
    high: int
    #: Whether `high` is the table's own top class.
    capped: bool = False

    @classmethod
    def around(cls, observed: Floats | Ints, expected: Floats, top: int | None = None) -> "Window":
        """Show whatever is seen or expected, but do not stretch the axis for a few far counts."""
        seen = np.flatnonzero(observed).tolist()
        bulk = int(np.searchsorted(np.cumsum(observed), 0.97 * observed.sum()))
        due = int(np.count_nonzero(np.cumsum(expected[::-1]) >= 0.5)) - 1
        usual = max(bulk, due, 12)
        high = max(seen[-1], due, 1) if seen[-1] <= 1.5 * usual else usual
        low = min(seen[0], int(np.count_nonzero(np.cumsum(expected) < 0.5)))
        return cls(min(low, high - 1) if low >= 10 else 0, high, high == top)

    @property
    def values(self) -> Ints:
        return np.arange(self.low, self.high + 1)

    @property
    def labels(self) -> list[str]:
        inner = map(str, range(self.low + 1, self.high))
        last = f"{self.high}+" if self.capped else f"≥{self.high}"
        return [f"≤{self.low}" if self.low else "0", *inner, last]

    def fold(self, frequencies: Floats | Ints, axis: int = -1) -> Floats:
        moved = np.moveaxis(frequencies, axis, 0)
        padded = np.zeros((max(len(moved), self.high + 1), *moved.shape[1:]))
        padded[: len(moved)] = moved
        return np.moveaxis(np.add.reduceat(padded, np.append(0, self.values[1:])), 0, axis)


def margins(grids: Floats | Ints) -> tuple[Floats, Floats, Floats]:
    """The frequencies of X, of Y and of X + Y, from grids in the last two axes."""
    *batch, rows, columns = grids.shape
    totals = np.zeros((*batch, rows + columns - 1))
    for x in range(rows):
        totals[..., x : x + columns] += grids[..., x, :]
    return grids.sum(axis=-1, dtype=float), grids.sum(axis=-2, dtype=float), totals


@dataclass(frozen=True, eq=False)
class Margin:
    name: str
    window: Window
    observed: Floats
    expected: Floats


class Cells:
    """A table and its fit on the same classes, so that both add up to n."""

    def __init__(self, fit: FitResult) -> None:
        table = fit.table
        self.names, self.n = table.names, table.n
        expected = table.n * _pmf(fit)
        #: X, Y and X + Y.
        self.margins = []
        names = (*table.names, " + ".join(table.names) + ", as recorded" * table.recording.capped)
        sides = zip(
            names, margins(table.counts), margins(expected), (*table.top, None), strict=True
        )
        for name, seen, due, top in sides:
            window = Window.around(seen, due, top)
            self.margins.append(Margin(name, window, window.fold(seen), window.fold(due)))
        self.x, self.y = self.margins[0].window, self.margins[1].window
        self.observed = self.x.fold(self.y.fold(table.counts), axis=0)
        self.expected = self.x.fold(self.y.fold(expected), axis=0)
        #: The cells that truncation keeps out of the table.
        self.impossible = table.recording.unseen(self.x.values[:, None], self.y.values)

    def on_classes(self, other: FitResult) -> tuple[Floats, Floats]:
        """The observed and expected frequencies of another table's fit, on these classes."""
        expected = other.table.n * other.distribution.grid((self.x.high + 1, self.y.high + 1))
        seen, due = (self.x.fold(self.y.fold(g), axis=0) for g in (other.table.counts, expected))
        return seen, due

    def margins_of(
        self, batch: Batch, formulas: Formulas, theta: Floats
    ) -> tuple[list[Floats], list[Floats]]:
        """The observed and expected frequencies of X, Y and X + Y in some tables, without grids."""
        x, y, total = sizes = [margin.window.high + 1 for margin in self.margins]
        pmfs = [formulas.grids(theta, (x, 1))[:, :, 0], formulas.grids(theta, (1, y))[:, 0]]
        values = zip((batch.x, batch.y, batch.x + batch.y), sizes, strict=True)
        seen = [batch.counts @ np.eye(size)[np.minimum(v, size - 1)] for v, size in values]
        return seen, [self.n * pmf for pmf in (*pmfs, formulas.totals(theta, total))]

    @property
    def residuals(self) -> Floats:
        return freeman_tukey(self.observed, self.expected)

    def frame(self) -> pd.DataFrame:
        """One row for each cell that can appear."""
        x, y = np.meshgrid(self.x.labels, self.y.labels, indexing="ij")
        grids = x, y, self.observed.astype(int), self.expected, self.residuals
        names = "x", "y", "observed", "expected", "residual"
        kept = (grid[~self.impossible] for grid in grids)
        return pd.DataFrame(dict(zip(names, kept, strict=True)))

    def two_way(self) -> pd.DataFrame:
        """Text of the form "observed (expected)", with totals."""
        seen, due = (_with_totals(grid) for grid in (self.observed, self.expected))
        text = np.vectorize("{:,.0f} ({:,.1f})".format)(seen, due)
        text[:-1, :-1][self.impossible] = IMPOSSIBLE
        return pd.DataFrame(text, [*self.x.labels, "Total"], [*self.y.labels, "Total"])


def freeman_tukey(observed: Floats, expected: Floats) -> Floats:
    """Residuals that, unlike Pearson's, stay near ±2 in sparse cells."""
    return np.sqrt(observed) + np.sqrt(observed + 1) - np.sqrt(4 * expected + 1)


def _pmf(fit: FitResult) -> Floats:
    """The whole fitted pmf or, of a very long tail, as much as a picture of the table needs."""
    law, shape = fit.distribution, covering_shape(fit.distribution, 1e-14)
    if np.prod(shape) * max(law.formulas.laws_in(law.theta) / 4, 1) <= _MOST_CELLS:
        return pmf_grid(law)
    rows, columns = np.minimum(shape, sum(fit.table.counts.shape) + 13).tolist()
    return law.grid((rows, columns))


def _with_totals(grid: Floats) -> Floats:
    wide = np.column_stack([grid, grid.sum(axis=1)])
    return np.vstack([wide, wide.sum(axis=0)])
