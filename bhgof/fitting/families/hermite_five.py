"""The five-parameter bivariate Hermite law, whose margins each have a dispersion of their own.

X = A + 2B + E and Y = C + 2D + E, for independent Poisson counts A to E. `theta` holds their rates
b1 to b5, and the pgf is exp(b1(s−1) + b2(s²−1) + b3(t−1) + b4(t²−1) + b5(st−1)).
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.distributions.common import averaged, closed, splits, weigh
from bhgof.distributions.events import log_powers
from bhgof.distributions.formulas import Complete, Moments, Scored, chernoff, turns
from bhgof.distributions.law import Law
from bhgof.fitting.families.mixed.family import NO_COMMON, POISSON
from bhgof.fitting.family import (
    Edge,
    Family,
    Notation,
    Parameter,
    listed,
    margin_parameters,
    require,
)
from bhgof.fitting.link import COMMON, Link, paired, pull_rates, rates
from bhgof.fitting.search import MEAN_RANGE, Chart, mean_at, mean_coordinate, odd_rate, share
from bhgof.fitting.table_batch import Batch


def _hermite(singles: Floats, pairs: Floats, size: Any) -> Scored:
    """The law of A + 2B, by j·h(j) = b1·h(j−1) + 2·b2·h(j−2)."""
    log = np.full((size + 2, len(singles)), -np.inf)
    log[2] = -singles - pairs
    with np.errstate(all="ignore"):
        one, two = np.log(singles), np.log(2 * pairs)
        for j in range(1, size):
            log[j + 2] = np.logaddexp(one + log[j + 1], two + log[j]) - np.log(j)
        return Scored(log[2:], np.expm1([log[1:-1], log[:-2]] - log[2:]))


class _Formulas(Complete):
    def joint(self, theta: Floats, owner: Ints, x: Ints, y: Ints, scores: bool = False) -> Scored:
        size = theta.shape[1]
        # X's own parts and then Y's, side by side in one table.
        own = _hermite(theta[[0, 2]].ravel(), theta[[1, 3]].ravel(), max(x.max(), y.max()) + 1)
        log, slopes = closed(own.log), [closed(score, 0) for score in own.score]
        common = log_powers(theta[4], np.minimum(x, y).max() + 1) - theta[4]
        out = Scored(np.empty(len(x)), np.empty((5 * scores, len(x))))
        for cells, k, r, s in splits(x, y):
            law = owner[cells]
            of_x, of_y = r * (2 * size) + law, s * (2 * size) + (law + size)
            terms = log.take(of_x) + log.take(of_y) + common.take(k * size + law)
            out.log[cells], shares = weigh(terms)
            if scores:
                for row, (at, slope) in enumerate(product((of_x, of_y), slopes)):
                    out.score[row, cells] = averaged(shares, slope.take(at))
                out.score[4, cells] = averaged(shares, k) / theta[4, law] - 1
        return out

    def margin(self, theta: Floats, axis: int, size: int) -> Scored:
        log, (by_singles, by_pairs) = _hermite(
            theta[2 * axis] + theta[4], theta[2 * axis + 1], size
        )
        score = np.zeros((5, *log.shape))
        score[[2 * axis, 4]], score[2 * axis + 1] = by_singles, by_pairs
        return Scored(log, score)

    def grids(self, theta: Floats, shape: tuple[int, int]) -> Floats:
        rows, columns = shape[0] - 1, shape[1] - 1
        k = np.arange(min(rows, columns))

        def shifted(singles: Floats, pairs: Floats, size: int) -> Floats:
            pmf = np.exp(closed(_hermite(singles, pairs, size + 1).log)).T
            return pmf[:, np.maximum(np.arange(size)[:, None] - k, -1)]

        of_x, of_y = shifted(theta[0], theta[1], rows), shifted(theta[2], theta[3], columns)
        common = np.exp(log_powers(theta[4], len(k)) - theta[4]).T[:, None]
        return self.with_tails(theta, (of_x * common) @ of_y.swapaxes(1, 2))

    def pgfs(self, theta: Floats, t1: Floats, t2: Floats) -> Iterator[Floats]:
        b1, b2, b3, b4, b5 = theta[:, :, None, None]
        for s, t in zip(t1[:, :, None], t2, strict=True):
            of_x, of_y = (s - 1) * (b1 + b2 * (s + 1)), (t - 1) * (b3 + b4 * (t + 1))
            yield np.exp(of_x + of_y + b5 * (s * t - 1))

    def moments(self, theta: Floats) -> Moments:
        mean = theta[[0, 2]] + 2 * theta[[1, 3]] + theta[4]
        return Moments(mean, mean + 2 * theta[[1, 3]], theta[4])

    def reach(self, theta: Floats, tail: Any) -> Ints:
        singles, pairs = theta[[0, 2]] + theta[4], theta[[1, 3]]
        return chernoff(lambda step: step * (singles + pairs * (2 + step)), tail)

    def draw(self, theta: Floats, size: int, rng: np.random.Generator) -> Ints:
        a, b, c, d, e = rng.poisson(theta.T, (*turns(theta, size), 5)).reshape(size, 5).T
        return np.column_stack([a + 2 * b + e, c + 2 * d + e])


class _Chart(Chart):
    """The search coordinates of the five-parameter Hermite law.

    They are the mean of X + Y, the share of it due to common events, X's share of the rest, and for
    each count the share of its own events that come in pairs.
    """

    def theta(self, point: Any) -> Any:
        total, (common, to_x, paired_x, paired_y) = mean_at(point[0]), point[1:]
        x, y = total * (1 - common) * np.array([to_x, 1 - to_x])
        own = x * (1 - paired_x), x * paired_x / 2, y * (1 - paired_y), y * paired_y / 2
        return np.array([*own, total * common / 2])

    def point(self, theta: Floats) -> Floats:
        own = theta[[0, 2]] + 2 * theta[[1, 3]]
        total = own.sum(axis=0) + 2 * theta[4]
        shares = share(2 * theta[4], total), share(own[0], own.sum(axis=0))
        return np.array([mean_coordinate(total), *shares, *share(2 * theta[[1, 3]], own)])

    def box(self, batch: Batch) -> tuple[Floats, Floats]:
        high = np.array([[MEAN_RANGE[1], 1, 1, 1, 1]]).T
        return np.zeros((5, len(batch))), high * np.ones(len(batch))

    def start(self, batch: Batch) -> Floats:
        mean, variance, covariance = batch.moments
        mean = np.maximum(mean, 1e-3 / batch.sums[0])
        u = np.clip(covariance / mean.min(axis=0), 0.03, 0.9)
        paired = (variance - mean) / (mean - u * mean.min(axis=0))
        return self._place(mean, u, *np.clip(paired, 0.03, 0.85))

    def rivals(self, peak: Floats, batch: Batch, truncated: bool) -> Floats:
        mean = _Formulas().moments(self.theta(peak)).mean + 1e-100
        smaller = mean.min(axis=0)
        common = peak[1] * mean.sum(axis=0) / 2

        def leaving(common: Floats, singles_x: Any, singles_y: Any) -> tuple[Any, Any, Any]:
            """The shape with so many common and single events. None keeps the peak's share."""
            common = np.minimum(common, 0.99 * smaller)
            x, y = (
                kept if singles is None else np.maximum(1 - singles / (own - common), 0)
                for singles, own, kept in zip((singles_x, singles_y), mean, peak[3:], strict=True)
            )
            return common / smaller, x, y

        # X is odd by b1 + b5, Y by b3 + b5, and X + Y by b1 + b3.
        x, y, either = (odd_rate(batch, v) for v in (batch.x, batch.y, batch.x + batch.y))
        in_x, in_y = np.minimum(common, x / 2), np.minimum(common, y / 2)
        both = np.minimum(x, y) * np.clip((x + y - either) / (2 * np.minimum(x, y)), 0.05, 0.95)
        shapes = [
            leaving(in_x, x - in_x, None),
            leaving(in_y, None, y - in_y),
            leaving(x, 0.02, None),
            leaving(y, None, 0.02),
            leaving(both, x - both, y - both),
            leaving(common, either / 2, either / 2),
        ]
        # Near an edge, what counts is how many events are left outside it, not their share.
        most_x, most_y = 1 - 0.1 / (1 + mean)
        most = np.minimum(most_x, most_y)
        shapes += product((0.03, 0.5, most), (0.05, most_x), (0.05, most_y))
        rivals = [self._place(mean, *shape) for shape in shapes]
        # Few units, each with a pair of events.
        rivals += [self._place(mean / 3, u, 0.7, 0.7) for u in (0.03, 0.5) if truncated]
        return np.array(rivals)

    def _place(self, mean: Floats, u: Any, paired_x: Any, paired_y: Any) -> Floats:
        """The point with these means, at which the share u of the smaller one is common."""
        shared, total = u * mean.min(axis=0), mean.sum(axis=0)
        shares = 2 * shared / total, (mean[0] - shared) / (total - 2 * shared)
        return np.array(np.broadcast_arrays(mean_coordinate(total), *shares, paired_x, paired_y))


