"""Warnings about what a list holds beside its chosen columns, if that could change its table."""

import numpy as np

from bhgof.base.arrays import Floats
from bhgof.data import classes
from bhgof.data.clues import names, pairing, shapes
from bhgof.data.clues.percentages import NEEDS_COUNTS
from bhgof.data.remarks import Remark
from bhgof.data.values import MAX_VALUE
from bhgof.reading.cells import BLANK, ERROR, NUMBER, PERCENT, TEXT
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.parts.columns import ID, LABEL, OTHER, Choice, Columns
from bhgof.reading.tabulate import repeats
from bhgof.reading.wording import Remarks, quote, quoted

_LONGEST = 50_000


def account(columns: Columns, choice: Choice, options: ReadOptions, remarks: Remarks) -> None:
    """Add a warning for whatever the choice leaves out, or takes for what it may not be."""
    pairs = columns.pairs(choice)
    rest = [j for j in columns.numeric if j not in choice.used]
    unpicked = options.x is None and options.y is None
    remarks.warnings += _unequal_units(columns, choice, rest, not unpicked) + _filters(
        columns, choice
    )
    remarks.warn("left-out", *_second_list(columns, choice, rest))
    remarks.warn("copies", *repeats.of_list(columns, choice))
    remarks.warn("header", *_slips(columns, choice))
    if not options.where:
        remarks.warn("incomplete", *_head_or_tail(columns, choice))
    if choice.count is None:
        remarks.warn("not-pairs", *_not_observations(columns, choice, pairs, options))
    else:
        _check_one_list(columns, choice, pairs, bool(options.count), remarks)
        if not options.where:
            remarks.warn("incomplete", *_not_whole(columns, choice.count, pairs))
    guessed = options.count is None and choice.count is not None
    if unpicked or (guessed and not names.is_frequency(columns.given[choice.used[-1]])):
        remarks.warnings += _other_counts(columns, choice, rest)
    # Two such names, as in "site A" and "site B", are what the two counts are called.
    groups = [columns.given[j] for j in choice.variables if names.is_group(columns.given[j])]
    if unpicked and len(groups) == 1:
        remarks.warn(
            "not-pairs",
            f"{quote(groups[0])} was taken for one of the two counts. If it names groups, choose "
            "another column.",
        )


def _head_or_tail(columns: Columns, choice: Choice) -> list[str]:
    """Warn if the row numbers of a printed frame show only its start or its end."""
    first = columns.head[:, 0]
    numbered = columns.header and not columns.given[0] and 0 not in choice.used
    if not numbered or not shapes.consecutive(first, first[0]):
        return []
    printed = columns.rows.origin == "aligned"
    if first[0] > 1 and (printed or len(first) <= 20):  # A saved frame may be one season of many.
        said = f"are numbered from {first[0]:,.0f}, so this may be only the end"
    elif printed and len(first) == 5 + first[0] and choice.count is None:  # pandas 5, R 6.
        said = "are as many as head() prints, so this may be only the start"
    else:
        return []
    return [f"The rows {said} of the data."]


def _slips(columns: Columns, choice: Choice) -> list[str]:
    """Warn if cells parted only by spaces may have moved, after a blank or a two-word text."""
    data, given, last = columns.data, columns.given, len(columns.given) - 1
    if data.origin not in ("loose", "aligned") or not any(given):
        return []
    loose, short = data.origin == "loose", data.has(BLANK)[:, last]
    surplus = not given[last] and last != choice.count and (loose or last in columns.numeric)
    worded = data.has(TEXT)[:, : max(choice.used) + 1].any()
    if (loose and given.count("") > 1) or (surplus and worded):
        said = "The rows have more cells than the header has names"
    elif loose and last not in choice.used and 0 < short.mean() < 0.5:
        said = f"The row in {data.line(int(short.argmax()))} has fewer cells than most"
    else:
        return []
    return [
        f"{said}, and only spaces part them, so the names may not fit their columns. Save the data "
        "as CSV to be sure."
    ]


