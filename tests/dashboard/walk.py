"""A seeded random walk through the dashboard, in a real browser.

The walk keeps its own plain record of what the user chose, and uses none of the dashboard's code.
After each step it compares every visible control with that record, and the p-value with
`bhgof.gof_test`. To cover a new control, add it to `Walk.expected`, and add a step that sets it.
A control that the record does not know fails the walk.
"""

import json
import random
import time
from dataclasses import replace
from urllib.parse import parse_qsl, urlsplit

from tests.browser import PATIENCE, settle
from tests.dashboard import screen
from tests.dashboard.asking import Asking
from tests.dashboard.chosen import BAD, ZONES, Data, result_of

MODELS = {
    "hermite": "Hermite",
    "poisson": "Poisson",
    "negative-binomial": "Negative binomial",
    "neyman-a": "Neyman type A",
}
EXAMPLES = {
    "accidents": "Accidents in two periods",
    "bundesliga-2008": "Football scores, one season",
    "small": "Fifteen observations (simulated)",
}
LEVELS = {0.001: "0.1%", 0.01: "1%", 0.05: "5%", 0.1: "10%"}
PAIRS = [(0, 0), (1, 0), (0, 1), (1, 1), (5, 1), (1, 5), (5, 5)]
DEFAULTS = {"model": "hermite", "a1": 1, "a2": 1, "B": 999, "seed": 1, "level": 0.05}
SLIDERS = {"a1": "Weight exponent a₁", "a2": "Weight exponent a₂"}

#: The pages that have the sidebar.
ANALYSES = (
    "Test",
    "Weights",
    "Diagnostics",
    "Models",
    "Covariates",
    "Predict",
    "Report",
    "Step by step",
    "The line-up",
)
#: The controls that belong to one page, with what they show at first.
OWN = {
    "Test": {"Show the limit law": False},
    "Models": {"Log scale, to see the tails": True},
    "Report": {"Include the comparison of models in the report": False},
    "Step by step": {"Step": "1 · Table"},
    "The distribution": {
        "Presets": "Zero inflation",
        "λ₁, events that add to X only": 1,
        "λ₂, events that add to Y only": 1,
        "λ₃, events that add to both": 0,
        "σ²Λ, the share that come in pairs": 0.7,
        "Multiply each λ by c; divide μ by c and σ² by c²": 2,
        "Sample size": 200,
        "Sample's seed": 1,
    },
    "Level and power": {
        "Draw from": "Negative binomial",
        "Its parameters": "BNB(1;0.92,0.97,0.01)",
        "Model under test": "Hermite",
        "Sample size n": 50,
        "Runs": 200,
        "Replicates B": 199,
        "Power against n: also run at n/2, 2n, 4n and 8n": False,
    },
    "The paper's study": {"Model under test": "Hermite", "Test": "V(1,1)"},
}
#: Other values that the walk gives them.
OTHER_VALUES = {
    "Step": ["2 · Fit", "4 · V", "5 · One replicate"],
    "Sample size": [80, 120],
    "Sample's seed": [2, 3],
    "Sample size n": [15, 30],
    "Runs": [20, 40],
    "Test": ["Overall", "V(5,5)"],
}
#: Stands for a control whose value the product chooses.
ANY = object()


STEPS = {}


def step(weight, *pages, good=False):
    """Make a method a step that can be taken on these pages, perhaps only with `good` data."""

    def register(method):
        STEPS[method] = weight, pages, good
        return method

    return register


