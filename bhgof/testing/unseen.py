"""What the replicates say of the part of a law that a recording hides."""

import math
from typing import NamedTuple

import numpy as np

from bhgof.base import randomness
from bhgof.base.arrays import Floats
from bhgof.fitting import doubts
from bhgof.fitting.result import FitResult

# Refits whose means are further apart than this factor have not pinned the law down.
_SCATTERED = 5
_ENOUGH = 999
# In unseen units for each one seen. Past the first, a fit has run off toward the search's bound.
# Refits of such a fit give a lower limit only if they come back as far as the second.
_RUNAWAY, _TRUSTED = 10_000, 100


class Unseen(NamedTuple):
    """How many units a truncated table missed, with a 95% interval.

    Where the table cannot tell, `estimate` is NaN. Without an upper limit, `high` is infinite.
    """

    estimate: float
    low: float
    high: float

    def __str__(self) -> str:
        rests = (
            "That rests wholly on the model: the data cannot check it, and another model that "
            "fits as well may give another number."
        )
        if math.isnan(self.estimate):
            unknown = "The number of unseen units cannot be estimated from this table by this model"
            if not self.low:
                return f"{unknown}, and there is no lower limit for it either."
            return f"{unknown}. The fit gives only a lower limit, {self.low:,.0f}. {rests}"
        span = f"95% interval {self.low:,.0f} to {self.high:,.0f}"
        if math.isinf(self.high):
            span = f"95% interval from {self.low:,.0f}, with no upper limit"
        return f"The fit says that about {self.estimate:,.0f} units went unseen ({span}). {rests}"

    def record(self) -> dict[str, float | None]:
        """For JSON, in which what is not known is null."""
        return {key: v if math.isfinite(v) else None for key, v in self._asdict().items()}


def count_unseen(fit: FitResult, refits: Floats, seed: int) -> Unseen:
    """Estimate how many units a truncated table missed.

    The interval allows for the error of the fit, and for chance in how many were missed.
    """
    seen = np.clip(fit.hypothesis.seen(refits), 1e-12, 1)
    # A place of two numbers cannot meet the stream of any block of replicates.
    rng = randomness.stream(seed, 0, 0)
    missed = rng.standard_gamma(fit.table.n, (20, len(seen))) * (1 / seen - 1)
    missed = np.where(missed < 1e9, rng.poisson(np.minimum(missed, 1e9)), missed)
    low, high = np.quantile(missed, [0.025, 0.975]).tolist()
    estimate, n = fit.unseen, fit.table.n
    low, high = min(low, estimate), max(high, estimate)
    if high > _RUNAWAY * n:
        high = math.inf

    if doubts.possible_cells(fit.table.recording) <= fit.family.n_params:
        # Many laws then match the table, and the refits only stay near the one that was found.
        return Unseen(math.nan, 0, math.inf)
    stopped = any(e.holds[0] for e in fit.family.edges(fit.distribution.theta) if e.artificial)
    if stopped or estimate > _RUNAWAY * n or (fit.undetermined and high > _SCATTERED * low):
        return Unseen(math.nan, low if low < _TRUSTED * n else 0, math.inf)
    return Unseen(estimate, low, high)


def scatter(fit: FitResult, refits: Floats) -> tuple[str, ...]:
    """A warning if the refits of a recorded table disagree widely on the complete law."""
    if not fit.table.recording or fit.undetermined or refits.shape[1] < 19:
        return ()
    theta = refits[:, :_ENOUGH]
    complete, recorded = (
        law.formulas.mean_and_variance(theta)[0] for law in (fit.complete, fit.distribution)
    )
    ratio = (complete.sum(axis=0) + 1e-12) / (recorded.sum(axis=0) + 1e-12)
    low, high = np.quantile(ratio, [0.025, 0.975])
    if high <= _SCATTERED * low:
        return ()
    return (doubts.not_determined("refits of tables like it disagree widely on the means"),)
