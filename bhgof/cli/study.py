"""``bhgof study``: rejection rates by simulation."""

import argparse
from contextlib import closing
from typing import Any

from bhgof.cli.options import add_bootstrap_options, given
from bhgof.cli.progress import ProgressBar
from bhgof.errors import InputError
from bhgof.recording import TRUNCATIONS
from bhgof.studies import executors
from bhgof.studies.alternatives import FAMILIES
from bhgof.studies.design import DEFAULT_RUNS, DEFAULT_STUDY_RESAMPLES, Design
from bhgof.studies.engine import unfold
from bhgof.studies.paper import beside_paper, paper_settings
from bhgof.studies.record import study_json


def add_command(commands: Any) -> None:
    parser = commands.add_parser("study", help="simulate the test's level or power")
    what = parser.add_mutually_exclusive_group(required=True)
    forms = ", ".join(family.form for family in FAMILIES.values())
    what.add_argument("--draw", action="append", metavar="LAW", help=f"may be repeated: {forms}")
    what.add_argument("--paper", action="store_true", help="all of the paper's settings")
    parser.add_argument("--n", type=int, nargs="+", help="one or several sample sizes")
    parser.add_argument(
        "--runs", type=int, default=DEFAULT_RUNS, metavar="N", help="samples (default %(default)s)"
    )
    add_bootstrap_options(parser, DEFAULT_STUDY_RESAMPLES)
    for axis in "xy":
        about = f"record {axis.upper()} with the top class K+"
        parser.add_argument(f"--top-{axis}", type=int, metavar="K", help=about)
    parser.add_argument("--truncated", choices=TRUNCATIONS, help="leave out units with these zeros")
    parser.add_argument("--jobs", type=int, metavar="N", help="processes (default: all cores)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    parser.add_argument("--out", metavar="DIR", help="save finished chunks here, and resume")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    design, progress = _design(args), ProgressBar("runs")
    workers = executors.cluster(args.scheduler) if args.scheduler else executors.local(args.jobs)
    with workers as executor, closing(unfold(design, executor, args.out)) as steps:
        for result in steps:
            progress(result.done, result.total)
    rates = beside_paper(result.rates(), design.model) if args.paper else result.rates()
    print(study_json(design, rates) if args.json else result.describe(rates))


def _design(args: argparse.Namespace) -> Design:
    options: dict[str, Any] = given(args, Design) | {"top": (args.top_x, args.top_y)}
    if args.draw:
        if not args.n:
            raise InputError("--draw needs a sample size, such as --n 50.")
        return Design.of(args.draw, args.n, **options)
    if args.top_x or args.top_y or args.truncated:
        raise InputError("The paper's figures are for exact, complete samples. Use --draw instead.")
    settings = paper_settings(args.n or ())
    if not settings:
        raise InputError("The paper's sample sizes are 30, 50 and 70.")
    return Design(settings, **options)
