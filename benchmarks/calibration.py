"""Level and power beyond the paper's study, and how often the checks speak.

python -m benchmarks.calibration {models,recorded,nulls,departures,checks} [--runs N] [--jobs N]
"""

import argparse
from typing import Any

import numpy as np

import bhgof
from bhgof.diagnosis.features import checks_of
from bhgof.diagnosis.reasons import reasons
from bhgof.studies import executors
from bhgof.studies.alternatives import law_from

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


def checks(runs: int) -> None:
    nulls = [(draw, 300) for draw in (ACCIDENTS, "BH(1,0.8,0.5,0.5,0)", "BH(1,0,1.5,1.2,0)")]
    others = [("BNB(1;0.92,0.97,0.01)", 50), *((d, n) for d, n, _ in STUDIES["departures"][:1])]
    print("Per cent with a flagged check, and with any finding; of the overall test's rejections,")
    print("per cent with a finding")
    for place, (draw, n) in enumerate(nulls + others):
        rows = []
        for run in range(runs):
            pairs = law_from(draw).rvs(n, np.random.default_rng([SEED, place, run]))
            table = bhgof.CountTable.from_pairs(*pairs.T)
            result = bhgof.gof_test(table, n_resamples=REPLICATES, rng=run)
            flagged = any(check.flagged for check in checks_of(result).values())
            found = reasons(result, rejected := result.overall_pvalue <= 0.05)
            named = rejected and bool(found)
            rows.append([flagged, bool(found), rejected, named])
        flagged, any_found, rejections, named = np.sum(rows, axis=0)
        print(
            f"  {draw}, n = {n}: {100 * flagged / runs:.1f}, {100 * any_found / runs:.1f}; "
            f"{100 * named / max(rejections, 1):.0f} of {rejections}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=[*STUDIES, "checks"])
    parser.add_argument("--runs", type=int, default=1_000)
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    if args.study == "checks":
        checks(args.runs)
    else:
        rates(args.study, args.runs, args.jobs)


if __name__ == "__main__":
    main()
