"""The frequencies of one variable, or of several side by side. They hold no pairs."""

from collections.abc import Iterator
from functools import partial
from math import log

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.data.clues import names, shapes, surprise
from bhgof.data.values import MAX_VALUE
from bhgof.reading.cells import PAIR, TEXT, TOTAL
from bhgof.reading.layouts.proposal import DECISIVE, Proposal
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.parts.columns import derived
from bhgof.reading.parts.locate import Located
from bhgof.reading.parts.worded import run_in
from bhgof.reading.tabulate.lists import refuse


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    if options.layout or options.picks or max(found.body.codes.shape) > 150:
        return
    for cells, worded, named, index in _blocks(found):
        plain = shapes.consecutive(np.sort(cells[:, 0]), 0) and (cells[:, 1:] >= 20).any()
        for unusual, tallies in _tallies(cells, worded, named) if plain or len(cells) > 2 else ():
            # Margins of the same data add up to the same n, and it exceeds their number of values.
            sums = [n for tally in tallies if (n := np.nansum(tally[:, 1])) >= len(tally)]
            alike = len({*sums}) < len(sums)
            dying = all(map(_dies_away, tallies))
            if dying or ((alike or plain) and len(tallies) < cells.shape[1]):
                start = len(tallies) == 1 == tallies[0][:, 0].min()  # Zeros may be unrecorded.
                cost = sum(surprise.of_list(t[:, :1] - start, t[:, 1]) for t in tallies)
                cost += unusual + index - (alike and 9 + 1.5 * log(max(sums)))
                # A refusal needs more evidence than a reading, unless little could be lost by it.
                safe = plain or (not named and cells[:, 0].max() < len(cells) < 5)
                yield _proposal(len(tallies), cost, -2 if safe else -2 * DECISIVE)


def _blocks(found: Located) -> Iterator[tuple[Floats, bool, bool, int]]:
    """Each block of numbers that could list values and their frequencies, a value to a row.

    With it come whether words give the values, whether the columns have names, and the surprise of
    any row numbers that were taken off.
    """
    rows = found.data & ~found.grid.has(TOTAL)[:, 0]
    # A column called "total" ends values that run across; else it may hold the frequencies.
    inner = found.numeric & ~found.grid.take(slice(found.top + 1)).columns_with(TOTAL)
    ways = (found.grid, rows, found.numeric), (found.grid.transpose(), inner, rows)
    for grid, down, across in ways:
        body, heads = grid.take(down, across), grid.take(~down, across)
        if body.height < 2 or not 2 <= body.width <= 8 or body.has(PAIR).any():
            continue
        cells = np.delete(body.value, list(derived(body)), axis=1)
        sides, named = grid.take(down, ~across).transpose(), bool(heads.has(TEXT).any())
        worded = any(run_in(sides.take([k])) for k in range(sides.height))
        titles = [heads.text(k, 0) for k in range(heads.height)[:9]]
        is_label = any(map(names.is_label, titles))
        if cells.shape[1] > 2 and _only_numbers_rows(*cells.T[:2]):
            yield cells[:, 1:], worded, named, 12 if any(titles) and not is_label else 5
        if not is_label:
            yield cells, worded, named, 0
    # A console wraps a long tally into lines of values, each above its frequencies.
    lines = [line[~np.isnan(line)] for line in found.grid.take(rows).value]
    values, times = lines[::2], lines[1::2]
    paired = len(lines) >= 4 and [*map(len, values)] == [*map(len, times)]
    if paired and len(values[0]) > 8 and all(map(shapes.rising, values)):
        yield np.c_[np.hstack(values), np.hstack(times)], False, False, 0


def _proposal(variables: int, cost: float, head_start: float) -> Proposal:
    what = "each variable by itself" if variables > 1 else "one variable"
    summary = f"the frequencies of {what}, which do not say how X and Y are paired"
    error = ReadError(
        f"These look like {summary}. The test needs two variables: both counts of each unit, or "
        "their two-way table. If the numbers are pairs after all, set the layout.",
        "layout",
    )
    return Proposal(summary, "", cost, partial(refuse, None, error), {}, head_start=head_start)


def _only_numbers_rows(first: Floats, second: Floats) -> bool:
    """Whether row numbers stand before the values, which come once each or in sorted runs."""
    listed = shapes.runs(second) <= 2 and len(second) <= 2 * len({*second})
    return shapes.is_index(first, 3) and second.min() == 0 and (listed or shapes.distinct(second))


def _dies_away(tally: Floats) -> bool:
    times = np.nan_to_num(tally[tally[:, 0].argsort(), 1])
    return bool(times.max() >= max(5, 1.4 * times[-1]))


def _tallies(cells: Floats, worded: bool, named: bool) -> Iterator[tuple[float, list[Floats]]]:
    """Each way to cut the cells into lists of values and frequencies, after its added surprise."""
    (height, width), first = cells.shape, cells[:, 0]
    # Frequencies alone, with their values in words or left out.
    if worded or width == 2:
        yield -6 if worded else 14, [np.column_stack([range(height), c]) for c in cells.T]
    # One column of values. Beside several others, it is more often row numbers, unless from 0.
    if shapes.distinct(first) and first.max() <= MAX_VALUE and 1 < width <= (8 if named else 3):
        late = np.log2(1 + max(first.min(), 0))
        cost = 3 + 2 * late if width == 2 else (10 if named else 12) + 6 * late
        yield cost, [cells[:, [0, j]] for j in range(1, width)]
    # Lists side by side, or one below another.
    if width > 2 and width % 2 == 0 and not cells[0, ::2].any():
        lists = np.hsplit(cells, width // 2)
        if all(shapes.distinct(one[(one >= [0, 1]).all(axis=1), 0]) for one in lists):
            yield 3, lists
    if width == 2 and 1 < (first == 0).sum() == 1 + (np.diff(first) <= 0).sum() and first[0] == 0:
        yield 6, np.split(cells, np.flatnonzero(first == 0)[1:])
