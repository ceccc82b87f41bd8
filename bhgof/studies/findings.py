"""What a rerun of the paper's study shows, in sentences computed from its rates."""

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from bhgof.studies.paper import PAPER_RUNS, agrees, is_null


def level_finding(rates: pd.DataFrame, runs: int) -> str:
    null = rates[is_null(rates) & rates.a1.notna()]
    at_five, published = null[null.alpha == 0.05].rate, null.dropna(subset="paper")
    # The chance of a rate so high if the test held its level exactly.
    chance = bdtrc(np.rint(null.rate * runs).astype(int) - 1, runs, null.alpha)
    return (
        f"At the 5% level, the seven weights reject a correct model {at_five.mean():.1%} of the "
        f"time on average, from {at_five.min():.1%} to {at_five.max():.1%}. Of {len(null)} rates "
        f"at 5% and 10%, {(chance < 0.025).sum()} are significantly above their level, where "
        f"chance alone would give up to {0.025 * len(null):.0f}. "
        f"The rerun agrees with {agrees(published, runs).sum()} of the paper's {len(published)} "
        "figures, within Monte Carlo error."
    )


def power_finding(rates: pd.DataFrame, runs: int) -> str:
    power = rates[~is_null(rates)].dropna(subset="paper")
    error = np.sqrt(power.ceiling * (1 - power.ceiling) / PAPER_RUNS)
    beyond = power[power.paper > power.ceiling + 2 * error + 0.005]
    families = ", ".join(beyond.draw.str.split("(").str[0].unique())
    return (
        f"{agrees(power, runs).sum()} of the paper's {len(power)} power figures agree with the "
        f"rerun within Monte Carlo error, and {len(beyond)} lie above the ceiling that no test of "
        f"this model can pass ({families})."
    )


def one_test(rates: pd.DataFrame, test: str, *, null: bool, alpha: float = 0.05) -> pd.DataFrame:
    """One test's rows, for the null settings or for the alternatives."""
    return rates[(rates.test == test) & (rates.alpha == alpha) & (is_null(rates) == null)]
