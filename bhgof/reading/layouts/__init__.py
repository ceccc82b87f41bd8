"""A grid to the readings that it allows, one module a layout. Each gives its own evidence."""

from bhgof.reading.grid import Grid
from bhgof.reading.layouts import bare, labelled, lists, margins, outline
from bhgof.reading.layouts.locate import locate
from bhgof.reading.layouts.proposal import Proposal
from bhgof.reading.layouts.rewrite import plainly
from bhgof.reading.options import ReadOptions
from bhgof.reading.wording import Remarks


def propose(grid: Grid, options: ReadOptions, remarks: Remarks) -> list[Proposal]:
    """Every reading that the options leave open; there is always one."""
    found = locate(plainly(grid), remarks)
    layouts = (labelled, lists, bare, outline, margins)
    return [proposal for layout in layouts for proposal in layout.propose(found, options)]
