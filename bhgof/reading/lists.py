"""Lists: one pair a row, with or without its frequency."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from bhgof.arrays import Bools, Ints
from bhgof.reading import checks, console, names, shapes
from bhgof.reading.cells import (
    ABSENT,
    BLANK,
    DASH,
    DATE,
    ELLIPSIS,
    FILLED,
    NUMBER,
    NUMERIC,
    PAIR,
    TEXT,
    TOTAL,
    WORD,
)
from bhgof.reading.columns import Choice, Chooser, filled_down
from bhgof.reading.grid import Grid
from bhgof.reading.locate import Located, data_rows
from bhgof.reading.options import ReadError, Reading, ReadOptions
from bhgof.reading.wording import Remarks, listing, plural, quote
from bhgof.table import MAX_N, MAX_VALUE, CountTable

MAX_COLUMNS = 20_000
_MOST_NOTES = 200


def find_header(found: Located) -> int | None:
    """The row that names the columns of numbers, if one does."""
    grid, top = found.grid, found.top
    start = grid.take(slice(top + 1), found.numeric)
    named = start.has(WORD | DATE).sum(axis=1)
    needed = min(2, start.width)
    if start.width > 2 and grid.origin == "aligned" and start.has(PAIR).any():
        needed = 1
    rows = [row for row in range(top - 1, max(top - 200, -1), -1) if named[row] >= needed]
    if rows:
        # Of two rows of names, the one that tells more columns apart: not a row of units.
        near = [row for row in rows[:2] if rows[0] - row <= 1]
        return max(near, key=lambda row: len(set(start.codes[row, start.has(WORD)[row]])))
    first, rest = start.value[top], found.body.value[1:]
    years = (first > MAX_VALUE) & ~(rest > MAX_VALUE).any(axis=0)
    if len(rest) and years.sum() >= 2 and ((first[years] > 1800) & (first[years] < 2200)).all():
        return top
    beside = grid.has(TEXT)[top] & found.numeric
    unlabelled_index = start.kind[top, :1] == BLANK
    if len(rest) and (beside.any() or unlabelled_index.any()):
        numbered = first[~np.isnan(first)]
        if start.width > 2 and shapes.consecutive(numbered, 0) and shapes.distinct(rest[:, 0]):
            return top
    return None


def read_list(found: Located, options: ReadOptions, remarks: Remarks) -> Reading:
    if found.grid.width > MAX_COLUMNS:
        raise ReadError(
            f"A list has at most {MAX_COLUMNS:,} columns; this one has {found.grid.width:,}. If "
            'each variable is a row, set the layout to "rows".',
            "layout",
        )
    header = None if options.header is False else find_header(found)
    if header is None and options.header:
        header = found.top
    if header is None:
        rows, given = _below_titles(found, options, remarks), [""] * found.grid.width
    else:
        rows, given = _split_header(found, header)
    titles = _titles(given, "row" if rows.transposed else "column")
    data = data_rows(rows) & ~rows.has(TOTAL)[:, 0]
    if not data.any():
        raise ReadError("There are no rows of counts below the header.", "header")
    chooser = Chooser(rows.take(data), given, titles, remarks)
    try:
        choice = chooser.choose(options)
        if header is not None:
            _check_width(rows.take(data), given, choice, found.grid.line(header))
        table = _tabulate(rows, choice, given, titles, options, remarks)
    except ReadError as error:
        error.columns = chooser.candidates
        raise
    if header is None:
        remarks.notes.append("No names were found above the numbers, so the first row is data.")
    x, y, count = (None if j is None else titles[j] for j in (choice.x, choice.y, choice.count))
    return Reading(
        table=table,
        layout="pairs" if count is None else "frequencies",
        header=header is not None,
        columns=tuple(
            t for j, t in enumerate(titles) if t in chooser.candidates or j in choice.used
        ),
        x=x,
        y=y,
        count=count,
    )


def _below_titles(found: Located, options: ReadOptions, remarks: Remarks) -> Grid:
    """A list without names. It starts before its first full row if values are missing or wrong."""
    above = found.grid.take(slice(found.top), found.numeric)
    if not above.width:
        return found.grid
    opens_with_number = above.has(NUMERIC)[:, 0] & (above.has(WORD).sum(axis=1) == 1)
    is_data = (above.rows_with(FILLED) & ~above.rows_with(WORD | DATE)) | opens_with_number
    if options.header is False:
        is_data |= ~above.rows_with(BLANK)
    last = int(np.flatnonzero(~is_data).max(initial=-1))
    if last >= 0 and above.rows_with(NUMERIC)[last]:
        remarks.warnings.append(
            f"{quote(found.grid.words(last))} in {above.line(last)} was left out as a title."
        )
    return found.grid.take(slice(last + 1, None))


def _split_header(found: Located, header: int) -> tuple[Grid, list[str]]:
    """The rows below the header, and the name of each column."""
    grid, top = found.grid, found.top
    body = grid.take(found.data & (np.arange(grid.height) > header))
    last = int(np.flatnonzero(grid.has(FILLED)[header]).max(initial=0))
    short = last + 2 == grid.width and grid.has(FILLED)[header, 0]
    if short and body.height and body.has(FILLED)[:, [0, -1]].all():
        # R writes no name above its row names, and no delimiter either.
        row_names = len(np.unique(body.codes[:, 0])) == body.height
        if row_names and found.numeric[-1] and not names.is_label(grid.text(header, 0)):
            grid = grid.shifted(header)
    given = [grid.text(header, j) for j in range(grid.width)]
    start = header + 1
    # Names can take two lines, and units can follow them.
    while start < top and not grid.has(NUMERIC | PAIR | ABSENT & ~BLANK)[start].any():
        given = [name or grid.text(start, j) for j, name in enumerate(given)]
        start += 1
    if header and grid.kind[header - 1, 0] == BLANK:
        given = [name or grid.text(header - 1, j) for j, name in enumerate(given)]
    return grid.take(slice(start, None)), given


def _titles(given: list[str], noun: str) -> list[str]:
    times = Counter(given)
    return [
        f"{noun} {j}" if not name else name if times[name] == 1 else f"{name} ({noun} {j})"
        for j, name in enumerate(given, 1)
    ]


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


def _tabulate(
    rows: Grid,
    choice: Choice,
    given: list[str],
    titles: list[str],
    options: ReadOptions,
    remarks: Remarks,
) -> CountTable:
    if not any(given):
        _check_width(rows.take(data_rows(rows)), given, choice, "any header")
    rows = _observations(rows, choice, given, remarks)
    if not rows.height:
        raise ReadError("The list has totals and notes, but no observations.")
    variables = rows.take(columns=choice.variables)
    for row, k in np.argwhere(variables.has(ELLIPSIS))[:100]:
        if variables.text(row, k) != "..":  # Two dots also mark a missing value.
            raise console.cut_short(variables.line(row))
    if choice.y is None:
        x, y = checks.scores(variables, remarks)
    else:
        if choice.count is not None:
            variables = _with_groups_filled(variables, remarks)
        x, y = checks.values(variables, options, remarks).T
    missing = variables.rows_with(ABSENT)
    count: Ints = np.ones(rows.height, dtype=np.int64)
    if choice.count is not None:
        cells = rows.take(columns=[choice.count])
        count = checks.frequencies(cells, remarks)[:, 0]
        missing |= cells.has(ABSENT & ~DASH)[:, 0]
    _report_missing(rows, missing, count if choice.count is not None else None, remarks)
    x, y, count = x[~missing], y[~missing], count[~missing]
    _doubt_codes(x, y, remarks)

    pair = [j if given[j] else None for j in choice.variables]
    if options.swap:
        x, y, pair = y, x, pair[::-1]
    labels = ["X", "Y"]
    if choice.y is not None:
        labels = [labels[k] if j is None else titles[j] for k, j in enumerate(pair)]
    remarks.notes.append(_describe(choice, titles, options.swap, rows.transposed))
    if choice.count is not None and not shapes.distinct_pairs(x * 1.0, y * 1.0):
        remarks.notes.append("The frequencies of pairs listed more than once were added up.")
    return CountTable.from_pairs(x, y, count, names=labels)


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


def _observations(rows: Grid, choice: Choice, given: list[str], remarks: Remarks) -> Grid:
    """The rows without notes, totals and repeats of the header."""
    used = rows.take(columns=choice.used)
    keep = np.ones(rows.height, dtype=bool)
    totals = used.rows_with(TOTAL)
    for row in np.flatnonzero(used.has(WORD).all(axis=1))[:100_000].tolist():
        if all(used.text(row, k) == given[j] for k, j in enumerate(choice.used)):
            keep[row] = totals[row] = False
        elif not totals[row]:
            break
    for row in np.flatnonzero(rows.has(TEXT)[:, 0] & ~used.rows_with(NUMERIC | PAIR))[:1000]:
        keep[row] &= not rows.text(row, 0).startswith("# ")
    for row in np.flatnonzero(rows.has(TOTAL)[:, 0] & keep)[:1000].tolist():
        totals[row] |= "total" in rows.text(row, 0).lower()

    notes = []
    for row in range(rows.height - 1, max(rows.height - _MOST_NOTES, 0), -1):
        line = rows.take([row])
        opening = int(line.has(FILLED).argmax())
        if line.has(TOTAL)[0, opening]:
            totals[row] = True
        elif _is_note(rows, row, opening, choice):
            notes.append(row)
        elif not totals[row] and used.has(NUMERIC | PAIR)[row].any():
            break
    if notes:
        keep[notes] = False
        like_data = used.has(FILLED)[notes].all(axis=1).any() and choice.y is not None
        like_data |= any(not re.search(r"[^\W\d]", rows.words(row)) for row in notes)
        (remarks.warnings if like_data else remarks.notes).append(
            f"Left out {plural(len(notes), 'note')} below the data, from "
            f"{quote(rows.words(notes[-1]))} in {rows.line(notes[-1])}."
        )
    keep &= ~totals
    _drop_totals(rows, choice, keep, totals, remarks)
    return rows.take(keep)


def _is_note(rows: Grid, row: int, opening: int, choice: Choice) -> bool:
    """Whether a last row is a remark or a statistic, and not an observation with a typing error."""
    if not rows.kind[row, opening] & (TEXT | DATE):
        return False
    text, line = rows.text(row, opening), rows.take([row])
    numbers = line.has(NUMERIC | PAIR)[0, choice.used]
    if rows.kind[0, opening] & (TEXT | DATE):
        return names.is_statistic(text) or line.has(FILLED).sum() == 1
    apart = rows.rows[row] > rows.rows[row - 1] + 1 or line.has(TEXT).sum() > 1
    return names.is_summary(text) or not numbers.any() or bool(apart and not numbers.all())


def _drop_totals(rows: Grid, choice: Choice, keep: Bools, totals: Bools, remarks: Remarks) -> None:
    """Check the last row of totals, and clear `keep` for one that has no label."""
    summed = rows.take(columns=choice.variables if choice.count is None else [choice.count])
    numbers = np.where(summed.has(NUMBER), summed.value.clip(0, MAX_N), 0)
    if totals.any():
        row = int(np.flatnonzero(totals)[-1])
        sums = numbers[keep].sum(axis=0)
        remarks.notes.append(
            f"Left out {plural(int(totals.sum()), 'row')} of totals, the last in {rows.line(row)}."
        )
        for k in np.flatnonzero(summed.has(NUMBER)[row] & (numbers[row] != sums)).tolist():
            if numbers[row, k] != keep.sum():
                remarks.warnings.append(
                    f"The printed total {summed.cite(row, k)} disagrees with its column, which "
                    f"adds up to {sums[k]:,.0f}. The rows were used."
                )
    elif keep.sum() > 3:
        row = int(np.flatnonzero(keep)[-1])
        others = numbers[keep][:-1]
        unlabelled = rows.take([row], choice.variables).has(ABSENT).all()
        stands_out = (numbers[row] > 2 * others.max(axis=0)).all() and choice.count is None
        if (others.sum(axis=0) == numbers[row]).all() and (unlabelled or stands_out):
            keep[row] = False
            remarks.warnings.append(
                f"The last row, {rows.line(row)}, equals the sum of the others and was left out "
                "as their total. If it is an observation, move it up."
            )


def _with_groups_filled(variables: Grid, remarks: Remarks) -> Grid:
    """Fill the blanks that pandas and pivot tables leave under the first row of each group."""
    for k in (0, 1):
        filled = filled_down(variables.take(columns=[k]))
        if filled and shapes.distinct_pairs(filled.value[:, 0], variables.value[:, 1 - k]):
            row = int(variables.has(BLANK)[:, k].argmax())
            sure = variables.origin == "aligned"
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
    for values in (x, y):
        if values.max() == 99 and values[values < 99].max(initial=0) < 30:
            remarks.warnings.append(
                "The value 99 lies far above the rest and was read as a count. If it stands for "
                "a missing value, replace it with NA."
            )
