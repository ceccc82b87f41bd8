"""The one place that chooses among the readings of a grid, or declares a doubt."""

from dataclasses import replace

from bhgof.base.errors import InputError
from bhgof.data.clues import surprise
from bhgof.data.remarks import Remark
from bhgof.reading import layouts
from bhgof.reading.layouts.proposal import CERTAIN, Proposal
from bhgof.reading.options import Offer, ReadError, Reading, ReadOptions
from bhgof.reading.parts.header import find_header
from bhgof.reading.parts.locate import Located
from bhgof.reading.wording import NOT_COUNTED, Remarks, quote

_MOST_RIVALS = 3


def choose(found: Located, options: ReadOptions, remarks: Remarks, as_units: bool) -> Reading:
    """The least surprising reading, with a warning and an offer for each that comes close.

    For reading `as_units`, no column is taken for the frequency unless the options name it.
    """
    proposals: list[Proposal] = []
    for layout in layouts.ALL:
        if not proposals or proposals[0].surprise != CERTAIN:
            proposals += layout.propose(found, options)
    likeliest = min(proposals, key=lambda p: p.surprise)
    ranked = sorted(proposals, key=lambda p: p.surprise - p.head_start)
    best = next(p for p in ranked if p is likeliest or (not p.rows and _offer(p)))
    if as_units and options.count is None:
        if best.choices.get("count"):
            return _without_count(found, best, options, remarks)
        proposals = [p for p in proposals if not p.choices.get("count")]
    others = sorted((p for p in proposals if p is not best), key=lambda p: p.surprise)
    # A few numbers without names rule little out.
    short, long = sorted(found.body.codes.shape)
    few = short <= 3 and long <= 5 and find_header(found) is None
    limit = best.surprise + surprise.MARGIN * (4 if few else 1)
    rivals = [other for other in others if other.surprise < limit][:_MOST_RIVALS] or others[:few]
    if best.doubted:
        rivals += [
            p for p in others[len(rivals) :] if p.choices.get("x") and not p.choices["count"]
        ]
    try:
        reading = best.read(remarks)
    except ReadError as error:
        if best.rows:  # It only lacks its columns.
            ways_on = rivals or [p for p in others if p.choices.get("layout") == "table"]
        else:
            ways_on = [] if best.choices else others[:1]
        error.offers = tuple(filter(None, map(_offer, ways_on)))
        raise
    taken = Offer(best.summary, reading.table.n, best.choices, best.reason)
    offers = [offer for rival in rivals if (offer := _offer(rival, unlike=reading))]
    doubts = [f"They could also be {offer}; if so, {offer.advice}." for offer in offers]
    doubts += [f"They may be {rival.summary}." for rival in rivals if not rival.choices][:1]
    if doubts:
        remarks.warn("other-reading", " ".join([f"The data were read as {taken}.", *doubts]))
    return replace(reading, offers=(taken, *offers) if doubts else ())


def _without_count(
    found: Located, listed: Proposal, options: ReadOptions, remarks: Remarks
) -> Reading:
    """Read what looks like a frequency list as one unit a row, and say so."""
    x, y, count, layout = (listed.choices[key] for key in ("x", "y", "count", "layout"))
    said = f"{quote(count)} {NOT_COUNTED}"
    remarks.warnings.append(Remark(said, "unused-frequency", [count]))
    plain = replace(options, x=x, y=y, layout="rows" if layout == "rows" else "pairs")
    return next(layouts.lists.propose(found, plain)).read(remarks)


def _offer(rival: Proposal, unlike: Reading | None = None) -> Offer | None:
    """A rival as an offer to the user; None if it gives no table, or the same as `unlike`."""
    try:
        table = rival.read(Remarks()).table
        n = None if unlike and table == unlike.table else table.n
    except InputError:
        n = rival.rows
    return Offer(rival.summary, n, rival.choices, rival.reason) if n else None
