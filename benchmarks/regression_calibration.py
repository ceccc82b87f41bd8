"""The test with covariates on samples of known origin: level, coverage, power and the refits.

python -m benchmarks.regression_calibration [level] [power] [refits] [--seed N] [--share S]
"""

import argparse
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

import bhgof
from bhgof.diagnosis.reasons import main_reason
from bhgof.regression.search import search
from tests.regression import samples

_N, _B = 300, 99
_NULLS: dict[str, tuple[str, Callable[..., Any]]] = {
    "Hermite, r = 0.25 and s = 0.4": ("hermite", samples.hermite),
    "Frank negative binomial": ("frank-nb", samples.frank),
}
_FAULTS = {
    "z": ("0.7·z² left out of the log-mean of X", "bends with z"),
    "km": ("means that grow as the exposure to the power 0.65", "proportional to the exposure km"),
    "zone": ("s = 0.8 in one zone and 0 in the other", "spread out in zone"),
}


def level(seed: int, runs: int) -> None:
    print(f"True models, n = {_N}, B = {_B}, {runs} runs: rejected at 5%, and the intervals' cover")
    for name, (model, draw) in _NULLS.items():
        pvalues, covered = [], []
        for run in range(seed, seed + runs):
            units = samples.units_of(samples.rows(_N, run, draw))
            result = bhgof.gof_test(units, model, n_resamples=_B, rng=run)
            pvalues.append([result.pvalue, result.overall_pvalue])
            found, true = result.fit_result.coefficients, samples.COEFFICIENTS.ravel()  # type: ignore[attr-defined]
            covered.append((found.low <= true) & (true <= found.high))
        v, overall = np.mean(np.array(pvalues) <= 0.05, axis=0)
        cover = ", ".join(f"{share:.1%}" for share in np.mean(covered, axis=0))
        print(f"  {name}: V {v:.1%}, overall {overall:.1%}; cover {cover}", flush=True)


def power(seed: int, runs: int) -> None:
    print(f"Faults of a Hermite regression, n = {_N}, B = {_B}, {runs} runs: rejected at 5%")
    for fault, (name, words) in _FAULTS.items():
        by_v, named = [], []
        for run in range(seed, seed + runs):
            units = samples.units_of(samples.faulty(fault, _N, run))
            result = bhgof.gof_test(units, n_resamples=_B, rng=run)
            by_v.append(result.pvalue <= 0.05)
            if result.overall_pvalue <= 0.05:
                named.append(words in main_reason(result))
        print(
            f"  {name}: V {np.mean(by_v):.1%}, overall {len(named) / runs:.1%}; the first finding "
            f"names that column and fault in {np.mean(named):.1%} of those",
            flush=True,
        )


def refits(seed: int, runs: int) -> None:
    """Each sample is the first replicate of a data set of its own."""
    print(f"Of {runs} refits, those that end more than 0.001 below a full search")
    for n, (model, draw) in product((_N, 40), _NULLS.values()):
        gaps = np.empty(runs)
        for index, run in enumerate(range(seed, seed + runs)):
            units = samples.units_of(samples.rows(n, run, draw))
            replicates: Any = bhgof.gof_test(units, model, n_resamples=1, rng=run).replicates
            (_, pairs), surface = next(replicates.samples()), replicates.fit.regression.likelihood()
            gaps[index] = search(surface, pairs).height[0] - replicates.loglik[0]
        print(
            f"  {model}, n = {n}: {np.sum(gaps > 1e-3)}, the worst by {gaps.max():.2g}; the search "
            f"is that far below the refit in {np.sum(gaps < -1e-3)}",
            flush=True,
        )


if __name__ == "__main__":
    parts = {"level": (level, 500), "power": (power, 200), "refits": (refits, 200)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--seed", type=int, default=10_000, help="the first run's seed")
    parser.add_argument("--share", type=float, default=1, help="make this share of the runs")
    args = parser.parse_args()
    for part, runs in map(parts.__getitem__, args.parts):
        part(args.seed, int(args.share * runs))
