"""One chunk of a study: samples, their bootstraps, and every test's p-value."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bhgof import checks
from bhgof.arrays import Floats
from bhgof.distributions.alternatives import law_from
from bhgof.errors import InputError
from bhgof.fitting.families.mixed.estimator import Estimator
from bhgof.fitting.families.mixed.resampling import Resampler
from bhgof.fitting.models import MODELS
from bhgof.fitting.table_batch import Batch
from bhgof.studies.design import Chunk, Design
from bhgof.table import MAX_VALUE
from bhgof.testing import pvalues
from bhgof.testing.expected import Frequencies
from bhgof.testing.pearson import Pooling
from bhgof.testing.statistic import PAPER_WEIGHTS, integrals, node_count

#: The columns of a chunk's p-values.
TESTS = (*(f"V({a1},{a2})" for a1, a2 in PAPER_WEIGHTS), "combined", "pearson")

_ENTRIES_AT_ONCE = 40_000


class _Block(NamedTuple):
    """Some of one run's tables. Place 0 is its sample, and places 1 to B its replicates."""

    run: int
    places: slice
    tables: Batch


def simulate(design: Design, chunk: Chunk) -> Floats:
    """A row of p-values for each run. Each run has its own random stream."""
    setting, model = design.settings[chunk.setting], MODELS[design.model]
    source, estimator = law_from(setting.draw), Estimator(model)
    streams = [checks.stream(design.seed, setting.key, run) for run in range(*chunk[1:])]
    samples = Batch.stack([Batch.from_samples(source.rvs(setting.n, rng)[None]) for rng in streams])
    if (largest := max(samples.x.max(), samples.y.max())) > MAX_VALUE:
        raise InputError(
            f"This law drew a count of {largest:,}; counts are limited to {MAX_VALUE}."
        )

    fits = estimator(samples)
    laws = [fits.law(model, run) for run in range(len(samples))]
    grids = [Frequencies(law, setting.n) for law in laws]
    poolings = [Pooling(grid.expected(fits.theta[:, [i]])[0]) for i, grid in enumerate(grids)]

    def blocks() -> Iterator[_Block]:
        end = design.n_resamples + 1
        for run, (law, rng) in enumerate(zip(laws, streams, strict=True)):
            yield _Block(run, slice(0, 1), samples[run : run + 1])
            resampler = Resampler(law, setting.n)
            for first in range(1, end, resampler.block):
                size = min(resampler.block, end - first)
                yield _Block(run, slice(first, first + size), resampler.draw(size, rng))

    v = np.empty((len(samples), len(PAPER_WEIGHTS), design.n_resamples + 1))
    chi2 = np.empty((len(samples), design.n_resamples + 1))
    for group in _groups(blocks()):
        batch = Batch.stack([block.tables for block in group])
        theta = estimator(batch).theta
        values = integrals(batch, model.law.mixing, theta, PAPER_WEIGHTS, node_count(batch))
        first = 0
        for run, places, tables in group:
            own = slice(first, first + len(tables))
            v[run, :, places] = values[:, own]
            pairs = grids[run].of(tables, theta[:, own])
            chi2[run, places] = np.concatenate([poolings[run].statistic(*pair) for pair in pairs])
            first = own.stop
    combined = [pvalues.combined_pvalue(run) for run in v]
    return np.column_stack([pvalues.pvalue(v), combined, pvalues.pvalue(chi2)])


def _groups(blocks: Iterator[_Block]) -> Iterator[list[_Block]]:
    """Join small blocks, across runs, into batches large enough to be efficient."""
    group: list[_Block] = []
    entries = 0
    for block in blocks:
        group.append(block)
        entries += block.tables.counts.nnz
        if entries >= _ENTRIES_AT_ONCE:
            yield group
            group, entries = [], 0
    if group:
        yield group
