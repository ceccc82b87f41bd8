"""What the replicates say of the part of a law that a recording hides."""

from typing import NamedTuple

import numpy as np

from bhgof.base import randomness
from bhgof.base.arrays import Floats
from bhgof.fitting import doubts
from bhgof.fitting.result import FitResult

# Refits whose means are further apart than this factor have not pinned the law down.
_SCATTERED = 5
_ENOUGH = 999


class Unseen(NamedTuple):
    """How many units a truncated table missed, with a 95% interval."""

    estimate: float
    low: float
    high: float

    def __str__(self) -> str:
        return (
            f"The fit says that about {self.estimate:,.0f} units went unseen (95% interval "
            f"{self.low:,.0f} to {self.high:,.0f}). That rests wholly on the model: the data "
            "cannot check it, and another model that fits as well may give another number."
        )


def count_unseen(fit: FitResult, refits: Floats, seed: int) -> Unseen:
    """The interval allows for the error of the fit, and for chance in how many were missed."""
    seen = np.clip(fit.hypothesis.seen(refits), 1e-12, 1)
    # A place of two numbers cannot meet the stream of any block of replicates.
    rng = randomness.stream(seed, 0, 0)
    missed = rng.standard_gamma(fit.table.n, (20, len(seen))) * (1 / seen - 1)
    missed = np.where(missed < 1e9, rng.poisson(np.minimum(missed, 1e9)), missed)
    low, high = np.quantile(missed, [0.025, 0.975]).tolist()
    return Unseen(fit.unseen, min(low, fit.unseen), max(high, fit.unseen))


def scatter(fit: FitResult, refits: Floats) -> tuple[str, ...]:
    """A warning if the refits of a recorded table disagree widely on the complete law."""
    if not fit.table.recording or fit.undetermined or refits.shape[1] < 19:
        return ()
    theta = refits[:, :_ENOUGH]
    complete, recorded = (
        law.formulas.moments(theta).mean for law in (fit.complete, fit.distribution)
    )
    ratio = (complete.sum(axis=0) + 1e-12) / (recorded.sum(axis=0) + 1e-12)
    low, high = np.quantile(ratio, [0.025, 0.975])
    if high <= _SCATTERED * low:
        return ()
    return (doubts.not_determined("refits of tables like it disagree widely on the means"),)
