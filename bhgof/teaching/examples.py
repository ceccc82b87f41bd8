"""The example tables, each with its source and its lesson."""

from dataclasses import asdict
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from bhgof.base.errors import InputError
from bhgof.data.recording import Recording
from bhgof.data.table import CountTable


class Example(NamedTuple):
    title: str
    names: tuple[str, str]
    source: str
    moral: str
    lesson: str
    recording: Recording = Recording()


EXAMPLES = {
    "accidents": Example(
        "Accidents in two periods",
        ("First period", "Second period"),
        "The table of González-Albornoz and Novoa-Muñoz (2019), after Kocherlakota and "
        "Kocherlakota. The paper misprints the cell X = 2, Y = 3 as 17; its totals require 16, "
        "which is used here.",
        "It fits",
        "People differ in how prone they are to accidents. That spreads both counts a little "
        "wider than Poisson and links them, which is what the Hermite law describes.",
    ),
    "epilepsy": Example(
        "Epileptic seizures",
        ("Weeks 1–2", "Weeks 3–4"),
        "Seizures of 59 patients in two successive fortnights (Thall and Vail 1990), from "
        "epil in the R package MASS.",
        "Too dispersed",
        "A Hermite count's variance is at most twice its mean. Here it is over ten times the "
        "mean, so no choice of parameters comes close.",
    ),
    "hospital": Example(
        "Emergency visits and hospital stays",
        ("Emergency visits", "Hospital stays"),
        "People aged 66 and over in the US National Medical Expenditure Survey (Deb and Trivedi "
        "1997), from NMES1988 in the R package AER.",
        "A longer tail helps",
        "Variance/mean is under 2, yet a few people have far more visits than a Hermite law "
        "allows. The negative binomial does far better and passes V, but with so many people the "
        "overall test still finds a small misfit.",
    ),
    "bundesliga": Example(
        "Football scores, 46 seasons",
        ("Home goals", "Away goals"),
        "German Bundesliga, 1963 to 2008 (Deutscher Fussball-Bund), from the R package vcd.",
        "No model fits",
        "The correlation is slightly below zero, which no Hermite law allows. The copula models "
        "do, yet 14,018 matches show what all of them lack: an excess of draws.",
    ),
    "bundesliga-2008": Example(
        "Football scores, one season",
        ("Home goals", "Away goals"),
        "German Bundesliga, the 2008 season (Deutscher Fussball-Bund), from the R package vcd.",
        "Poisson is enough",
        "The fit lands on σ² = 0, where the Hermite law is a Poisson law. Not being rejected "
        "does not mean that the extra parameter was needed.",
    ),
    "premier-league-2018": Example(
        "Football scores, 2018–19",
        ("Home goals", "Away goals"),
        "English Premier League, the 2018–19 season, from the R package BCD.",
        "V misses it; another model fits",
        "When one side scores, the other tends not to. V overlooks that negative correlation, but "
        "the overall test finds it, and a copula model, which allows it, fits.",
    ),
    "premier-league-1995": Example(
        "Football scores, up to “4+”",
        ("Home goals", "Away goals"),
        "The 380 matches of the English Premier League in 1995–96, from the repository "
        "friendly/VCDR.",
        "A top class",
        "The last class is “4 or more”. The fit and every replicate end in that class too, so the "
        "missing tail is not taken for too little dispersion. The verdict is a close call.",
        Recording(top=(4, 4)),
    ),
    "register": Example(
        "Accidents, from a register",
        ("First period", "Second period"),
        "The accident table without its 117 people who had no accident in either period.",
        "Missing zeros",
        "A register lists only those who had an event. Declared as truncated, the table fits, and "
        "the model estimates how many went unseen. Here the answer is known: 117.",
        Recording(truncated="origin"),
    ),
    "pairs": Example(
        "Events in pairs (simulated)",
        ("X", "Y"),
        "Simulated: 400 draws from BH(1,0.3,1.6,1.4,0.2), seed 1.",
        "Only Hermite fits",
        "Nearly all events come two at a time, so even totals are more common than odd ones. "
        "Of the models here, only the Hermite ones can draw that chequerboard.",
    ),
    "small": Example(
        "Fifteen observations (simulated)",
        ("X", "Y"),
        "Simulated: 15 draws from the negative binomial BNB(1;0.92,0.97,0.01), seed 1.",
        "Too small to tell",
        "These data are known not to be Hermite, and the test does not notice. A large p-value "
        "from a small sample shows a lack of evidence, not a good model.",
    ),
}


def example(name: str = "accidents") -> CountTable:
    """One of the dashboard's example tables.

    The names are ``accidents``, ``epilepsy``, ``hospital``, ``bundesliga``, ``bundesliga-2008``,
    ``premier-league-2018``, the capped ``premier-league-1995``, the truncated ``register``,
    and the simulated ``pairs`` and ``small``.
    """
    if name not in EXAMPLES:
        raise InputError(f"Unknown example {name!r}. Choose from: {', '.join(EXAMPLES)}.")
    lines = (files("bhgof.teaching") / "tables" / f"example-{name}.csv").read_text().splitlines()
    x, y, count = np.loadtxt(lines, delimiter=",", skiprows=1, unpack=True)
    entry = EXAMPLES[name]
    return CountTable.from_pairs(x, y, count, names=entry.names, **asdict(entry.recording))
