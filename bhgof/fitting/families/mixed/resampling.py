"""Tables drawn from a fitted law, at a cost that hardly depends on n."""

import numpy as np

from bhgof.base.errors import InputError
from bhgof.distributions.events import log_split_pmf, split_events
from bhgof.distributions.formulas import chernoff
from bhgof.distributions.hermite import MixedPoisson
from bhgof.fitting.sampling import TOO_LONG, block_size
from bhgof.fitting.table_batch import Batch

# Smaller than the chance that any of 10^9 observations in 10^5 replicates could meet.
_NEGLIGIBLE = 1e-24
_MAX_HEAD_EVENTS = 1200
_MAX_EVENTS = 60_000
_MAX_LOOSE = 1_000_000


class Resampler:
    """Draws tables of n observations.

    Observations of few events, the head, are one multinomial draw over their cells. The others are
    drawn one by one, so a long tail is kept whole without a large grid. The head is as large as
    pays: nearly everything for a large n, and nothing for a small one.
    """

    def __init__(self, law: MixedPoisson, n: int) -> None:
        self._n, self._rates = n, law.rates
        total, sigma2 = law.rates.sum(), law.theta[0]
        top = chernoff(lambda s: law.mixing.log_pgf(total * s, sigma2), _NEGLIGIBLE).item()
        if top > _MAX_EVENTS:
            raise InputError(TOO_LONG)
        log_events = law.log_events(top)
        events = np.exp(log_events)
        at_least = np.cumsum(events[::-1])[::-1]

        sizes = np.arange(min(len(events), _MAX_HEAD_EVENTS))
        head = int(np.argmin(sizes**2 + 3 * n * at_least[sizes]))
        x, y = np.indices((head, head)).reshape(2, -1)
        mass = np.exp(log_split_pmf(log_events[:head], self._rates, x, y))
        order = np.argsort(-mass, kind="stable")[: np.count_nonzero(mass > _NEGLIGIBLE)]
        self._x, self._y = x[order], y[order]
        # Largest first, since the multinomial draw stops once all n are placed.
        self._mass = np.append(at_least[head], mass[order])
        self._mass /= self._mass.sum()
        self._tail = np.cumsum(events[head:]) / max(at_least[head], 1e-300)
        self._head = head

        loose = n * at_least[head]
        if loose > _MAX_LOOSE:
            raise InputError(TOO_LONG)
        cells = np.minimum(n * mass, 1).sum() + loose
        self.block = block_size(cells, len(self._mass), law.mean())

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        counts = rng.multinomial(self._n, self._mass, size)
        owner, cell = np.nonzero(counts[:, 1:])
        loose = np.repeat(np.arange(size), counts[:, 0])
        events = self._head + np.searchsorted(self._tail[:-1], rng.random(len(loose)), side="right")
        x, y = split_events(events, self._rates, rng).T
        return Batch.from_entries(
            np.concatenate([owner, loose]),
            np.concatenate([self._x[cell], x]),
            np.concatenate([self._y[cell], y]),
            np.concatenate([counts[owner, cell + 1], np.ones_like(loose)]),
            size,
        )
