"""The memory and the time that large files take to read. It needs Linux or macOS.

python -m benchmarks.large_files [--pairs N] [--rows N] [--against COMMIT]

Each file of pairs is read in a process of its own, by this bhgof and by an earlier one. The peak is
that of the whole process, libraries included. Then a file of rows is read as a table and as units.
"""

import argparse
import io
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import bhgof
from benchmarks import release

READ = """
import resource, time
bhgof.read_table
start = time.process_time()
table = bhgof.read_table(given)
unit = 1 if sys.platform == "darwin" else 1024
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
answer = [peak, time.process_time() - start, table.cells().tolist()]
"""
FORMS = {
    "commas": ("x,y\n", "{},{}\n", 0),
    "commas, some missing": ("x,y\n", "{},{}\n", 0.001),
    "spaces, no names": ("", "{} {}\n", 0),
    "scores": ("score\n", "{}-{}\n", 0),
}
_BLOCK = 100_000


def lines(row: str, missing: float, pairs: int) -> Iterator[str]:
    rng = np.random.default_rng(1)
    for start in range(0, pairs, _BLOCK):
        x, y = rng.poisson(1.2, (2, min(_BLOCK, pairs - start))).astype(object)
        y[rng.random(len(y)) < missing] = ""
        yield "".join(map(row.format, x, y))


def compare_pairs(pairs: int, against: str) -> None:
    with release.unpacked(against) as earlier, tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pairs.txt")
        for form, (header, row, missing) in FORMS.items():
            with path.open("w") as file:
                file.write(header)
                file.writelines(lines(row, missing, pairs))
            then, now = (release.run(tree, READ, str(path)) for tree in (earlier, release.ROOT))
            assert now[2] == then[2]
            print(
                f"{form}, {path.stat().st_size / 1e6:.0f} MB: {now[0] / 1e9:.2f} GB, which is "
                f"{now[0] / then[0]:.2f} of {against}'s {then[0] / 1e9:.2f} GB, in "
                f"{now[1] / then[1]:.2f} of its time"
            )


def compare_units(rows: int) -> None:
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(
        {
            "id": np.arange(rows),
            "zone": rng.choice(["north", "south", "ALL", "None"], rows),
            "age": rng.integers(18, 90, rows),
            "value": rng.lognormal(8, 1.5, rows).round(2),
            "score": rng.normal(size=rows),
            "years": rng.uniform(0.1, 2, rows).round(4),
            "a": rng.poisson(2, rows),
            "b": rng.poisson(1, rows),
        }
    )
    files = {
        "CSV": frame.to_csv(index=False).encode(),
        "CSV with decimal commas": frame.to_csv(index=False, sep=";", decimal=",").encode(),
        "Parquet": frame.to_parquet(),
    }
    for form, data in files.items():
        seconds = []
        for read in bhgof.read_table, bhgof.read_units:
            start = time.process_time()
            read(io.BytesIO(data), x="a", y="b")
            seconds.append(time.process_time() - start)
        table, units = seconds
        print(
            f"{rows:,} rows of {form}: units in {units:.1f} s, {units / table:.2f} of the table's"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=10_000_000)
    parser.add_argument("--rows", type=int, default=200_000)
    parser.add_argument("--against", default="632e578")
    args = parser.parse_args()
    compare_pairs(args.pairs, args.against)
    compare_units(args.rows)


if __name__ == "__main__":
    main()
