"""The test at large means, against the first release: ratios of time, and the same numbers.

python -m benchmarks.large_means
"""

import statistics

import numpy as np

import bhgof
from benchmarks import release
from benchmarks.release import RELEASE, ROOT

TIMED = """
import time
table = bhgof.CountTable.from_pairs(*zip(*given))
bhgof.gof_test(bhgof.example(), n_resamples=9, rng=1)
began = time.process_time()
result = bhgof.gof_test(table, n_resamples=999, rng=1)
spent = time.process_time() - began
answer = {"seconds": spent, "p": result.pvalue, "V": [result.statistic, *result.null_distribution]}
"""


def sample(sigma2: float, single: float, common: float) -> bhgof.CountTable:
    law = bhgof.BivariateHermite(1, sigma2, single, single, common)
    return bhgof.CountTable.from_pairs(*law.rvs(100, 1).clip(0, 500).T)


def main() -> None:
    cases = {
        "accident table": (bhgof.example(), 5),
        "means near 60, n = 100": (sample(0.005, 50, 10), 5),
        "means near 400, n = 100": (sample(0.0005, 350, 50), 1),
    }
    with release.unpacked() as released:
        print(f"B = 999, processor time, against commit {RELEASE}")
        for name, (table, rounds) in cases.items():
            # In turns, so that a change in the machine's speed touches both alike.
            cells, trees = table.cells().tolist(), (released, ROOT)
            pairs = [[release.run(tree, TIMED, cells) for tree in trees] for _ in range(rounds)]
            ratio = statistics.median(old["seconds"] / new["seconds"] for old, new in pairs)
            old, new = pairs[-1]
            gap = np.abs(np.divide(new["V"], old["V"]) - 1).max()
            print(
                f"  {name}: {ratio:.1f} times as fast ({old['seconds']:.2f} s to "
                f"{new['seconds']:.2f} s); p {old['p']} and {new['p']}; "
                f"V and all V* agree within {gap:.0e}",
                flush=True,
            )


if __name__ == "__main__":
    main()