def _unequal_units(columns: Columns, choice: Choice, rest: list[int], chosen: bool) -> list[Remark]:
    """Warn of columns that are named as weights or as an exposure, and vary.

    Where X and Y were `chosen`, a bare "weight" or "years" must also have numbers that fit.
    """
    found = []
    for j in rest:
        name, cells = columns.given[j], columns.data.take(columns=[j])
        is_weight = names.is_weight(name) and choice.count is None
        is_time = names.is_time(name) and cells.fractional().any()
        if not (names.is_exposure(name) or is_time or is_weight):
            continue
        numbers = cells.value[cells.has(NUMBER)]
        if chosen and names.is_everyday(name) and len(numbers):
            measured = _is_body_weight(numbers) if is_weight else not _scales(columns, choice, j)
            if measured:
                continue
        if is_weight and (numbers != 1).any():
            said = (
                f"{quote(name)} was not used, and every row counts once. If it says how often each "
                "pair occurred, choose it as the count column; the test takes no survey weights."
            )
            found.append(Remark(said, "weights", [columns.titles[j]]))
        elif len(numbers) and np.ptp(numbers):
            said = (
                f"{quote(name)} looks like an exposure, from {numbers.min():g} to "
                f"{numbers.max():g}, and was not used. The test takes every unit to be observed "
                "equally long; unequal exposure alone can make it reject. Give this column as the "
                "exposure, or choose rows of one exposure."
            )
            found.append(Remark(said, "exposure", [columns.titles[j]]))
    return found


def _is_body_weight(numbers: Floats) -> bool:
    """Survey weights lie around 1 or spread widely, and so do frequencies. Bodies differ less."""
    return bool(
        numbers.min() > 0 and numbers.mean() > 2.5 and 0 < numbers.std() < numbers.mean() / 2.5
    )


def _scales(columns: Columns, choice: Choice, j: int) -> bool:
    """Whether a time could be the exposure, and not an age or the years at school.

    Whole numbers could if the counts fit means in proportion to them clearly better than one mean.
    """
    time, events = columns.head[:, j], columns.pairs(choice, len(columns.head)).sum(axis=1)
    known = (time > 0) & (events >= 0)
    times = np.ones(len(time)) if choice.count is None else columns.head[:, choice.count]
    time, events, times = time[known], events[known], np.nan_to_num(times[known]).clip(0)
    if (time % 1).any() or not times.any():
        return True
    return bool((times * events) @ np.log(time / np.average(time, weights=times)) > 2)


def _filters(columns: Columns, choice: Choice) -> list[Remark]:
    """Warn of each column whose name says that it marks rows to leave out."""
    said = (
        "seems to mark rows that are to be left out, but every row was used. To heed it, choose "
        "the rows by its value."
    )
    return [
        Remark(f"{quote(name)} {said}", "filter", [columns.titles[j]])
        for j, name in enumerate(columns.given)
        if names.is_filter(name) and not names.is_share(name)
        if j not in choice.used and np.ptp(columns.data.codes[:, j])
    ]


def _second_list(columns: Columns, choice: Choice, rest: list[int]) -> list[str]:
    """Warn if other columns have the chosen ones' names, as in a list printed in two blocks."""
    used = {columns.given[j] for j in choice.used} - {""}
    twins = [j for j in rest if columns.given[j] in used]
    said = (
        f"{quoted([columns.titles[j] for j in twins])} have the names of the chosen columns, and "
        "were left out. If the list goes on there, move those rows below the others."
    )
    return [said] * (len(used) > 1 and {columns.given[j] for j in twins} == used)


