"""How often the batched fit ends below a dense-grid search.

python -m benchmarks.global_fit [--samples N] [--model M] [--seed N]
"""

import argparse

import numpy as np

import bhgof
from bhgof.fitting.families import model_named
from bhgof.fitting.table_batch import Batch
from tests import oracle

MISS = 1e-6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=50_000)
    parser.add_argument("--model", default="hermite")
    parser.add_argument("--seed", type=int, default=2026)
    args = parser.parse_args()

    rng, model = np.random.default_rng(args.seed), model_named(args.model)
    estimator, shortfalls = model.estimator(), []
    for first in range(0, args.samples, 500):
        samples = [oracle.random_sample(rng) for _ in range(min(500, args.samples - first))]
        batch = Batch.stack([Batch.of(bhgof.CountTable.from_pairs(*cells.T)) for cells in samples])
        for cells, theta in zip(samples, estimator(batch).theta.T, strict=True):
            if model.name == "hermite-ordered" and cells[:, :2].any():
                best = oracle.many_start_maximum(cells, model.name, rng)
            else:
                best = oracle.dense_grid_maximum(cells, model.name)
            shortfalls.append(best - oracle.loglik(cells, theta, model.name))
    misses = sum(shortfall > MISS for shortfall in shortfalls)
    print(
        f"{model.name}: {misses} of {args.samples:,} fits are more than {MISS:g} below the search; "
        f"the largest shortfall is {max(shortfalls):.2g}"
    )


if __name__ == "__main__":
    main()
