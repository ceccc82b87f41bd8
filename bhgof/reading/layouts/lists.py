"""Lists: one pair a row, or a column, with or without its frequency."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import inf

from bhgof.data.clues import shapes, surprise
from bhgof.reading.layouts import frequencies
from bhgof.reading.layouts.proposal import DECISIVE, Proposal
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.parts.columns import COUNT, LABEL, Choice, Columns
from bhgof.reading.parts.header import directions, list_of
from bhgof.reading.parts.locate import Located
from bhgof.reading.tabulate.lists import read, refuse
from bhgof.reading.wording import quote

_PAIRS = "pairs, one observation a row"


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    for across in directions(found, options):
        columns = None
        try:
            columns = list_of(found, across, options)
            yield from _proposals(columns, options)
        except ReadError as error:
            cost = surprise.of_columns(found.body.value.T if across else found.body.value).sum()
            yield Proposal(_PAIRS, "", cost, partial(refuse, columns, error), {"layout": "pairs"})


def _proposals(columns: Columns, options: ReadOptions) -> Iterator[Proposal]:
    x, y, count = columns.picked(options)
    counts = frequencies.candidates(columns) if count is None and options.layout != "pairs" else []
    choices = [c for j in counts if j not in (x, y) and (c := columns.variables(x, y, j))]
    if count is None and options.layout == "frequencies":
        lack = ReadError("There is no column of frequencies beside X and Y.", "layout")
        ask = partial(refuse, columns, columns.question() if len(counts) > 2 else lack)
        plain = Proposal(_PAIRS, "", inf, ask, {"layout": "pairs"})
    elif choice := columns.variables(x, y, count):
        plain = _proposal(columns, choice, options)
    else:
        pairs = (_surprise(columns, replace(choice, count=None)) for choice in choices)
        cost = min(pairs, default=_surprise(columns, None))
        cost += 0 if columns.header else 3
        ask = partial(refuse, columns, columns.question())
        plain = Proposal(_PAIRS, "", cost, ask, {"layout": "pairs"}, columns.data.height, -DECISIVE)
    yield plain
    yield from (_proposal(columns, choice, options, plain.surprise) for choice in choices)


def _proposal(
    columns: Columns, choice: Choice, options: ReadOptions, plain: float = inf
) -> Proposal:
    """Propose one choice of columns. `plain` is the surprise of the rows as observations."""
    chosen, reader = columns.options_for(choice), partial(read, columns, choice, options)
    cost = _surprise(columns, choice)
    if choice.count is None:
        summary = _PAIRS.replace("row", "column") if columns.rows.transposed else _PAIRS
        pairs = surprise.classes_of(columns.pairs(choice, surprise.ROWS))
        reason = "" if shapes.distinct(shapes.keys(*pairs.T)) else "pairs repeat"
        return Proposal(summary, reason, cost, reader, chosen)
    evidence = frequencies.Evidence(columns, choice, choice.count, options)
    clues = evidence.clues()
    cost, head_start = evidence.bounded(cost - sum(points for points, _ in clues), plain)
    reason = " and ".join(words for points, words in clues if points > 0 and words)
    summary = f"a frequency list, counted by {quote(chosen['count'])}"
    return Proposal(
        summary,
        reason,
        cost,
        reader,
        chosen,
        head_start=head_start,
        doubted=evidence.leaves_doubt(),
    )


def _surprise(columns: Columns, choice: Choice | None) -> float:
    """The surprise of the chosen columns, plus that of every other column by itself."""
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