def _not_observations(
    columns: Columns, choice: Choice, pairs: Floats, options: ReadOptions
) -> list[str]:
    """Warn if the rows look like one variable's frequencies, periods or categories."""
    found = []
    sides = [(choice.x, choice.y), (choice.y, choice.x)] if choice.y is not None else []
    for one, other in sides:
        column, title = columns.data.value[:, one], quote(columns.titles[one])
        # Two margins in long form list the values once for each variable.
        runs = 1 + int((np.diff(column) <= 0).sum())
        listed = shapes.distinct(column) or (runs == 2 and len(column) >= 6)
        name = columns.given[other]
        large = column[0] == 0 and len(column) <= 5 and (columns.data.value[:, other] >= 10).any()
        counted = large or names.may_be_count(name)
        hinted = counted and shapes.consecutive(np.sort(column), int(column.all()))
        enough = len(column) > 1 or names.is_count(name)
        if enough and (hinted or (names.is_frequency(name) and listed)):
            said = (
                f"{quote(columns.titles[other])} looks like the frequency of {title} alone, and "
                "the test needs two variables."
            )
            sure = names.is_count(name) or (hinted and names.is_frequency(name))
            if sure and None in (options.x, options.y):
                raise ReadError(f"{said} If these are the two, choose them as X and Y.", "x")
            found.append(said)
        elif classes.is_total(name.lower()) and not (columns.data.value[:, other] < column).any():
            found.append(
                f"{quote(name)} is never less than {title}. If it includes {title}, the two "
                "counts are that and the difference."
            )
        elif shapes.is_index(column):
            found.append(
                f"{title} rises in every row, as a row number does. Check that it is one of the "
                "two counts."
            )
        elif shapes.is_planned(column) and not shapes.lists_cells(pairs):
            found.append(f"{title} {pairing.PLANNED}")
        elif _is_period(columns, one, choice):
            found.append(
                f"{title} seems to tell apart the rows of each unit. {pairing.SIDE_BY_SIDE}"
            )
    named = choice.y is not None and columns.data.rows_with(TEXT).all() and not options.picks
    if named and len(pairs) <= 15 and (pairs > 3 * len(pairs)).any() and not _are_alike(pairs):
        found.append(
            f"There are only {len(pairs)} rows, each with a name and large numbers. If those are "
            "the frequencies of categories, they are no paired counts, and the test does not apply."
        )
    return found + _margins(columns, choice, pairs, options) + [*pairing.of_order(pairs)]


def _are_alike(pairs: Floats) -> bool:
    """Whether eight or more rows scatter as little as like units do. Categories differ more."""
    return len(pairs) >= 8 and bool((pairs.std(axis=0) < pairs.mean(axis=0) / 2.5).all())


def _is_period(columns: Columns, j: int, choice: Choice) -> bool:
    """Whether every value of some other column comes with each value of this one, once."""
    codes = columns.data.take(slice(_LONGEST)).codes
    if len(codes) < 12 or not np.ptp(codes[:, j]) or not shapes.is_balanced(codes[:, j]):
        return False
    units = len(codes) // len(np.unique(codes[:, j]))
    others = (codes[:, k] for k in range(codes.shape[1])[:30] if k not in choice.used)
    return units >= 6 and any(
        len(np.unique(ids)) == units and shapes.distinct(shapes.keys(ids, codes[:, j]))
        for ids in others
    )


def _margins(columns: Columns, choice: Choice, pairs: Floats, options: ReadOptions) -> list[str]:
    """Warn if X and Y add up to the same n beside rising values, as two margins do."""
    first, (n, other) = columns.data.value[:, 0], np.nansum(pairs, axis=0)
    beside = 0 not in choice.used and first[0] == 0 and shapes.rising(first) and not options.picks
    said = (
        f"Both counts add up to {n:,.0f}, beside values that rise from 0. They may be the "
        "frequencies of each variable by itself, which do not say how X and Y are paired."
    )
    return [said] * bool(beside and n == other >= 10 * len(pairs))


def third_variable(columns: Columns, choice: Choice) -> list[int]:
    """The columns within whose groups no pair repeats."""
    if columns.data.height > _LONGEST:
        return []
    keys = shapes.keys(*columns.pairs(choice).T)
    known, rows = ~np.isnan(keys), len(keys)
    others = {*range(columns.data.width)[:30]} - {*choice.used, *columns.derived}
    codes = {j: columns.filled(j).codes[known, 0] for j in sorted(others)}
    few = [j for j in codes if 2 <= len(np.unique(codes[j])) <= rows / 2]
    for by in [[j] for j in few] + [few] * (2 <= len(few) <= 6):
        if np.unique([keys[known], *(codes[j] for j in by)], axis=1).shape[1] == known.sum():
            return by
    return []


