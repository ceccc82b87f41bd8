"""What a table shows of any law: top classes folded, and the unseen zeros divided out."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bhgof.base.arrays import Floats, Ints
from bhgof.base.errors import InputError
from bhgof.data.recording import Recording, Top
from bhgof.distributions.averaged import Averaged, AveragedLaw
from bhgof.distributions.classes import class_probabilities, seen_probability
from bhgof.distributions.formulas import (
    NEGLIGIBLE_TAIL,
    Complete,
    Formulas,
    Functions,
    Moments,
    Scored,
    by_size,
    monomials,
    powers,
    turns,
)
from bhgof.distributions.law import FormulaLaw, Law, check_tabulable

# With less than this share seen, drawing units until enough are seen would take too long.
_OFTEN_SEEN = 0.05
_REDRAWS, _FAR_ABOVE = 20, 100


@dataclass(frozen=True)
class Recorded(Formulas):
    """The formulas of a law as a table records it. `theta` describes the complete law."""

    complete: Complete
    recording: Recording

    @property
    def top(self) -> Top:
        return self.recording.top

    def seen(self, theta: Floats, scores: bool = False) -> Scored:
        """The probability that a unit enters the table."""
        return seen_probability(self.complete, theta, self.recording.truncated, scores)

    def joint(self, theta: Floats, owner: Ints, x: Ints, y: Ints, scores: bool = False) -> Scored:
        return self.joint_and_seen(theta, owner, x, y, scores)[0]

    def joint_and_seen(
        self, theta: Floats, owner: Ints, x: Ints, y: Ints, scores: bool
    ) -> tuple[Scored, Scored]:
        r, s = self.recording.fold(x, y)
        found, seen = class_probabilities(self.complete, theta, owner, r, s, self.recording, scores)
        log = np.where(self.recording.possible(x, y), found.log - seen.log[owner], -np.inf)
        return Scored(log, found.score - seen.score[:, owner]), seen

    def grids(self, theta: Floats, shape: tuple[int, int]) -> Floats:
        # Zero must have a class of its own before it can be taken out.
        rows, columns = np.maximum(self._within(np.array(shape)), 2).tolist()
        grids = self.complete.grids(theta, (rows, columns))
        if self.recording.truncated:
            grids[:, self.recording.unseen(*np.indices((rows, columns)))] = 0
            grids /= grids.sum(axis=(1, 2), keepdims=True)
        grids = grids.sum(axis=tuple(1 + a for a in (0, 1) if shape[a] == 1), keepdims=True)
        out = np.zeros((len(grids), *shape))
        out[:, : grids.shape[1], : grids.shape[2]] = grids
        return out

    def covering_grids(self, theta: Floats, shape: tuple[int, int]) -> Floats:
        # A grid that reaches a top class covers the recorded law, but not the complete one.
        if self.recording.truncated or self.recording.is_open(*np.subtract(shape, 1)):
            return self.grids(theta, shape)
        return self.complete.covering_grids(theta, shape)

    def pgfs(self, theta: Floats, t1: Floats, t2: Floats) -> Iterable[Floats]:
        def uncapped(theta: Floats) -> Floats:
            s, t = (np.pad(v, [(0, 0), (0, 1)]) for v in (t1, t2))
            return np.array(list(self.complete.pgfs(theta, s, t)))

        return self._expect(theta, powers(t1), powers(t2), uncapped)

    def moments(self, theta: Floats) -> Moments:
        def uncapped(theta: Floats) -> Floats:
            mean, variance, covariance = self.complete.moments(theta)
            out = np.zeros((theta.shape[1], 4, 4))
            out[:, 0, 0], out[:, 1, 1] = 1, covariance + mean.prod(axis=0)
            for axis, table in enumerate((out, out.swapaxes(1, 2))):
                table[:, 1, 0], table[:, 2, 0] = mean[axis], variance[axis] + mean[axis] ** 2
                if self.recording.truncated:
                    table[:, :3, 3], table[:, 3, 3] = self._beside_zero(theta, axis)
            return out[None]

        return Moments.of(self._expect(theta, monomials, monomials, uncapped)[0])

    def reach(self, theta: Floats, tail: Any) -> Ints:
        rarer = np.maximum(tail * np.exp(self.seen(theta).log), 1e-320)
        return self._within(self.complete.reach(theta, rarer))

    def draw(self, theta: Floats, size: int, rng: np.random.Generator) -> Ints:
        if theta.shape[1] > 1:
            return self._draw_each(theta, size, rng)
        seen = float(np.exp(self.seen(theta).log[0]))
        if seen < _OFTEN_SEEN:
            rows, columns = self.reach(theta, 1e-16)[:, 0].tolist()
            check_tabulable((rows, columns))
            cells = rng.choice(rows * columns, size, p=self.grids(theta, (rows, columns)).ravel())
            return np.column_stack(np.divmod(cells, columns))
        return self.recording.sample(lambda more: self.complete.draw(theta, more, rng), size, seen)

    def _draw_each(self, theta: Floats, size: int, rng: np.random.Generator) -> Ints:
        law, pairs = np.indices(turns(theta, size))[1].ravel(), np.zeros((size, 2), int)
        # A law is drawn until it is seen. One that is seldom seen, or that lies far above a top
        # class, is drawn from its grid instead.
        means = self.complete.mean_and_variance(theta)[0]
        far = (means > np.array([[_FAR_ABOVE + (k or np.inf)] for k in self.top])).any(axis=0)[law]
        lost = np.flatnonzero(~far)
        for _ in range(_REDRAWS):
            if len(lost):
                pairs[lost] = self.complete.draw(theta[:, law[lost]], len(lost), rng)
                lost = lost[self.recording.unseen(*pairs[lost].T)]
        if len(lost := np.append(lost, np.flatnonzero(far))):
            laws = theta[:, law[lost]]
            for some, (rows, columns) in by_size(self.reach(laws, 1e-12) + 1, np.multiply):
                check_tabulable((rows, columns))
                below = self.grids(laws[:, some], (rows, columns)).reshape(len(some), -1).cumsum(1)
                cells = (below < rng.random((len(some), 1)) * below[:, -1:]).sum(axis=1)
                pairs[lost[some]] = np.column_stack(np.divmod(cells, columns))
        return np.column_stack(self.recording.fold(*pairs.T))

    def _within(self, sizes: Ints) -> Ints:
        """Limit the numbers of values of X and of Y to those that the top classes leave."""
        x, y = self.recording.fold(*(sizes - 1))
        return np.array([x, y]) + 1

    def _expect(self, theta: Floats, g: Functions, h: Functions, uncapped: Any) -> Floats:
        """E[g(X) h(Y)] of the recorded pair, as ``out[set, law, i, j]``.

        Laws that never reach a top class need no grid. For them `uncapped` gives the same of the
        complete pair, with one more function on each axis: the indicator of zero.
        """
        seen = np.exp(self.seen(theta).log)
        reach = self.complete.reach(theta, NEGLIGIBLE_TAIL * seen)
        capped = (self._within(reach) < reach).any(axis=0)
        g0, h0 = (f(np.zeros(1, int))[:, None] for f in (g, h))
        out = np.empty((len(g0), len(seen), g0.shape[2], h0.shape[2]), np.result_type(g0, h0))

        if not capped.all():
            whole, h0 = uncapped(theta[:, ~capped]), h0.swapaxes(2, 3)
            no_x, no_y = g0 * whole[..., -1:, :-1], whole[..., :-1, -1:] * h0
            origin = g0 * whole[..., -1:, -1:] * h0
            lost = {None: 0, "origin": origin, "x": no_x, "y": no_y, "both": no_x + no_y - origin}
            kept = whole[..., :-1, :-1] - lost[self.recording.truncated]
            out[:, ~capped] = kept / seen[~capped, None, None]

        laws = np.flatnonzero(capped)
        for some, sizes in by_size(self._within(reach[:, laws]), np.multiply):
            rows, columns = self._within(np.array(sizes)).tolist()
            grids = self.grids(theta[:, laws[some]], (rows, columns))
            of_x, of_y = g(np.arange(rows))[:, None], h(np.arange(columns))[:, None]
            out[:, laws[some]] = of_x @ grids @ of_y.swapaxes(2, 3)
        return out

    def _beside_zero(self, theta: Floats, axis: int) -> tuple[Floats, Floats]:
        """Over the units whose other count is 0: the sums of 1, v and v², and P(v = 0)."""
        sums, origin = np.empty((theta.shape[1], 3)), np.empty(theta.shape[1])
        reach = self.complete.reach(theta, NEGLIGIBLE_TAIL**1.5)[[axis]]
        for laws, (size,) in by_size(reach + 1, int):
            grids = self.complete.grids(theta[:, laws], (2, size) if axis else (size, 2))
            strip = grids[:, 0] if axis else grids[:, :, 0]
            sums[laws], origin[laws] = strip @ monomials(np.arange(size))[0].T, strip[:, 0]
        return sums, origin


def as_recorded(law: Law, recording: Recording) -> Law:
    """The law of what a table with this recording shows."""
    whole = law.formulas
    formulas = whole.unit if isinstance(whole, Averaged) else whole
    if isinstance(formulas, Recorded):
        if formulas.recording == recording:
            return law
        raise InputError("This law is that of a table with another recording. Use `fit.complete`.")
    if not recording:
        return law
    assert isinstance(formulas, Complete)
    recorded = Recorded(formulas, recording)
    name = f"{law!r}, as recorded. {recording.describe()}"
    if isinstance(whole, Averaged):
        return AveragedLaw(Averaged(recorded, whole.population), law.theta, name)
    if not np.isfinite(recorded.seen(law.theta).log[0]):
        raise InputError(f"Under this law {recording.lacks()} always, so no unit would be seen.")
    return FormulaLaw(recorded, law.theta, name)
