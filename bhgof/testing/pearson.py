"""Pearson's χ² on pooled cells."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.special import chdtrc

from bhgof.base.arrays import Floats
from bhgof.testing import pvalues

_CLASS_SIZE = 5
_STRIP_SIZE = 15

POOLING_RULE = (
    "Going up from 0, the values of X are joined into strips that are each expected to hold at "
    f"least {_STRIP_SIZE} observations. Within a strip, the values of Y are joined in the same way "
    f"into classes of at least {_CLASS_SIZE}. The last strip and each last class are open-ended."
)


class Pooling:
    """Rectangular classes that cover every pair, chosen from the expected frequencies alone."""

    def __init__(self, expected: Floats) -> None:
        #: The X and the Y values of each class.
        self.classes = [
            (strip, band)
            for strip in _runs(expected.sum(axis=1), _STRIP_SIZE)
            for band in _runs(expected[strip].sum(axis=0), _CLASS_SIZE)
        ]
        label = np.empty(expected.shape, int)
        for index, place in enumerate(self.classes):
            label[place] = index
        self._members = csr_array((np.ones(label.size), (label.ravel(), np.arange(label.size))))

    def pool(self, grids: Floats) -> Floats:
        """A column of class totals for each grid."""
        return self._members @ grids.reshape(len(grids), -1).T

    def statistic(self, observed: Floats, expected: Floats) -> Floats:
        return _terms(self.pool(observed), self.pool(expected)).sum(axis=0)


@dataclass(frozen=True, eq=False)
class PearsonTest:
    """χ² with its degrees of freedom and two p-values; the asymptotic one needs df ≥ 1.

    With covariates the statistic has no χ² law, and `df` is None.
    """

    statistic: float
    df: int | None
    asymptotic_pvalue: float | None
    pvalue: float
    classes: pd.DataFrame

    def __str__(self) -> str:
        if len(self.classes) == 1:
            return "Pearson's χ² says nothing here: so few observations fill only one class."
        asymptotic = "too few classes for an asymptotic p-value"
        if self.df is None:
            asymptotic = "with covariates there is no asymptotic p-value"
        if (p := self.asymptotic_pvalue) is not None:
            shown = f"= {p:.3g}" if p >= 1e-4 else "< 0.0001"
            asymptotic = f"asymptotic p {shown} with df = {self.df}"
        return (
            f"Pearson's χ² = {self.statistic:,.2f} on {len(self.classes)} classes: "
            f"bootstrap p = {self.pvalue:.3g}; {asymptotic}."
        )


def pearson_test(
    pooling: Pooling, observed: Floats, expected: Floats, values: Floats, n_params: int | None
) -> PearsonTest:
    """Assemble the test from the data's two grids and χ² of the data and of every replicate."""
    seen, due = pooling.pool(observed)[:, 0], pooling.pool(expected)[:, 0]
    classes = pd.DataFrame([map(_label, place) for place in pooling.classes], columns=["x", "y"])
    classes = classes.assign(observed=seen.astype(int), expected=due, term=_terms(seen, due))
    df = None if n_params is None else len(classes) - 1 - n_params
    asymptotic = float(chdtrc(df, values[0])) if df and df > 0 else None
    return PearsonTest(float(values[0]), df, asymptotic, float(pvalues.pvalue(values)), classes)


def _terms(observed: Floats, expected: Floats) -> Floats:
    # Rounded, so that a class which matches exactly gives 0 rather than noise.
    return np.round((observed - expected) ** 2 / np.maximum(expected, 1e-9), 12)


def _runs(expected: Floats, size: float) -> list[slice]:
    starts, held, left = [0], 0.0, float(expected.sum())
    for value, frequency in enumerate(expected.tolist()):
        held, left = held + frequency, left - frequency
        if held >= size and left >= size:
            starts.append(value + 1)
            held = 0
    return [slice(start, stop) for start, stop in pairwise([*starts, None])]


def _label(run: slice) -> str:
    if run.stop is None:
        return f"≥ {run.start}"
    return f"{run.start}" if run.stop == run.start + 1 else f"{run.start}–{run.stop - 1}"
