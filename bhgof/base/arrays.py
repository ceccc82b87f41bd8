"""Names for the array types in annotations, and what NumPy lacks for arrays of counts."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]


def distinct(keys: Ints) -> tuple[Ints, Ints]:
    """`numpy.unique` with its inverse, without a sort where the keys are small."""
    if keys.max() > 8 * len(keys):
        return np.unique(keys, return_inverse=True)
    seen = np.bincount(keys) > 0
    return np.flatnonzero(seen), (np.cumsum(seen) - 1)[keys]
