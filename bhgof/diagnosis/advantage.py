"""What one fit has that the Hermite fit lacks, judged from the two fitted laws."""

from collections.abc import Iterator

import numpy as np

from bhgof.diagnosis.digits import digits_apart
from bhgof.fitting.result import FitResult
from bhgof.testing.expected import margin_pmfs

# In standard errors of a feature: a difference not worth naming, and one worth naming second.
_SLIGHT, _CLEAR = 0.5, 1.5


def advantage(best: FitResult, hermite: FitResult) -> str:
    """A sentence on the largest one or two differences between a fit and the Hermite fit."""
    (size, first), (next_size, second), *_ = sorted(_differences(best, hermite), reverse=True)
    start = f"What the {best.family.label} fit has that the {hermite.family.label} fit lacks"
    if size < _SLIGHT:
        return f"{start} is only another shape: spreads, zeros and correlation are much the same."
    return f"{start}: {first}{f'; and {second}' * bool(next_size >= _CLEAR)}."


def _differences(best: FitResult, hermite: FitResult) -> Iterator[tuple[float, str]]:
    """Each feature of the complete laws, with their difference in rough standard errors."""
    n, laws = best.table.n, (best.complete, hermite.complete)
    own, other = (law.formulas.moments(law.theta) for law in laws)

    r, r0 = np.nan_to_num([own.correlation[0], other.correlation[0]])
    k = digits_apart([r, r0], 2)
    text = f"a {'stronger' if r > r0 else 'weaker'} correlation ({r:z.{k}f} against {r0:z.{k}f})"
    if r < 0:
        text = f"a negative correlation ({r:.2g})"
    yield abs(np.arctanh(0.999 * r) - np.arctanh(0.999 * r0)) * np.sqrt(n), text

    least, most = hermite.family.dispersions
    d, d0 = (np.nan_to_num(m.dispersion[:, 0], nan=1).clip(1e-3) for m in (own, other))
    sizes = np.abs(np.log(d / d0)) * np.sqrt(n / 2)
    above, below = d > most + 0.005, d < least - 0.005
    if above.any() or below.any():
        past, limit = (above, f"above {most:g}") if above.any() else (below, f"below {least:g}")
        whose = "both counts" if past.all() else best.table.names[int(past[1])]
        values = " and ".join(f"{value:.2f}" for value in d[past])
        yield sizes[past].max(), f"variance/mean {limit} in {whose} ({values})"
    else:
        k = digits_apart([d[sizes.argmax()], d0[sizes.argmax()]], 2)
        against = f"variance/mean {d[0]:.{k}f} and {d[1]:.{k}f}, "
        against += f"against {d0[0]:.{k}f} and {d0[1]:.{k}f}"
        alike = np.prod(d - d0) > 0 and sizes.min() > 0.6 * sizes.max()
        what = f"{'more' if d[0] > d0[0] else 'less'} dispersion in both counts"
        yield sizes.max(), f"{what if alike else 'a dispersion for each count'} ({against})"

    zeros, tails = [], []
    for axis, name in enumerate(best.table.names):
        size = laws[1].reach(1e-4)[axis] + 2
        p, p0 = (margin_pmfs(law, law.theta, axis, size)[0] for law in laws)
        text = f"{'more' if p[0] > p0[0] else 'fewer'} zeros in {name} ({_pair(p[0], p0[0])})"
        # More dispersion brings more zeros with it, which is then no news.
        explained = (p[0] - p0[0]) * (d - d0)[axis] > 0 and sizes[axis] >= _CLEAR
        zeros.append((_apart(p[0], p0[0], n) * (not explained), text))
        far = int(np.searchsorted(p0.cumsum(), 1 - 1 / max(n, 100))) + 1
        q, q0 = p[far:].sum(), p0[far:].sum()
        text = (
            f"a longer tail ({n * q:,.1f} counts of {far} or more in {name}, against {n * q0:.1f})"
        )
        tails.append((_apart(q, q0, n) * (q > q0), text))
    yield from (max(zeros), max(tails))


def _apart(p: float, q: float, n: int) -> float:
    return float(2 * np.sqrt(n) * abs(np.diff(np.arcsin(np.sqrt(np.clip([p, q], 0, 1))))[0]))


def _pair(p: float, q: float) -> str:
    k = digits_apart([100 * p, 100 * q], 1)
    return f"{p:.{k}%} against {q:.{k}%}"
