"""Choosing among the sheets of a workbook, or the tables of any file that holds several."""

from dataclasses import replace

from bhgof.base.errors import InputError
from bhgof.data.remarks import Remark, coded
from bhgof.reading import footnotes, picks, shortened
from bhgof.reading.cells import NUMERIC, PAIR
from bhgof.reading.choose import choose
from bhgof.reading.formats.content import Content
from bhgof.reading.grid import Grid
from bhgof.reading.options import Offer, ReadError, Reading, ReadOptions, Wanted
from bhgof.reading.parts.locate import data_rows, locate
from bhgof.reading.parts.rewrite import plainly, without_teams
from bhgof.reading.wording import LAYOUT, Remarks, quote, quoted

_FEW_NUMBERS = 8
_MOST_OFFERS = 6
_MOST_SEARCHED = 300


def read_content(content: Content, options: ReadOptions, wanted: Wanted) -> Reading:
    """The reading of the sheet that was chosen, or else of the likeliest one."""
    reading = _read_sheet(content, options, wanted)
    notes = *reading.table.notes, *coded("encoding", content.notes)
    table = reading.table.remarked(notes, reading.table.warnings)
    return replace(reading, table=table, encoding=content.encoding, delimiter=content.delimiter)


def _read_sheet(content: Content, options: ReadOptions, wanted: Wanted) -> Reading:
    sheets, noun = tuple(content.tables), content.noun
    if sheets == ("",):
        if options.sheet is not None:
            raise ReadError("A sheet was chosen, but the file is not a workbook.", "sheet")
        return _read_grid(content.tables[""](), options, wanted)
    sheet, others = None, []
    offers: tuple[Offer, ...] = ()
    try:
        if options.sheet is None:
            outcomes, likely = _read_all(content, options, wanted)
            offers = tuple(_offer(noun, name, outcomes[name]) for name in likely[:_MOST_OFFERS])
            if content.layers:
                raise ReadError(
                    f"The table goes by a third variable: {quoted(sheets)}. Choose one layer as "
                    "the sheet, or add the layers up.",
                    "sheet",
                    asks=True,
                )
            sheet, others = likely[0], [name for name in outcomes if name != likely[0]]
            if isinstance(reading := outcomes[sheet], ReadError):
                raise reading
        else:
            sheet = sheets[picks.pick(options.sheet, sheets, noun, "sheet")]
            reading = _read_grid(content.tables[sheet](), options, wanted)
    except ReadError as error:
        error.sheets, error.sheet = sheets, sheet
        if sheet is None:
            error.offers = offers
        elif len(sheets) > 1:
            error.args = (f"{noun.capitalize()} {quote(sheet)}: {error}",)
        raise
    table = reading.table
    doubt = (
        f"The {noun} {quote(sheet)} was read, but there are also numbers in {quoted(others)}. "
        "Choose the sheet if another is meant."
    )
    return replace(
        reading,
        table=table.remarked(
            [*table.notes, Remark(f"The data are from the {noun} {quote(sheet)}.", "sheet")],
            [*table.warnings, *[Remark(doubt, "other-sheets")] * bool(others)],
        ),
        sheets=sheets,
        sheet=sheet,
        offers=offers if len(offers) > 1 else reading.offers,
    )


def _read_grid(grid: Grid, options: ReadOptions, wanted: Wanted) -> Reading:
    """The likeliest reading of one sheet, with all that there is to say about it."""
    remarks = Remarks()
    try:
        plain = plainly(grid if options.picks or options.where else without_teams(grid))
        reading = choose(locate(plain, remarks), options, remarks, wanted == "units")
        n = None if options.where else reading.table.n
        data = data_rows(plain)
        around = shortened.lines_around(plain, data)
        doubts = coded("incomplete", shortened.doubts(plain, data, around, n))
        if not options.open_as_exact:
            doubts += footnotes.doubts([*around.values(), *plain.nearby], reading.table)
    except InputError as error:
        refusal = error if isinstance(error, ReadError) else ReadError(str(error))
        refusal.preview = refusal.preview or grid.preview()
        # Whatever else is wrong with a file that breaks off, that is the likely cause.
        causes = [caution.text for caution in grid.cautions if caution.code == "incomplete"]
        refusal.args = (" ".join([str(refusal), *causes]),)
        raise refusal from None
    cautions = [
        Remark(text, code)
        for text, code, column in grid.cautions
        if column in (None, *remarks.columns)
    ]
    notes = sorted(remarks.notes, key=lambda note: note.code != LAYOUT)
    table = reading.table.remarked(notes, [*remarks.warnings, *cautions, *doubts])
    make_rows = None if wanted == "table" else remarks.make_rows
    rows = make_rows(wanted == "units") if make_rows else None
    return replace(reading, table=table, open_ended=remarks.open_ended, rows=rows)


def _read_all(
    content: Content, options: ReadOptions, wanted: Wanted
) -> tuple[dict[str, Reading | ReadError], list[str]]:
    """The outcome of each sheet with numbers, and those that may be meant, the likeliest first.

    A few numbers on a cover sheet do not outrank a far larger table, even one that is refused.
    """
    outcomes: dict[str, Reading | ReadError] = {}
    sizes: dict[str, int] = {}
    visible = [sheet for sheet in content.tables if sheet not in content.hidden]
    for sheet in visible[:_MOST_SEARCHED]:
        grid = content.tables[sheet]()
        if data_rows(grid).any() or len(visible) == 1:
            sizes[sheet] = int(grid.has(NUMERIC | PAIR).sum())
            try:
                outcomes[sheet] = _read_grid(grid, options, wanted)
            except ReadError as error:
                error.__context__ = None
                outcomes[sheet] = error.with_traceback(None)
    if not outcomes:
        raise ReadError(
            f"No visible {content.noun} holds a table of counts: {quoted(list(content.tables))}.",
            "sheet",
        )
    largest = max(sizes, key=sizes.__getitem__)
    likely = [sheet for sheet in outcomes if sizes[sheet] > _FEW_NUMBERS or sheet == largest]
    likely.sort(key=lambda s: 0 if isinstance(outcomes[s], Reading) else 1 + (s != largest))
    return outcomes, likely


def _offer(noun: str, sheet: str, outcome: Reading | ReadError) -> Offer:
    n = outcome.table.n if isinstance(outcome, Reading) else None
    return Offer(f"the {noun} {quote(sheet)}", n, {"sheet": sheet})
