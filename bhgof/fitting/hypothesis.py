"""A family under a table's recording: the one object that a test asks for fits and draws."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bhgof.base.arrays import Bools, Floats
from bhgof.data.recording import Recording
from bhgof.distributions.formulas import Formulas
from bhgof.distributions.law import Law
from bhgof.distributions.recorded import Recorded, as_recorded
from bhgof.fitting.family import Family
from bhgof.fitting.sampling import Sampler, sampler_for
from bhgof.fitting.search import Estimates, Estimator
from bhgof.fitting.table_batch import Batch


@dataclass(frozen=True)
class Hypothesis:
    family: Family
    recording: Recording

    @property
    def formulas(self) -> Formulas:
        complete = self.family.formulas
        return Recorded(complete, self.recording) if self.recording else complete

    def law(self, theta: Floats) -> Law:
        """The law of what the table shows."""
        return as_recorded(self.family.law(theta), self.recording)

    def at(self, theta: Floats, row: Any) -> tuple["Hypothesis", Floats]:
        """The hypothesis and the `theta` of one unit with the covariates `row`, or of all if None.

        A table has no covariates, so nothing changes here.
        """
        return self, theta

    def seen(self, theta: Floats) -> Floats:
        """The share of units that enter the table."""
        return np.exp(Recorded(self.family.formulas, self.recording).seen(theta).log)

    def estimator(self) -> Estimator:
        """The global fit. Use one for many batches."""
        plain, search = self.family.estimator(), self.family.search(self.recording)
        if not self.recording:
            return plain
        if self.recording.truncated:
            return search

        def estimate(batch: Batch) -> Estimates:
            # A table with nothing in its top classes has the likelihood of an exact one.
            capped = batch.total(self.recording.is_open(batch.x, batch.y)) > 0
            if capped.all() or not capped.any():
                return search(batch) if capped.all() else plain(batch)
            parts = zip(search(batch[capped]), plain(batch[~capped]), strict=True)
            order = np.argsort(np.argsort(~capped, kind="stable"))
            return Estimates(*(np.hstack(part) for part in parts)).take(order)

        return estimate

    def sampler(self, theta: Floats, n: int) -> Sampler:
        if not self.recording:
            return self.family.sampler(self.family.law(theta), n)
        law = self.law(theta)
        largest = np.array(law.reach(0.01 / n)) - 1
        if self.recording.truncated or self.recording.is_open(*largest):
            return sampler_for(law, n)
        # Top classes that are hardly ever reached leave a seed's replicates as they were.
        return _Folding(self.family.sampler(self.family.law(theta), n), self.recording)

    def reproduces(self, batch: Batch, loglik: Floats) -> Bools:
        """Which fits match their tables cell for cell, so that any gap is only rounding error."""
        if not (self.recording or self.family.can_reproduce):
            return np.zeros(len(batch), bool)
        return loglik >= batch.saturated() - 1e-5


class _Folding:
    def __init__(self, complete: Sampler, recording: Recording) -> None:
        self._complete, self._recording, self.block = complete, recording, complete.block

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        return self._complete.draw(size, rng).folded(self._recording)
