"""``bhgof study``: rejection rates by simulation."""

import argparse
import sys
from contextlib import ExitStack, closing
from typing import Any

from bhgof.base import checks
from bhgof.base.errors import InputError, Stopped
from bhgof.cli.options import add_bootstrap_options, given
from bhgof.cli.progress import ProgressBar
from bhgof.cli.streams import deliver
from bhgof.data.recording import TRUNCATIONS
from bhgof.studies import executors
from bhgof.studies.alternatives import FAMILIES
from bhgof.studies.cluster import connect
from bhgof.studies.design import DEFAULT_RUNS, DEFAULT_STUDY_RESAMPLES, Design
from bhgof.studies.engine import unfold
from bhgof.studies.paper import beside_paper, paper_settings
from bhgof.studies.record import study_json
from bhgof.studies.results import LEVELS, StudyResult
from bhgof.testing.pvalues import out_of_reach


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
    parser.add_argument(
        "--level",
        type=float,
        nargs="+",
        default=LEVELS,
        help="the levels at which rejections are counted (default 0.05 and 0.1)",
    )
    parser.add_argument("--jobs", type=int, metavar="N", help="processes (default: all cores)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    parser.add_argument(
        "--wait",
        type=float,
        default=20,
        metavar="SECONDS",
        help="how long a cluster may be without workers (default %(default)s)",
    )
    parser.add_argument("--out", metavar="DIR", help="save finished chunks here, and resume")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    design, progress, result = _design(args), ProgressBar("runs"), None
    levels = list(dict.fromkeys(map(checks.level, args.level)))
    for why in filter(None, (out_of_reach(design.n_resamples, level) for level in levels)):
        _warn(why)
    try:
        with ExitStack() as stack:
            if args.scheduler:
                wait = checks.real_number(args.wait, "--wait")
                cluster = stack.enter_context(connect(args.scheduler, wait, _say))
                steps = unfold(design, cluster, args.out, cluster.watch, _warn)
            else:
                pool = stack.enter_context(executors.local(args.jobs))
                steps = unfold(design, pool, args.out, warn=_warn)
            for result in stack.enter_context(closing(steps)):
                progress(result.done, result.total)
    except Stopped as error:
        raise InputError(f"{error} {_how_to_resume(args.out, result)}") from None
    except KeyboardInterrupt:
        raise KeyboardInterrupt(_how_to_resume(args.out, result)) from None
    assert result is not None
    rates = result.rates(levels)
    rates = beside_paper(rates, design.model) if args.paper else rates
    deliver(study_json(result, rates) if args.json else result.describe(rates))


def _say(message: str) -> None:
    print(message, file=sys.stderr)


def _warn(warning: str) -> None:
    _say(f"Warning: {warning}")


def _how_to_resume(folder: str | None, result: StudyResult | None) -> str:
    if folder is None:
        return "Nothing was saved; with --out DIR, the same command can resume a stopped study."
    saved = f"{result.saved:,} of {result.total:,} runs are saved in {folder}. " if result else ""
    return f"{saved}Run the same command again to resume."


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
