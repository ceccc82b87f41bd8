"""What two-way tables share, with labels or without: their axes, cells and totals."""

import re
from typing import Any

import numpy as np

from bhgof.base.arrays import Bools, Ints
from bhgof.data.clues import names, oddities
from bhgof.data.clues.percentages import NEEDS_COUNTS
from bhgof.data.recording import TRUNCATIONS, Recording
from bhgof.data.table import CountTable
from bhgof.reading import picks, shortened
from bhgof.reading.cells import (
    ABSENT,
    BLANK,
    DASH,
    ELLIPSIS,
    ERROR,
    FILLED,
    MISSING,
    NUMBER,
    PERCENT,
)
from bhgof.reading.grid import Grid
from bhgof.reading.options import ReadError, ReadOptions
from bhgof.reading.parts.locate import Located
from bhgof.reading.tabulate import lookalikes, values
from bhgof.reading.tabulate.values import Variable
from bhgof.reading.wording import Remarks, listing, plural, quote

SIDES = ("row", "column")


class Axes:
    """Which side is X, and what each is called. Side 0 is the rows, and side 1 the columns."""

    def __init__(self, given: tuple[str, str], options: ReadOptions) -> None:
        given = ("", "") if given[0] == "Row Labels" else given  # As Excel heads a pivot table.
        turned = names.are_turned(*given)
        for position, wanted in enumerate((options.x, options.y)):
            if wanted is not None:
                shown = [given[0] or "rows", given[1] or "columns"]
                turned = picks.pick(wanted, shown, "axis", "x") != position
        default = "YX" if turned != (options.swap and not any(given)) else "XY"
        self.names = (given[0] or default[0], given[1] or default[1])
        self.letters = "YX" if turned != options.swap else "XY"
        self.given, self.options = given, options

    def describe(self) -> str:
        down, across = (
            f"{letter} ({quote(name)})" if name and name.upper() != letter else letter
            for letter, name in zip(self.letters, self.given, strict=True)
        )
        return f"Its rows are {down} and its columns {across}."

    def labels(self, labels: Grid, side: int, remarks: Remarks) -> Variable:
        """The values of one side, from a column of its labels."""
        if not labels.height:
            raise ReadError(f"The two-way table has no {SIDES[side]} besides its totals.")
        if (gaps := labels.has(ELLIPSIS)[:, 0]).any():
            raise shortened.cut_short(labels.line(int(gaps.argmax())))
        if (blank := labels.has(BLANK | DASH)[:, 0]).any():
            raise ReadError(
                f"The two-way table has numbers without a {SIDES[side]} label in "
                f"{labels.line(int(blank.argmax()))}, and they are not its totals.",
                "layout",
            )
        return values.variable(labels, "XY".index(self.letters[side]), self.options, remarks)

    def numbered(self, positions: Ints, side: int) -> Variable:
        top = self.options.top
        declared = None if top is None else top["XY".index(self.letters[side])]
        return Variable(positions, np.ones(len(positions), dtype=bool), declared)

    def marks(self, cells: Grid, down: Grid | None, across: Grid | None) -> dict[str, Any]:
        """The places of the cells and of the labels, for a preview."""
        found = {"count": (cells.rows, cells.columns)}
        for letter, part in zip(self.letters, (down, across and across.transpose()), strict=True):
            found |= {letter.lower(): (part.rows, part.columns)} if part else {}
        return found

    def table(
        self,
        found: Located,
        cells: Grid,
        inner: tuple[Bools, Bools],
        sides: tuple[Variable, Variable],
        remarks: Remarks,
    ) -> CountTable:
        """The table from its cells, of which the rows and columns not `inner` are totals."""
        x, y = map(self.letters.index, "XY")
        grids = np.meshgrid(sides[0].values, sides[1].values, indexing="ij")
        body, crossed = _without_crosses(cells.take(*inner), grids[x], grids[y], remarks)
        counts = _counts(body, remarks)
        _check_are_counts(found, counts, remarks)
        _check_totals(cells, *inner, counts, (sides[0].values, sides[1].values), self, remarks)
        remarks.columns.update(cells.columns.tolist())
        known = np.outer(sides[0].known, sides[1].known)
        if dropped := int(counts[~known].sum()):
            remarks.warn(
                "missing-rows", f"Dropped {plural(dropped, 'observation')} with a missing value."
            )
        places = np.indices(counts.shape).reshape(2, -1)
        listed = sides[x].values[places[x]], sides[y].values[places[y]], (counts * known).ravel()
        table = CountTable.from_pairs(
            *listed,
            names=(self.names[x], self.names[y]),
            top=(sides[x].top, sides[y].top),
            truncated=self.options.truncated or crossed,
        )
        remarks.warnings += oddities.of_values(*listed) + oddities.of_frequencies(
            table.counts, table.names, table.top
        )
        return table


def no_rows_to_choose() -> ReadError:
    return ReadError("A two-way table has no other column by which to choose rows.", "where")


