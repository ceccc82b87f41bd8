"""Observed beside expected frequencies, on a range of values that a person can read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bhgof.arrays import Floats, Ints
from bhgof.fitting.result import FitResult
from bhgof.testing.expected import pmf_grid


@dataclass(frozen=True)
class Window:
    """The values low to high. The two ends also hold everything beyond them."""

    low: int
    high: int

    @classmethod
    def around(cls, observed: Floats | Ints, expected: Floats) -> "Window":
        """Show whatever is seen or expected, but do not stretch the axis for a few far counts."""
        seen = np.flatnonzero(observed).tolist()
        bulk = int(np.searchsorted(np.cumsum(observed), 0.97 * observed.sum()))
        due = int(np.count_nonzero(np.cumsum(expected[::-1]) >= 0.5)) - 1
        usual = max(bulk, due, 12)
        high = max(seen[-1], due, 1) if seen[-1] <= 1.5 * usual else usual
        low = min(seen[0], int(np.count_nonzero(np.cumsum(expected) < 0.5)))
        return cls(low if low >= 10 else 0, high)

    @property
    def values(self) -> Ints:
        return np.arange(self.low, self.high + 1)

    @property
    def labels(self) -> list[str]:
        inner = map(str, range(self.low + 1, self.high))
        return [f"≤{self.low}" if self.low else "0", *inner, f"≥{self.high}"]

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
        expected = table.n * pmf_grid(fit.distribution)
        #: X, Y and X + Y.
        self.margins = []
        names = (*table.names, " + ".join(table.names))
        for name, seen, due in zip(names, margins(table.counts), margins(expected), strict=True):
            window = Window.around(seen, due)
            self.margins.append(Margin(name, window, window.fold(seen), window.fold(due)))
        self.x, self.y = self.margins[0].window, self.margins[1].window
        self.observed = self.x.fold(self.y.fold(table.counts), axis=0)
        self.expected = self.x.fold(self.y.fold(expected), axis=0)

    @property
    def residuals(self) -> Floats:
        """Freeman–Tukey residuals, which unlike Pearson's stay near ±2 in sparse cells."""
        return np.sqrt(self.observed) + np.sqrt(self.observed + 1) - np.sqrt(4 * self.expected + 1)

    def frame(self) -> pd.DataFrame:
        """One row for each cell."""
        x, y = np.meshgrid(self.x.labels, self.y.labels, indexing="ij")
        grids = x, y, self.observed.astype(int), self.expected, self.residuals
        names = "x", "y", "observed", "expected", "residual"
        return pd.DataFrame({name: grid.ravel() for name, grid in zip(names, grids, strict=True)})

    def two_way(self) -> pd.DataFrame:
        """Text of the form "observed (expected)", with totals."""
        seen, due = (_with_totals(grid) for grid in (self.observed, self.expected))
        text = np.vectorize("{:,.0f} ({:,.1f})".format)(seen, due)
        return pd.DataFrame(text, [*self.x.labels, "Total"], [*self.y.labels, "Total"])


def _with_totals(grid: Floats) -> Floats:
    wide = np.column_stack([grid, grid.sum(axis=1)])
    return np.vstack([wide, wide.sum(axis=0)])
