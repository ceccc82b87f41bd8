"""The state of a visitor's simulation, which runs a moment at a time between redraws."""

import time
from contextlib import suppress
from dataclasses import dataclass

from bhgof.base.errors import InputError
from bhgof.dashboard import state, work
from bhgof.dashboard.computing import waiting
from bhgof.fitting.families import MODELS
from bhgof.studies.alternatives import FAMILIES
from bhgof.studies.design import MAX_SAMPLE, RUNS_IN_CHUNK, Design
from bhgof.studies.results import StudyResult

# Seconds between redraws. The first comes soon; the later ones leave the processor to the study.
_FIRST_REDRAW, _REDRAW = 0.3, 1.5
_LIGHTER = (200, 199), (100, 99), (40, 39)
OWN_FIT = "The fit to the current data"
LAWS = {law.label[0].upper() + law.label[1:]: law.example for law in FAMILIES.values()}


@dataclass
class Lab:
    family: str = "Negative binomial"
    draw: str = LAWS["Negative binomial"]
    n: int = 50
    runs: int = 200
    replicates: int = 199
    tested: str = "hermite"
    top_x: int | None = None
    top_y: int | None = None
    truncated: str | None = None
    curve: bool = False
    #: The n that a link last asked for.
    linked: str | None = None
    result: StudyResult | None = None
    running: bool = False
    spent: float = 0.0
    problem: str = ""

    def choose(self, family: str) -> None:
        self.family, self.problem = family, ""
        try:
            if family == OWN_FIT:
                fit = work.result().fit_result
                self.draw = fit.family.written(fit.distribution.theta)
                self.n = min(fit.table.n, MAX_SAMPLE)
                (self.top_x, self.top_y), self.truncated = fit.table.top, fit.table.truncated
            else:
                self.draw = LAWS[family]
        except InputError as error:
            self.problem = str(error)

    def follow(self, n: str | None) -> None:
        """Take the sample size that a link names, once, with the visitor's model and recording."""
        if n != self.linked and n and n.isascii() and n.isdigit() and len(n) < 12:
            visit = state.visit()
            self.n, self.tested = min(max(int(n), 1), MAX_SAMPLE), visit.settings.model
            (self.top_x, self.top_y), self.truncated = visit.table.top, visit.table.truncated
            self.result, self.running = None, False
            with suppress(InputError):
                self._lighten()
        self.linked = n

    def _lighten(self) -> None:
        """A study that starts by itself should soon be over, even if it is then less precise."""
        for runs, replicates in _LIGHTER:
            if self.design().rough_seconds() > waiting.max_seconds() / 8:
                self.runs, self.replicates = min(self.runs, runs), min(self.replicates, replicates)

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
            top=(self.top_x, self.top_y),
            truncated=self.truncated,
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
        began, design = time.monotonic(), self.result.design
        # The study that the page opens with is the same for everyone.
        shared = design == Lab().design()
        try:
            for chunk in design.chunks():
                if chunk not in self.result.chunks:
                    self.result.add(chunk, work.simulated(design, chunk, shared=shared))
                    if time.monotonic() > began + (_REDRAW if self.spent else _FIRST_REDRAW):
                        break
        except InputError as error:
            self.problem = str(error)
        self.spent += time.monotonic() - began
        if self.unfinished and self.spent > waiting.max_seconds():
            self.problem = f"Paused after {waiting.max_seconds():g} seconds. Run it again to go on."
        if self.problem or not self.unfinished:
            self.stop()


def fits_a_page(design: Design) -> bool:
    """Whether the whole is within the time limit, and a chunk short enough for Stop to work."""
    seconds, limit = design.rough_seconds(), waiting.max_seconds()
    return seconds <= limit and seconds * min(1, RUNS_IN_CHUNK / design.runs) <= limit / 10


def summary(result: StudyResult) -> str:
    design, setting = result.design, result.design.settings[0]
    rates = result.rates([0.05])
    own = rates[rates.n == setting.n].set_index("test")
    return (
        f"In {len(result.finished(0)):,} samples of n = {setting.n:,} from {setting.draw}, V(1,1) "
        f"rejected the {MODELS[design.model].label} model {own.rate['V(1,1)']:.1%} of the time at "
        f"the 5% level (standard error {own.se['V(1,1)']:.1%}). The overall test rejected "
        f"{own.rate['overall']:.1%} and Pearson's χ² {own.rate['pearson']:.1%}. "
        f"{design.recording.describe()}"
    ).strip()
