"""Telling the layouts apart."""

from dataclasses import replace

import numpy as np

from bhgof.arrays import Floats
from bhgof.reading import columns, labels, lists, names, shapes, twoway
from bhgof.reading.cells import ABSENT, BLANK, NUMERIC, PAIR, TEXT, TOTAL
from bhgof.reading.grid import Grid
from bhgof.reading.locate import Located, locate
from bhgof.reading.options import ReadError, Reading, ReadOptions
from bhgof.reading.wording import Remarks
from bhgof.table import MAX_VALUE


def read_grid(grid: Grid, options: ReadOptions, remarks: Remarks) -> Reading:
    """Read a grid in the layout that the options name, or else in the likeliest one."""
    grid = _one_pair_a_row(labels.with_bare_labels(grid))
    found = locate(grid, remarks)
    layout = options.layout
    picked = [choice for choice in (options.x, options.y, options.count) if choice is not None]

    if layout in (None, "table") and options.header is not False:
        insist = layout == "table" and bool(options.header)
        frame = labels.find_frame(found, insist and not any(labels.one_sided_labels(found.matrix)))
        if frame and layout == "table":
            return twoway.read_labelled(frame, options, remarks)
        named = frame and all(names.lookup(choice, frame.names()) is not None for choice in picked)
        if frame and named and not _is_data_frame(frame, remarks):
            return twoway.read_labelled(frame, options, remarks)
    if layout == "table":
        return twoway.read_bare(found, options, remarks)

    headed = options.header or lists.find_header(found) is not None
    if layout is None and not headed and not picked and _is_matrix(found, remarks):
        return twoway.read_bare(found, options, remarks)
    if layout == "rows" or (layout is None and _runs_across(found, headed, picked)):
        reading = lists.read_list(_turned(found, remarks), options, remarks)
        return replace(reading, layout="rows")
    return lists.read_list(found, options, remarks)


def _one_pair_a_row(grid: Grid) -> Grid:
    """Stack pairs that are written several to a line, with nothing else beside them."""
    if grid.width < 2 or not grid.has(PAIR).any() or not grid.has(PAIR | ABSENT).all():
        return grid
    rows, columns = np.nonzero(~grid.has(BLANK))
    codes = grid.codes[rows, columns][:, None]
    return replace(grid, codes=codes, rows=grid.rows[rows], columns=grid.columns[:1])


def _is_data_frame(frame: labels.Frame, remarks: Remarks) -> bool:
    """Whether the labels are only the row and column numbers that pandas gives to a list."""
    grid = frame.grid
    across = grid.value[frame.header, frame.first :]
    down = grid.value[frame.header + 1 :, frame.stub]
    if len(across) > 3 or not (shapes.consecutive(across, 0) and shapes.consecutive(down, 0)):
        return False
    cells = np.nan_to_num(grid.value[frame.header + 1 :, frame.first :])
    if len(down) > MAX_VALUE + 1:
        return True
    if any(frame.names()) or len(down) < 5:
        return False
    listed = len(across) == 3 and shapes.lists_cells(cells[:, 0], cells[:, 1])
    if listed or (len(down) > 12 and cells.max() < len(down)):
        remarks.warnings.append(_doubt("row and column numbers around a list", "table"))
        return True
    if cells.max() < 10:
        remarks.warnings.append(_doubt("a two-way table", "pairs"))
    return False


def _is_matrix(found: Located, remarks: Remarks) -> bool:
    """Whether numbers without any names are the cells of a two-way table."""
    body = found.matrix
    beside = found.grid.take(found.data, ~found.numeric)
    if body.has(PAIR).any() or not body.width or max(body.codes.shape) > MAX_VALUE + 2:
        return False
    if beside.origin != "aligned" and beside.has(TEXT).any():
        return False
    if len(np.unique(beside.codes[beside.has(TEXT)])) > 1:
        return False
    cells = np.nan_to_num(body.value[~body.rows_with(TOTAL)]).clip(0, 1e12)
    if min(cells.shape) < 2:
        return False
    filled = body.has(NUMERIC).sum(axis=1)
    if filled[0] == 2 == np.median(filled) < body.width:
        return False
    if 2 in cells.shape:
        return _is_narrow_matrix(cells if body.width == 2 else cells.T, body.width == 2, remarks)
    height, width = cells.shape
    if width == 4 and shapes.is_index(cells[:, 0]) and shapes.lists_cells(cells[:, 1], cells[:, 2]):
        return False
    if width == 3 and (shapes.is_index(cells[:, 0]) or columns.unnamed_count(cells) is not None):
        return False
    if height == 3 and (width > 12 or shapes.lists_cells(cells[0], cells[1])):
        return False
    # Down a table the cells thin out; down a list of observations they do not.
    sums = cells.sum(axis=1)
    thins_out = 4 * sums[-2:].mean() <= sums.max() and sums[-2:].mean() < np.median(sums)
    if height > (5 * width if thins_out else width + 3):
        return False
    if height > 3 and shapes.consecutive(cells[:, 0], 1) and not shapes.consecutive(cells[0], 1):
        return False
    if (
        width == 3
        or not thins_out
        or cells.max() < 10
        or 2 * cells[:, -1].sum() > cells.sum() / width
    ):
        remarks.warnings.append(_doubt("the cells of a two-way table", "frequencies", "pairs"))
    return True


def _is_narrow_matrix(cells: Floats, upright: bool, remarks: Remarks) -> bool:
    """Two columns are pairs, unless they are few, large and fall away as frequencies do."""
    if len(cells) > 12 or cells.max() < 10:
        return False
    sums = cells.sum(axis=1)
    if cells.max() >= 20 and (len(cells) == 2 or 3 * sums[-1] < sums[: len(sums) // 2].mean()):
        remarks.warnings.append(_doubt("a two-way table", "pairs" if upright else "rows"))
        return True
    remarks.warnings.append(_doubt("pairs", "table"))
    return False


def _runs_across(found: Located, headed: bool, picked: list[str | int]) -> bool:
    """Whether each variable is a row."""
    height, width = int(found.data.sum()), int(found.numeric.sum())
    if height < 2 or width <= height or found.body.has(PAIR).any():
        return False
    stub = found.grid.take(found.data, [0])
    if not stub.has(TEXT).all():
        return height <= 3 and not headed
    row_names = [stub.text(row, 0) for row in range(height)]
    if any(isinstance(choice, str) and not choice.isdecimal() for choice in picked):
        return any(names.lookup(choice, row_names) is not None for choice in picked)
    return not headed or (height <= 3 and width > 4) or "x" in map(names.axis, row_names)


def _turned(found: Located, remarks: Remarks) -> Located:
    grid = found.grid.take(found.data).trimmed()
    lengths = grid.has(NUMERIC | ABSENT & ~BLANK).sum(axis=1)
    if grid.origin == "loose" and lengths.min() < lengths.max():
        short, long = int(lengths.argmin()), int(lengths.argmax())
        raise ReadError(
            f"The rows differ in length: {grid.line(long)} has {lengths[long]:,} values and "
            f"{grid.line(short)} has {lengths[short]:,}. Write NA for a missing value."
        )
    return locate(grid.transpose(), remarks)


def _doubt(taken_for: str, *others: str) -> str:
    choices = " or ".join(f'"{layout}"' for layout in others)
    return f"The numbers were taken for {taken_for}. If that is wrong, set the layout to {choices}."
