"""From the chosen columns of a list to its table."""

from dataclasses import replace
from functools import partial
from typing import NoReturn

import numpy as np

from bhgof.base.arrays import Bools, Floats, Ints
from bhgof.base.errors import InputError
from bhgof.data.clues import names, oddities, shapes, summaries
from bhgof.data.table import CountTable
from bhgof.reading import shortened
from bhgof.reading.cells import ABSENT, BLANK, DASH, ELLIPSIS, NUMERIC, TOTAL
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, Reading, ReadOptions
from bhgof.reading.parts import selection
from bhgof.reading.parts.columns import Choice, Columns
from bhgof.reading.parts.locate import data_rows
from bhgof.reading.preview import Preview
from bhgof.reading.tabulate import group_words, leftovers, lookalikes, values
from bhgof.reading.tabulate.observations import observations
from bhgof.reading.tabulate.rows import rows_of
from bhgof.reading.wording import LAYOUT, Remarks, listing, plural, quote


def read(columns: Columns, choice: Choice, options: ReadOptions, remarks: Remarks) -> Reading:
    """The table of the chosen columns, with what there is to say about it and about the rest."""
    remarks.warnings += columns.remarks.warnings
    if rows := group_words.as_plain_text(columns, choice):
        columns = Columns(rows, columns.given, options, columns.header, columns.remarks)
    try:
        leftovers.account(columns, choice, options, remarks)
        table = _tabulate(columns, choice, options, remarks)
    except InputError as error:
        refuse(columns, error if isinstance(error, ReadError) else ReadError(str(error)), remarks)
    if not columns.header:
        remarks.note(
            "no-header", "No names were found above the numbers, so the first row is data."
        )
    remarks.notes += columns.selection.remarks.notes
    remarks.warnings += columns.selection.remarks.warnings
    remarks.columns.update(columns.rows.columns[choice.used].tolist())
    shown = {*columns.candidates, *(columns.titles[j] for j in choice.used)}
    return Reading(
        table=table,
        header=bool(columns.header),
        columns=tuple(title for title in columns.titles if title in shown),
        groups=selection.groups(columns.all_rows, columns.titles, choice.used),
        preview=_preview(columns, choice, options.swap),
        **columns.options_for(choice),
    )


def read_outline(
    rows: Grid, outer: Grid, inner: Grid, options: ReadOptions, remarks: Remarks
) -> Reading:
    """A compact pivot table, given the `inner` of its rows and the `outer` row of each."""
    ends = rows.take(rows.has(TOTAL)[:, 0])
    codes = np.vstack([np.c_[outer.codes[:, 0], inner.codes], ends.codes[:, [0, 0, 1]]])
    cells = replace(
        rows, codes=codes, rows=np.r_[inner.rows, ends.rows], columns=rows.columns[[0, 0, 1]]
    )
    columns = Columns(cells, ["outer labels", "inner labels", "count"], options, "", Remarks())
    reading = read(columns, Choice(0, 1, 2), options, remarks)
    remarks.make_rows = None
    return replace(reading, columns=(), x=None, y=None, count=None)


def refuse(columns: Columns | None, error: ReadError, remarks: Remarks) -> NoReturn:
    """Raise a refusal, with the columns among which a user can choose."""
    if columns:
        error.columns, error.preview = columns.likeliest, _preview(columns, None)
        # Any two columns of numbers show whether a row called Total adds up the others.
        last = Choice(*columns.numeric[-2:]) if len(columns.numeric) > 1 else None
        rows = (last and group_words.as_plain_text(columns, last)) or columns.all_rows
        error.groups = selection.groups(rows, columns.titles, [])
    raise error


def _preview(columns: Columns, choice: Choice | None, swap: bool = False) -> Preview:
    rows, roles = columns.rows, {"where": columns.selection.columns}
    if choice:
        axes = ["xy"] if choice.y is None else ["y", "x"] if swap else ["x", "y"]
        roles |= {role: [j] for role, j in zip([*axes, "count"], choice.used, strict=False)}
    marks = {role: (rows.rows[:50], rows.columns[used]) for role, used in roles.items()}
    return rows.preview(columns.titles, marks)


