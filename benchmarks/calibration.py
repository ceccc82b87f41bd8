"""Level and power beyond the paper's study.

python -m benchmarks.calibration {models,recorded,nulls,departures} [--runs N] [--jobs N]
"""

import argparse
from typing import Any

import bhgof
from bhgof.studies import executors

REPLICATES, SEED = 199, 13
ACCIDENTS = "BH(1,0.17,1.17,0.89,0.11)"
TESTS = ["V(1,1)", "combined", "pearson", "overall"]

#: Each setting is a law, n, and further options of `run_study`.
STUDIES: dict[str, list[tuple[str, int, dict[str, Any]]]] = {
    "models": [
        (draw, n, {"model": model})
        for model, draw in (
            ("hermite-five", "BH5(0.4,0.3,0.9,0.1,0.25)"),
            ("frank-nb", "FNB(1.5,1.4;1.2,1.2;-1.5)"),
            ("frank-hurdle", "FH(1.2,1.8,0.45;1.5,1.2,0.2;2)"),
        )
        for n in (150, 3_000)
    ],
    "recorded": [
        (ACCIDENTS, 708, {"top": (3, 3)}),
        (ACCIDENTS, 100, {"top": (3, None)}),
        (ACCIDENTS, 708, {"truncated": "origin"}),
    ],
    "nulls": [
        (ACCIDENTS, 708, {}),
        (ACCIDENTS, 100_000, {}),
        ("BH(1,0,1.5,1.2,0)", 5_000, {}),
        ("BH(1,0.02,11,14,1)", 60, {}),
    ],
    "departures": [
        ("FNB(1.5,1;1.2,1;-1.2)", 380, {}),
        ("FNB(1.5,1.7;1.5,1.7;0)", 100, {}),
        ("BH5(0.6,0.45,1.5,0,0)", 150, {}),
        ("BPP(0.1;(1.2,1.2,1.2),(1.5,1.2,0))", 380, {}),
        ("BPO(0.02;(9,1),(1.5,1.2,0))", 100, {}),
        ("FNB(12,1;15,1;-2.6)", 60, {}),
    ],
}


def rates(name: str, runs: int, jobs: int | None) -> None:
    print(f"Per cent rejected at 5% by {', '.join(TESTS)}; {runs:,} runs, B = {REPLICATES}")
    with executors.local(jobs) as executor:
        for draw, n, options in STUDIES[name]:
            study = bhgof.run_study(
                draw, n, runs=runs, n_resamples=REPLICATES, rng=SEED, executor=executor, **options
            )
            found = study.rates([0.05]).set_index("test").rate[TESTS]
            print(f"  {draw}, n = {n:,}, {options}:", *(100 * found).round(1), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=STUDIES)
    parser.add_argument("--runs", type=int, default=1_000)
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    rates(args.study, args.runs, args.jobs)


if __name__ == "__main__":
    main()
