"""A study's p-values, and the rejection rates that they give."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bhgof.base.arrays import Floats
from bhgof.studies.design import Chunk, Design
from bhgof.studies.simulate import TESTS
from bhgof.testing.statistic import PAPER_WEIGHTS

LEVELS = (0.05, 0.1)


class StudyResult:
    """The outcome of `run_study`.

    ``pvalues[setting, run, test]`` is NaN for runs not yet done, and `tests` names its last axis.
    """

    def __init__(self, design: Design, tests: tuple[str, ...] = TESTS) -> None:
        self.design, self.tests = design, tests
        self.pvalues = np.full((len(design.settings), design.runs, len(self.tests)), np.nan)
        self.chunks: set[Chunk] = set()
        self.done, self.total = 0, len(design.settings) * design.runs
        #: How many runs a folder holds, and why it lacks any others.
        self.saved, self.unsaved = 0, ""
        #: The versions of NumPy that are known to have drawn some of the runs.
        self.numpy: set[str] = set()

    @property
    def warnings(self) -> list[str]:
        """What the user should know about how the runs were drawn and saved."""
        others = " and ".join(sorted(self.numpy - {np.__version__}))
        mixed = others and (
            f"Runs of this study were drawn under NumPy {others}, and this is NumPy "
            f"{np.__version__}, which may draw other samples from the same seed. The rates are "
            "valid, but a fresh study with this seed may not repeat them exactly."
        )
        return [text for text in (mixed, self.unsaved) if text]

    def add(self, chunk: Chunk, values: Floats, numpy: str | None = np.__version__) -> None:
        self.numpy.update([numpy] if numpy else [])
        self.pvalues[chunk.setting, chunk.first : chunk.stop] = values[:, : len(self.tests)]
        if chunk not in self.chunks:
            self.chunks.add(chunk)
            self.done += len(values)

    def finished(self, setting: int) -> Floats:
        """The rows of one setting's finished runs."""
        return self.pvalues[setting][~np.isnan(self.pvalues[setting, :, 0])]

    def rates(self, levels: Sequence[float] = LEVELS) -> pd.DataFrame:
        """The share of runs with p ≤ alpha and its Monte Carlo standard error, for every test."""
        weights = [*PAPER_WEIGHTS, *[(np.nan, np.nan)] * (len(self.tests) - len(PAPER_WEIGHTS))]
        rows = []
        for index, setting in enumerate(self.design.settings):
            done = self.finished(index)
            for test, weight, column in zip(self.tests, weights, done.T, strict=True):
                for alpha in levels if len(done) else ():
                    rate = float(np.mean(column <= alpha))
                    se = np.sqrt(rate * (1 - rate) / len(done))
                    rows.append((setting.draw, setting.n, test, *weight, alpha, rate, se))
        return pd.DataFrame(rows, columns=["draw", "n", "test", "a1", "a2", "alpha", "rate", "se"])

    def describe(self, rates: pd.DataFrame) -> str:
        design, paper = self.design, " [the paper's figure]" if "paper" in rates else ""
        notes = [design.recording.describe()] * bool(design.recording)
        if "overall" not in self.tests:
            notes.append("The folder was begun without the overall test; a new one includes it.")
        return (
            f"Rejection rates in % (standard error){paper}\nModel {design.model}, "
            f"{design.runs:,} runs, B = {design.n_resamples:,}, seed {design.seed}\n"
            + "\n".join([*notes, rate_table(rates).to_string()])
        )

    def __repr__(self) -> str:
        return self.describe(self.rates())


def rate_table(rates: pd.DataFrame) -> pd.DataFrame:
    """Rates as text, a column for each test, with the paper's figure where `rates` has one."""
    if rates.empty:
        return rates
    text = [f"{100 * r:.1f} ({100 * s:.1f})" for r, s in zip(rates.rate, rates.se, strict=True)]
    wide = rates.assign(text=text)
    if "paper" in rates:
        wide["text"] += [f" [{100 * p:.1f}]" if p == p else "" for p in rates.paper]
    return wide.pivot_table("text", ["draw", "n", "alpha"], "test", "first", sort=False)