def _check_one_list(
    columns: Columns, choice: Choice, pairs: Floats, chosen: bool, remarks: Remarks
) -> None:
    """Warn of a frequency list that goes by a third variable, or whose frequencies may be none."""
    keys = shapes.keys(*pairs.T)
    twice = not shapes.distinct(keys[~np.isnan(keys)])
    if twice and (by := [columns.titles[j] for j in third_variable(columns, choice)]):
        said = (
            f"The frequencies go by a third variable, {quoted(by)}, and were added up over it. To "
            "test one group, choose its rows."
        )
        remarks.warnings.append(Remark(said, "third-variable", by))
    elif twice:
        remarks.note("added-up", "The frequencies of pairs listed more than once were added up.")
    name = columns.given[choice.used[-1]]
    if not name and columns.ranks.get(choice.used[-1]) == ID and not chosen:
        remarks.warn(
            "not-frequencies",
            "The frequencies were taken from the first column, which has no name. If it holds the "
            'names of the rows, set the layout to "pairs".',
        )
    if names.is_share(name) and not (names.is_count(name) or columns.has_brackets(choice.used[-1])):
        said = f"{quote(name)} was taken for the frequencies. {NEEDS_COUNTS}"
        remarks.warn("not-frequencies", said)


def _not_whole(columns: Columns, count: int, pairs: Floats) -> list[str]:
    """Warn if a frequency list seems to be only a part of a longer one."""
    for j in (j for j, base in columns.derived.items() if base == count):
        cells = columns.data.take(columns=[j])
        total = float(np.nansum(cells.value))
        if cells.has(PERCENT).any() or names.is_share(columns.given[j]):
            short = 1.05 < total < 97 and not shapes.rising(cells.value[:, 0])
            said = f"The percentages in {quote(columns.titles[j])} add up to {total:.0f}"
            return [f"{said}, so the list seems to lack some pairs."] * short
    times = columns.data.value[:, count]
    listed = len(times) / np.prod([len(np.unique(column)) for column in pairs.T])
    falling = len(times) >= 5 and (np.diff(times) <= 0).all()
    if falling and listed < 1 and times[-1] >= (3 if listed < 0.8 else 5):
        return [
            f"The list runs from the commonest pair down to one seen {times[-1]:,.0f} times, so "
            "the rarer pairs may have been left out. The test needs them all."
        ]
    return []


def _other_counts(columns: Columns, choice: Choice, rest: list[int]) -> list[Remark]:
    """Warn of columns that could as well be X, Y or the frequency."""
    rivals = []
    # Beside scores, or columns called X and Y, only the look of a count raises a doubt.
    settled = choice.y is None or all(names.axis(columns.given[j]) for j in choice.variables)
    # If X or Y is headed like frequencies, the other count may be what passed for a period.
    last = columns.given[max(choice.variables)]
    tallied = any(columns.given) and (
        names.is_frequency(last) or last in ("", "0", "value", "size")
    )
    for j in rest[:100]:
        name, cells = columns.given[j], columns.data.take(columns=[j])
        numbers = cells.value[cells.has(NUMBER)]
        if tallied and name and not names.is_id(name) and numbers.max(initial=0) <= MAX_VALUE:
            rivals += [j] * (j not in columns.derived and not cells.fractional().any())
            continue
        if names.is_label(name) or names.is_exposure(name) or names.is_weight(name):
            continue
        if cells.has(ERROR).any() and not settled:
            rivals.append(j)
        elif len(numbers) and j not in columns.derived and columns.ranks[j] == OTHER:
            # Where nothing has a name, numbers too large for a count may be the frequencies.
            large = numbers.max() > MAX_VALUE and not cells.fractional().any()
            rivals += [j] * bool(large and choice.count is not None and not any(columns.given))
        elif len(numbers) and j not in columns.derived:
            counted = names.may_be_count(name) or (numbers.min() == 0 and numbers.max() > 1)
            # In a short list, a column that rises unevenly may be X, sorted.
            even = np.ptp(numbers) < len(numbers) or len(numbers) >= 30
            index = columns.ranks[j] >= LABEL and (even or (any(columns.given) and not name))
            rivals += [j] * bool((counted or not settled) and not index)
    titles = [columns.titles[j] for j in rivals]
    said = f"The numbers in {quoted(titles)} were left out. If that is wrong, choose the columns."
    return [Remark(said, "other-counts", titles)] * bool(rivals)
