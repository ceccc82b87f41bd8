"""Newton's method inside a box, for many starting points at once."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from bhgof.base.arrays import Bools, Floats
from bhgof.fitting.derivatives import Jet

_MAX_STEPS = 200
# A long step could leave the slope that the start was chosen for.
_LONGEST_STEP = 0.2
_SHORT_STEP = 1e-3


class Summit(NamedTuple):
    point: Floats
    value: Floats
    gradient: Floats


class Surfaces(Protocol):
    """The log-likelihood functions to maximise, one for each starting point."""

    @property
    def sums(self) -> Floats:
        """Each table's n, Σx and Σy."""

    def at(self, point: Floats, steps: int) -> Jet:
        """The log-likelihoods at `point`, with derivatives. `steps` counts the steps so far."""

    def __getitem__(self, keep: Bools) -> Surfaces: ...


def hair(sums: Floats) -> Floats:
    """The small distance that a search keeps from each bound, too small for one event to show.

    Logarithms and scores need every parameter strictly inside its range.
    """
    return np.minimum(1e-7, 0.05 / np.maximum(sums[1:].sum(axis=0), 1))


def climb(surfaces: Surfaces, start: Floats, low: Floats, high: Floats) -> Summit:
    """Raise each column of `start` to a local maximum between `low` and `high`."""
    summit = Summit(np.empty_like(start), np.empty(start.shape[1]), np.empty_like(start))
    climbing = np.arange(start.shape[1])
    point = np.clip(start, low, high)
    value = np.full(len(climbing), -np.inf)
    step, gradient = np.zeros_like(point), np.zeros_like(point)
    # Gains below the rounding error of the log-likelihood cannot be told from losses.
    tolerance = 1e-8 + 3e-14 * surfaces.sums.sum(axis=0)

    for steps in range(_MAX_STEPS):
        trial = np.clip(point + step, low, high)
        jet = surfaces.at(trial, steps)
        better = jet.value >= value
        point = np.where(better, trial, point)
        value = np.where(better, jet.value, value)
        gradient = np.where(better, jet.gradient, gradient)
        room = np.maximum(low - point, -_LONGEST_STEP), np.minimum(high - point, _LONGEST_STEP)
        step = np.where(better, step_in_box(jet.gradient, jet.hessian, *room), 0.4 * step)

        done = ((gradient * step).sum(axis=0) < tolerance) | (steps == _MAX_STEPS - 1)
        if done.any():
            # A short last step needs no checking, and doubles the correct digits. A long one
            # comes only from a surface so flat that the model of it cannot be trusted.
            last = np.where(np.abs(step).max(axis=0) < _SHORT_STEP, step, 0)
            summit.point[:, climbing[done]] = np.clip(point + last, low, high)[:, done]
            summit.value[climbing[done]] = value[done]
            summit.gradient[:, climbing[done]] = gradient[:, done]
            if done.all():
                break
            on = ~done
            surfaces, climbing = surfaces[on], climbing[on]
            value, tolerance = value[on], tolerance[on]
            point, step, gradient, low, high = (
                a[:, on] for a in (point, step, gradient, low, high)
            )
    return summit


def step_in_box(gradient: Floats, hessian: Floats, low: Floats, high: Floats) -> Floats:
    """Follow the quadratic model uphill; a coordinate that meets its bound stays on it."""
    free = np.where(gradient > 0, high > 0, low < 0)
    curvature = _positive(-hessian * (free & free[:, None]))
    step = np.zeros_like(gradient)
    for _ in gradient:
        slope = gradient - (curvature * step).sum(axis=1)
        direction = _solve(curvature * (free & free[:, None]), slope * free)
        bound = np.where(direction > 0, high, low)
        blocked = np.abs(direction) > np.abs(bound - step)
        if not blocked.any():
            return step + direction
        reach = np.divide(bound - step, direction, out=np.ones_like(step), where=blocked)
        share = reach.min(axis=0)
        hit = blocked & (reach == share)
        step = np.where(hit, bound, step + share * direction)
        free &= ~hit & hit.any(axis=0)
    return step


def _eliminate(matrix: Floats) -> tuple[Floats, list[Floats]]:
    """L (below the diagonal) and D of L D Lᵀ, with each pivot made positive."""
    work, pivots = matrix.copy(), []
    for i in range(len(work)):
        pivots.append(np.maximum(np.abs(work[i, i]), 1e-9 + 1e-9 * np.abs(work[i]).max(axis=0)))
        work[i + 1 :, i] /= pivots[i]
        work[i + 1 :, i + 1 :] -= work[i + 1 :, i, None] * work[i, i + 1 :]
    return work, pivots


def _positive(matrix: Floats) -> Floats:
    """The matrix if it is positive definite, and otherwise one with its pivots made positive."""
    lower, pivots = _eliminate(matrix)
    size = len(matrix)
    lower = lower * np.tri(size, k=-1)[:, :, None] + np.eye(size)[:, :, None]
    return ((lower * np.array(pivots))[:, None] * lower).sum(axis=2)


def _solve(matrix: Floats, vector: Floats) -> Floats:
    lower, pivots = _eliminate(matrix)
    out = vector.copy()
    for i in range(len(out) - 1):
        out[i + 1 :] -= lower[i + 1 :, i] * out[i]
    out /= pivots
    for i in range(len(out) - 1, 0, -1):
        out[:i] -= lower[i, :i] * out[i]
    return out
