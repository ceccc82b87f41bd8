"""How the weight t1^a1 · t2^a2 shapes the test."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from bhgof.base.arrays import Floats
from bhgof.fitting.result import FitResult
from bhgof.testing import pvalues
from bhgof.testing.gof import GofResult
from bhgof.testing.progress import Progress, no_progress
from bhgof.testing.statistic import PAPER_WEIGHTS, pgf_gap, quadrature

MAP_EXPONENTS = (-0.9, -0.5, 0, 0.5, 1, 2, 3, 5, 7, 10)
MAP_REPLICATES = 1_999


def pvalue_map(result: GofResult, progress: Progress = no_progress) -> Floats:
    """The p-value with a row for each a1 and a column for each a2 in `MAP_EXPONENTS`."""
    weights = list(product(MAP_EXPONENTS, MAP_EXPONENTS))
    values = result.replicates.statistics(weights, limit=MAP_REPLICATES, progress=progress)
    return pvalues.pvalue(values).reshape(len(MAP_EXPONENTS), -1)


def paper_weight_results(result: GofResult) -> pd.DataFrame:
    values = result.replicates.at_paper_weights
    frame = pd.DataFrame(list(PAPER_WEIGHTS), columns=["a1", "a2"])
    return frame.assign(statistic=values[:, 0], pvalue=pvalues.pvalue(values))


class Square(NamedTuple):
    """The unit square in equal tiles, with a row for each t1 and a column for each t2."""

    t: Floats
    fitted: Floats
    #: The empirical less the fitted pgf at each tile's centre.
    gap: Floats
    #: The mean weight on each tile, and what the tile adds to V.
    weight: Floats
    contribution: Floats


def unit_square(fit: FitResult, a1: float, a2: float, tiles: int = 40) -> Square:
    t = (np.arange(tiles) + 0.5) / tiles
    (t1, w1), (t2, w2) = _tile_rule(a1, tiles), _tile_rule(a2, tiles)
    fine = pgf_gap(fit.table, fit.distribution, t1.ravel(), t2.ravel()).reshape(
        *t1.shape, *t2.shape
    )
    (fitted,) = fit.distribution.formulas.pgfs(fit.distribution.theta, t[None], t[None])
    return Square(
        t,
        fitted=fitted[0],
        gap=pgf_gap(fit.table, fit.distribution, t, t),
        weight=np.outer(w1.sum(axis=1), w2.sum(axis=1)) * tiles**2,
        contribution=fit.table.n * np.einsum("ikjl,ik,jl->ij", fine**2, w1, w2),
    )


def _tile_rule(a: float, tiles: int, size: int = 8) -> tuple[Floats, Floats]:
    """Nodes and weights for ∫ f(t) t^a dt on each tile. Only the first can hold a singularity."""
    plain, weight = quadrature(0, size)
    nodes = (np.arange(tiles)[:, None] + plain) / tiles
    weights = weight * nodes**a / tiles
    first, weight = quadrature(a, size)
    nodes[0], weights[0] = first / tiles, weight * (1 / tiles) ** (a + 1)
    return nodes, weights
