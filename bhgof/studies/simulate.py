"""One chunk of a study: samples, their bootstraps, and every test's p-value."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from bhgof.base import randomness
from bhgof.base.arrays import Floats, Ints
from bhgof.base.errors import InputError
from bhgof.data.values import MAX_VALUE
from bhgof.fitting.families import MODELS
from bhgof.fitting.hypothesis import Hypothesis
from bhgof.fitting.table_batch import Batch
from bhgof.studies.alternatives import law_from
from bhgof.studies.design import Chunk, Design
from bhgof.testing import pvalues
from bhgof.testing.overall import Measurer, Overall
from bhgof.testing.statistic import PAPER_WEIGHTS, integrals, node_count

#: The columns of a chunk's p-values.
TESTS = (*(f"V({a1},{a2})" for a1, a2 in PAPER_WEIGHTS), "combined", "pearson", "overall")

_ENTRIES_AT_ONCE = 40_000


class _Block(NamedTuple):
    """Some of one run's tables. Place 0 is its sample, and places 1 to B its replicates."""

    run: int
    places: slice
    tables: Batch


def simulate(design: Design, chunk: Chunk) -> Floats:
    """A row of p-values for each run. Each run has its own random stream."""
    setting = design.settings[chunk.setting]
    hypothesis = Hypothesis(MODELS[design.model], design.recording)
    streams = [randomness.stream(design.seed, setting.key, run) for run in range(*chunk[1:])]
    samples = Batch.stack([Batch.from_samples(s[None]) for s in _samples(design, chunk, streams)])
    if (largest := max(samples.x.max(), samples.y.max())) > MAX_VALUE:
        raise InputError(
            f"This law drew a count of {largest:,}; counts are limited to {MAX_VALUE}."
        )

    estimator = hypothesis.estimator()
    thetas = estimator(samples).theta.T[:, :, None]
    measurers = [
        Measurer(hypothesis.law(theta), setting.n, always_pearson=True) for theta in thetas
    ]

    def blocks() -> Iterator[_Block]:
        end = design.n_resamples + 1
        for run, (theta, rng) in enumerate(zip(thetas, streams, strict=True)):
            yield _Block(run, slice(0, 1), samples[run : run + 1])
            sampler = hypothesis.sampler(theta, setting.n)
            for first in range(1, end, sampler.block):
                size = min(sampler.block, end - first)
                yield _Block(run, slice(first, first + size), sampler.draw(size, rng))

    v = np.empty((len(samples), len(PAPER_WEIGHTS), design.n_resamples + 1))
    readings: list[list[dict[str, Floats]]] = [[] for _ in measurers]
    for group in _groups(blocks()):
        batch = Batch.stack([block.tables for block in group])
        fits = estimator(batch)
        values = integrals(batch, hypothesis.formulas, fits.theta, PAPER_WEIGHTS, node_count(batch))
        values[:, hypothesis.reproduces(batch, fits.loglik)] = 0
        first = 0
        for run, own_blocks in groupby(group, lambda block: block.run):
            places = [block.places for block in own_blocks]
            own = slice(first, first + places[-1].stop - places[0].start)
            v[run, :, places[0].start : places[-1].stop] = values[:, own]
            readings[run].append(measurers[run].read(batch[own], fits.take(own)))
            first = own.stop

    used, others = [PAPER_WEIGHTS.index(weight) for weight in Overall.WEIGHTS], []
    for measurer, reading, run_v in zip(measurers, readings, v, strict=True):
        overall = Overall(measurer, reading, run_v[used])
        pearson = pvalues.pvalue(overall.values["pearson"])
        others.append([pvalues.combined_pvalue(run_v), pearson, overall.pvalue])
    return np.hstack([pvalues.pvalue(v), np.array(others)])


def _samples(design: Design, chunk: Chunk, streams: list[np.random.Generator]) -> Iterator[Ints]:
    """Each run's n pairs, as recorded."""
    setting, recording = design.settings[chunk.setting], design.recording
    source, seen = law_from(setting.draw), design.seen(setting) if design.truncated else 1
    for rng in streams:
        yield recording.sample(partial(source.rvs, rng=rng), setting.n, seen)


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
