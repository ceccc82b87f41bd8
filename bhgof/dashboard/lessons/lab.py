"""A visitor's simulation: the form, and the study, which runs in moments between redraws."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from bhgof.base.errors import InputError
from bhgof.dashboard import state, work
from bhgof.dashboard.computing import waiting
from bhgof.dashboard.visit import link
from bhgof.dashboard.visit.session import Visit
from bhgof.export.prose import percent
from bhgof.fitting.families import MODELS
from bhgof.studies.alternatives import FAMILIES
from bhgof.studies.design import MAX_SAMPLE, RUNS_IN_CHUNK, Design
from bhgof.studies.results import StudyResult
from bhgof.testing.pvalues import out_of_reach

# Seconds between redraws. The first comes soon; the later ones leave the processor to the study.
_FIRST_REDRAW, _REDRAW = 0.3, 1.5
# Runs and B where the visitor has set none: the first pair with which the study is soon over.
_EFFORTS = (200, 199), (100, 99), (40, 39)
_USUAL_POWER = 0.8
OWN_FIT = "The fit to the current data"
LAWS = {law.label[0].upper() + law.label[1:]: law.example for law in FAMILIES.values()}


@dataclass
class Form:
    """What the visitor has set. A number that is None follows from the rest: see `filled`."""

    family: str = "Negative binomial"
    draw: str = LAWS["Negative binomial"]
    n: int | None = None
    runs: int | None = None
    replicates: int | None = None
    tested: str = "hermite"
    top_x: int | None = None
    top_y: int | None = None
    truncated: str | None = None
    curve: bool = False

    def choose(self, family: str) -> None:
        self.family, self.draw = family, LAWS.get(family, "")
        if family == OWN_FIT:
            self.n = None

    def write(self, draw: str) -> None:
        """Take a law in the paper's notation, and show its family beside it."""
        prefix = draw.partition("(")[0].strip().upper()
        known = (name for name, law in LAWS.items() if law.partition("(")[0].upper() == prefix)
        self.family, self.draw = next(known, self.family if self.draw else next(iter(LAWS))), draw

    def follow(self, n: str | None, visit: Visit) -> None:
        """Take the sample size that a link names, with the visit's model and recording."""
        if n and n.isascii() and n.isdigit() and len(n) < 12:
            self.n, self.tested = min(max(int(n), 1), MAX_SAMPLE), visit.settings.model
            if not visit.data.is_open:
                (self.top_x, self.top_y), self.truncated = visit.table.top, visit.table.truncated

    def design(self, seed: int) -> Design:
        """The study that a filled form asks for. The chosen n is always its first setting."""
        n = self.n or 1
        others = [max(1, n // 2), 2 * n, 4 * n, 8 * n] * self.curve
        return Design.of(
            [self.draw],
            [n, *(size for size in others if size <= MAX_SAMPLE)],
            runs=self.runs,
            n_resamples=self.replicates,
            model=self.tested,
            seed=seed,
            top=(self.top_x, self.top_y),
            truncated=self.truncated,
        )


def form() -> Form:
    """The visitor's form. A link that names n sets it up, and starts a new study."""
    session = state.session()
    if isinstance(session.choices.get("lab"), dict):
        # The form has just come back from the tab, after a reload.
        study().ask()
    found = state.form("lab", Form)
    if n := session.choices.pop(link.SAMPLE_SIZE, None):
        found.follow(n, session.visit)
        found.curve = session.choices.pop(link.CURVE, found.curve)
        study().ask()
    return found


def filled(form: Form, visit: Visit) -> Form:
    """The values in use. The fit to the data is looked up anew, so it is never an old one."""
    full = replace(form, n=form.n or 50)
    if form.family == OWN_FIT:
        with suppress(InputError):
            table = visit.table
            full.n = form.n or min(table.n, MAX_SAMPLE)
            (full.top_x, full.top_y), full.truncated = table.top, table.truncated
            full.draw = _fitted_law(visit)
    for runs, replicates in _EFFORTS:
        full.runs, full.replicates = form.runs or runs, form.replicates or replicates
        try:
            if full.design(0).rough_seconds() <= waiting.max_seconds() / 8:
                break
        except InputError:
            break
    return full


def design(full: Form, visit: Visit) -> Design:
    """Raises the reason if the form asks for no study."""
    if full.family == OWN_FIT:
        _fitted_law(visit)
    return full.design(visit.settings.seed)


def _fitted_law(visit: Visit) -> str:
    if visit.data.is_open:
        raise InputError(f"{visit.data.title} has no fit yet. The Test page says what it needs.")
    fit = work.result().fit_result
    return fit.family.written(fit.distribution.theta)


def about(full: Form, design: Design, visit: Visit) -> str:
    """What the form does not show by itself: whose fit it is, and how samples are recorded."""
    model = MODELS[visit.settings.model].label
    own = f"This is the {model} fit to {visit.data.title}." * (full.family == OWN_FIT)
    recording = design.recording.describe()
    return f"{own} {f'In every sample: {recording}' * bool(recording)}".strip()


@dataclass
class Study:
    """The last study that was started. It is shown only under the form that asks for it."""

    result: StudyResult | None = None
    #: Whether to start on whatever the form asks for when it is next drawn.
    asked: bool = True
    running: bool = False
    spent: float = 0.0
    problem: str = ""

    def ask(self) -> None:
        self.asked = True

    def stop(self) -> None:
        self.running = False

    @property
    def unfinished(self) -> bool:
        return self.result is not None and self.result.done < self.result.total

    def advance(self, design: Design | None) -> StudyResult | None:
        """Work for a moment on this design, if that was asked for. Return what there is of it."""
        asked, self.asked = self.asked, False
        if asked and design:
            if self.result is None or self.result.design != design or not self.unfinished:
                self.result = StudyResult(design)
            self.running, self.spent, self.problem = True, 0.0, ""
        if self.result is None or self.result.design != design:
            self.running, self.problem = False, ""
            return None
        if self.running:
            self.work(self.result)
        return self.result

    def work(self, result: StudyResult) -> None:
        began, design = time.monotonic(), result.design
        # The study that the page opens with is the same for everyone.
        shared = design == filled(Form(), Visit()).design(design.seed)
        try:
            for chunk in design.chunks():
                if chunk not in result.chunks:
                    result.add(chunk, work.simulated(design, chunk, shared=shared))
                    if time.monotonic() > began + (_REDRAW if self.spent else _FIRST_REDRAW):
                        break
        except InputError as error:
            self.problem = str(error)
        self.spent += time.monotonic() - began
        if self.unfinished and self.spent > waiting.max_seconds():
            self.problem = f"Paused after {waiting.max_seconds():g} seconds. Run it again to go on."
        if self.problem or not self.unfinished:
            self.stop()


def study() -> Study:
    return state.kept("study", Study)


def fits_a_page(design: Design) -> bool:
    """Whether the whole is within the time limit, and a chunk short enough for Stop to work."""
    seconds, limit = design.rough_seconds(), waiting.max_seconds()
    return seconds <= limit and seconds * min(1, RUNS_IN_CHUNK / design.runs) <= limit / 10


def levels(level: float) -> list[float]:
    """The chosen level, and another to set it against."""
    return [level, 0.1 if level == 0.05 else 0.05]


def summary(result: StudyResult, level: float) -> str:
    design, setting = result.design, result.design.settings[0]
    if why := out_of_reach(design.n_resamples, level):
        return why
    rates = result.rates([level])
    own = rates[rates.n == setting.n].set_index("test")
    return (
        f"In {len(result.finished(0)):,} samples of n = {setting.n:,} from {setting.draw}, V(1,1) "
        f"rejected the {MODELS[design.model].label} model {own.rate['V(1,1)']:.1%} of the time at "
        f"the {percent(level)} level (standard error {own.se['V(1,1)']:.1%}). The overall test "
        f"rejected {own.rate['overall']:.1%} and Pearson's χ² {own.rate['pearson']:.1%}. "
        f"{design.recording.describe()} {_enough(rates) if len(design.settings) > 1 else ''}"
    ).strip()


def _enough(rates: pd.DataFrame) -> str:
    """How large a sample must be, among those tried."""
    curve = rates[rates.test == "V(1,1)"].set_index("n").rate.sort_index()
    if (enough := curve.index[curve >= _USUAL_POWER]).empty:
        return f"Even at n = {curve.index[-1]:,}, V(1,1) rejects only {curve.iloc[-1]:.0%}."
    return f"Of the sizes tried, V(1,1) first reaches {_USUAL_POWER:.0%} at n = {enough[0]:,}."
