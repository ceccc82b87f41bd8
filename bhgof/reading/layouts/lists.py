"""Lists: one pair a row, or a column, with or without its frequency."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any, NoReturn

import numpy as np

from bhgof.errors import InputError
from bhgof.reading import picks
from bhgof.reading.cells import ABSENT, BLANK, NUMERIC, PAIR, TEXT
from bhgof.reading.layouts import leftovers, selection
from bhgof.reading.layouts.columns import Choice, Columns
from bhgof.reading.layouts.frequency import Pairs
from bhgof.reading.layouts.header import below_titles, find_header, split_header
from bhgof.reading.layouts.locate import Located, locate
from bhgof.reading.layouts.proposal import Clue, Proposal
from bhgof.reading.layouts.tabulate import tabulate
from bhgof.reading.options import ReadError, Reading, ReadOptions
from bhgof.reading.preview import Preview
from bhgof.reading.wording import Remarks, quote, quoted
from bhgof.table import names

MAX_COLUMNS = 20_000
_PAIRS = "pairs, one observation a row"


def propose(found: Located, options: ReadOptions) -> Iterator[Proposal]:
    if options.layout == "table":
        return
    said = Remarks()
    try:
        columns, header = _columns(found, options, said)
    except ReadError as error:
        yield Proposal(_PAIRS, [], partial(_refuse, None, error), {})
        return
    try:
        x, y, count = columns.picked(options)
    except ReadError as error:
        yield Proposal(_PAIRS, [], partial(_refuse, columns, error), {})
        return

    def proposal(choice: Choice, clues: list[Clue]) -> Proposal:
        def read_it(remarks: Remarks) -> Reading:
            remarks.warnings += said.warnings
            return read(columns, choice, header, options, remarks)

        chosen = _titles(columns, choice)
        if chosen["count"] is None:
            advice = 'set the layout to "pairs"'
            return Proposal(_PAIRS, clues, read_it, chosen | {"layout": "pairs"}, advice)
        summary = f"a frequency list, counted by {quote(chosen['count'])}"
        return Proposal(summary, clues, read_it, chosen, "choose it as the count column")

    if count is not None or options.layout != "frequencies":
        if choice := columns.variables(x, y, count):
            yield proposal(choice, [])
        else:
            ask = partial(_refuse, columns, columns.question())
            advice = 'set the layout to "pairs" and choose two columns'
            yield Proposal(_PAIRS, [], ask, {"layout": "pairs"}, advice, rows=columns.data.height)
    if count is None and options.layout != "pairs":
        pairs = cache(partial(Pairs, columns))
        counts = _possible_counts(columns, x, y)
        for j in counts:
            if choice := columns.variables(x, y, j):
                yield proposal(choice, pairs(replace(choice, count=None)).evidence(j))
        if options.layout == "frequencies":
            lack = ReadError("There is no column of frequencies beside X and Y.", "layout")
            ask = partial(_refuse, columns, columns.question() if len(counts) > 2 else lack)
            yield Proposal(_PAIRS, [(True, -99, "a frequency list was asked for")], ask, {})


def read(
    columns: Columns, choice: Choice, header: str, options: ReadOptions, remarks: Remarks
) -> Reading:
    try:
        leftovers.account(columns, choice, options, remarks)
        table = tabulate(columns, choice, header, options, remarks)
    except InputError as error:
        _refuse(columns, error if isinstance(error, ReadError) else ReadError(str(error)), remarks)
    if not header:
        remarks.notes.append("No names were found above the numbers, so the first row is data.")
    remarks.notes += columns.selection.remarks.notes
    remarks.warnings += columns.selection.remarks.warnings
    remarks.columns.update(columns.rows.columns[choice.used].tolist())
    layout = "pairs" if choice.count is None else "frequencies"
    shown = {*columns.candidates, *(columns.titles[j] for j in choice.used)}
    return Reading(
        table=table,
        layout="rows" if columns.rows.transposed else layout,
        header=bool(header),
        columns=tuple(title for title in columns.titles if title in shown),
        groups=selection.groups(columns.all_rows, columns.titles, choice.used),
        preview=_preview(columns, choice, options.swap),
        **_titles(columns, choice),
    )


def _titles(columns: Columns, choice: Choice) -> dict[str, Any]:
    return {role: None if j is None else columns.titles[j] for role, j in vars(choice).items()}


def _preview(columns: Columns, choice: Choice | None, swap: bool = False) -> Preview:
    rows, roles = columns.rows, {"where": columns.selection.columns}
    if choice:
        axes = ["xy"] if choice.y is None else ["y", "x"] if swap else ["x", "y"]
        roles |= {role: [j] for role, j in zip([*axes, "count"], choice.used, strict=False)}
    marks = {role: (rows.rows[:50], rows.columns[used]) for role, used in roles.items()}
    return Preview.of(rows, columns.titles, marks)


def _refuse(columns: Columns | None, error: ReadError, remarks: Remarks) -> NoReturn:
    if columns:
        error.columns, error.preview = columns.candidates, _preview(columns, None)
        error.groups = selection.groups(columns.all_rows, columns.titles, [])
    raise error


def _possible_counts(columns: Columns, x: int | None, y: int | None) -> list[int]:
    """In a wide file only a name or the last place puts a column forward."""
    given, empty = columns.given, ~columns.data.columns_with(~ABSENT)
    named = [j for j, name in enumerate(given) if names.is_count(name)]
    rest = [j for j in columns.numeric if j not in columns.labels]
    if len(rest) > 6:
        rest = [j for j in rest if names.may_be_count(given[j]) or j == rest[-1]]
    found = {*rest, *(j for j in named if j in columns.numeric or empty[j])}
    return sorted(found - {x, y, *columns.derived, *columns.scores})[:12]


def _columns(found: Located, options: ReadOptions, remarks: Remarks) -> tuple[Columns, str]:
    """The columns of the list, and where their names are."""
    if options.layout == "rows" or _runs_across(found, options):
        found = _turned(found, options, remarks)
    if found.grid.width > MAX_COLUMNS:
        raise ReadError(
            f"A list has at most {MAX_COLUMNS:,} columns; this one has {found.grid.width:,}. If "
            'each variable is a row, set the layout to "rows".',
            "layout",
        )
    header = None if options.header is False else find_header(found)
    if header is None and not options.header:
        rows = below_titles(found, options, remarks)
        return Columns(rows, [""] * found.grid.width, options), ""
    header = found.top if header is None else header
    return Columns(*split_header(found, header), options), found.grid.line(header)


def _runs_across(found: Located, options: ReadOptions) -> bool:
    """Whether each variable is a row."""
    height, width = int(found.data.sum()), int(found.numeric.sum())
    if height < 2 or width <= height or found.body.has(PAIR).any():
        return False
    stub = found.grid.take(found.data, [0])
    named = stub.has(TEXT).all()
    titles = [stub.text(row, 0) if named else f"row {row + 1}" for row in range(height)]
    if asked := [pick for pick in options.picks if not str(pick).isdecimal()]:
        return any(picks.lookup(pick, titles) is not None for pick in asked)
    headed = options.header or find_header(found) is not None
    if options.layout or not named:
        return not options.layout and height <= 3 and not headed
    return not headed or (height <= 3 and width > 4) or "x" in map(names.axis, titles)


def _turned(found: Located, options: ReadOptions, remarks: Remarks) -> Located:
    grid = found.grid.take(found.data).trimmed()
    lengths = grid.has(NUMERIC | ABSENT & ~BLANK).sum(axis=1)
    if grid.origin == "loose" and lengths.min() < lengths.max():
        titles = [grid.text(row, 0) for row in range(min(grid.height, MAX_COLUMNS))]
        asked = {picks.lookup(pick, titles) for pick in options.picks}
        if len(asked) < 2 or None in asked or np.ptp(lengths[list(asked)]):
            short, long = int(lengths.argmin()), int(lengths.argmax())
            named = grid.height > 2 and grid.has(TEXT)[0, 0]
            way = f" Or choose two of {quoted(titles)}." if named else ""
            raise ReadError(
                f"The rows differ in length: {grid.line(long)} has {lengths[long]:,} values and "
                f"{grid.line(short)} has {lengths[short]:,}. Write NA for a missing value.{way}"
            )
        grid = grid.take(lengths == lengths[asked.pop()]).trimmed()
    return locate(grid.transpose(), remarks)
