"""Warnings about top classes and truncation: one is undeclared, or hides too much to fit."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.data.recording import Recording
from bhgof.data.table import CountTable
from bhgof.data.values import MAX_VALUE
from bhgof.distributions.law import Law
from bhgof.fitting.hypothesis import Hypothesis

# Where the fit expects this many and there are none, chance is the cause less than once in 100.
_MANY = 5
LITTLE_SEEN = 0.01


class Suspicion(NamedTuple):
    """A warning that a top class or truncation seems undeclared, and the declaration to add."""

    text: str
    recording: Recording


def suspicions(table: CountTable, law: Law) -> Iterator[Suspicion]:
    """Look for missing zeros, and for a largest value that seems to mean "or more"."""
    if kind := _missing_zeros(table, law):
        recording = Recording(truncated=kind)
        due = table.n * law.grid((2, 2))[recording.unseen(*np.indices((2, 2)))].sum()
        yield Suspicion(
            f"There is no unit for which {recording.lacks(table.names)}, though the fit expects "
            f"{due:,.0f}. If such units could not enter the data, declare the table truncated "
            f'("{kind}"): as it is, the test takes their absence for a misfit.',
            recording,
        )
    for axis, name in enumerate(table.names):
        seen = table.counts.sum(axis=1 - axis)
        top = len(seen) - 1
        if table.top[axis] == top or top == 0:
            continue
        shape = (1, top + 2) if axis else (top + 2, 1)
        at_top, beyond = table.n * law.grid(shape).ravel()[-2:]
        # A top class would hold most of the units that are missing above it.
        if beyond >= _MANY and seen[-1] > at_top + beyond / 2:
            yield Suspicion(
                f"{name} piles up at {top}, with {seen[-1]:,} there and none above, where the fit "
                f"expects {beyond:,.0f}. If it means “{top} or more”, declare it a top class.",
                Recording((None, top) if axis else (top, None)),
            )


def _missing_zeros(table: CountTable, law: Law) -> str | None:
    """The truncation that the table suggests, where that is more than it declares."""
    counts = table.counts
    if counts[0, 0]:
        return None
    due = table.n * law.grid((2, 2))
    # For each margin with no zero: how many the fit expects, apart from any at the origin.
    alone = np.array([due[0, 1] * (not counts[0].any()), due[1, 0] * (not counts[:, 0].any())])
    if alone.max() < 1 or alone.sum() + due[0, 0] < _MANY:
        return "origin" if due[0, 0] >= _MANY else None
    x, y = (alone >= 1) | [table.truncated == "x", table.truncated == "y"]
    return "both" if x and y else "x" if x else "y"


def possible_cells(recording: Recording) -> float:
    x, y = (math.inf if k is None else k for k in recording.top)
    zeros = {None: x + y + 1, "origin": x + y, "x": x, "y": y, "both": 0}
    return x * y + zeros[recording.truncated]


def undetermined(table: CountTable, hypothesis: Hypothesis, theta: Floats) -> str | None:
    """The reason why a recorded table cannot determine the parameters, or None if it can."""
    if not table.recording:
        return None
    cells, size = possible_cells(table.recording), hypothesis.family.n_params
    if cells <= size:
        return f"its {cells} classes are too few for {size} parameters"
    if hypothesis.seen(theta)[0] < LITTLE_SEEN:
        return "the fit runs to an edge at which almost no unit is seen"
    means = hypothesis.family.formulas.moments(theta).mean[:, 0]
    for axis, (name, top) in enumerate(zip(table.names, table.top, strict=True)):
        below = np.moveaxis(table.counts, axis, 0)[:top]
        if top and (not below.any() or means[axis] > 2 * MAX_VALUE):
            return f"too little of {name} lies below its top class"
    return None


def not_determined(reason: str) -> str:
    return (
        f"This table cannot determine the parameters: {reason}. The test still holds, since it "
        "uses only the law of what is recorded, but do not rely on the estimates."
    )
