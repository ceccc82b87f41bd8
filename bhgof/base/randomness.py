"""Seeds, and the independent random streams that make a run reproducible."""

from typing import TypeAlias

import numpy as np

from bhgof.base.checks import whole_number

Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None


def seed_from(rng: Seed) -> int:
    """The integer that reproduces a run: `rng` itself, or one drawn from it."""
    if rng is None or isinstance(rng, np.random.Generator | np.random.SeedSequence):
        return int(np.random.default_rng(rng).integers(2**53))
    return whole_number(rng, "The seed", 0)


def generator(rng: Seed) -> np.random.Generator:
    given = isinstance(rng, np.random.Generator | np.random.SeedSequence)
    return np.random.default_rng(rng if given else seed_from(rng))


def stream(seed: int, *place: int) -> np.random.Generator:
    """The random numbers of one piece of a run, independent of every other piece."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=place))
