"""What one fit has that the Hermite fit lacks, judged from the two fitted laws."""

from collections.abc import Iterator

import numpy as np

from bhgof.fitting.result import FitResult
from bhgof.testing.expected import margin_pmfs

# In standard errors of a feature: a difference not worth naming, and one worth naming second.
_SLIGHT, _CLEAR = 0.5, 1.5


def advantage(best: FitResult, hermite: FitResult) -> str:
    """One sentence, naming the two largest differences."""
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
    text = f"a {'stronger' if r > r0 else 'weaker'} correlation ({r:z.2f} against {r0:z.2f})"
    if r < 0:
        text = f"a negative correlation ({r:.2g})"
    yield abs(np.arctanh(0.999 * r) - np.arctanh(0.999 * r0)) * np.sqrt(n), text

    least, most = hermite.family.dispersions
    d, d0 = (np.nan_to_num(m.dispersion[:, 0], nan=1).clip(1e-3) for m in (own, other))
    sizes = np.abs(np.log(d / d0)) * np.sqrt(n / 2)
    both = f"{d[0]:.2f} and {d[1]:.2f}"
    if d.max() > most:
        yield sizes.max(), f"variance/mean above {most:g} ({both})"
    elif d.min() < least - 0.005:
        yield sizes[d.argmin()], f"variance/mean below {least:g} ({both})"
    else:
        against = f"variance/mean {both}, against {d0[0]:.2f} and {d0[1]:.2f}"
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
    return f"{p:.1%} against {q:.1%}"
