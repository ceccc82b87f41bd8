"""The test with covariates beside statsmodels: ratios of time, growth with n, and peak memory.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.regression [--resamples B] [--rows N]
"""

import argparse
import resource
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
import pandas as pd

import bhgof
from bhgof.data.units import Units
from bhgof.fitting.families import MODELS
from tests.regression import samples

_NAMES = [f"z{i}" for i in range(1, 8)]


def units_of(n: int) -> Units:
    """A Hermite regression with five numbers, two flags and an exposure; means near 1.5 and 1."""
    rng = np.random.default_rng(1)
    z = np.column_stack([rng.normal(size=(n, 5)), rng.random((n, 2)) < 0.4])
    exposure = rng.uniform(0.3, 2.5, n)
    slopes = np.array([[2, -1, 1, 0.5, 0, 3, -2], [-1, 2, 0, 1, -0.5, -2, 2]]) / 10
    a, b = samples.hermite(exposure * np.exp(slopes @ z.T + np.array([[0], [-0.4]])), rng)
    frame = pd.DataFrame(z, columns=_NAMES).assign(a=a, b=b, km=exposure)
    return Units(frame, "a", "b", covariates=_NAMES, exposure="km")


def whole_test(units: Units, model: str, size: int) -> float:
    return bhgof.gof_test(units, model, n_resamples=size, rng=1).overall_pvalue


def margins_by_statsmodels(units: Units, size: int) -> Callable[[], None]:
    """Refits of two negative binomial regressions by Newton's method, each from the data's fit.

    The replicates are drawn beforehand, and no statistic or covariance is computed.
    """
    from statsmodels.discrete.discrete_model import NegativeBinomial

    rows, rng = units.rows, np.random.default_rng(2)
    design = np.column_stack([np.ones(units.n), rows[_NAMES]])
    model = partial(NegativeBinomial, exog=design, exposure=rows.km.to_numpy())
    starts = [model(counts).fit(disp=0, maxiter=200).params for counts in units.pairs.T.astype(int)]
    means = bhgof.fit(units).means().T  # type: ignore[attr-defined]
    replicates = [samples.hermite(means, rng) for _ in range(size)]

    def refit() -> None:
        for pairs in replicates:
            for counts, start in zip(pairs, starts, strict=True):
                model(counts).fit(start, method="newton", disp=0, skip_hessian=True)

    return refit


def seconds(work: Callable[[], object]) -> float:
    """Processor time, which other work on the machine disturbs less than the clock's."""
    start = time.process_time()
    work()
    return time.process_time() - start


def ratios(size: int) -> None:
    units, few = units_of(4_000), min(size, 40)
    with warnings.catch_warnings(action="ignore"):
        baseline, hermite = (
            margins_by_statsmodels(units, few),
            partial(whole_test, units, "hermite", size),
        )
        # In rounds, so that a change in the machine's speed touches both alike.
        rounds = [(seconds(baseline) / few, seconds(hermite) / size) for _ in range(3)]
    base, own = map(statistics.median, zip(*rounds, strict=True))
    print(f"n = 4,000, eight coefficients a count, B = {size:,}: time for each replicate")
    print(f"  statsmodels, two margins alone: {1000 * base:.1f} ms")
    print(f"  hermite, the whole test: {1000 * own:.1f} ms, {base / own:.1f} times as fast")
    for model, family in MODELS.items():
        if model != "hermite" and not isinstance(family.link, str):
            spent = seconds(partial(whole_test, units, model, size)) / size
            print(f"  {model}: {spent / own:.1f} times the Hermite's cost", flush=True)


def measure(n: int, size: int) -> tuple[float, float]:
    spent = seconds(partial(whole_test, units_of(n), "hermite", size))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return spent, peak / (2**20 if sys.platform == "darwin" else 2**10)


def growth(most: int, size: int = 99) -> None:
    print(f"The whole Hermite test at B = {size}, each in a new process")
    for n in (most // 100, most // 10, most):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            spent, peak = pool.submit(measure, n, size).result()
        print(
            f"  n = {n:,}: {spent:.2f} s, {1e6 * spent / n:.0f} µs a unit, {peak:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resamples", type=int, default=999)
    parser.add_argument("--rows", type=int, default=200_000)
    args = parser.parse_args()
    ratios(args.resamples)
    growth(args.rows)
