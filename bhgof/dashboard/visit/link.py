"""The address bar: it holds the example and the settings, and never a visitor's own data."""

from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import urlencode

from bhgof.dashboard.visit.data import Data
from bhgof.dashboard.visit.session import MIN_RESAMPLES, Session, Visit
from bhgof.dashboard.visit.sources import DEFAULT_EXAMPLE, Example
from bhgof.teaching.examples import ALL_EXAMPLES
from bhgof.testing.settings import Settings

#: Where a link's sample size, and its wish for a power curve, wait among the session's choices.
SAMPLE_SIZE, CURVE = "linked-n", "linked-curve"

_SETTINGS = {
    "model": "model",
    "a1": "a1",
    "a2": "a2",
    "B": "n_resamples",
    "seed": "seed",
    "level": "level",
}
_DEFAULTS = Settings()
_NO_TERMS = "none"


def read(given: Mapping[str, str]) -> Session:
    """A new session with whatever makes sense in a link. The rest keeps its default."""
    name = given["example"] if given.get("example") in ALL_EXAMPLES else DEFAULT_EXAMPLE
    data = Data.of(Example(name)).changed(swap=given.get("swap") == "1")
    asked = data.changed(exposure=given.get("exposure"))
    if terms := given.get("adjust"):
        asked = asked.changed(covariates=() if terms == _NO_TERMS else tuple(terms.split(",")))
    if asked.is_adjusted and not asked.problem:
        # As the units spell them.
        asked = asked.changed(covariates=asked.units.covariates, exposure=asked.units.exposure)
    session = Session(Visit(data if asked.problem else asked))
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
        session.choices[CURVE] = given.get("curve") == "1"


def holds(data: Data) -> bool:
    """Whether a link says all that there is to say of these data."""
    return bool(data.example) and not data.declared


def query(visit: Visit, **more: object) -> str:
    """Whatever differs from the defaults, and any `more` that is not None."""
    data, wanted = visit.data, {key: str(value) for key, value in more.items() if value is not None}
    if data.example not in (None, DEFAULT_EXAMPLE):
        wanted["example"] = str(data.example)
    if data.example and data.swap:
        wanted["swap"] = "1"
    if data.example and data.covariates != ALL_EXAMPLES[data.example].covariates:
        wanted["adjust"] = ",".join(data.covariates) or _NO_TERMS
    if data.example and data.exposure:
        wanted["exposure"] = data.exposure
    for key, name in _SETTINGS.items():
        if (value := getattr(visit.settings, name)) != getattr(_DEFAULTS, name):
            wanted[key] = str(value).removesuffix(".0")
    return f"?{urlencode(wanted)}" if wanted else ""
