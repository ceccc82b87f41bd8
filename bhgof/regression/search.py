"""The global fit of one sample, and the quicker refit of samples that were drawn from a fit."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.regression.climb import HAIR, Summit, climb, positive
from bhgof.regression.likelihood import Likelihood, gram, means_at

#: A refit stops when a step would add less than this to twice its log-likelihood.
REFIT_TOLERANCE = 2e-4

_TOLERANCE = 1e-9
# In units of log-likelihood: how far below the peak a start is hopeless, in a search and in a
# refit, and how far below the data's peak it is hopeless for every refit.
_HOPELESS, _HOPELESS_REFIT, _HOPELESS_FOR_ALL = 12.0, 4.0, 12.0
_UNITS_AT_ONCE = 1 << 17


def search(surface: Likelihood, pairs: Ints, hints: Sequence[Floats] = ()) -> Summit:
    """The highest peak for one sample, as a `Summit` of one row. `hints` are further starts.

    A grid of shapes is tried on the means of two Poisson regressions, and the best are climbed.
    The grid is then tried on the means just found, and all that are not hopeless are climbed.
    """
    shapes = np.array(list(product(*(shape.starts for shape in surface.link.shapes))))
    starts = _beside(_poisson(surface, pairs), shapes)
    # Under a recording another shape needs other means, so a start's height says little.
    tried = 2 if not surface.recording else int(np.clip(30_000 // pairs.shape[2], 3, 27))
    starts = starts[np.argsort(-_heights(surface, pairs, starts))[:tried]]
    best = _best(surface, pairs, np.vstack([starts, *hints]))
    starts = _beside(best.point[0, : surface.coefficients], shapes)
    starts = np.vstack([starts, _rivals(surface, best.point[0])])
    starts = starts[_heights(surface, pairs, starts) > best.height - _HOPELESS]
    if len(starts) and (other := _best(surface, pairs, starts)).height > best.height:
        best = other
    return climb(surface, pairs, best.point, _TOLERANCE)


class Refitter:
    """Fits samples that are like some typical ones, starting from a point that suits those.

    All share one first guess at the curvature. Other shapes are tried only where the typical
    samples leave them a chance, which they do in small samples.
    """

    def __init__(self, surface: Likelihood, point: Floats, typical: Ints) -> None:
        self._surface, self._point = surface, inside(surface, point)
        points = np.tile(self._point, (typical.shape[1], 1))
        log, score = surface.scored(points, typical)
        curvature = np.nan_to_num(surface.curvature(points, typical, score)).mean(axis=0)
        self._curvature, heights = positive(curvature[None])[0], log.sum(axis=1)

        self._rivals = []
        for rival in _rivals(surface, self._point):
            drops = heights - _heights(surface, typical, np.tile(rival, (len(points), 1)))
            moved = np.flatnonzero(rival != self._point)
            if len(moved) and drops.mean() < _HOPELESS_FOR_ALL:
                self._rivals.append((moved[0], rival[moved[0]]))

    def __call__(self, pairs: Ints) -> Summit:
        surface, starts = self._surface, np.tile(self._point, (pairs.shape[1], 1))
        best = climb(surface, pairs, starts, REFIT_TOLERANCE, self._curvature)
        for coordinate, value in self._rivals:
            starts = inside(surface, best.point)
            starts[:, coordinate] = value
            log, score = surface.scored(starts, pairs)
            # A start whose slope leads straight back to the known peak promises no other.
            gap = best.point[:, coordinate] - value
            drop = best.height - log.sum(axis=1)
            rise = score[2 + coordinate - surface.coefficients].sum(axis=1) * gap
            some = np.flatnonzero((drop < _HOPELESS_REFIT) & (rise < drop) & (np.abs(gap) > 0.05))
            if len(some):
                _improve(best, some, climb(surface, pairs[:, some], starts[some], REFIT_TOLERANCE))

        return best


def _improve(best: Summit, samples: Ints, other: Summit) -> None:
    higher = other.height > best.height[samples] - 1e-9
    for kept, found in zip(best, other, strict=True):
        kept[samples[higher]] = found[higher]


def _poisson(surface: Likelihood, pairs: Ints) -> Floats:
    """The coefficients of a Poisson regression of each count, roughly."""
    basis, counts = surface.basis, pairs[:, 0]
    point = np.zeros((2, basis.shape[1]))
    level = np.log((counts.sum(axis=1) + 1e-3) / np.exp(surface.offset).sum())
    point += level[:, None] * basis.mean(axis=0)
    for _ in range(12):
        means = means_at(point.reshape(1, -1), basis, surface.offset)[:, 0]
        slope = (counts - means) @ basis
        information = gram(basis, means, surface.tick) + 1e-3 * np.eye(basis.shape[1])
        step = np.linalg.solve(information, slope[:, :, None])[:, :, 0]
        point += step / np.maximum(np.abs(step @ basis.T).max(axis=1, keepdims=True) / 2, 1)
        if (slope * step).sum() < 0.01:
            break
    return point.ravel()


def _beside(coefficients: Floats, shapes: Floats) -> Floats:
    return np.hstack([np.tile(coefficients, (len(shapes), 1)), shapes])


def inside(surface: Likelihood, point: Floats) -> Floats:
    """The nearest point at which there are scores."""
    out, (low, high) = point.copy(), surface.ends
    out[..., surface.coefficients :] = point[..., surface.coefficients :].clip(
        low + HAIR, high - HAIR
    )
    return out


def _rivals(surface: Likelihood, point: Floats) -> Floats:
    """The point with one coordinate of its shape moved to where another peak may be."""
    shapes = enumerate(surface.link.shapes, start=surface.coefficients)
    moves = [(coordinate, value) for coordinate, shape in shapes for value in shape.rivals]
    rivals = np.tile(inside(surface, point), (len(moves), 1))
    for rival, (coordinate, value) in zip(rivals, moves, strict=True):
        rival[coordinate] = value
    return rivals


def _groups(pairs: Ints, points: Floats) -> list[tuple[Ints, Floats]]:
    """A few points at a time, each with its sample. One sample serves for all."""
    every = np.broadcast_to(pairs, (2, len(points), pairs.shape[2]))
    step = max(1, _UNITS_AT_ONCE // pairs.shape[2])
    return [(every[:, i : i + step], points[i : i + step]) for i in range(0, len(points), step)]


def _heights(surface: Likelihood, pairs: Ints, points: Floats) -> Floats:
    found = [surface.scored(some, own).log.sum(axis=1) for own, some in _groups(pairs, points)]
    return np.nan_to_num(np.concatenate(found), nan=-np.inf)


def _best(surface: Likelihood, pairs: Ints, starts: Floats) -> Summit:
    found = [climb(surface, own, some, 1e-5) for own, some in _groups(pairs, starts)]
    point, height, converged = map(np.concatenate, zip(*found, strict=True))
    top = [int(height.argmax())]
    return Summit(point[top], height[top], converged[top])
