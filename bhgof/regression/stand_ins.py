"""A few weighted pairs of means whose laws average to what all the units' laws do.

The units are placed by the size of their two means and by the angle between them. Along each of
these a Gauss rule is fitted to the units, and a law is interpolated between the rules' nodes.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from bhgof.base.arrays import Floats

#: The numbers of nodes along the size and along the angle; None keeps every kind of unit.
Rule = tuple[int, int] | None

_ORDERS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 27, 33, 40, 48, 58, 70)
# Laws change evenly with the root of a small mean, and with the logarithm of a large one.
_KNEE = 2.0


class Accuracy(NamedTuple):
    """The errors allowed in a pgf and in a cdf, the first rule to try, and about the largest."""

    pgf: float
    cdf: float
    first: tuple[int, int]
    most: int


def condense(means: Floats, shares: Floats, rule: Rule) -> tuple[Floats, Floats]:
    """From ``means[count, law, unit]`` to the same for the stand-ins, and ``weights[law, k]``."""
    if rule is None:
        return means, np.broadcast_to(shares, means.shape[1:])
    total = means[0] + means[1]
    places = np.arcsinh(np.sqrt(total) / _KNEE), np.arctan(np.sqrt(means[1] / means[0]))
    (sizes, of_size, to_sizes), (angles, of_angle, to_angles) = (
        _gauss(values, np.sqrt(shares), order) for values, order in zip(places, rule, strict=True)
    )
    weights = to_sizes.swapaxes(1, 2) @ (of_size @ of_angle.swapaxes(1, 2)) @ to_angles
    split = np.array([np.cos(angles), np.sin(angles)])[:, :, None]
    nodes = (_KNEE * np.sinh(sizes)[:, :, None] * split) ** 2
    return nodes.reshape(2, len(weights), -1), weights.reshape(len(weights), -1)


def _gauss(values: Floats, root: Floats, order: int) -> tuple[Floats, Floats, Floats]:
    """By Lanczos's method, for each row of values: the nodes, the orthonormal polynomials at the
    units times the roots of their shares, and the matrix from those to Lagrange's polynomials.
    """
    laws = len(values)
    polynomials, matrix = np.empty((laws, order, len(root))), np.zeros((laws, order, order))
    polynomials[:, 0] = root
    for j in range(order):
        rest = values * polynomials[:, j]
        matrix[:, j, j] = np.einsum("lu,lu->l", rest, polynomials[:, j])
        if j + 1 < order:
            recent = slice(max(j - 1, 0), j + 1)
            rest -= (matrix[:, None, j, recent] @ polynomials[:, recent])[:, 0]
            norm = np.sqrt(np.einsum("lu,lu->l", rest, rest))
            # Nothing is left once there are as many nodes as distinct values.
            matrix[:, j + 1, j] = norm * (norm > 1e-9)
            np.divide(rest, np.where(norm > 1e-9, norm, np.inf)[:, None], out=polynomials[:, j + 1])
    nodes, vectors = np.linalg.eigh(matrix)
    nodes = nodes.clip(values.min(axis=1, keepdims=True), values.max(axis=1, keepdims=True))
    return nodes, polynomials, vectors * vectors[:, :1]


def smallest_rule(features: Callable[[Rule], Floats], kinds: int, accuracy: Accuracy) -> Rule:
    """The first rule to which more nodes make a difference below 1 in every one of the features.

    It has fewer nodes than there are `kinds` of unit.
    """
    found = cache(lambda i, j: features((_ORDERS[i], _ORDERS[j])))
    (i, j), last = map(_ORDERS.index, accuracy.first), len(_ORDERS) - 1
    while (size := _ORDERS[i] * _ORDERS[j]) < kinds:
        further = (min(i + 1, last), j), (i, min(j + 1, last))
        by_size, by_angle = (np.abs(found(*place) - found(i, j)).max() for place in further)
        if not by_size + by_angle > 1 or size >= accuracy.most:
            return _ORDERS[i], _ORDERS[j]
        i, j = further[int(by_angle > by_size)]
    return None
