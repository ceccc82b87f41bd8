"""Everything that a user chooses about a test, as the dashboard and a saved analysis hold it."""

from dataclasses import dataclass

from bhgof import checks
from bhgof.fitting.families import model_named
from bhgof.table import TableLike
from bhgof.testing.bootstrap import Progress, no_progress
from bhgof.testing.gof import DEFAULT_RESAMPLES, DEFAULT_SEED, GofResult, gof_test, resamples


@dataclass(frozen=True)
class Settings:
    model: str = "hermite"
    a1: float = 1.0
    a2: float = 1.0
    n_resamples: int = DEFAULT_RESAMPLES
    seed: int = DEFAULT_SEED
    level: float = 0.05

    def __post_init__(self) -> None:
        model_named(self.model)
        checked = {
            "a1": checks.exponent(self.a1, "a1"),
            "a2": checks.exponent(self.a2, "a2"),
            "n_resamples": resamples(self.n_resamples),
            "seed": checks.whole_number(self.seed, "The seed", 0),
            "level": checks.level(self.level),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def run(self, table: TableLike, *, progress: Progress = no_progress) -> GofResult:
        """`gof_test` with these settings."""
        return gof_test(
            table,
            self.model,
            a1=self.a1,
            a2=self.a2,
            n_resamples=self.n_resamples,
            rng=self.seed,
            progress=progress,
        )
