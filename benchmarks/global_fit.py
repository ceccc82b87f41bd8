"""How often the batched fit ends below an independent search.

python -m benchmarks.global_fit [--samples N] [--model M] [--seed N] [--top] [--truncated]
"""

import argparse
from collections.abc import Iterator

import numpy as np

import bhgof
from bhgof.fitting.families import model_named
from bhgof.fitting.families.mixed.family import MixedFamily
from bhgof.fitting.table_batch import Batch
from tests import oracle, oracle_wider


def mixed(args: argparse.Namespace, rng: np.random.Generator) -> Iterator[float]:
    """Shortfalls of the fast path, against a dense grid."""
    estimator = model_named(args.model).estimator()
    for first in range(0, args.samples, 500):
        samples = [oracle.random_sample(rng) for _ in range(min(500, args.samples - first))]
        batch = Batch.stack([Batch.of(bhgof.CountTable.from_pairs(*cells.T)) for cells in samples])
        for cells, theta in zip(samples, estimator(batch).theta.T, strict=True):
            if args.model == "hermite-ordered" and cells[:, :2].any():
                best = oracle.many_start_maximum(cells, args.model, rng)
            else:
                best = oracle.dense_grid_maximum(cells, args.model)
            yield best - oracle.loglik(cells, theta, args.model)


def searched(args: argparse.Namespace, rng: np.random.Generator) -> Iterator[float]:
    """Shortfalls of the shared search, against several climbs of a literal likelihood."""
    for _ in range(args.samples):
        cells, top, truncated = oracle_wider.random_sample(rng, args.top, args.truncated)
        table = bhgof.CountTable.from_pairs(*cells.T, top=top, truncated=truncated)
        best, _ = oracle_wider.many_start_maximum(
            cells, args.model, rng, top, truncated, args.starts
        )
        yield best - bhgof.fit(table, args.model).loglik


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1_000)
    parser.add_argument("--model", default="hermite")
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--starts", type=int, default=6, help="of the independent search")
    parser.add_argument("--top", action="store_true", help="cap each sample")
    parser.add_argument("--truncated", action="store_true", help="truncate each sample")
    args = parser.parse_args()

    fast = isinstance(model_named(args.model), MixedFamily) and not (args.top or args.truncated)
    # The literal likelihood of the wider families has fewer digits.
    miss, route = (1e-6, mixed) if fast else (1e-4, searched)
    shortfalls = np.array(list(route(args, np.random.default_rng(args.seed))))
    print(
        f"{args.model}: {(shortfalls > miss).sum()} of {args.samples:,} fits are more than "
        f"{miss:g} below the search, and {(shortfalls < -miss).sum()} as far above it; the "
        f"largest shortfall is {shortfalls.max():.2g}"
    )


if __name__ == "__main__":
    main()
