"""The example tables and rows, each with its source and its lesson."""

from dataclasses import asdict
from importlib.resources import files
from typing import Literal, NamedTuple, overload

import numpy as np
import pandas as pd

from bhgof.base.errors import InputError
from bhgof.data.recording import Recording
from bhgof.data.table import CountTable
from bhgof.data.units import Units


class Example(NamedTuple):
    title: str
    names: tuple[str, str]
    source: str
    moral: str
    lesson: str
    recording: Recording = Recording()
    #: The model that the lesson is about, and for rows the covariates that it starts with.
    model: str = "hermite"
    covariates: tuple[str, ...] = ()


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


#: Examples with a row for each unit. Their `names` are the columns of the two counts.
ROW_EXAMPLES = {
    "roads": Example(
        "Road segments (simulated)",
        ("injury", "damage"),
        "Simulated: crashes on 300 road segments. Each segment's counts are Hermite, with rates of "
        "0.5, 0.9 and 0.15 a kilometre and σ²Λ = 0.3. The region has no effect.",
        "Rejected as a table, but not given the length",
        "Long segments have more crashes of both kinds, which spreads the table far too wide. Use "
        "the length as the exposure, as the Test page offers, and the model is no longer rejected.",
    ),
    "epilepsy-trial": Example(
        "A trial of an epilepsy drug",
        ("weeks_1_2", "weeks_3_4"),
        "Seizures of 59 patients, given progabide or a placebo, in the first two fortnights of a "
        "trial (Thall and Vail 1990), from the R package geepack. The baseline is of eight weeks.",
        "A treatment effect, and how sure it is",
        "Patients with many seizures before the trial have many during it. Given that, the "
        "negative binomial model is not rejected. Progabide lowers the mean by about a quarter in "
        "the first fortnight, but with 59 patients the interval still reaches no effect.",
        model="negative-binomial",
        covariates=("treatment", "log(baseline)"),
    ),
    "batters": Example(
        "Home runs and triples, 2010",
        ("home_run", "triple"),
        "The 970 major-league players who batted in 2010, from OpenIntro's mlbbat10.",
        "An association that changes sign",
        "Regular players hit more of everything, so home runs and triples go together. Among "
        "players with equally many turns at bat they go slightly against each other: the copula's "
        "θ falls from +5.7 to −1.4.",
        model="frank-nb",
        covariates=("log(at_bat)", "pitcher"),
    ),
}
ALL_EXAMPLES = EXAMPLES | ROW_EXAMPLES


@overload
def example(name: Literal["roads", "epilepsy-trial", "batters"]) -> Units: ...  # type: ignore[overload-overlap]
@overload
def example(name: str = "accidents") -> CountTable: ...
def example(name: str = "accidents") -> CountTable | Units:
    """One of the dashboard's examples.

    The tables are ``accidents``, ``epilepsy``, ``hospital``, ``bundesliga``, ``bundesliga-2008``,
    ``premier-league-2018``, the capped ``premier-league-1995``, the truncated ``register``,
    and the simulated ``pairs`` and ``small``. Three more are units with other columns: the
    simulated ``roads``, and ``epilepsy-trial`` and ``batters``, which come with covariates.
    """
    if name not in ALL_EXAMPLES:
        raise InputError(f"Unknown example {name!r}. Choose from: {', '.join(ALL_EXAMPLES)}.")
    entry, folder = ALL_EXAMPLES[name], files("bhgof.teaching") / "tables"
    if name in ROW_EXAMPLES:
        with (folder / f"rows-{name}.csv").open("rb") as file:
            return Units(pd.read_csv(file), *entry.names, covariates=entry.covariates)
    lines = (folder / f"example-{name}.csv").read_text().splitlines()
    x, y, count = np.loadtxt(lines, delimiter=",", skiprows=1, unpack=True)
    return CountTable.from_pairs(x, y, count, names=entry.names, **asdict(entry.recording))
