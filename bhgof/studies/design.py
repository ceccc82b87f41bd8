"""What a study is to simulate, and its division into chunks."""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from bhgof import checks
from bhgof.distributions.alternatives import law_from, parse
from bhgof.errors import InputError
from bhgof.fitting.models import model_named
from bhgof.table import MAX_VALUE
from bhgof.testing.gof import DEFAULT_SEED, resamples

DEFAULT_RUNS = 1000
DEFAULT_STUDY_RESAMPLES = 500
MAX_RUNS = 1_000_000
MAX_SAMPLE = 1_000_000
# Part of the format of a study folder.
RUNS_IN_CHUNK = 20


@dataclass(frozen=True)
class Setting:
    """Samples of n observations from the law that `draw` names."""

    draw: str
    n: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "n", checks.whole_number(self.n, "n", 1, MAX_SAMPLE))
        if (mean := law_from(self.draw).mean().max()) > MAX_VALUE:
            raise InputError(
                f"This law has a mean of {mean:.4g}; counts are limited to {MAX_VALUE}."
            )

    @property
    def key(self) -> int:
        """Names the setting's random streams, however its numbers were spelt."""
        name, values = parse(self.draw)
        return zlib.crc32(f"{name} {self.n} {' '.join(f'{v:.12g}' for v in values)}".encode())


class Chunk(NamedTuple):
    """Consecutive runs of one setting: the unit that a worker computes and a folder saves."""

    setting: int
    first: int
    stop: int


@dataclass(frozen=True)
class Design:
    settings: tuple[Setting, ...]
    runs: int = DEFAULT_RUNS
    n_resamples: int = DEFAULT_STUDY_RESAMPLES
    model: str = "hermite"
    seed: int = DEFAULT_SEED

    def __post_init__(self) -> None:
        model_named(self.model)
        if not self.settings:
            raise InputError("A study needs at least one law and one sample size.")
        object.__setattr__(self, "runs", checks.whole_number(self.runs, "Runs", 1, MAX_RUNS))
        object.__setattr__(self, "n_resamples", resamples(self.n_resamples))
        object.__setattr__(self, "seed", checks.whole_number(self.seed, "The seed", 0))

    @classmethod
    def of(cls, draws: Iterable[str], sizes: Sequence[int], **options: Any) -> "Design":
        """Every law at every sample size, each pair once."""
        settings = (Setting(draw, n) for draw in draws for n in sizes)
        return cls(tuple(dict.fromkeys(settings)), **options)

    def rough_seconds(self) -> float:
        """The time on one core, to within a factor of a few. A fit's cost grows with its cells."""
        seconds = 0.0
        for setting in self.settings:
            small, large = sorted(law_from(setting.draw).mean())
            cells = min(setting.n, (2 + 8 * small**0.5) * (2 + 8 * large**0.5))
            seconds += 1.5e-7 * (100 + cells * (2 + small)) * (1 + large / 20)
        return float(seconds * self.runs * (self.n_resamples + 25))

    def chunks(self) -> list[Chunk]:
        """In an order that fills every setting at the same pace."""
        return [
            Chunk(setting, first, min(first + RUNS_IN_CHUNK, self.runs))
            for first in range(0, self.runs, RUNS_IN_CHUNK)
            for setting in range(len(self.settings))
        ]
