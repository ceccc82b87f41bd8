"""How often intervals cover the truth, and how often the first finding is the true reason.

python -m benchmarks.prediction {coverage,reasons} [--runs N] [--seed N]
"""

import argparse
from collections.abc import Callable, Iterator
from typing import cast

import numpy as np

import bhgof
from bhgof.base.arrays import Ints
from bhgof.diagnosis.features import checks_of
from bhgof.diagnosis.reasons import reasons
from bhgof.distributions.law import Law
from bhgof.prediction.chance import chance
from bhgof.prediction.events import Clause, Question
from bhgof.studies.alternatives import law_from
from bhgof.testing.gof import GofResult

REPLICATES = 199
ACCIDENTS = "BH(1,0.17,1.17,0.89,0.11)"
NULLS = [ACCIDENTS, "BH(1,0.8,0.5,0.5,0)", "BH(1,0,1.5,1.2,0)"]

Draw = Callable[[np.random.Generator], Ints]


def tested(draw: Draw, model: str, args: argparse.Namespace) -> Iterator[GofResult]:
    for run in range(args.runs):
        rng = np.random.default_rng([args.seed, run])
        table = bhgof.CountTable.from_pairs(*draw(rng).T)
        yield bhgof.gof_test(table, model, n_resamples=REPLICATES, rng=rng)


def of_law(notation: str, n: int) -> Draw:
    return lambda rng: law_from(notation).rvs(n, rng)


def coverage(args: argparse.Namespace) -> None:
    def figures(law: Law) -> list[float]:
        return [law.probability(lambda x, y: x + y > 5), law.given(x=2).mean()]

    print("Per cent of 95% intervals that cover P(X + Y > 5), and the mean of Y given X = 2;")
    print("and of samples in which the Predict page finds that probability at odds with the data")
    tail = Question(Clause("total", ">", 5))
    for notation in NULLS[:2]:
        # The truth is a plain sum of the pmf.
        x, y = np.indices((60, 60))
        pmf = cast(Law, law_from(notation)).pmf(x, y)
        truth = np.array([pmf[x + y > 5].sum(), y[2] @ pmf[2] / pmf[2].sum()])
        rows = []
        for result in tested(of_law(notation, 300), "hermite", args):
            found, seen = result.interval(figures), chance(result, tail).observed
            covers = (found.low <= truth) & (truth <= found.high)
            rows.append([*covers, seen is not None and seen.pvalue <= 0.05])
        print(f"  {notation}, n = 300:", *(100 * np.mean(rows, axis=0)).round(1), flush=True)


def heaped(rng: np.random.Generator) -> Ints:
    """Negative binomial counts, with 30% of Y's fours and sixes written as fives."""
    pairs = law_from("FNB(1.5,1.5;2.5,1.8;1.5)").rvs(4_000, rng)
    pairs[np.isin(pairs[:, 1], (4, 6)) & (rng.random(4_000) < 0.3), 1] = 5
    return pairs


def first_findings(args: argparse.Namespace) -> None:
    print("Of the overall test's rejections, per cent whose first finding is the true reason")
    for name, draw, model, words in (
        ("a heap at 5, n = 4,000", heaped, "frank-nb", "Y heaps at 5"),
        ("a heap at 5, n = 4,000", heaped, "hermite", "Y heaps at 5"),
        ("binomial(5, 0.6), n = 300", lambda r: r.binomial(5, 0.6, (300, 2)), "hermite", "below 1"),
        ("binomial(5, 0.6), n = 30", lambda r: r.binomial(5, 0.6, (30, 2)), "hermite", "below 1"),
        (
            "a negative correlation, n = 380",
            of_law("FNB(1.5,1;1.2,1;-1.2)", 380),
            "hermite",
            "correlation",
        ),
        ("a long tail, n = 50: any reason", of_law("BNB(1;0.92,0.97,0.01)", 50), "hermite", "."),
    ):
        rejected = (r for r in tested(draw, model, args) if r.overall_pvalue <= 0.05)
        right = [words in "".join(reasons(result, True)[:1]) for result in rejected]
        print(f"  {name}, {model}: {100 * np.mean(right):.1f} of {len(right)}", flush=True)
    print("Per cent of samples from the model with a flagged check, and with any finding")
    for notation, n in [*((notation, 300) for notation in NULLS), (ACCIDENTS, 4_000)]:
        rows = [
            (
                any(c.flagged for c in checks_of(r).values()),
                bool(reasons(r, r.overall_pvalue <= 0.05)),
            )
            for r in tested(of_law(notation, n), "hermite", args)
        ]
        print(f"  {notation}, n = {n:,}:", *(100 * np.mean(rows, axis=0)).round(1), flush=True)


def main() -> None:
    studies = {"coverage": coverage, "reasons": first_findings}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=studies)
    parser.add_argument("--runs", type=int, default=500)
    parser.add_argument("--seed", type=int, default=26)
    args = parser.parse_args()
    studies[args.study](args)


if __name__ == "__main__":
    main()
