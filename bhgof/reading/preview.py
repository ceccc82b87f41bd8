"""The first rows of a file, with what each cell was taken for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from bhgof.reading.grid import Grid

_ROWS, _COLUMNS = 12, 60


@dataclass(frozen=True)
class Preview:
    """`roles` has "x", "y", "count", "where" or "" for each cell; `height` counts all rows."""

    titles: tuple[str, ...]
    lines: tuple[int, ...]
    cells: tuple[tuple[str, ...], ...]
    roles: tuple[tuple[str, ...], ...]
    height: int

    @classmethod
    def of(
        cls, grid: Grid, titles: Sequence[str] = (), marks: Mapping[str, Any] | None = None
    ) -> Preview:
        """`marks` gives for each role its rows and its columns, as numbered in the source."""
        head = grid.take(slice(_ROWS))
        roles = np.full(head.codes.shape, "", dtype=object)
        for role, (rows, columns) in (marks or {}).items():
            roles[np.outer(np.isin(head.rows, rows), np.isin(head.columns, columns))] = role
        marked = np.flatnonzero((roles != "").any(axis=0))[:_COLUMNS].tolist()
        shown = sorted({*range(min(head.width, _COLUMNS)), *marked})
        return cls(
            tuple(titles[j] if titles else head.column_name(j) for j in shown),
            tuple(head.rows.tolist()),
            tuple(tuple(head.text(i, j) for j in shown) for i in range(head.height)),
            tuple(map(tuple, roles[:, shown].tolist())),
            grid.height,
        )
