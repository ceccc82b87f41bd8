"""The one place that chooses among the readings of a grid, or declares a doubt."""

from dataclasses import replace

from bhgof.errors import InputError
from bhgof.reading import layouts, shortened
from bhgof.reading.grid import Grid
from bhgof.reading.layouts.locate import data_rows
from bhgof.reading.layouts.proposal import Proposal
from bhgof.reading.options import Offer, ReadError, Reading, ReadOptions
from bhgof.reading.preview import Preview
from bhgof.reading.wording import Remarks

#: A reading is in doubt unless its evidence outweighs that of every other by more than this.
MARGIN = 3
_MOST_RIVALS = 3


def read_grid(grid: Grid, options: ReadOptions) -> Reading:
    """The likeliest reading of a grid, with all that there is to say about it."""
    try:
        return _read(grid, options)
    except InputError as error:
        refusal = error if isinstance(error, ReadError) else ReadError(str(error))
        refusal.preview = refusal.preview or Preview.of(grid)
        raise refusal from None


def _read(grid: Grid, options: ReadOptions) -> Reading:
    remarks = Remarks()
    best, *others = sorted(layouts.propose(grid, options, remarks), key=lambda p: -p.weight)
    rivals = [other for other in others if best.weight - other.weight <= MARGIN][:_MOST_RIVALS]
    try:
        reading = best.read(remarks)
    except ReadError as error:
        ways_on = others[:1] if best.objection else rivals if error.asks else []
        error.offers = tuple(filter(None, (_offer(way, best) for way in ways_on)))
        raise

    table, offers = reading.table, []
    doubts = [text for text, column in grid.cautions if column in (None, *remarks.columns)]
    doubts += shortened.doubts(grid, data_rows(grid), None if options.where else table.n)
    taken = Offer(best.summary, table.n, best.choices, best.reason(rivals[0]) if rivals else "")
    for rival in rivals:
        if rival.objection:
            doubts.append(f"The data were read as {best.summary}, but they may be {rival.summary}.")
        elif offer := _offer(rival, best, reading):
            offers.append(offer)
            doubts.append(
                f"The data were read as {taken}. They could also be {offer}; if so, {rival.advice}."
            )
    notes = sorted(remarks.notes, key=lambda note: not note.startswith("Read as"))
    return replace(
        reading,
        table=table.remarked(notes, [*remarks.warnings, *doubts]),
        open_ended=remarks.open_ended,
        offers=(taken, *offers) if offers else (),
    )


def _offer(rival: Proposal, best: Proposal, unlike: Reading | None = None) -> Offer | None:
    """None if the rival gives no table, or the same one."""
    try:
        table = rival.read(Remarks()).table
        n = None if unlike and table == unlike.table else table.n
    except InputError:
        n = rival.rows
    return Offer(rival.summary, n, rival.choices, rival.reason(best)) if n else None
