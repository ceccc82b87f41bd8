"""What a study is to simulate, and its division into chunks."""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bhgof.base import checks
from bhgof.base.errors import InputError
from bhgof.data.recording import Recording, Top
from bhgof.data.values import MAX_VALUE
from bhgof.fitting.families import model_named
from bhgof.fitting.result import check_recording
from bhgof.fitting.search import Search
from bhgof.studies.alternatives import law_from, parse
from bhgof.testing.gof import DEFAULT_SEED, resamples

DEFAULT_RUNS = 1000
DEFAULT_STUDY_RESAMPLES = 500
MAX_RUNS = 1_000_000
MAX_SAMPLE = 1_000_000
# Part of the format of a study folder.
RUNS_IN_CHUNK = 20
_RARELY_SEEN = 0.001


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
    #: How every sample is recorded. With a truncation, n counts the units that are seen.
    top: Top = (None, None)
    truncated: str | None = None

    def __post_init__(self) -> None:
        model_named(self.model)
        if not self.settings:
            raise InputError("A study needs at least one law and one sample size.")
        object.__setattr__(self, "runs", checks.whole_number(self.runs, "Runs", 1, MAX_RUNS))
        object.__setattr__(self, "n_resamples", resamples(self.n_resamples))
        object.__setattr__(self, "seed", checks.whole_number(self.seed, "The seed", 0))
        object.__setattr__(self, "top", self.recording.top)
        check_recording(self.recording)
        for setting in self.settings if self.truncated else ():
            if self.seen(setting) < _RARELY_SEEN:
                raise InputError(
                    f"With this truncation, fewer than one unit in {1 / _RARELY_SEEN:,.0f} from "
                    f"{setting.draw} would be seen."
                )

    @property
    def recording(self) -> Recording:
        return Recording.of(self.top, self.truncated)

    def seen(self, setting: Setting) -> float:
        """The share of a setting's units that the truncation lets through."""
        # The pgf at the corners of the unit square gives P(0, 0), P(X = 0) and P(Y = 0).
        corners = law_from(setting.draw).pgf(*np.indices((2, 2), float))
        classes = np.diff(np.diff(corners, axis=0, prepend=0), axis=1, prepend=0)
        return float(classes[~self.recording.unseen(*np.indices((2, 2)))].sum())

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
        # The shared search is slower than the fit of a mixed Poisson law to an exact table.
        # Under a truncation it has far more starts, the more so for the wider models.
        wider = isinstance(model_named(self.model).estimator(), Search)
        if self.truncated:
            seconds *= 100 if wider else 30
        elif wider or self.recording:
            seconds *= 10
        return float(seconds * self.runs * (self.n_resamples + 25))

    def chunks(self) -> list[Chunk]:
        """In an order that fills every setting at the same pace."""
        return [
            Chunk(setting, first, min(first + RUNS_IN_CHUNK, self.runs))
            for first in range(0, self.runs, RUNS_IN_CHUNK)
            for setting in range(len(self.settings))
        ]
