"""The address bar: it holds the example and the settings, and never a visitor's own data."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from urllib.parse import urlencode

from bhgof.dashboard.visit.data import Data
from bhgof.dashboard.visit.session import MIN_RESAMPLES, Session, Visit
from bhgof.dashboard.visit.sources import DEFAULT_EXAMPLE, Example
from bhgof.teaching.examples import EXAMPLES
from bhgof.testing.settings import Settings

#: Where a link's sample size waits for the lab, among the session's choices.
SAMPLE_SIZE = "linked-n"

_SETTINGS = {
    "model": "model",
    "a1": "a1",
    "a2": "a2",
    "B": "n_resamples",
    "seed": "seed",
    "level": "level",
}
_DEFAULTS = Settings()


def read(given: Mapping[str, str]) -> Session:
    """A new session with whatever makes sense in a link. The rest keeps its default."""
    name = given["example"] if given.get("example") in EXAMPLES else DEFAULT_EXAMPLE
    session = Session(Visit(Data(Example(name), swap=given.get("swap") == "1")))
    read_settings(session, given)
    return session


def read_settings(session: Session, given: Mapping[str, str]) -> None:
    for key, name in _SETTINGS.items():
        with suppress(KeyError, ValueError):
            value = type(getattr(_DEFAULTS, name))(given[key])
            if name != "n_resamples" or value >= MIN_RESAMPLES:
                session.change(**{name: value})
    if "n" in given:
        session.choices[SAMPLE_SIZE] = given["n"]


def holds(data: Data) -> bool:
    """Whether a link says all that there is to say of these data."""
    return bool(data.example) and vars(replace(data, swap=False)) == vars(Data(data.source))


def query(visit: Visit, **more: object) -> str:
    """Whatever differs from the defaults, and any `more` that is not None."""
    data, wanted = visit.data, {key: str(value) for key, value in more.items() if value is not None}
    if data.example not in (None, DEFAULT_EXAMPLE):
        wanted["example"] = str(data.example)
    if data.example and data.swap:
        wanted["swap"] = "1"
    for key, name in _SETTINGS.items():
        if (value := getattr(visit.settings, name)) != getattr(_DEFAULTS, name):
            wanted[key] = str(value).removesuffix(".0")
    return f"?{urlencode(wanted)}" if wanted else ""