class Walk:
    def __init__(self, page, url, seed):
        self.page, self.rng, self.log = page, random.Random(seed), [f"seed {seed}"]
        self.data, self.history, self.panel = Data(), [], "Example"
        self.settings = DEFAULTS | {"B": 99}
        self.own = {title: dict(values) for title, values in OWN.items()}
        #: The pages that the Back button leads through. The last is on screen.
        self.trail = ["Test"]
        self.popover, self.asking = {}, Asking(ANY)
        self.column, self.robust, self.whose, self.base = None, False, "All units", ZONES[0]
        page.goto(f"{url}/?B=99")
        settle(page)

    def run(self, steps):
        for _ in range(steps):
            self.take(self.choose())

    def choose(self):
        """A step that can be taken here. A step that finds nothing to do returns None."""
        possible = {
            method: weight
            for method, (weight, pages, good) in STEPS.items()
            if (not pages or self.title in pages) and not (good and self.data.is_bad)
        }
        while True:
            (method,) = self.rng.choices(list(possible), list(possible.values()))
            self.log.append(f"{self.title}: {method.__name__}")
            if (what := method(self)) is not None:
                return what
            self.log.pop()

    def take(self, what):
        self.log[-1] += f" {what}"
        self.check()
        if self.popover:
            self.popover = {}
            screen.close_popover(self.page)

    @property
    def title(self):
        return self.trail[-1]

    @property
    def result(self):
        model, a1, a2, size, seed, _ = self.settings.values()
        return result_of(self.data, model, size, seed).reweight(a1, a2)

    # What the screen should show

    def expected(self):
        data, now, title = self.data, self.settings, self.title
        shown = {"Level": LEVELS[now["level"]], "Seed": now["seed"]}
        if title not in ANALYSES:
            return self.own.get(title, {}) | (shown if title == "Level and power" else {})
        shown |= {"Data": self.panel, "Swap X and Y": data.swap}
        shown |= {"Model": MODELS[now["model"]], "Replicates B": now["B"]}
        if self.panel == "Example":
            shown["Example"] = EXAMPLES[data.name] if data.source == "Example" else ""
        if self.panel == "Paste":
            pasted = self.last(lambda one: one.source == "Paste")
            shown["From a spreadsheet, a paper or a console"] = pasted.text if pasted else ""
        if data.is_bad:
            return shown | dict.fromkeys(["X", "Y", "Frequency, if any"], ANY)
        shown |= self.own.get(title, {}) | self.popover
        if data.has_rows:
            shown["Adjust for"] = [term.removeprefix("log(").strip(")") for term in data.covariates]
            shown["Exposure"] = data.exposure or "(none)"
        if title == "Covariates" and data.has_rows:
            shown["Column"] = self.column or ANY
            if self.has_ratios:
                shown["Robust intervals"] = self.robust
            if "zone" in data.covariates and not data.zones:
                shown["Compare zone with"] = self.base
        if title == "Predict" and data.is_adjusted:
            shown["Answer for"] = self.whose
            if self.whose == "One unit":
                shown |= dict.fromkeys(data.subject.explaining, ANY)
        if title in ("Test", "Weights"):
            shown |= {label: now[name] for name, label in SLIDERS.items()}
            pair = now["a1"], now["a2"]
            shown["The paper's pairs"] = "{:g}, {:g}".format(*pair) if pair in PAIRS else ""
        if self.shows_file:
            x, y = ("voles", "owls") if data.swap else ("owls", "voles")
            shown |= {"X": x, "Y": y, "Frequency, if any": "(none)"}
            shown["Choose rows by"] = [] if data.zones is None else ["zone"]
            if data.zones is not None:
                shown["zone is"] = list(data.zones)
        if title == "Models":
            shown.setdefault("Model to look at", ANY)
        if title == "Predict":
            shown |= self.asking.controls(data.names)
        if title == "The line-up":
            shown["The odd one out"] = ""
        return shown

    @property
    def has_ratios(self):
        """The one zone that is left has nothing to be set against."""
        one_zone = len(self.data.zones or ()) == 1
        return bool({*self.data.covariates} - {"zone" * one_zone})

    @property
    def shows_file(self):
        return self.title == "Test" and self.data.has_rows and self.panel != "Edit"

    def faults(self):
        shown, wanted, words = screen.controls(self.page), self.expected(), screen.text(self.page)
        for label in sorted(shown.keys() | wanted.keys()):
            if wanted.get(label) is not ANY and shown.get(label) != wanted.get(label):
                yield f"{label} shows {shown.get(label)!r}, not {wanted.get(label)!r}."
        if self.page.title() != f"{self.title} · bhgof":
            yield f"The page is {self.page.title()}."
        if self.page.get_by_test_id("stException").count():
            yield "The page crashed."
        address = dict(parse_qsl(urlsplit(self.page.url).query))
        for name, value in self.settings.items():
            if address.get(name, f"{DEFAULTS[name]}") != (
                value if name == "model" else f"{value:g}"
            ):
                yield f"The address has {name} = {address.get(name)}, not {value}."
        if self.title in ANALYSES:
            for phrase in self.phrases():
                if phrase not in words:
                    yield f"The page does not say {phrase!r}."
            if self.data.is_bad and "p = " in words:
                yield "A result stands beside refused data."
        if self.title == "Predict" and not self.data.is_bad:
            fit = self.result.fit_result
            if shown.get("Answer for") != "One unit":
                yield from self.asking.faults(fit.complete, shown, words)
            elif not any(self.data.top):
                yield from self.asking.faults(fit.at(shown), shown, words)
        if bool(self.history) != bool(self.page.locator(".st-key-undo").count()):
            yield "Undo is missing." if self.history else "There is nothing to undo."

    def phrases(self):
        if self.data.is_bad:
            return ["cannot be tested as it is"]
        p = f"{self.result.pvalue:.3f}"
        results = {
            "Test": [f"p-value\n\n{p}", f"{self.result.statistic:.3g}"],
            "Weights": [f"p-value\n\n{p}"],
            "Diagnostics": [f"(p = {p})"],
            "Report": [f"and p = {p}."],
        }
        if self.data.is_adjusted:
            results["Covariates"] = [f"(p = {p})"]
            about = "plain table" if self.title == "Step by step" else self.data.subject.conditions
            results.setdefault(self.title, []).append(about)
        return [f"n = {self.data.table.n:,}", *results.get(self.title, [])]

    def check(self):
        """A slow machine may not have drawn the page yet, so a fault must last to count."""
        deadline = time.monotonic() + PATIENCE / 4000
        while faults := list(self.faults()):
            assert time.monotonic() < deadline, "\n".join(faults)
            self.page.wait_for_timeout(300)
            settle(self.page)

    # The record

    def change(self, data, **settings):
        former = {k: self.settings[k] for k, v in settings.items() if self.settings[k] != v}
        self.history.append((self.data, former))
        self.data = data
        self.settings |= settings

    def last(self, suits):
        earlier = (data for data, _ in reversed(self.history))
        return next(filter(suits, [self.data, *earlier]), None)

    def open_panel(self, panel):
        if panel != self.panel:
            screen.pick(self.page, "Data", panel)
            if self.data.is_bad:
                self.change(self.last(lambda one: not one.is_bad))
            self.panel = panel

    def other(self, values, now):
        return self.rng.choice([value for value in values if value != now])

    # The steps

    @step(7)
    def switch_page(self):
        self.trail.append(self.other([*screen.MENUS, *ANALYSES[:7], *["Test"] * 8], self.title))
        screen.go(self.page, self.title)
        return self.title

    @step(1.5)
    def go_back(self):
        if len(self.trail) > 1:
            self.trail.pop()
            self.page.go_back()
            settle(self.page)
            return self.title
        return None

    @step(1.5)
    def reload(self):
        self.page.reload()
        settle(self.page)
        return ""

    @step(2.5)
    def undo(self):
        if not self.history:
            return None
        screen.press(self.page, "Undo")
        later, (self.data, former) = self.data, self.history.pop()
        self.settings |= former
        same = (later.panel, later.name) == (self.data.panel, self.data.name)
        if not (self.panel == "Edit" and (same or "Paste" == later.source == self.data.source)):
            self.panel = self.data.source
        return self.data

    @step(1, *ANALYSES)
    def set_model(self):
        self.settings["model"] = model = self.other(MODELS, self.settings["model"])
        screen.select(self.page, "Model", MODELS[model], keyboard=self.rng.random() < 0.5)
        return model

    @step(1.5, *ANALYSES)
    def set_number(self):
        name, label, values = self.rng.choice(
            [("B", "Replicates B", [99, 119, 149]), ("seed", "Seed", [0, 1, 2, 7])]
        )
        self.settings[name] = value = self.other(values, self.settings[name])
        screen.enter(self.page, label, value, self.rng.choice(["Enter", "Tab"]))
        return name, value

    @step(1, *ANALYSES)
    def type_and_leave_at_once(self):
        self.settings["seed"] = seed = self.other([0, 1, 2, 7], self.settings["seed"])
        screen.enter(self.page, "Seed", seed, key=None)
        return seed, self.switch_page()

    @step(1, *ANALYSES, "Level and power")
    def set_level(self):
        self.settings["level"] = level = self.other(LEVELS, self.settings["level"])
        screen.select(self.page, "Level", LEVELS[level])
        return level

    @step(2, "Test", "Weights", good=True)
    def hold_an_arrow_key(self):
        name, presses = self.rng.choice(list(SLIDERS)), self.rng.randint(1, 6)
        key, sign = ("ArrowRight", 1) if self.settings[name] < 5 else ("ArrowLeft", -1)
        self.page.get_by_role("slider", name=SLIDERS[name]).focus()
        for _ in range(presses):
            self.page.keyboard.down(key)
            self.page.wait_for_timeout(self.rng.choice([0, 30, 80]))
        self.page.keyboard.up(key)
        settle(self.page)
        self.settings[name] = round(self.settings[name] + sign * presses / 10, 1)
        return name, self.settings[name]

    @step(1, "Test", "Weights", good=True)
    def click_on_a_slider(self):
        name, value = self.rng.choice(list(SLIDERS)), self.rng.choice([-0.5, 2.5, 4, 8])
        if abs(value - self.settings[name]) < 0.8:
            return None
        track = self.page.get_by_role("group", name=SLIDERS[name]).locator("> div")
        box = track.bounding_box()
        track.click(position={"x": box["width"] * (value + 0.9) / 10.9, "y": box["height"] / 2})
        settle(self.page)
        self.settings[name] = value
        return name, value

    @step(1.5, "Test", "Weights", good=True)
    def click_a_pair(self):
        self.settings["a1"], self.settings["a2"] = pair = self.rng.choice(PAIRS)
        screen.pick(self.page, "The paper's pairs", "{}, {}".format(*pair))
        return pair

    @step(3, *OWN, good=True)
    def set_a_control_of_the_page(self):
        own = self.own[self.title]
        label = self.rng.choice(list(own))
        if isinstance(own[label], bool):
            own[label] = not own[label]
            screen.toggle(self.page, label)
        elif label in OTHER_VALUES:
            own[label] = value = self.other(OTHER_VALUES[label], own[label])
            act = screen.pick if label == "Step" else screen.select
            (act if isinstance(value, str) else screen.enter)(self.page, label, value)
        else:
            return None
        return label, own[label]

    @step(1.5, *ANALYSES)
    def swap(self):
        screen.toggle(self.page, "Swap X and Y")
        self.change(replace(self.data, swap=not self.data.swap))
        return self.data.swap

    @step(1, *ANALYSES)
    def choose_example(self):
        self.open_panel("Example")
        name = self.other(EXAMPLES, self.data.name)
        screen.select(self.page, "Example", EXAMPLES[name])
        self.change(Data(name=name))
        return name

    @step(3, *ANALYSES)
    def paste(self):
        """Another table, the same text again, a correction of it, or text that is refused."""
        self.open_panel("Paste")
        old, boxed = self.data, self.last(lambda one: one.source == "Paste")
        names = [self.rng.randrange(100), BAD]
        if boxed and not boxed.is_bad:
            names += [boxed.name, boxed.name % 100 + 100]
        name = self.rng.choice(names)
        screen.paste(self.page, Data("Paste", name).text)
        if boxed and name == boxed.name:
            if boxed is not old:
                self.change(boxed)
        elif old.source == "Paste":
            other_columns = {"zones": None, "covariates": (), "exposure": None}
            self.change(replace(old, name=name, **other_columns if BAD in (name, old.name) else {}))
        else:
            self.change(Data("Paste", name))
        return self.data

    @step(1.5, *ANALYSES)
    def upload(self):
        self.open_panel("Upload")
        self.change(Data("Upload", self.other(range(100), self.data.name)))
        screen.upload(self.page, f"survey{self.data.name}.csv", self.data.text)
        return self.data.name

    @step(4, *ANALYSES)
    def leave_refused_data(self):
        if not self.data.is_bad:
            return None
        self.page.locator(".st-key-back button").click()
        settle(self.page)
        self.change(self.last(lambda one: not one.is_bad))
        self.panel = self.data.source
        return self.data

    @step(5, "Test", good=True)
    def choose_rows(self):
        zones = self.data.zones
        if not self.shows_file or len(zones or ()) == 2:
            return None
        if zones is None:
            screen.select(self.page, "Choose rows by", "zone")
            self.change(replace(self.data, zones=()))
        zone = self.rng.choice([zone for zone in ZONES if zone not in self.data.zones])
        screen.select(self.page, "zone is", zone)
        self.change(replace(self.data, zones=(*self.data.zones, zone)))
        return zone

    @step(2.5, "Test", good=True)
    def declare(self):
        axis, tops = self.rng.randrange(2), list(self.data.top[:: -1 if self.data.swap else 1])
        tops[axis] = self.other([None, 3, 4], tops[axis])
        self.popover = {
            f"Top class of {name}": f"{top}+" if top else "none"
            for name, top in zip("XY", tops, strict=True)
        } | {"Units cannot appear when": "all can appear"}
        screen.declare(self.page, *list(self.popover.items())[axis])
        self.change(replace(self.data, top=tuple(tops[:: -1 if self.data.swap else 1])))
        return tops

    @step(1, *ANALYSES)
    def type_in_the_grid(self):
        self.open_panel("Edit")
        x, y = self.rng.randrange(3), self.rng.randrange(3)
        count = 150 + len(self.log)
        screen.type_in_grid(self.page, x, y, str(count))
        cell = (y, x, count) if self.data.swap else (x, y, count)
        self.change(
            replace(self.data, typed=(*self.data.typed, cell), covariates=(), exposure=None)
        )
        return x, y, count

    @step(4, *ANALYSES)
    def adjust(self):
        """Add or remove a column, or take the log of one, or set the exposure."""
        terms, exposure = self.data.covariates, self.data.exposure
        if not self.data.has_rows:
            return None
        what = self.rng.choice(["zone", "height", "exposure", *["log"] * 2 * ("height" in terms)])
        if what == "exposure":
            exposure = None if exposure else "height"
            screen.select(self.page, "Exposure", exposure or "(none)")
        elif what == "log":
            screen.press(self.page, "Logs, squares, interactions")
            screen.pick(self.page, "height", "Log")
            terms = tuple("log(height)" if term == "height" else term for term in terms)
            self.popover = {"height": "Log"} | ({"Interactions": []} if len(terms) > 1 else {})
        elif any(what in term for term in terms):
            screen.press(self.page, f"Remove {what}")
            terms = tuple(term for term in terms if what not in term)
        else:
            screen.select(self.page, "Adjust for", what)
            terms = (*terms, what)
        self.change(replace(self.data, covariates=terms, exposure=exposure))
        return terms, exposure

    @step(8, "Covariates", "Predict")
    def look_at_the_covariates(self):
        if self.title == "Predict" and self.data.is_adjusted:
            self.whose = self.other(["All units", "One unit"], self.whose)
            screen.pick(self.page, "Answer for", self.whose)
        elif self.title == "Predict" or not self.data.has_rows:
            return None
        elif "Compare zone with" in self.expected() and self.rng.random() < 0.4:
            self.base = self.other(ZONES, self.base)
            screen.select(self.page, "Compare zone with", self.base)
        elif self.has_ratios and self.rng.random() < 0.5:
            self.robust = not self.robust
            screen.toggle(self.page, "Robust intervals")
        else:
            self.column = self.other(["zone", "height"], screen.controls(self.page)["Column"])
            screen.select(self.page, "Column", self.column)
        return self.whose, self.robust, self.column, self.base

    @step(6, "Models", good=True)
    def adopt(self):
        self.settings["model"] = model = self.other(MODELS, self.settings["model"])
        self.own["Models"]["Model to look at"] = MODELS[model]
        screen.select(self.page, "Model to look at", MODELS[model])
        screen.press(self.page, "Use this model")
        self.trail.append("Test")
        return model

    @step(10, "Predict", good=True)
    def ask(self):
        return self.asking.change(self, self.data.names)

    @step(6, "Report", good=True)
    def type_and_download_at_once(self):
        self.settings["B"] = size = self.other([99, 119, 149], self.settings["B"])
        screen.enter(self.page, "Replicates B", size, key=None)
        saved = json.loads(screen.download(self.page, "Analysis")[1])
        found = saved["n_resamples"], saved["level"], saved["pvalue"]
        assert found == (size, self.settings["level"], self.result.pvalue)
        return size
