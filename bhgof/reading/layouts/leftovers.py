"""What a list holds besides its chosen columns, wherever that could change the table."""

import numpy as np

from bhgof.reading.cells import ERROR, NUMBER, PERCENT
from bhgof.reading.layouts.columns import Choice, Columns
from bhgof.reading.layouts.frequency import Pairs
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.wording import Remarks, quote, quoted
from bhgof.table import names, shapes


def account(columns: Columns, choice: Choice, options: ReadOptions, remarks: Remarks) -> None:
    pairs = Pairs(columns, choice)
    rest = [j for j in columns.numeric if j not in choice.used]
    remarks.warnings += _unequal_units(columns, choice, rest)
    unnamed = sum(not name for name in columns.given)
    if columns.rows.origin == "loose" and 1 < unnamed < len(columns.given):
        remarks.warnings.append(
            "The rows have more cells than the header has names, and the columns are not aligned, "
            "so the names may not fit their columns. Save the data as CSV to be sure."
        )
    if choice.count is None:
        remarks.warnings += _not_observations(columns, choice, pairs, options)
    else:
        remarks.warnings += _not_one_list(columns, choice.count, pairs, options, remarks)
    if options.x is None and options.y is None:
        remarks.warnings += _other_counts(columns, choice, rest)


def _unequal_units(columns: Columns, choice: Choice, rest: list[int]) -> list[str]:
    found = []
    for j in rest:
        name, cells = columns.given[j], columns.data.take(columns=[j])
        is_weight = names.is_weight(name) and choice.count is None
        if not (names.is_exposure(name) or is_weight):
            continue
        numbers = cells.value[cells.has(NUMBER)]
        if is_weight and (numbers != 1).any():
            found.append(
                f"{quote(name)} was not used, and every row counts once. If it says how often each "
                "pair occurred, choose it as the count column; the test takes no survey weights."
            )
        elif len(numbers) and np.ptp(numbers):
            found.append(
                f"{quote(name)} looks like an exposure, from {numbers.min():g} to "
                f"{numbers.max():g}, and was not used. The test takes every unit to be observed "
                "equally long; unequal exposure alone can make it reject. Choose rows of one "
                "exposure if you can."
            )
    return found


def _not_observations(
    columns: Columns, choice: Choice, pairs: Pairs, options: ReadOptions
) -> list[str]:
    """Lists of one variable, and frequency lists without their frequencies."""
    found = []
    sides = [(choice.x, choice.y), (choice.y, choice.x)] if choice.y is not None else []
    for one, other in sides:
        column, title = columns.data.value[:, one], quote(columns.titles[one])
        # Two margins in long form list the values once for each variable.
        runs = 1 + int((np.diff(column) <= 0).sum())
        listed = shapes.distinct(column) or (runs == 2 and len(column) >= 6)
        if names.is_count(columns.given[other]) and listed and len(column) > 2:
            said = (
                f"{quote(columns.titles[other])} looks like the frequency of {title} alone, and "
                "the test needs two variables."
            )
            if options.x is None or options.y is None:
                raise ReadError(f"{said} If these are the two, choose them as X and Y.", "x")
            found.append(said)
        elif len(column) >= 8 and shapes.is_index(column):
            found.append(
                f"{title} rises in every row, as a row number does. Check that it is one of the "
                "two counts."
            )
    unlikely = pairs.chance_matches >= 6 or (pairs.rows >= 9 and pairs.blocks == 1)
    if unlikely and shapes.lists_cells(pairs.x, pairs.y):
        found.append(
            "Every pair occurs exactly once, as in a frequency list that has lost its frequencies."
        )
    return found


def _not_one_list(
    columns: Columns, count: int, pairs: Pairs, options: ReadOptions, remarks: Remarks
) -> list[str]:
    """A frequency list that goes by a third variable, or is a part of a longer one."""
    found = []
    if by := pairs.third_variable(count)[0]:
        found.append(
            f"The frequencies go by a third variable, {quoted([columns.titles[j] for j in by])}, "
            "and were added up over it. To test one group, choose its rows."
        )
    elif pairs.cells < pairs.rows:
        remarks.notes.append("The frequencies of pairs listed more than once were added up.")
    for j in [j for j, base in columns.derived.items() if base == count and not options.where]:
        cells = columns.data.take(columns=[j])
        total = float(np.nansum(cells.value))
        in_percent = cells.has(PERCENT).any() or names.is_share(columns.given[j])
        if in_percent and 1.05 < total < 97 and not shapes.rising(cells.value[:, 0]):
            found.append(
                f"The percentages in {quote(columns.titles[j])} add up to {total:.0f}, so the list "
                "seems to lack some pairs."
            )
    return found


def _other_counts(columns: Columns, choice: Choice, rest: list[int]) -> list[str]:
    """Columns that could as well be X, Y or the frequency."""
    total, rivals = np.sum(columns.pair(choice), axis=0), []
    # Beside scores, or columns called X and Y, only the look of a count raises a doubt.
    settled = choice.y is None or all(names.axis(columns.given[j]) for j in choice.variables)
    for j in rest[:100]:
        name, cells = columns.given[j], columns.data.take(columns=[j])
        numbers = cells.value[cells.has(NUMBER)]
        if names.is_label(name) or names.is_exposure(name) or names.is_weight(name):
            continue
        if cells.has(ERROR).any() and not settled:
            rivals.append(j)
        elif len(numbers) and j not in {*columns.unlikely, *columns.derived}:
            counted = names.may_be_count(name) or (numbers.min() == 0 and numbers.max() > 1)
            # In a short list, a column that rises unevenly may be X, sorted.
            even = np.ptp(numbers) < len(numbers) or len(numbers) >= 30
            index = j in columns.labels and (even or (any(columns.given) and not name))
            is_sum = np.array_equal(cells.value[:, 0], total, equal_nan=True)
            rivals += [j] * bool((counted or not settled) and not index and not is_sum)
    titles = quoted([columns.titles[j] for j in rivals])
    said = f"The numbers in {titles} were left out. If that is wrong, choose the columns."
    return [said] * bool(rivals)
