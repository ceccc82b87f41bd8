"""Random text files whose true table is known, of the kinds that users bring."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from bhgof.base.arrays import Ints

_NAMES = ("home", "away"), ("before", "after"), ("HG", "AG"), ("x", "y"), ("visits", "drugs")
_IDS = "id", "patient", "match", "subject", "Nr", "case", "policy", "obs", "plot"
_ROUNDS = "round", "Wk", "matchday", "Runde", "period", "visit", "wave", "batch"
_COUNTS = "count", "Freq", "n", "cases", "number", "policies", "families", "k", "weight", "total"
_TEAMS = "Hull", "Man United", "Schalke 04", "1. FC Köln", "Ajax", "Mainz 05", "St. Pauli", "Lens"


class File(NamedTuple):
    """A text, the options to read it with, and its pairs; None if it holds no pairs."""

    text: str
    options: dict[str, str]
    pairs: pd.DataFrame | None


def _pick(rng: Generator, *choices: Any) -> Any:
    return choices[rng.integers(len(choices))]


def _sample(rng: Generator, *sizes: int) -> pd.DataFrame:
    n, mean = _pick(rng, *sizes), _pick(rng, 0.2, 0.5, 1, 1, 1.5, 3, 7)
    mixing = _pick(rng, 1, 1, rng.gamma(1.5, 1 / 1.5, n), rng.random(n) < 0.6)
    common = rng.poisson(rng.uniform(0, 0.5) * min(mean, 1), n)
    x, y = (common + rng.poisson(mean * mixing * k, n) for k in (1, rng.uniform(0.3, 1.2)))
    if rng.random() < 0.15:
        x, y = rng.binomial(_pick(rng, 1, 2, 4), rng.uniform(0.2, 0.7), n), rng.binomial(4, 0.4, n)
    elif rng.random() < 0.25:
        x, y = _awkward(rng, x, y)
    return pd.DataFrame(np.c_[x, y], columns=_pick(rng, *_NAMES))


def _awkward(rng: Generator, x: Ints, y: Ints) -> tuple[Ints, Ints]:
    """Counts that agree, nest, compete or exclude each other; capped, shifted or rounded ones."""
    won, first = rng.binomial(x + 2, 0.5), rng.random(len(x)) < 0.5
    x, y = _pick(
        rng,
        (x, (x + rng.choice([-1, 0, 1], len(x), p=[0.1, 0.8, 0.1])).clip(0)),
        (x, rng.binomial(x, _pick(rng, 0.2, 0.5, 0.8))),
        (won, x + 2 - won),
        (x * first, y * ~first),
        (x.clip(0, 3), y.clip(0, 3)),
        (x + 1, y),
        (np.where(x > 4, 5 * ((x + 2) // 5), x), y),
    )
    return x, y


def _other_column(rng: Generator, n: int) -> tuple[str, Ints]:
    row, size = np.arange(n), _pick(rng, 5, 8, 10)
    in_season = row % (n // _pick(rng, 1, 2, 3))
    ids = in_season + _pick(rng, 1, 101), rng.permutation(n), np.cumsum(rng.integers(1, 3, n))
    rounds = in_season // size + 1, row % 38 + 1, np.sort(rng.integers(1, 39, n))
    name, values = _pick(
        rng,
        *((_pick(rng, *_IDS), values) for values in (*ids, rng.integers(10_000, 99_999, n))),
        *((_pick(rng, *_ROUNDS), values) for values in rounds),
        ("year", 2000 + 3 * row // n),
        ("age", rng.integers(18, 80, n)),
        ("zone", rng.integers(1, 5, n)),
        ("dose", np.sort(rng.choice([0, 10, 50, 100], n))),
        (_pick(rng, "persons", "size", "cells"), 1 + rng.poisson(_pick(rng, 2, 30), n)),
    )
    return name, values[:: _pick(rng, 1, 1, -1)]


def observations(rng: Generator) -> File:
    """One pair a row, beside ids, rounds and covariates."""
    pairs = _sample(rng, 15, 30, 60, 120, 380, 900)
    if rng.random() < 0.2:
        pairs = pairs.iloc[np.argsort(_pick(rng, pairs.iloc[:, 0], pairs.sum(axis=1)))]
    frame, header = pairs.copy(), rng.random() < 0.85
    for name, values in (_other_column(rng, len(frame)) for _ in range(_pick(rng, 0, 1, 1, 1, 2))):
        if name not in frame:
            frame.insert(_pick(rng, 0, 0, frame.shape[1]), name, values)
    write = _pick(rng, frame.to_csv, frame.to_csv, frame.to_string)
    options = dict(zip("xy", pairs, strict=True)) if header and rng.random() < 0.4 else {}
    return File(write(index=rng.random() < 0.2, header=header), options, pairs)


def handfuls(rng: Generator) -> File:
    """Up to 25 pairs without names: down the page, beside row numbers, or across it."""
    pairs = _sample(rng, 5, 6, 8, 10, 12, 15, 20, 25)
    frame = _pick(rng, pairs, pairs, pairs.reset_index(), pairs.T)
    return File(frame.to_csv(index=False, header=False), {}, pairs)


def seasons(rng: Generator) -> File:
    """Match results with the score in one cell."""
    n, form = _pick(rng, 30, 90, 306), _pick(rng, "{}-{}", "{}:{}", "{} - {}", "{}–{} (0–0)")
    pairs, week = pd.DataFrame(rng.poisson([1.5, 1.15], (n, 2))), np.arange(n) // 9
    others = {
        _pick(rng, "Wk", "Rd", "Matchday"): week + 1,
        "Date": pd.to_datetime(7 * week, unit="D", origin="2023-08-12").strftime("%d/%m/%Y"),
        _pick(rng, "Time", "KO"): rng.choice(["15:00", "18:45", "20:30"], n),
        "Crowd": rng.integers(3000, 60_000, n),
    }
    frame = pd.DataFrame(
        {name: values for name, values in others.items() if rng.random() < 0.5}
        | {"Home": rng.choice(_TEAMS, n), "FT": list(map(form.format, pairs[0], pairs[1]))}
        | {"Away": rng.choice(_TEAMS, n)}
    )[:: _pick(rng, 1, -1)]
    return File(_pick(rng, frame.to_csv, frame.to_csv, frame.to_string)(index=False), {}, pairs)


def frequency_lists(rng: Generator) -> File:
    pairs, name = _sample(rng, 30, 120, 900, 30_000), _pick(rng, *_COUNTS)
    x, y = pairs
    zones = [rng.choice(["a", "b"], len(pairs))] * (rng.random() < 0.2)
    cells = pd.crosstab([*zones, pairs[x]], pairs[y]).stack().rename(name).reset_index()
    cells = cells if rng.random() < 0.25 else cells[cells[name] > 0]
    cells = _pick(
        rng,
        cells,
        cells,
        cells.sort_values([y, x]),
        cells.sort_values(name, ascending=False),
        cells.sample(frac=1, random_state=rng),
    )
    return File(cells.to_csv(index=rng.random() < 0.2, header=rng.random() < 0.7), {}, pairs)


def _unlabelled(pairs: pd.DataFrame, delimiter: str = ",") -> File:
    cells = np.zeros(pairs.max() + 1, dtype=int)
    np.add.at(cells, tuple(pairs.to_numpy().T), 1)
    return File(pd.DataFrame(cells).to_csv(sep=delimiter, index=False, header=False), {}, pairs)


def two_way_tables(rng: Generator) -> File:
    pairs = _sample(rng, 30, 120, 900, 30_000)
    x, y = (pairs[name] for name in pairs)
    if rng.random() < 0.2:
        return _unlabelled(pairs)
    total = _pick(rng, "Total", "Sum", "All", "N")
    table = pd.crosstab(x, y, margins=rng.random() < 0.4, margins_name=total)
    table = table.iloc[:: _pick(rng, 1, 1, 1, -1), :: _pick(rng, 1, 1, 1, 1, -1)]
    if rng.random() < 0.15:
        table = table.rename(
            index=lambda k: k if k == total else f"x={k}",
            columns=lambda k: k if k == total else f"y={k}",
        )
    table = table.astype(object).replace(0, _pick(rng, 0, 0, "", "-"))
    above = _pick(rng, "", "", "Table 2. Observed frequencies\n", f"n = {len(pairs)}\n\n")
    below = _pick(rng, "", "", "\nSource: own data", "\nChi2 = 12.3, df = 4")
    body = _pick(rng, table.to_csv(sep=_pick(rng, ",", ";", "\t")), table.to_string())
    return File(above + body.rstrip("\n") + below, {}, pairs)


def narrow_tables(rng: Generator) -> File:
    """Numbers alone, where one of the counts takes two or three values."""
    pairs = _sample(rng, 30, 120, 900, 30_000).set_axis([0, 1], axis=1)
    pairs[0] = rng.binomial(_pick(rng, 1, 1, 2), rng.uniform(0.2, 0.7), len(pairs))
    if rng.random() < 0.5:
        pairs = pairs[[1, 0]]
    return _unlabelled(pairs, _pick(rng, ",", " ", "\t"))


def margins(rng: Generator) -> File:
    """The frequencies of one variable, or of each by itself."""
    tallies = _sample(rng, 30, 120, 900, 30_000).apply(pd.Series.value_counts).fillna(0)
    if rng.random() < 0.5:
        tallies = tallies.iloc[:, :1].set_axis([_pick(rng, *_COUNTS)], axis=1)
    tallies = tallies[tallies.any(axis=1)].astype(int).rename_axis(_pick(rng, "claims", "value"))
    return File(tallies.to_csv(header=rng.random() < 0.7), {}, None)


KINDS = observations, handfuls, seasons, frequency_lists, two_way_tables, narrow_tables, margins
