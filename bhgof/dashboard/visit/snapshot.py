"""A session as text for the tab's storage, and back.

There are two texts. That of the *data* holds the steps and the files, and can be long. That of the
*choices* holds the settings and what is set on single pages, and is written at every change.
"""

import json
import zlib
from dataclasses import asdict, fields
from typing import Any
from urllib.parse import parse_qsl

from bhgof.base.errors import InputError
from bhgof.dashboard.visit import link
from bhgof.dashboard.visit.data import Data
from bhgof.dashboard.visit.grid import Typed
from bhgof.dashboard.visit.session import MOST_STEPS, Session, Step, Visit
from bhgof.dashboard.visit.sources import PANELS, Content, Example, File, Given, Source
from bhgof.data.recording import Recording
from bhgof.export import saved
from bhgof.teaching.examples import ALL_EXAMPLES
from bhgof.testing.settings import Settings

# Browsers give a tab about twice as many characters. The oldest steps are left out to fit.
_LONGEST = 2_500_000
_DAMAGE = AttributeError, LookupError, RecursionError, TypeError, ValueError, zlib.error


def of_data(session: Session) -> str | None:
    """The data and their history, the latest first; None if a link holds all of that."""
    if not session.history and link.holds(session.data):
        return None
    files: dict[str, int] = {}
    steps: list[str] = []
    for data, settings, what in Step(session.data, {}, ""), *reversed(session.history):
        known = dict(files)
        entry = {name.name: getattr(data, name.name) for name in fields(data)}
        entry["source"] = _written(data.source, known, whole=len(steps) < 2)
        text = json.dumps([entry, settings, what], separators=(",", ":"), default=asdict)
        if steps and len(text) + sum(map(len, [*steps, *known])) > _LONGEST:
            break
        files = known
        steps.append(text)
    return f'{{"files":{json.dumps(list(files))},"steps":[{",".join(steps)}]}}'


def of_choices(session: Session, /, **more: str) -> str:
    choices = {"settings": session.visit.settings, "panel": session.panel, "pages": session.choices}
    return json.dumps(more | choices, default=asdict)


def restore(data: Any, choices: Any, address: Any) -> Session:
    """The session that was stored, unless the tab has since been given another address.

    Such an address decides alone if it names an example or if the visit was to one, and Undo then
    leads back. Otherwise the visitor's data stay, under the stored settings and any that it names.
    """
    if data == "too large":
        raise InputError("Your table was too large for this tab to keep through the reload.")
    try:
        stored, given = json.loads(choices), dict(parse_qsl(address.removeprefix("?")))
        linked = link.read(given)
        now, *history = _steps(data) if data else [Step(linked.data, {}, "")]
        session = Session(
            Visit(now.data, Settings(**stored["settings"])),
            tuple(reversed(history)),
            PANELS[PANELS.index(stored["panel"])],
            dict(stored["pages"]),
        )
    except _DAMAGE:
        raise InputError("What this tab had kept could not be read back.") from None
    if address == stored.get("link"):
        return session
    if now.data.example or given.get("example") in ALL_EXAMPLES:
        if not link.holds(now.data):
            session.take(linked.data)
        session.visit, session.panel = linked.visit, linked.panel
    link.read_settings(session, given)
    return session


def _written(source: Source, files: dict[str, int], whole: bool) -> dict[str, Any]:
    """A file that is too large leaves its table instead, if the step is to be `whole`."""
    entry: dict[str, Any] = {"title": source.title}
    table = None
    if isinstance(source, Example):
        return {"example": source.name}
    if isinstance(source, File):
        entry |= {"panel": source.panel, "options": source.options, "where": source.where}
        if source.content and (packed := source.content.packed):
            entry["file"] = files.setdefault(packed, len(files))
        else:
            table = source.outcome.table if whole and not source.offers else source.kept
    elif isinstance(source, Typed):
        entries = [[*place, text] for place, text in source.entries.items()]
        entry, table = entry | {"entries": entries, "cut": source.cut}, source.like
    else:
        table = source.outcome.table
    return entry | {"table": table and saved.table_record(table)}


def _steps(text: str) -> list[Step]:
    kept, steps = json.loads(text), []
    contents: dict[tuple[int, bool], Content] = {}

    def content(entry: dict[str, Any]) -> Content | None:
        if "file" not in entry:
            return None
        index, pasted = key = entry["file"], entry["panel"] == "Paste"
        if key not in contents:
            contents[key] = Content.unpack(kept["files"][index], text=pasted)
        return contents[key]

    for entry, settings, what in kept["steps"][: MOST_STEPS + 1]:
        source = _source(entry["source"], content(entry["source"]))
        entry["declared"], entry["source"] = Recording(**entry["declared"]), source
        data = Data(**entry | {"covariates": tuple(map(str, entry["covariates"]))})
        steps.append(Step(data, dict(settings), str(what)))
    return steps


def _source(entry: dict[str, Any], content: Content | None) -> Source:
    if "example" in entry:
        return Example({name: name for name in ALL_EXAMPLES}[entry["example"]])
    title, table = str(entry["title"]), entry["table"] and saved.table_from(entry["table"])
    if "entries" in entry:
        entries = {(int(x), int(y)): str(text) for x, y, text in entry["entries"]}
        return Typed(title, entries, table, bool(entry["cut"]))
    if "panel" in entry:
        panel = PANELS[PANELS.index(entry["panel"])]
        return File(title, panel, content, dict(entry["options"]), dict(entry["where"]), table)
    return Given(title, table)
