"""Plain features of a table, each less what the table's own fit implies.

A raw feature varies with the estimates, so its range over the replicates is far too wide. Its
residual does not, least of all on a scale where its spread is about the same for every law.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.distributions.law import Law
from bhgof.distributions.recorded import Recorded
from bhgof.fitting.table_batch import Batch
from bhgof.testing.expected import bulk_shape, margin_pmfs

_LONGEST = 2_000
_MOST_TIED = 600
_VALUES_AT_ONCE = 1 << 17


class Scale(NamedTuple):
    to: Callable[[Any], Any]
    back: Callable[[Any], Any]


_RATIO = Scale(np.cbrt, lambda v: np.maximum(v, 0) ** 3)
_SHARE = Scale(
    lambda p: np.arcsin(np.sqrt(np.clip(p, 0, 1))), lambda v: np.sin(np.clip(v, 0, np.pi / 2)) ** 2
)
SCALES = {
    "dispersion-x": _RATIO,
    "dispersion-y": _RATIO,
    "correlation": Scale(
        lambda r: np.arctanh(0.999 * r), lambda v: (np.tanh(v) / 0.999).clip(-1, 1)
    ),
    "zeros": _SHARE,
    "ties": _SHARE,
    "largest": Scale(np.log1p, lambda v: np.rint(np.maximum(np.expm1(v), 0))),
}


def observed(batch: Batch) -> dict[str, Floats]:
    """Each table's value of each feature; NaN where a margin has no mean or no variance."""
    n, x, y, moments = batch.sums[0], batch.x, batch.y, batch.moments
    unbiased = moments.dispersion * np.where(n > 1, n / np.maximum(n - 1, 1), np.nan)
    return {
        "dispersion-x": unbiased[0],
        "dispersion-y": unbiased[1],
        "correlation": moments.correlation,
        "zeros": batch.total(x + y == 0) / n,
        "ties": batch.total(x == y) / n,
        "largest": batch.largest(np.maximum(x, y)).astype(float),
    }


class Implied:
    """Computes what fitted laws imply for the `observed` features, in samples of size n.

    Its grids are sized for the law that it is given, and serve refits near that law.
    """

    def __init__(self, law: Law, n: int) -> None:
        self._law, self._n = law, n
        reach = law.reach(1e-4 / n)
        mean, variance, _ = law.formulas.moments(law.theta)
        low = int(np.clip((mean - 8 * np.sqrt(variance)).max(), 1, _MOST_TIED))
        # With large means the diagonal is smooth, so every few cells will do. The stride is odd,
        # since even and odd counts can differ.
        smooth = not isinstance(law.formulas, Recorded) and low > 1
        # An average of many laws is costly. A few far ties only shift every residual alike.
        last = reach if law.formulas.laws_in(law.theta) == 1 else bulk_shape(law, 0.02)
        self._stride = 2 * int(np.sqrt(mean.min()) / 5) + 1 if smooth else 1
        self._tied = np.append(0, np.arange(low, min(*last, _MOST_TIED) + 1, self._stride))
        self._size = min(max(reach) + 2, _LONGEST)

    def __call__(self, theta: Floats) -> dict[str, Floats]:
        step = max(1, _VALUES_AT_ONCE // self._size)
        parts = [self._some(theta[:, i : i + step]) for i in range(0, theta.shape[1], step)]
        return dict(zip(SCALES, np.hstack(parts), strict=True))

    def _some(self, theta: Floats) -> Floats:
        formulas, size = self._law.formulas, theta.shape[1]
        moments = formulas.moments(theta)
        owner, tied = np.repeat(np.arange(size), len(self._tied)), np.tile(self._tied, size)
        diagonal = np.exp(formulas.joint(theta, owner, tied, tied).log).reshape(size, -1)
        # The mean of the largest count, were X and Y independent: near enough for a centre.
        cdfs = [margin_pmfs(self._law, theta, a, self._size).cumsum(axis=1) for a in (0, 1)]
        largest = (1 - np.minimum(cdfs[0] * cdfs[1] * (1 + 1e-14), 1)[:, :-1] ** self._n).sum(
            axis=1
        )
        shares = diagonal[:, 0], diagonal[:, 0] + self._stride * diagonal[:, 1:].sum(axis=1)
        return np.array([*moments.dispersion, moments.correlation, *shares, largest])
