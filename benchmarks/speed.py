"""The test beside the literal SciPy recipe: ratios of time, and peak memory.

python -m benchmarks.speed
"""

import resource
import statistics
import sys
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np

import bhgof
from bhgof.fitting.families import MODELS
from tests import oracle, reference


def seconds(work: Callable[[], object], repeats: int) -> float:
    return statistics.median(timeit.repeat(work, number=1, repeat=repeats))


def ratios() -> None:
    table = bhgof.example("accidents")
    result = bhgof.gof_test(table, n_resamples=500, rng=1)
    large = bhgof.CountTable(1000 * table.counts)
    rng = np.random.default_rng(1)
    test = partial(bhgof.gof_test, n_resamples=500, rng=rng)
    cases: dict[str, tuple[Callable[[], object], int]] = {
        "literal": (lambda: oracle.literal_test(table.cells(), 1, 1, 500, rng), 1),
        "profiled": (lambda: oracle.literal_test(table.cells(), 1, 1, 500, rng, True), 1),
        "test": (partial(test, table), 21),
        "reweight": (lambda: result.reweight(5 * rng.random(), 5 * rng.random()), 21),
        "n × 1,000": (partial(test, large), 21),
        "B × 20": (lambda: bhgof.gof_test(table, n_resamples=10_000, rng=rng), 3),
        "with the overall test": (lambda: test(table).overall_pvalue, 21),
        "3+ on both axes": (partial(test, table.recorded((3, 3))), 7),
        "3+ on X": (partial(test, table.recorded((3, None))), 7),
        "without (0, 0)": (partial(test, bhgof.example("register")), 7),
        **{model: (partial(test, table, model), 7) for model in list(MODELS)[1:]},
    }
    # In rounds, so that a change in the machine's speed touches every case alike.
    rounds = [{name: seconds(*case) for name, case in cases.items()} for _ in range(3)]
    time = {name: statistics.median(one[name] for one in rounds) for name in cases}

    print("Accident table, B = 500 (medians)")
    print(
        f"  literal recipe {time['literal']:.2f} s; "
        f"with the means profiled out {time['profiled']:.2f} s"
    )
    for name in "test", "reweight":
        print(
            f"  {name}: {1000 * time[name]:.1f} ms, {time['literal'] / time[name]:,.0f} times as "
            f"fast as the literal recipe and {time['profiled'] / time[name]:,.0f} as the profiled"
        )
    for name in list(cases)[4:]:
        print(f"  {name}: {time[name] / time['test']:.1f} times as long")


def measure(table: bhgof.CountTable, size: int) -> tuple[float, float]:
    spent = seconds(lambda: bhgof.gof_test(table, n_resamples=size, rng=1), 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return spent, peak / (2**20 if sys.platform == "darwin" else 2**10)


def demands() -> None:
    accidents = bhgof.example("accidents")
    far = bhgof.BivariateHermite(1, 0.0005, 350, 350, 50)
    billion = bhgof.CountTable(10**9 // accidents.n * accidents.counts)
    print("Time and peak memory, each in a new process")
    for name, table, size in (
        ("epilepsy", bhgof.example("epilepsy"), 999),
        ("one count of 400", reference.table("one far outlier"), 999),
        ("means near 60", reference.table("large means"), 999),
        ("accidents", accidents, 99_999),
        ("accidents scaled up", billion, 99_999),
        ("counts up to 500", bhgof.CountTable.from_pairs(*far.rvs(100, 1).clip(0, 500).T), 999),
    ):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            spent, peak = pool.submit(measure, table, size).result()
        print(f"  {name}, n = {table.n:,}, B = {size:,}: {spent:.2f} s, {peak:.0f} MB", flush=True)


if __name__ == "__main__":
    ratios()
    demands()
