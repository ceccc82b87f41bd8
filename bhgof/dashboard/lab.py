"""The state of a visitor's simulation, which runs a moment at a time between redraws."""

import time
from dataclasses import dataclass

from bhgof.dashboard import state, work
from bhgof.distributions.alternatives import notation_of
from bhgof.errors import InputError
from bhgof.fitting.models import MODELS
from bhgof.studies.design import MAX_SAMPLE, RUNS_IN_CHUNK, Design
from bhgof.studies.engine import advance
from bhgof.studies.results import StudyResult

OWN_FIT = "The fit to the current data"
LAWS = {
    "Negative binomial": "BNB(1;0.92,0.97,0.01)",
    "Binomial": "BB(1;0.41,0.02,0.01)",
    "Logarithmic series": "BLS(0.25,0.15,0.10)",
    "Neyman type A": "BNTA(0.21;0.01,0.01,0.98)",
    "Poisson mixture": "BPP(0.31;(0.2,0.2,0.1),(1,1,0.9))",
    "Poisson": "BP(1,1,0.25)",
    "Hermite": "BH(1,0.8,0.5,0.5,0)",
}


@dataclass
class Lab:
    family: str = "Negative binomial"
    draw: str = LAWS["Negative binomial"]
    n: int = 50
    runs: int = 200
    replicates: int = 199
    tested: str = "hermite"
    curve: bool = False
    result: StudyResult | None = None
    running: bool = False
    spent: float = 0.0
    problem: str = ""

    def choose(self, family: str) -> None:
        self.family, self.problem = family, ""
        try:
            if family == OWN_FIT:
                fit = work.result().fit_result
                self.draw, self.n = notation_of(fit.distribution), min(fit.table.n, MAX_SAMPLE)
            else:
                self.draw = LAWS[family]
        except InputError as error:
            self.problem = str(error)

    def design(self) -> Design:
        """The study that the form asks for. The chosen n is always its first setting."""
        others = [max(1, self.n // 2), 2 * self.n, 4 * self.n, 8 * self.n] * self.curve
        sizes = [self.n, *(n for n in others if n <= MAX_SAMPLE)]
        seed = state.visit().settings.seed
        return Design.of(
            [self.draw],
            sizes,
            runs=self.runs,
            n_resamples=self.replicates,
            model=self.tested,
            seed=seed,
        )

    def start(self, design: Design) -> None:
        """Carry on with a stopped study of this design, or begin it."""
        if self.result is None or self.result.design != design or not self.unfinished:
            self.result = StudyResult(design)
        self.running, self.spent, self.problem = True, 0.0, ""

    def stop(self) -> None:
        self.running = False

    @property
    def unfinished(self) -> bool:
        return self.result is not None and self.result.done < self.result.total

    def work(self) -> None:
        if not (self.running and self.result):
            return
        began = time.monotonic()
        try:
            advance(self.result, 0.4)
        except InputError as error:
            self.problem = str(error)
        self.spent += time.monotonic() - began
        if self.unfinished and self.spent > work.max_seconds():
            self.problem = f"Paused after {work.max_seconds():g} seconds. Run it again to go on."
        if self.problem or not self.unfinished:
            self.stop()


def fits_a_page(design: Design) -> bool:
    """Whether the whole is within the time limit, and a chunk short enough for Stop to work."""
    seconds, limit = design.rough_seconds(), work.max_seconds()
    return seconds <= limit and seconds * min(1, RUNS_IN_CHUNK / design.runs) <= limit / 10


def summary(result: StudyResult) -> str:
    design, setting = result.design, result.design.settings[0]
    rates = result.rates([0.05])
    own = rates[rates.n == setting.n].set_index("test")
    return (
        f"In {len(result.finished(0)):,} samples of n = {setting.n:,} from {setting.draw}, V(1,1) "
        f"rejected the {MODELS[design.model].label} model {own.rate['V(1,1)']:.1%} of the time at "
        f"the 5% level (standard error {own.se['V(1,1)']:.1%}). The combined test rejected "
        f"{own.rate['combined']:.1%} and Pearson's χ² {own.rate['pearson']:.1%}."
    )