def _tabulate(
    columns: Columns, choice: Choice, options: ReadOptions, remarks: Remarks
) -> CountTable:
    given, titles = columns.given, columns.titles
    _check_width(columns.rows.take(data_rows(columns.rows)), given, choice, columns.header)
    rows = observations(columns.rows, choice, given, remarks)
    if not rows.height:
        raise ReadError("The list has totals and notes, but no observations.")
    if 0 not in choice.used:
        remarks.warnings += summaries.doubts(lambda i: rows.text(i, 0), rows.height, bool(given[0]))
    variables = rows.take(columns=choice.variables)
    for row, k in np.argwhere(variables.has(ELLIPSIS))[:100]:
        if variables.text(row, k) != "..":  # Two dots also mark a missing value.
            raise shortened.cut_short(variables.line(row))
    if choice.y is None:
        variables = values.halved(variables)
    elif choice.count is not None:
        variables = _with_groups_filled(variables, remarks)
    order = [1, 0] if options.swap else [0, 1]
    x, y = (
        values.variable(variables.take(columns=[k]), axis, options, remarks)
        for axis, k in enumerate(order)
    )
    missing, empty = ~x.known | ~y.known, np.zeros(rows.height, dtype=bool)
    count: Ints | None = None
    if choice.count is not None:
        cells = rows.take(columns=[choice.count])
        count = values.frequencies(cells, remarks)[:, 0]
        missing |= cells.has(ABSENT & ~DASH)[:, 0]
        empty = cells.value[:, 0] == 0
    if missing.all():
        raise ReadError("No row has a value in every one of the chosen columns.", "x")
    _report_missing(rows, missing & ~empty, count, remarks)
    xs, ys = x.values[~missing], y.values[~missing]
    listed = _tallied(xs, ys) if count is None else (xs, ys, count[~missing])
    remarks.warnings += oddities.of_values(*listed)

    labels = ["X", "Y"]
    if choice.y is not None:
        pair = [choice.variables[k] for k in order]
        labels = [titles[j] if given[j] else label for label, j in zip(labels, pair, strict=True)]
    remarks.note(LAYOUT, _describe(choice, titles, options.swap, rows.transposed))
    table = CountTable.from_pairs(
        *listed, names=labels, top=(x.top, y.top), truncated=options.truncated
    )
    counts = [*zip(labels, (xs, ys), strict=True)]
    counts += [(titles[j], listed[2]) for j in choice.used[len(choice.variables) :]]
    remarks.make_rows = partial(rows_of, columns, choice, rows, ~missing, counts, options.decimal)
    if choice.count is not None:
        name = given[choice.count]
        remarks.warn("not-frequencies", *lookalikes.by_heading(table.counts, [name]))
        remarks.warnings += oddities.of_frequencies(table.counts, table.names, table.top)
        if columns.has_brackets(choice.count):
            values.doubt_percentages(table.counts, "", names.is_share(name), remarks)
        elif not columns.derived:
            values.doubt_percentages(table.counts, name, names.is_frequency(name), remarks)
    return table


def _tallied(xs: Ints, ys: Ints) -> tuple[Ints, Ints, Ints]:
    """Each pair once, with its frequency. Millions of rows then cost little further memory."""
    width = int(ys.max()) + 1
    keys = xs.astype(np.min_scalar_type((int(xs.max()) + 1) * width))
    keys *= width
    keys += ys.astype(keys.dtype)
    keys.sort()
    starts = np.flatnonzero(np.r_[True, keys[1:] != keys[:-1]])
    x, y = np.divmod(keys[starts].astype(np.int64), width)
    return x, y, np.diff(starts, append=len(keys))


def _check_width(rows: Grid, given: list[str], choice: Choice, header: str) -> None:
    """Refuse a row with a number beyond the header: a stray delimiter may have moved its cells."""
    last = max(*choice.used, *(j for j, name in enumerate(given) if name), 0)
    if last + 1 < rows.width and rows.columns[last + 1] == rows.columns[last] + 1:
        extra = rows.has(NUMERIC)[:, last + 1]
        if 0 < extra.sum() < rows.height:
            raise ReadError(
                f"The value {rows.cite(int(extra.argmax()), last + 1)} has no name in "
                f"{header or 'any header'}, so the cells of that row may have slipped. Look "
                "for a stray delimiter or a decimal comma in it."
            )


def _describe(choice: Choice, titles: list[str], swap: bool, transposed: bool) -> str:
    first, second = "YX" if swap else "XY"
    layout = "a frequency list" if choice.count is not None else "pairs"
    parts = [f"{first} and {second} from the two numbers in {quote(titles[choice.x])}"]
    if choice.y is not None:
        parts = [
            f"{first} from {quote(titles[choice.x])}",
            f"{second} from {quote(titles[choice.y])}",
        ]
    if choice.count is not None:
        parts.append(f"frequencies from {quote(titles[choice.count])}")
    return f"Read as {layout}{' in rows' if transposed else ''}, with {listing(parts)}."


def _with_groups_filled(variables: Grid, remarks: Remarks) -> Grid:
    """Fill the blanks that pandas and pivot tables leave under the first row of each group."""
    for k in (0, 1):
        filled = selection.filled_down(variables.take(columns=[k]))
        other = variables.value[:, 1 - k]
        in_runs = (np.diff(other)[variables.has(BLANK)[1:, k]] > 0).all()
        sure = variables.origin == "aligned" or (in_runs and variables.has(BLANK)[:, k].sum() > 2)
        if filled and ((in_runs and sure) or _distinct_pairs(filled.value[:, 0], other)):
            row = int(variables.has(BLANK)[:, k].argmax())
            (remarks.note if sure else remarks.warn)(
                "blanks",
                f"Blank values, the first in {variables.line(row)}, were taken to repeat the one "
                "above. Write NA for any that is missing.",
            )
            codes = variables.codes.copy()
            codes[:, k] = filled.codes[:, 0]
            return replace(variables, codes=codes)
    return variables


def _distinct_pairs(x: Floats, y: Floats) -> bool:
    keys = shapes.keys(x, y)
    return shapes.distinct(keys[~np.isnan(keys)])


def _report_missing(rows: Grid, missing: Bools, count: Ints | None, remarks: Remarks) -> None:
    if missing.any():
        dropped = plural(int(missing.sum()), "pair" if rows.transposed else "row")
        if count is not None and count[missing].any():
            dropped += f" ({plural(int(count[missing].sum()), 'observation')})"
        remarks.warn(
            "missing-rows",
            f"Dropped {dropped} with a missing value, the first in "
            f"{rows.line(int(missing.argmax()))}.",
        )
