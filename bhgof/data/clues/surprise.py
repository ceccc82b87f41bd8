"""How well each way to read some numbers explains them.

The surprise of a reading is minus the logarithm of the probability that it gives to the numbers, as
in information theory. The reading with the least surprise is the likeliest. Only differences
matter: one of 5 means odds of about 150 to 1. Surprises add up, and so a clue, such as a column's
name, is a number of points that is added or taken off.
"""

from math import lgamma, log

import numpy as np
from scipy.special import gammaln, pdtr

from bhgof.base.arrays import Floats, Ints
from bhgof.data.clues import shapes
from bhgof.data.values import MAX_N, MAX_VALUE

#: A reading is in doubt unless every other is more surprising by this much.
MARGIN = 5
#: No more rows than these are looked at.
ROWS = 10_000
# How closely frequencies may follow their smooth law, from hardly at all to exactly, and how often.
_CLOSENESS = np.array([[0.3], [1], [4], [20], [200], [1e6]])
_OFTEN = np.log([0.02, 0.05, 0.1, 0.15, 0.15, 0.53])


def of_sample(rows: Floats) -> float:
    """The surprise if each row is one observation. Such rows are seldom sorted or large."""
    rows = classes_of(rows)
    _, first, times = np.unique(shapes.keys(*rows.T), return_index=True, return_counts=True)
    order = min(_shuffling(times), 3 + _sorting(rows, times))
    return _of_cells(rows[first], times) + order + _of_meeting(rows[first], times, 4)


def of_list(rows: Floats, times: Floats) -> float:
    """The surprise if the rows are cells with the frequencies `times`, most often in order."""
    rows, times = classes_of(rows), _whole(times)
    _, first, cell = np.unique(shapes.keys(*rows.T), return_index=True, return_inverse=True)
    repeats, sides = np.bincount(cell), [len(_tally(column)) for column in rows.T]
    # Empty cells are listed by a slip, or because nearly every cell of every group is.
    slips, absent = 6 * (times == 0).sum(), np.prod(sides) * repeats.max() - len(rows)
    skipped = _shuffling(np.array([len(rows), absent])) + 4 * bool(absent)
    whole = min(sides) > 1 and times.any() and absent < len(rows) and skipped <= slips
    empty, times = (skipped, times) if whole else (slips, times.clip(1))
    found = _of_cells(rows, times)
    if len(sides) == 2 or len(rows) >= 10:
        found = min(found, _of_lawless(rows[first], repeats, times))
    if strays := len(rows) - len(first):  # The repeats may also be slips, and not groups.
        totals = np.bincount(cell, times)
        found = min(found, _of_cells(rows[first], totals) + strays * (1 + log(totals.sum())))
    order = min(4 + _shuffling(repeats), _sorting(rows, repeats, times))
    return float(found + empty + order + _of_meeting(rows, times))


def of_matrix(cells: Floats) -> float:
    """The surprise if these are the frequencies of a two-way table that starts at 0, 0."""
    if not cells.size:
        return np.inf
    cells, (short, long) = _whole(cells), sorted(cells.shape)
    places = np.argwhere(np.ones_like(cells))
    found = _of_cells(places, cells.ravel())
    if short == 2:  # The two values of a yes-or-no variable may each have their own law.
        values = np.arange(long)[:, None]
        lines = cells if len(cells) == 2 else cells.T
        found = min(found, 6 + sum(_of_cells(values, line) for line in lines))
    found += _of_meeting(places, cells.ravel())
    # A table of the usual shape may follow no law, though each line is much like the next.
    for lines in (cells, cells.T) * (short > 3):
        leap = np.abs(np.diff(np.log1p(lines.mean(axis=0)))).max() ** 2 / 2
        found = min(found, _of_values(lines).sum() + leap + 2 * max(len(lines) - short - 3, 0))
    padded = (not cells[-1].any()) + (not cells[:, -1].any())
    # Few tables are long, unless their frequencies are large, and a long one thins out.
    grows = long > 5 and cells.sum(axis=cells.shape.index(short)).argmax() == long - 1
    narrow = log(long / short) + 3 * max(long - max(15 * short, cells.max() / 3), 0)
    return float(found + 3 * padded + 4 * grows + narrow)


