"""The paper's simulation study: its settings, its figures, and the shipped reruns."""

import json
from collections.abc import Collection
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from bhgof.studies.alternatives import law_from
from bhgof.studies.ceiling import power_ceiling
from bhgof.studies.design import Setting

PAPER_RUNS = 1000
RERUN_MODELS = ("hermite", "hermite-no-common")

_DATA = files("bhgof.studies") / "rates"
_KEYS = ["draw", "n", "a1", "a2", "alpha"]


@cache
def published() -> pd.DataFrame:
    """Every rate in the paper's eight tables, as the column ``paper``."""
    with (_DATA / "paper-type1.csv").open() as first, (_DATA / "paper-power.csv").open() as second:
        size, power = pd.read_csv(first), pd.read_csv(second)
    theta = size[["mu", "sigma2", "lambda1", "lambda2", "lambda3"]].to_numpy()
    size["draw"] = ["BH({:g},{:g},{:g},{:g},{:g})".format(*row) for row in theta]
    power = power.assign(draw=power.alternative, rate=power.percent / 100)
    return pd.concat([size, power])[[*_KEYS, "rate"]].rename(columns={"rate": "paper"})


def paper_settings(sizes: Collection[int] = ()) -> tuple[Setting, ...]:
    """All 63 settings, or those at the given sample sizes."""
    pairs = published()[["draw", "n"]].drop_duplicates().itertuples(index=False)
    return tuple(Setting(draw, n) for draw, n in pairs if not sizes or n in sizes)


def is_null(rates: pd.DataFrame) -> pd.Series:
    """Which rows the paper counts as type I error rather than power."""
    return rates.draw.str.startswith("BH(")


def beside_paper(rates: pd.DataFrame, model: str) -> pd.DataFrame:
    """Add the paper's figure, and for an alternative at the 5% level the ceiling on power."""
    joined = rates.merge(published().astype({"a1": float, "a2": float}), "left", _KEYS)
    power = joined[~is_null(joined) & (joined.alpha == 0.05)]
    joined["ceiling"] = np.nan
    for (draw, n), rows in power.groupby(["draw", "n"]):
        joined.loc[rows.index, "ceiling"] = power_ceiling(law_from(draw), n, model)
    return joined


def agrees(rates: pd.DataFrame, runs: int) -> pd.Series:
    """Whether a rate is within two standard errors of the paper's, counting both studies' error."""
    pooled = (rates.rate * runs + rates.paper * PAPER_RUNS) / (runs + PAPER_RUNS)
    error = np.sqrt(pooled * (1 - pooled) * (1 / runs + 1 / PAPER_RUNS))
    # The paper rounds power to whole percentages.
    return (rates.rate - rates.paper).abs() <= 2 * error + 0.005 * ~is_null(rates)


@cache
def rerun(model: str) -> tuple[dict[str, Any], pd.DataFrame]:
    """The shipped output of ``bhgof study --paper --json``: how it was made, and its rates."""
    record = json.loads((_DATA / f"rerun-{model}.json").read_text(encoding="utf-8"))
    rows = record.pop("rows") + record.pop("other_tests")
    return record, pd.DataFrame(rows)