class _Link(Link):
    """The law from two means and a shape: the common events, and each count's share in pairs."""

    shapes = (
        COMMON,
        paired("s_x", "s of X", "X's own events", 0),
        paired("s_y", "s of Y", "Y's own events", 1),
    )
    formulas = _Formulas()

    def theta(self, means: Floats, shape: Floats) -> Floats:
        (x, y, both), (of_x, of_y) = rates(means, shape[0]), shape[1:]
        return np.array([x * (1 - of_x), x * of_x / 2, y * (1 - of_y), y * of_y / 2, both])

    def pull(self, means: Floats, shape: Floats, theta: Floats, score: Floats) -> Floats:
        own, by_log = theta[0:4:2] + 2 * theta[1:4:2], theta * score
        by_rates = *(by_log[0:4:2] + by_log[1:4:2]), by_log[4]
        by_shares = own * (score[1:4:2] / 2 - score[0:4:2])
        return np.array([*pull_rates(means, shape[0], (*own, theta[4]), by_rates), *by_shares])


class HermiteFive(Family):
    name, label = "hermite-five", "five-parameter Hermite"
    about = (
        "The other law called bivariate Hermite: each count has its own single and paired events, "
        "and so its own dispersion, and some events add to both."
    )
    pgf_tex = (
        r"\exp\{b_1(t_1{-}1) + b_2(t_1^2{-}1) + b_3(t_2{-}1) \\"
        r"&\qquad + b_4(t_2^2{-}1) + b_5(t_1t_2{-}1)\}"
    )
    parameters = (
        *margin_parameters("X"),
        *margin_parameters("Y"),
        Parameter("correlation", "Correlation", "from events that add to both; never negative"),
    )
    free = (0, 1, 2, 3, 4)
    dispersions = (1.0, 2.0)
    contains = (POISSON, NO_COMMON)
    formulas, chart, link = _Formulas(), _Chart(), _Link()

    def __init__(self) -> None:
        self.notation = Notation(
            self.label, "BH5(b1,b2,b3,b4,b5)", self._build, "BH5(0.4,0.4,0.9,0.05,0.25)"
        )

    def widened(self, theta: Floats) -> Floats:
        # The Hermite pgf multiplied out, for σ² = 0 or λ3 = 0.
        sigma2, x, y, both = theta
        single = np.maximum(1 - sigma2 * (x + y), 0)
        own = x * single, sigma2 * x * x / 2, y * single, sigma2 * y * y / 2
        return np.array([*own, both + sigma2 * x * y])

    def values(self, theta: Floats) -> Floats:
        moments = self.formulas.moments(theta)
        (mean_x, mean_y), (x, y) = moments.mean, np.nan_to_num(moments.dispersion, nan=1)
        return np.array([mean_x, x, mean_y, y, np.nan_to_num(moments.correlation)])

    def params(self, theta: Floats) -> dict[str, float]:
        rates = {f"b{i}": rate for i, rate in enumerate(theta[:, 0].tolist(), start=1)}
        return super().params(theta) | rates

    def note(self, theta: Floats) -> str:
        return (
            "As rates of events: X has {:.3g} single and {:.3g} paired (b₁, b₂), Y has {:.3g} and "
            "{:.3g} (b₃, b₄), and {:.3g} add to both (b₅)."
        ).format(*theta[:, 0])

    def edges(self, theta: Floats) -> list[Edge]:
        meanings = (
            ("X has no single events of its own", "dispersion_x"),
            ("X has no paired events, so it is a Poisson count", "dispersion_x"),
            ("Y has no single events of its own", "dispersion_y"),
            ("Y has no paired events, so it is a Poisson count", "dispersion_y"),
            ("no event adds to both counts, so they are independent", "correlation"),
        )
        rows = zip("₁₂₃₄₅", meanings, theta, strict=True)
        return [Edge(f"b{index} = 0", *words, rate == 0) for index, words, rate in rows]

    def written(self, theta: Floats) -> str:
        return f"BH5({listed(*theta[:, 0])})"

    def _build(self, *rates: float) -> Law:
        require(min(rates) >= 0, "b1, …, b5 ≥ 0")
        return self.law(np.array(rates)[:, None])
