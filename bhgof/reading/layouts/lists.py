"""Lists: one pair a row, or a column, with or without its frequency."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from bhgof.arrays import Floats
from bhgof.reading.cells import ABSENT, OPEN
from bhgof.reading.layouts.proposal import USUAL, Proposal
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.parts.columns import AXIS, COUNT, LABEL, Choice, Columns
from bhgof.reading.parts.header import directions, list_of
from bhgof.reading.parts.locate import Located
from bhgof.reading.tabulate import leftovers, values
from bhgof.reading.tabulate.lists import read, refuse
from bhgof.reading.wording import quote
from bhgof.table import MAX_VALUE, names, shapes, surprise

_PAIRS = "pairs, one observation a row"


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    for across in directions(found, options):
        columns = None
        try:
            columns = list_of(found, across, options)
            yield from _proposals(columns, options)
        except ReadError as error:
            weight = surprise.of_columns(found.body.value.T if across else found.body.value).sum()
            yield Proposal(_PAIRS, "", weight, partial(refuse, columns, error), {"layout": "pairs"})


def _proposals(columns: Columns, options: ReadOptions) -> Iterator[Proposal]:
    x, y, count = columns.picked(options)
    counts = _possible_counts(columns) if count is None and options.layout != "pairs" else []
    choices = [c for j in counts if j not in (x, y) and (c := columns.variables(x, y, j))]
    if count is None and options.layout == "frequencies":
        lack = ReadError("There is no column of frequencies beside X and Y.", "layout")
        ask = partial(refuse, columns, columns.question() if len(counts) > 2 else lack)
        plain = Proposal(_PAIRS, "", inf, ask, {"layout": "pairs"})
    elif choice := columns.variables(x, y, count):
        plain = _proposal(columns, choice, options)
    else:
        pairs = (_surprise(columns, replace(choice, count=None)) for choice in choices)
        weight = min(pairs, default=_surprise(columns, None))
        weight += 0 if columns.header else 3
        ask = partial(refuse, columns, columns.question())
        plain = Proposal(_PAIRS, "", weight, ask, {"layout": "pairs"}, columns.data.height, -USUAL)
    yield plain
    yield from (_proposal(columns, choice, options, plain.surprise) for choice in choices)


def _proposal(
    columns: Columns, choice: Choice, options: ReadOptions, plain: float = inf
) -> Proposal:
    """`plain` is the surprise of the same rows as observations."""
    chosen, reader = columns.options_for(choice), partial(read, columns, choice, options)
    weight = _surprise(columns, choice)
    pairs = surprise.classes_of(columns.pairs(choice, surprise.ROWS))
    keys = shapes.keys(*pairs.T)
    repeats = 1 - len(np.unique(keys)) / len(keys)
    if (j := choice.count) is None:
        summary = _PAIRS.replace("row", "column") if columns.rows.transposed else _PAIRS
        return Proposal(summary, "pairs repeat" if repeats else "", weight, reader, chosen)
    name, cells = columns.given[j], columns.data.take(columns=[j])
    last, fractional = [j] == columns.numeric[-1:], cells.fractional().mean() > 0.5
    clues = [
        (names.frequency_weight(name, last and any(columns.given)), "the name suggests it"),
        (6 * (j in columns.derived.values()), "a column of shares goes with it"),
        (fractional and (9 if values.are_shares(cells) else -12), "it adds up to a whole"),
        (-3 * names.is_weight(name), ""),
        (0.5 * (not repeats), "no pair comes twice"),
        (-8 * (repeats > 0.3 and not names.may_be_count(name)), ""),
        (-9 * bool(repeats and options.x and not names.is_count(name)), ""),
        (3 * (cells.value > MAX_VALUE).any() - 9 * cells.has(OPEN).any(), ""),
        # It comes last, or else first, and seldom in an unnamed row.
        (-3 if j < min(choice.variables) else -5 if j < max(choice.variables) else last - 1, ""),
        (-2 * (columns.rows.transposed and not name), ""),
    ]
    weight -= sum(points for points, _ in clues)
    if names.is_frequency(name):  # Only repeats outweigh such a name, and they leave a doubt.
        weight = min(weight, plain + (1 if repeats else -1))
    # Of a wide file's other columns, only a name or shares make one the frequency of X and Y.
    vouched = clues[0][0] > -5 or clues[1][0]
    if options.x and len(columns.numeric) > 4 and not vouched and plain < inf:
        weight = max(weight, plain + 1)
    usual = last and not (repeats or fractional or options.picks or names.is_group(name))
    lead = 1.5 * USUAL * (usual and _runs_through_cells(pairs, columns.head[:, j]))
    if lead and len(pairs) >= 20:  # So many cells, each once, outweigh any misfit of the law.
        weight = min(weight, plain + USUAL - 1)
    # Pairs that come again and again, and not once in each group, always leave a doubt.
    least = plain + (-1 if names.is_frequency(name) else 1)
    if repeats > 0.1 and weight - USUAL < least < inf:
        grouped = (
            shapes.is_balanced(keys) and repeats < 0.8 and np.ptp(keys)
        ) or shapes.is_stacked(keys)
        if not (grouped or leftovers.third_variable(columns, choice)):
            weight = max(weight, least) if repeats > 0.3 else weight
            lead = -USUAL * (weight > plain)
    reason = " and ".join(words for points, words in clues if points > 0 and words)
    summary = f"a frequency list, counted by {quote(chosen['count'])}"
    return Proposal(summary, reason, weight, reader, chosen, lead=lead)


def _runs_through_cells(pairs: Floats, times: Floats) -> bool:
    """Whether a few small values recur, in order or beside far larger numbers."""
    compact = pairs.max() <= 2 * len(pairs) and not any(map(shapes.distinct, pairs.T))
    in_order = shapes.runs(*pairs.T) == 1 or (len(pairs) >= 20 and shapes.runs(times) == 1)
    return bool(compact and (in_order or (times > 3 * pairs.max()).any()))


def _surprise(columns: Columns, choice: Choice | None) -> float:
    """Of the pairs, with their frequencies if any, and of every other column by itself."""
    rest = list({*range(columns.data.width)} - {*(choice.used if choice else ()), *columns.derived})
    spare = sum(columns.ranks.get(j, LABEL) < LABEL for j in rest)
    found = columns.surprises[rest].sum() + spare if rest else 0
    if not choice:
        return found
    pairs = columns.pairs(choice, surprise.ROWS)
    unlikely = sum(columns.ranks.get(j, COUNT) > COUNT for j in choice.variables)
    found += unlikely * min(len(pairs), 10)
    if choice.count is None:
        return found + surprise.of_sample(pairs)
    # A frequency list seldom has other variables.
    return found + surprise.of_list(pairs, columns.head[:, choice.count]) + 3 * min(spare, 3)


def _possible_counts(columns: Columns) -> list[int]:
    """In a wide file only a name or the last place puts a column forward."""
    given, empty = columns.given, ~columns.data.columns_with(~ABSENT)
    named = [j for j in (*columns.numeric, *np.flatnonzero(empty)) if names.is_count(given[j])]
    rest = [j for j, rank in columns.ranks.items() if rank != AXIS]
    rest = [j for j in rest if columns.ranks[j] < LABEL or _may_tally(given[j], columns.head[:, j])]
    rest = [j for j in rest if len(rest) <= 6 or names.may_be_count(given[j]) or j == rest[-1]]
    return sorted({*rest, *named} - {*columns.derived})[:12]


def _may_tally(name: str, values: Floats) -> bool:
    """Whether what looks like row numbers may be frequencies: "No.", or rising in uneven steps.

    The row numbers of a list that was sorted anew leap too, but they leave no gaps.
    """
    if names.is_label(name):
        return names.may_be_count(name) and not shapes.rising(values)
    return bool((np.diff(values) > 1).any() and (np.diff(np.sort(values)) > 1).any())
