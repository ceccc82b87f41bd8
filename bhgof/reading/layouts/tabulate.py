"""From the chosen columns of a list to its table."""

from dataclasses import replace

import numpy as np

from bhgof.arrays import Bools, Ints
from bhgof.reading import shortened
from bhgof.reading.cells import ABSENT, BLANK, DASH, ELLIPSIS, NUMERIC
from bhgof.reading.grid import Grid
from bhgof.reading.layouts import values
from bhgof.reading.layouts.columns import Choice, Columns
from bhgof.reading.layouts.locate import data_rows
from bhgof.reading.layouts.observations import observations
from bhgof.reading.layouts.selection import filled_down
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.wording import Remarks, listing, plural, quote
from bhgof.table import CountTable, names, shapes


def tabulate(
    columns: Columns, choice: Choice, header: str, options: ReadOptions, remarks: Remarks
) -> CountTable:
    """`header` says where the names are, if there are any."""
    given, titles = columns.given, columns.titles
    _check_width(columns.rows.take(data_rows(columns.rows)), given, choice, header or "any header")
    rows = observations(columns.rows, choice, given, remarks)
    if not rows.height:
        raise ReadError("The list has totals and notes, but no observations.")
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
    missing = ~x.known | ~y.known
    count: Ints = np.ones(rows.height, dtype=np.int64)
    if choice.count is not None:
        cells = rows.take(columns=[choice.count])
        count = values.frequencies(cells, remarks)[:, 0]
        missing |= cells.has(ABSENT & ~DASH)[:, 0]
        name = given[choice.count]
        if not (names.is_count(name) or name.lower() == "n" or columns.derived):
            values.doubt_percentages(count, name, remarks)
    _report_missing(rows, missing, count if choice.count is not None else None, remarks)
    xs, ys, count = x.values[~missing], y.values[~missing], count[~missing]
    _doubt_codes(xs, ys, remarks)

    labels = ["X", "Y"]
    if choice.y is not None:
        pair = [choice.variables[k] for k in order]
        labels = [titles[j] if given[j] else label for label, j in zip(labels, pair, strict=True)]
    remarks.notes.append(_describe(choice, titles, options.swap, rows.transposed))
    return CountTable.from_pairs(
        xs, ys, count, names=labels, top=(x.top, y.top), truncated=options.truncated
    )


def _check_width(rows: Grid, given: list[str], choice: Choice, header: str) -> None:
    """Refuse a row with a number beyond the header: a stray delimiter may have moved its cells."""
    last = max(*choice.used, *(j for j, name in enumerate(given) if name), 0)
    if last + 1 < rows.width and rows.columns[last + 1] == rows.columns[last] + 1:
        extra = rows.has(NUMERIC)[:, last + 1]
        if 0 < extra.sum() < rows.height:
            raise ReadError(
                f"The value {rows.cite(int(extra.argmax()), last + 1)} has no name in {header}, "
                "so the cells of that row may have slipped. Look for a stray delimiter or a "
                "decimal comma in it."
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
        filled = filled_down(variables.take(columns=[k]))
        other = variables.value[:, 1 - k]
        in_runs = (np.diff(other)[variables.has(BLANK)[1:, k]] > 0).all()
        sure = variables.origin == "aligned"
        if filled and ((in_runs and sure) or shapes.distinct_pairs(filled.value[:, 0], other)):
            row = int(variables.has(BLANK)[:, k].argmax())
            (remarks.notes if sure else remarks.warnings).append(
                f"Blank values, the first in {variables.line(row)}, were taken to repeat the one "
                "above. Write NA for any that is missing."
            )
            codes = variables.codes.copy()
            codes[:, k] = filled.codes[:, 0]
            return replace(variables, codes=codes)
    return variables


def _report_missing(rows: Grid, missing: Bools, count: Ints | None, remarks: Remarks) -> None:
    if missing.all():
        raise ReadError("No row has a value in every one of the chosen columns.", "x")
    if missing.any():
        dropped = plural(int(missing.sum()), "pair" if rows.transposed else "row")
        if count is not None and count[missing].any():
            dropped += f" ({plural(int(count[missing].sum()), 'observation')})"
        remarks.warnings.append(
            f"Dropped {dropped} with a missing value, the first in "
            f"{rows.line(int(missing.argmax()))}."
        )


def _doubt_codes(x: Ints, y: Ints, remarks: Remarks) -> None:
    """Surveys often write 99 for no answer."""
    for column in (x, y):
        code = column.max()
        if code in (88, 98, 99) and column[column < 88].max(initial=0) < 30:
            remarks.warnings.append(
                f"The value {code} lies far above the rest and was read as a count. If it stands "
                "for a missing value, replace it with NA."
            )