def of_columns(cells: Floats) -> Floats:
    """The surprise of each column if it has nothing to do with the others.

    It is then a variable by itself, or goes in steps as row numbers and rounds do. Steps may run up
    or down, and may start again, as the hours of a clock do.
    """
    cells = _whole(cells[:ROWS])
    steps = np.diff(cells, axis=0, prepend=cells[:1] - 1)
    # Frequencies are often sorted downward too, but they fall in leaps.
    falls = (np.sign(steps[1:]).sum(axis=0) < 0) & (np.median(steps, axis=0) > -5)
    steps[1:] = np.where(falls, -steps[1:], steps[1:])
    unusual = 2 + 2 * falls + 2 * (steps < 0).any(axis=0)
    steps[1:] %= np.ptp(cells, axis=0) + 1
    return np.minimum(_of_values(cells), unusual + _of_values(steps) + np.log1p(cells[0]))


def classes_of(rows: Floats) -> Floats:
    """Values as whole numbers, with the missing ones as one more class."""
    return np.where(np.isnan(rows), _whole(rows).max(axis=0) + 1, _whole(rows))


def _of_values(cells: Floats) -> Floats:
    """The surprise of each column as a sample from a smooth law, or from a few codes."""
    least = cells.min(axis=0, initial=MAX_N)
    above = cells - least
    mean = (above.sum(axis=0) + 0.5) / max(len(cells), 1)
    found = -_law(above, mean, _size(((above - mean) ** 2).sum(axis=0) / len(cells), mean))
    smooth = found.sum(axis=0) + _fitting(above.sum(axis=0)) + np.log1p(least)
    each = log(1 + len(cells)) + np.log1p(cells.max(axis=0))  # Or a few codes, in any shares.
    tallies = [_tally(column) for column in cells.T]
    return np.minimum(smooth, [_shuffling(t) for t in tallies] + each * [*map(len, tallies)])


def _of_lawless(rows: Floats, repeats: Ints, times: Floats) -> float:
    """The surprise if frequencies follow no law, though their cells lie close together."""
    cells, groups = _cells(rows), repeats.max()
    law = _smooth_law(cells, repeats)[0]
    seldom = np.log(pdtr(groups, repeats.sum() * law).clip(1e-300)).sum() + 4 * log(groups)
    close = 2 - 2 * log(law[*cells.T].sum())
    return float(_of_cells(rows, repeats) + seldom + close + _of_values(times[:, None])[0])


def _of_cells(rows: Floats | Ints, times: Floats | Ints) -> float:
    """The surprise if a sample has these frequencies, perhaps with an excess of zeros."""
    found, others = _of_smooth(rows, times), np.where(rows.any(axis=1), times, times.clip(0, 1))
    if (excess := times.sum() - others.sum()) >= 5:
        return min(found, 4 + log(excess) + _of_smooth(rows, others))
    return found


def _of_smooth(rows: Floats | Ints, times: Floats | Ints) -> float:
    """The surprise if the frequencies scatter around a smooth law.

    A cell that comes twice is split into groups. Whole rows and columns may stray from the law too,
    as with two humps or a yes-or-no variable.
    """
    cells, n = _cells(rows), max(times.sum(), 1)
    (x, y), (law, mean) = cells.T, _smooth_law(cells, times)
    bent, bending = n * law, 0.0
    for values, other in (x, 1), (y, 0):
        seen, due = np.bincount(values, times) + 1e-9, bent.sum(other)
        bending += _on_average(
            _law(seen, due, _CLOSENESS).sum(axis=1) - _law(seen, seen, 1e6).sum()
        )
        bent *= np.expand_dims(seen / due, other)
    listed = np.bincount(x * law.shape[1] + y, minlength=law.size)
    groups, fits = listed.max(), []
    for due in n * law / groups, bent / groups:
        unlisted = _CLOSENESS[:, 0] * (np.log1p(due.ravel() / _CLOSENESS) @ (groups - listed))
        fits.append(_on_average(_law(times, due[x, y], _CLOSENESS).sum(axis=1) - unlisted))
    fit = max(fits[0], fits[1] + bending)
    fit += (lgamma(groups + 1) - gammaln(listed + 1) - gammaln(groups - listed + 1)).sum()
    return float(_fitting(n * mean[: rows.shape[1]]).sum() + log(n) / 2 + 4 * log(groups) - fit)