def _without_crosses(cells: Grid, x: Ints, y: Ints, remarks: Remarks) -> tuple[Grid, str | None]:
    """The cells with 0 for each ×, and their truncation, if × marks just the zeros of one.

    That is how bhgof itself prints a truncated table. `x` and `y` have the values at each cell.
    """
    crosses = cells.crosses()
    for kind in TRUNCATIONS if crosses.any() else ():
        if np.array_equal(crosses, Recording(truncated=kind).unseen(x, y)):
            said = "Cells marked × were taken for pairs that cannot appear: a truncation."
            remarks.note("crosses", said)
            return cells.rewritten(dict.fromkeys(map(tuple, np.argwhere(crosses)), "0")), kind
    return cells, None


def _counts(cells: Grid, remarks: Remarks) -> Ints:
    if (gaps := cells.has(ELLIPSIS)).any():
        row, column = np.argwhere(gaps)[0]
        if gaps.all(axis=0).any() or gaps.all(axis=1).any():
            raise shortened.cut_short(cells.line(row))
        raise ReadError(
            f"The mark {cells.cite(row, column)} stands for a frequency that is not shown. The "
            "test needs every cell; write 0 in any that is empty."
        )
    counts = values.frequencies(cells, remarks)
    missing = cells.has(MISSING)
    # Where several cells have such a mark and none is 0, it stands for 0, as after unstacking.
    if missing.sum() > 1 and not (cells.value == 0).any():
        remarks.note("blanks", "Cells marked as empty were read as 0.")
    elif missing.any():
        remarks.warn(
            "blanks",
            f"Cells marked as missing, such as {cells.cite(*np.argwhere(missing)[0])}, were read "
            "as 0.",
        )
    if cells.origin == "loose" and (short := cells.rows_with(BLANK)).any():
        remarks.warn(
            "blanks",
            f"Some rows are short, first in {cells.line(int(short.argmax()))}, and the columns "
            "are not aligned. The gaps were taken as zeros at the ends of the rows; write them "
            "out if they belong elsewhere.",
        )
    elif cells.has(BLANK | DASH).any():
        remarks.note("blanks", "Blank cells and dashes were read as 0.")
    return counts


def _check_are_counts(found: Located, counts: Ints, remarks: Remarks) -> None:
    """Warn or refuse if the headings or the sums say that the cells are no counts."""
    above = [found.grid.words(row) for row in range(max(found.top - 6, 0), found.top + 1)]
    heading = next(filter(names.is_share, above[-4:]), "")
    # Percentages that are printed as well show that these are not they.
    beside = found.grid.take(slice(found.top, found.top + 50), slice(50))
    texts = [beside.vocabulary.texts[code] for code in beside.codes[beside.has(NUMBER | PERCENT)]]
    heading = "" if any("(" in text for text in texts) else heading  # It is that of "23 (31)".
    shares = sum(bool(re.search(r"%|[.,]\d?[1-9]\b", text)) for text in texts)
    if 2 * shares > min(int(np.count_nonzero(counts)), 50):
        return
    called_counts = re.search(r"\b(?:count|frequency|n ?= ?\d+)\b", " ".join(above), re.I)
    values.doubt_percentages(counts, heading, bool(called_counts), remarks)
    # Rounding down, or cells left out, keep percentages from adding up.
    if heading and not (called_counts or shares) and counts.max() <= 100:
        said = f"{quote(heading)} suggests that the numbers are percentages."
        remarks.warn("not-frequencies", f"{said} {NEEDS_COUNTS}")
    remarks.warn("not-frequencies", *lookalikes.by_heading(counts, [*above, *found.grid.nearby]))


def _check_totals(
    cells: Grid,
    is_row: Bools,
    is_column: Bools,
    counts: Ints,
    labels: tuple[Ints, Ints],
    axes: Axes,
    remarks: Remarks,
) -> None:
    sides = (
        (cells.take(is_row, ~is_column), counts.sum(axis=1), "row"),
        (cells.take(~is_row, is_column).transpose(), counts.sum(axis=0), "column"),
    )
    faults: list[str] = []
    places: list[list[str]] = []
    for (printed, sums, side), marks, letter in zip(sides, labels, axes.letters, strict=True):
        wrong = np.flatnonzero(_differs(printed, sums)).tolist()
        places.append([f"{letter}={marks[i]}" for i in wrong])
        faults += [
            f"the {side} {place} adds up to {sums[i]:,}, not {printed.text(i, -1)}"
            for i, place in zip(wrong, places[-1], strict=True)
        ]
    grand = cells.take(~is_row, ~is_column).take(slice(-1, None))
    if grand.height and _differs(grand, counts.sum(keepdims=True)[0]).any():
        faults.append(f"the whole table adds up to {counts.sum():,}, not {grand.text(0, -1)}")
    if faults:
        crossing = sorted(places[0] + places[1]) if len(places[0]) == len(places[1]) == 1 else []
        hint = f" Check the cell {', '.join(crossing)}." if crossing else ""
        remarks.warn(
            "wrong-totals",
            f"The printed totals disagree with the cells: {listing(faults, 8)}.{hint} The cells "
            "were used.",
        )
    elif cells.has(FILLED)[~is_row].any() or cells.has(FILLED)[:, ~is_column].any():
        remarks.note("totals", "The printed totals agree with the cells.")


def _differs(printed: Grid, sums: Ints) -> Bools:
    if not printed.width:
        return np.zeros(len(sums), dtype=bool)
    return ~printed.has(ABSENT | ERROR)[:, -1] & (printed.value[:, -1] != sums)
