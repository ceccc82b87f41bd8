"""A quasi-Newton climb of many samples at once. Only the shape has bounds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.fitting.newton import step_in_box
from bhgof.regression.likelihood import Likelihood

MOST_STEPS = 150

# Scores need every coordinate inside its range, so a climb stops this far short of a bound.
HAIR = 1e-7
# The longest step in a coordinate of the shape, and in any unit's log-mean.
_SHAPE_STEP, _MEAN_STEP = 0.2, 2.0
# The curvature itself costs several scores. In between, it is updated from the gradients.
_FRESH = (14, 22)


class Summit(NamedTuple):
    """For each sample: where its climb ended, how high, and whether it had levelled off there."""

    point: Floats
    height: Floats
    converged: Bools


def climb(
    surface: Likelihood,
    pairs: Ints,
    start: Floats,
    tolerance: float,
    curvature: Floats | None = None,
) -> Summit:
    """Raise each row of `start` until a step would gain less than `tolerance`.

    `curvature` is a positive definite guess for all samples. Without one, it is computed for each.
    """
    first, (low, high) = surface.coefficients, surface.ends + np.array([[HAIR], [-HAIR]])
    point, size = start.copy(), len(start)
    point[:, first:] = point[:, first:].clip(low, high)
    summit = Summit(point.copy(), np.full(size, -np.inf), np.zeros(size, bool))
    fresh = _FRESH if curvature is not None else (0, 2, 6, *_FRESH)
    bend = np.tile(np.eye(point.shape[1]) if curvature is None else curvature, (size, 1, 1))
    climbing, height = np.arange(size), summit.height.copy()
    step, gradient = np.zeros_like(point), np.zeros_like(point)
    # Gains below the rounding error of the log-likelihood cannot be told from losses.
    tolerance += 1e-13 * pairs.shape[2]

    for steps in range(MOST_STEPS):
        trial = point + step
        log, score = surface.scored(trial, pairs)
        with np.errstate(invalid="ignore", over="ignore"):
            reached, slope = log.sum(axis=1), surface.gradient(score)
            sound = np.isfinite(reached + slope.sum(axis=1))
            better = sound & (reached >= height)
            if steps not in fresh and steps < fresh[-1]:
                bend = _updated(bend, step, np.where(sound[:, None], gradient - slope, 0))
            elif better.any():
                own = surface.curvature(trial[better], pairs[:, better], score[:, better])
                bend[better] = positive(own, _held(surface, trial[better], slope[better]))
        for kept, found in ((point, trial), (height, reached), (gradient, slope)):
            kept[better] = found[better]
        shape = point[:, first:]
        proposed = _newton_step(surface, gradient, bend, low - shape, high - shape)
        gain = (gradient * proposed).sum(axis=1)
        step = np.where(better[:, None], _shortened(surface, proposed), 0.3 * step)

        # After a failed step the climb goes on until the steps are far too short to matter.
        level = np.where(better, gain, 1e3 * (gradient * step).sum(axis=1)) < tolerance
        done = level | (steps == MOST_STEPS - 1)
        if done.any():
            # A short last step needs no checking, and gains about half of what its slope promises.
            last = step * (better & level & (np.abs(step).max(axis=1) < 0.01))[:, None]
            edge = _onto_bounds(surface, point + last)
            rise = (gradient * (edge - point - last / 2)).sum(axis=1)
            summit.point[climbing[done]] = edge[done]
            summit.height[climbing[done]] = (height + rise)[done]
            summit.converged[climbing[done]] = (level & (height > -np.inf))[done]
            if done.all():
                break
            pairs = pairs[:, ~done]
            climbing, point, height, step, gradient, bend = (
                array[~done] for array in (climbing, point, height, step, gradient, bend)
            )
    return summit


def positive(curvature: Floats, held: Bools | None = None) -> Floats:
    """Each matrix where it is positive definite, and otherwise a relative that is.

    Coordinates that are `held` on a bound are cut loose, so that they do not distort the others.
    """
    curvature = np.nan_to_num(curvature, posinf=0, neginf=0)
    if held is not None:
        loose = (held[:, None] | held[:, :, None]) & ~np.eye(held.shape[1], dtype=bool)
        curvature = np.where(loose, 0, curvature)
    root = np.sqrt(np.abs(np.diagonal(curvature, axis1=1, axis2=2)) + 1e-9)
    scale = root[:, None] * root[:, :, None]
    values, vectors = np.linalg.eigh(curvature / scale)
    values = np.maximum(np.abs(values), 1e-13 * np.abs(values).max(axis=1, keepdims=True) + 1e-14)
    return (vectors * values[:, None]) @ vectors.swapaxes(1, 2) * scale


def _held(surface: Likelihood, point: Floats, gradient: Floats) -> Bools:
    first, (low, high) = surface.coefficients, surface.ends
    room = np.where(gradient[:, first:] > 0, high - point[:, first:], point[:, first:] - low)
    return np.pad(room < 2 * HAIR, [(0, 0), (first, 0)])


def _updated(curvature: Floats, step: Floats, fall: Floats) -> Floats:
    """The BFGS update, from the fall of the gradient along a step, where it did fall."""
    expected = (curvature @ step[:, :, None])[:, :, 0]
    due, found = ((vector * step).sum(axis=1) for vector in (expected, fall))
    usable = (found > 0.02 * due) & (found < 1e4 * due) & (due > 0)
    vectors = np.stack([fall, expected], axis=2) * usable[:, None, None]
    weights = np.array([1, -1]) / np.where(usable, [found, due], 1).T
    return curvature + (vectors * weights[:, None]) @ vectors.swapaxes(1, 2)


def _newton_step(
    surface: Likelihood, gradient: Floats, curvature: Floats, low: Floats, high: Floats
) -> Floats:
    """The coefficients are solved for, which leaves a small problem in the shape's box."""
    first = surface.coefficients
    cross, own = curvature[:, :first, first:], curvature[:, :first, :first]
    ridge = 1e-14 * np.trace(own, axis1=1, axis2=2)[:, None, None] / first * np.eye(first)
    solved = np.linalg.solve(own + ridge, np.dstack([gradient[:, :first], cross]))
    through = cross.swapaxes(1, 2) @ solved
    slope, bend = (
        gradient[:, first:] - through[..., 0],
        curvature[:, first:, first:] - through[..., 1:],
    )
    room = np.maximum(low, -_SHAPE_STEP).T, np.minimum(high, _SHAPE_STEP).T
    shape = step_in_box(slope.T, -bend.transpose(1, 2, 0), *room).T
    return np.hstack([solved[..., 0] - (solved[..., 1:] @ shape[:, :, None])[..., 0], shape])


def _shortened(surface: Likelihood, step: Floats) -> Floats:
    moves = step[:, : surface.coefficients].reshape(len(step), 2, -1)
    longest = surface.leverage * np.linalg.norm(moves, axis=2).max(axis=1)
    if (far := longest > _MEAN_STEP).any():
        longest[far] = np.abs(moves[far] @ surface.basis.T).max(axis=(1, 2))
    return step * (_MEAN_STEP / np.maximum(longest, _MEAN_STEP))[:, None]


def _onto_bounds(surface: Likelihood, point: Floats) -> Floats:
    shape, (low, high) = point[:, surface.coefficients :], surface.ends
    shape = np.where(
        shape < low + 1.01 * HAIR, low, np.where(shape > high - 1.01 * HAIR, high, shape)
    )
    return np.hstack([point[:, : surface.coefficients], shape])
