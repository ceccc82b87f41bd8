"""The random walk's own record of the question on the Predict page."""

import operator
import re

import numpy as np

from tests.dashboard import screen

RELATIONS = {
    "is at least": operator.ge,
    "is more than": operator.gt,
    "is equal to": operator.eq,
    "is at most": operator.le,
}
X, Y = np.indices((60, 60))
#: For each subject: its label, and what it compares.
SUBJECTS = {
    "x": ("{0}", X),
    "y": ("{1}", Y),
    "total": ("{0} + {1}", X + Y),
    "against": ("{0}, against {1}", X - Y),
    None: ("(none)", None),
}


class Asking:
    def __init__(self, anything):
        #: Subject, relation and number. The event's number is the product's until one is typed.
        self.clauses = {
            "Event": ["total", "is at least", anything],
            "Condition": [None, "is equal to", 1],
        }

    def controls(self, names):
        shown = {}
        for title, (subject, relation, number) in self.clauses.items():
            shown[title] = SUBJECTS[subject][0].format(*names)
            if subject:
                shown[f"{title}: relation"] = relation
            if subject not in (None, "against"):
                shown[f"{title}: number"] = number
        return shown

    def change(self, walk, names):
        label = walk.rng.choice(list(self.controls(names)))
        title, _, part = label.partition(": ")
        clause = self.clauses[title]
        if part == "number":
            clause[2] = walk.other(range(1, 4), screen.controls(walk.page)[label])
            screen.enter(walk.page, label, clause[2])
        elif part == "relation":
            clause[1] = walk.other(RELATIONS, clause[1])
            screen.select(walk.page, label, clause[1])
        else:
            clause[0] = walk.other([s for s in SUBJECTS if s or title != "Event"], clause[0])
            screen.select(walk.page, label, SUBJECTS[clause[0]][0].format(*names))
        return title, *clause[:2]

    def faults(self, law, shown, words):
        """Compare the probability on the page with a plain sum over the law before recording."""
        event, condition = (
            RELATIONS[relation](SUBJECTS[subject][1], shown.get(f"{title}: number", 0))
            if subject
            else X >= 0
            for title, (subject, relation, _) in self.clauses.items()
        )
        pmf = law.pmf(X, Y)
        expected = 100 * pmf[event & condition].sum() / pmf[condition].sum()
        found = re.search(r"probability of (?:practically )?([\d.]+)%", words)
        if not found or abs(float(found[1]) - expected) > 0.051:
            yield f"The page does not give a probability of {expected:.2f}%."
