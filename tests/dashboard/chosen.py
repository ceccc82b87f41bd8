"""The random walk's own record of the data that a user has chosen, and what they should give."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

import bhgof

ZONES = "east", "north", "south"
BAD = "x,y\n1,2\n-3,1\n"


def rows(seed):
    """A file of rows with two more columns. A seed of 100 or more corrects one of its numbers."""
    rng = np.random.default_rng(seed % 100)
    shared = rng.poisson(0.3, 90)
    owls, voles = (shared + rng.poisson(mean, 90) for mean in (1.2, 0.8))
    owls[0] += seed // 100
    zone, height = rng.choice(ZONES, 90), rng.uniform(0.8, 1.6, 90).round(2)
    return pd.DataFrame({"zone": zone, "owls": owls, "voles": voles, "height": height})


@dataclass(frozen=True)
class Data:
    #: "Example", "Upload" or "Paste", and the example's name or the seed of the rows.
    panel: str = "Example"
    name: object = "accidents"
    #: None until rows are chosen by zone.
    zones: tuple | None = None
    #: The cells typed in the grid, and the top classes, both before any swap.
    typed: tuple = ()
    top: tuple = (None, None)
    swap: bool = False
    covariates: tuple = ()
    exposure: str | None = None

    @property
    def has_rows(self):
        return self.source in ("Upload", "Paste") and not self.is_bad

    @property
    def is_adjusted(self):
        return bool(self.covariates or self.exposure)

    @property
    def frame(self):
        whole = rows(self.name)
        return whole[whole.zone.isin(self.zones or ZONES)]

    @property
    def subject(self):
        if not self.is_adjusted:
            return self.table
        x, y = self.names
        choices = {"covariates": self.covariates, "exposure": self.exposure, "top": self.table.top}
        return bhgof.read_units(self.frame, x=x, y=y, **choices)

    @property
    def is_bad(self):
        return self.name == BAD

    @property
    def text(self):
        return BAD if self.is_bad else rows(self.name).to_csv(index=False)

    @property
    def source(self):
        return "Edit" if self.typed else self.panel

    @property
    def names(self):
        names = bhgof.example(self.name).names if self.panel == "Example" else ("owls", "voles")
        return names[:: -1 if self.swap else 1]

    @property
    def table(self):
        if self.panel == "Example":
            cells = bhgof.example(self.name).cells()
        else:
            cells = bhgof.CountTable.from_pairs(self.frame.owls, self.frame.voles).cells()
        counts = {(x, y): count for x, y, count in [*cells.tolist(), *self.typed]}
        x, y = np.transpose(list(counts))
        turn = -1 if self.swap else 1
        return bhgof.CountTable.from_pairs(
            *(x, y)[::turn], list(counts.values()), top=self.top[::turn]
        )


@cache
def result_of(data, model, size, seed):
    return bhgof.gof_test(data.subject, model, n_resamples=size, rng=seed)
