"""A visit as text for the tab's storage, and back."""

import json
from dataclasses import asdict, replace
from typing import Any
from urllib.parse import parse_qsl

from bhgof.base.errors import InputError
from bhgof.dashboard import link, state
from bhgof.data.recording import Recording
from bhgof.export import saved
from bhgof.teaching.examples import EXAMPLES
from bhgof.testing.settings import Settings

_LONGEST_PASTE = 200_000
_SOURCES = "Example", "Upload", "Paste", "Edit"


def of(visit: state.Visit) -> str | None:
    """Whatever a link does not hold, if there is any such thing."""
    if visit.example and not (visit.declared or visit.pasted):
        return None
    kept: dict[str, Any] = {
        "example": visit.example,
        "declared": asdict(visit.declared),
        "swap": visit.swap,
        "source": visit.source,
        "pasted": visit.pasted if len(visit.pasted) <= _LONGEST_PASTE else "",
    }
    if not visit.example:
        kept |= {"title": visit.title, "table": saved.table_record(visit.loaded)}
    return json.dumps(kept, separators=(",", ":"))


def restore(visit: state.Visit, table: Any, choices: Any, address: Any) -> None:
    """Make `visit` what was stored, unless the tab has since been given another address.

    Such an address decides alone if it names an example or if the visit was to one. Otherwise the
    visitor's table stays, under the stored settings and any that the address names.
    """
    if choices is None:
        return
    if table == "too large":
        raise InputError("Your table was too large for this tab to keep through the reload.")
    try:
        stored, kept = json.loads(choices), json.loads(table or "{}")
        given = dict(parse_qsl(address.removeprefix("?")))
        found = state.Visit(pasted=str(kept.get("pasted", "")))
        unmoved = address == stored["link"]
        if "table" in kept and given.get("example") not in EXAMPLES:
            found.load(saved.table_from(kept["table"]), str(kept["title"]))
            found.settings = Settings(**stored["settings"])
            _take_choices(found, kept)
            if not unmoved:
                link.read_settings(found, given)
        else:
            link.read(found, given)
            if unmoved:
                found.settings = replace(found.settings, **stored["settings"])
                if kept:
                    _take_choices(found, kept)
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        raise InputError("What this tab had kept could not be read back.") from None
    vars(visit).update(vars(found))


def _take_choices(visit: state.Visit, kept: dict[str, Any]) -> None:
    visit.declared, visit.swap = Recording(**kept["declared"]), bool(kept["swap"])
    visit.source = _SOURCES[_SOURCES.index(kept["source"])]
    # A declaration that does not suit the table is refused here, and not on every page.
    _ = visit.table