def _of_meeting(rows: Floats | Ints, times: Floats | Ints, wariness: int = 2) -> float:
    """The surprise of being brought such data at all.

    In real data the counts are mostly small, some pair is rare, and n is not tiny.
    """
    n = max(times.sum(), 1)
    large, few = np.log1p(times @ _cells(rows) / n / 10).sum(), max(log(20 / n), 0)
    common = min(len(rows) / 5, 2) * log(times.min().clip(1, 100))
    beyond = 3 * np.log1p((rows - MAX_VALUE).clip(0)).sum()
    return float((wariness + few) * large + 3 * few + common + beyond)


def _smooth_law(cells: Ints, times: Floats | Ints) -> tuple[Floats, Floats]:
    """Probabilities and means: X is negative binomial, and so is Y, with a mean linear in X."""
    n = max(times.sum(), 1)
    mean = (times @ cells + 0.5) / n
    spread = (cells - mean).T * times @ (cells - mean) / n
    slope = spread[0, 1] / (spread[0, 0] + 5 / n)
    xs, ys = np.ogrid[: cells[:, 0].max() + 1, : cells[:, 1].max() + 1]
    line = (mean[1] + slope * (xs - mean[0])).clip(mean[1] / 10)
    law = _law(xs, mean[0], _size(spread[0, 0], mean[0]))
    law = law + _law(ys, line, _size(spread[1, 1] - slope * spread[0, 1], mean[1]))
    return np.exp((law - np.logaddexp.reduce(law, axis=None)).clip(-30)), mean


def _cells(rows: Floats | Ints) -> Ints:
    return np.c_[rows, np.zeros(len(rows))][:, :2].clip(0, MAX_VALUE).astype(int)


def _on_average(fits: Floats) -> float:
    """Average log-likelihoods over how closely frequencies may follow their law."""
    return float(np.logaddexp.reduce(_OFTEN + fits))


def _law(value: Floats | Ints, mean: Floats, size: Floats | float) -> Floats:
    """The logarithm of a negative binomial probability."""
    ways = gammaln(value + size) - gammaln(size) - gammaln(value + 1)
    return ways - size * np.log1p(mean / size) - value * np.log1p(size / mean)


def _size(variance: Floats, mean: Floats) -> Floats:
    """The size parameter of the negative binomial law with these moments."""
    return 1 / np.clip((variance - mean) / mean**2, 0.01, 5)


def _fitting(total: Floats) -> Floats:
    """The surprise added for fitting a mean to values with this sum."""
    return 1 + np.log1p(total) / 2


def _whole(numbers: Floats) -> Floats:
    """The nearest possible counts. A wrong value is refused later, not ruled out here."""
    return np.ceil(np.fmin(np.fmax(numbers, 0), MAX_N))


def _tally(values: Floats) -> Ints:
    return np.unique(values, return_counts=True)[1]


def _shuffling(repeats: Ints) -> float:
    """The logarithm of the number of orders of items that repeat so often."""
    return lgamma(repeats.sum() + 1) - float(gammaln(repeats + 1).sum())


def _sorting(rows: Floats, repeats: Ints, *others: Floats) -> float:
    """The surprise of the rows' order, if they were sorted in a few stretches or by a column."""
    by_one = [_tally(by) for by in (*rows.T, rows.sum(axis=1), *others) if shapes.runs(by) == 1]
    runs = shapes.runs(*rows.T)
    ties = [1 + gammaln(tied + 1).sum() - gammaln(repeats + 1).sum() for tied in by_one]
    ties += [3 for tied in by_one if runs <= len(tied)]  # The ties are in order too.
    return float(min([len(rows) * log(runs) + 2 * (runs > 1), *np.maximum(ties, 0)]))
