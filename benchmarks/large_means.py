"""The test at large means, against the first release: ratios of time, and the same numbers.

python -m benchmarks.large_means

The release is taken from git into a temporary folder, so this needs a clone with its history.
"""

import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import bhgof

ROOT, RELEASE = Path(__file__).parents[1], "49b4bec"
TIMED = """
import json, sys, time
import bhgof
table = bhgof.CountTable.from_pairs(*zip(*json.load(sys.stdin)))
bhgof.gof_test(bhgof.example(), n_resamples=9, rng=1)
began = time.process_time()
result = bhgof.gof_test(table, n_resamples=999, rng=1)
spent = time.process_time() - began
values = [result.statistic, *result.null_distribution]
print(json.dumps({"seconds": spent, "p": result.pvalue, "V": values, "from": bhgof.__file__}))
"""


def timed(tree: Path, table: bhgof.CountTable) -> dict[str, Any]:
    output = subprocess.check_output(
        [sys.executable, "-c", TIMED],
        input=json.dumps(table.cells().tolist()),
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"},
        text=True,
    )
    run = json.loads(output)
    assert Path(run["from"]).resolve().is_relative_to(tree.resolve())
    return run


def sample(sigma2: float, single: float, common: float) -> bhgof.CountTable:
    law = bhgof.BivariateHermite(1, sigma2, single, single, common)
    return bhgof.CountTable.from_pairs(*law.rvs(100, 1).clip(0, 500).T)


def main() -> None:
    cases = {
        "accident table": (bhgof.example(), 5),
        "means near 60, n = 100": (sample(0.005, 50, 10), 5),
        "means near 400, n = 100": (sample(0.0005, 350, 50), 1),
    }
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(["git", "archive", "-o", archive, RELEASE, "bhgof"], cwd=ROOT, check=True)
        with tarfile.open(archive) as tar:
            tar.extractall(folder, filter="data")
        print(f"B = 999, processor time, against commit {RELEASE}")
        for name, (table, rounds) in cases.items():
            # In turns, so that a change in the machine's speed touches both alike.
            pairs = [(timed(Path(folder), table), timed(ROOT, table)) for _ in range(rounds)]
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
