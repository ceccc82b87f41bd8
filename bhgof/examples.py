"""The example tables, each with its source and its lesson."""

from importlib.resources import files
from typing import NamedTuple

import numpy as np

from bhgof.errors import InputError
from bhgof.table import CountTable


class Example(NamedTuple):
    title: str
    names: tuple[str, str]
    source: str
    moral: str
    lesson: str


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
        "Another model fits",
        "Variance/mean is under 2, yet a few people have far more visits than a Hermite law "
        "allows. The negative binomial, with its longer tail, is not rejected.",
    ),
    "bundesliga": Example(
        "Football scores, 46 seasons",
        ("Home goals", "Away goals"),
        "German Bundesliga, 1963 to 2008 (Deutscher Fussball-Bund), from the R package vcd.",
        "Negatively correlated",
        "The correlation is slightly below zero, which none of these models can be. The misfit "
        "is small, but 14,018 matches are enough to show it.",
    ),
    "bundesliga-2008": Example(
        "Football scores, one season",
        ("Home goals", "Away goals"),
        "German Bundesliga, the 2008 season (Deutscher Fussball-Bund), from the R package vcd.",
        "Poisson is enough",
        "The fit lands on σ² = 0, where the Hermite law is a Poisson law. Not being rejected "
        "does not mean that the extra parameter was needed.",
    ),
    "pairs": Example(
        "Events in pairs (simulated)",
        ("X", "Y"),
        "Simulated: 400 draws from BH(1,0.3,1.6,1.4,0.2), seed 1.",
        "Only Hermite fits",
        "Nearly all events come two at a time, so even totals are more common than odd ones. "
        "Of the models here, only the Hermite law can draw that chequerboard.",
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
    and the simulated ``pairs`` and ``small``.
    """
    if name not in EXAMPLES:
        raise InputError(f"Unknown example {name!r}. Choose from: {', '.join(EXAMPLES)}.")
    lines = (files("bhgof") / "data" / f"example-{name}.csv").read_text().splitlines()
    x, y, count = np.loadtxt(lines, delimiter=",", skiprows=1, unpack=True)
    return CountTable.from_pairs(x, y, count, names=EXAMPLES[name].names)
