"""How often random files are read right, now and by an earlier bhgof.

python -m benchmarks.reading [--files N] [--seed N] [--against COMMIT]
"""

import argparse
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks import files, release

OUTCOMES = "right", "right, warned", "asks or refuses", "wrong, warned", "wrong in silence"
READ = """
import io
def read(text, options):
    try:
        table = bhgof.read_table(io.StringIO(text), **options)
    except bhgof.InputError:
        return None, False
    return table.cells().tolist(), bool(table.warnings)
answer = [read(*file) for file in given]
"""


def outcome(file: files.File, cells: list[list[int]] | None, warned: bool) -> str:
    if cells is None:
        return "right" if file.pairs is None else "asks or refuses"
    if file.pairs is not None:
        true = np.column_stack(np.unique(file.pairs, axis=0, return_counts=True))
        if true.tolist() == cells:
            return "right, warned" if warned else "right"
    return "wrong, warned" if warned else "wrong in silence"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=1000, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--against", default=release.RELEASE)
    args = parser.parse_args()

    with release.unpacked(args.against) as earlier, ThreadPoolExecutor(2) as pool:
        for kind in files.KINDS:
            made = [kind(np.random.default_rng([args.seed, k])) for k in range(args.files)]
            given = [file[:2] for file in made]
            runs = [pool.submit(release.run, tree, READ, given) for tree in (earlier, release.ROOT)]
            then, now = (
                [outcome(file, *read) for file, read in zip(made, run.result(), strict=True)]
                for run in runs
            )
            print(kind.__name__)
            for name, outcomes in (args.against, Counter(then)), ("now", Counter(now)):
                print(f"  {name}:", ", ".join(f"{outcomes[o]} {o}" for o in OUTCOMES))
            lost = [k for k, old in enumerate(then) if "right" in old and "right" not in now[k]]
            print(f"  no longer right: {len(lost)}, such as {lost[:8]}")
            print("  wrong in silence:", [k for k, new in enumerate(now) if "silence" in new][:8])


if __name__ == "__main__":
    main()
