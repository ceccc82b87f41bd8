"""``bhgof test``: the goodness-of-fit test of one table, or of rows with covariates."""

import argparse
import os
import shlex
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from bhgof.base.errors import InputError
from bhgof.cli.options import add_bootstrap_options, given
from bhgof.cli.progress import ProgressBar
from bhgof.cli.streams import deliver, write_file
from bhgof.cli.table import add_reading_options, data_from
from bhgof.diagnosis.comparison import RIVALS, Comparison, compare_with
from bhgof.diagnosis.covariates import strongest_omitted
from bhgof.diagnosis.diagnostics import Diagnostics, diagnose
from bhgof.export import frames, html_report, prose, saved, text
from bhgof.fitting.result import FitResult
from bhgof.regression.result import RegressionFit
from bhgof.testing.gof import GofResult
from bhgof.testing.settings import Settings


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "test",
        help="test a table",
        description="Test a table, or rows with covariates. A saved analysis is repeated, with any "
        "settings given here.",
    )
    add_reading_options(parser)
    add = parser.add_argument_group("units that differ").add_argument
    add(
        "--covariate",
        metavar="TERM",
        action="append",
        dest="covariates",
        default=[],
        help="let both means follow a column: name, log(name), name^2, factor(name), or two of "
        "these joined by a colon; repeat it for more",
    )
    add("--exposure", metavar="COLUMN", help="make both means proportional to this column")
    add_bootstrap_options(parser, Settings.n_resamples)
    add = parser.add_argument
    add("--a1", type=float, metavar="A", help="the weight's exponent for X (default 1)")
    add("--a2", type=float, metavar="A", help="the weight's exponent for Y (default 1)")
    add("--level", type=float, metavar="ALPHA", help="default 0.05")
    add("--diagnose", action="store_true", help="add checks, Pearson's χ² and intervals")
    add("--compare", action="store_true", help="add the comparison of four models")
    add(
        "--models",
        metavar="M,M",
        help='compare with these models, or with "all"; implies --compare',
    )
    add("--report", metavar="OUT.html", help="write a self-contained report")
    add("--expected", metavar="OUT.csv", help="write the observed and expected frequencies")
    add("--replicates", metavar="OUT.csv", help="write each replicate's V and fit")
    add("--snippet", metavar="OUT.py", help="write a script that reproduces the numbers")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    table, units, stored = data_from(args, args.covariates, args.exposure)
    settings = stored.changed(**given(args, Settings))
    result = settings.run(units or table, progress=ProgressBar("replicates", delay=2))
    result.overall(ProgressBar("replicates checked", delay=2))
    for warning in result.warnings[len(table.warnings) :]:
        print(f"Warning: {warning}", file=sys.stderr)
    if hint := _hint(fit := result.fit_result):
        print(f"Note: {hint}", file=sys.stderr)
    if isinstance(fit, RegressionFit):
        fit.term_tests(ProgressBar("covariates tested", delay=2))
    found = diagnose(result, progress=ProgressBar(None, delay=2)) if args.diagnose else None
    comparison = None
    if args.compare or args.models:
        models = args.models.split(",") if args.models else RIVALS
        comparison = compare_with(result, models, ProgressBar(None, delay=2))

    level = settings.level
    source = "standard input" if args.file == "-" else Path(args.file).name
    steps = [
        lambda: deliver((_as_json if args.json else _as_text)(result, level, found, comparison))
    ]
    for path, content in (
        (
            args.report,
            lambda: html_report(
                result, level=level, diagnostics=found, comparison=comparison, source=source
            ),
        ),
        (args.expected, lambda: text.expected_csv(result)),
        (args.replicates, lambda: text.replicates_csv(result)),
        (args.snippet, lambda: text.snippet(result, level)),
    ):
        if path:
            steps.append(partial(_write, Path(path), content, Path(args.file)))
    # One output that fails is no reason to lose the others.
    failures = []
    for step in steps:
        try:
            step()
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError(" ".join(failures))


def _hint(fit: FitResult) -> str:
    """The unused column that goes most strongly with the counts, and the option that uses it."""
    if (found := strongest_omitted(fit)) is None:
        return ""
    option = "--exposure" if found.exposure else "--covariate"
    joint = "=" if found.term.startswith("-") else " "
    return (
        f"The counts go with the column {found.column}, which this test does not allow for. Units "
        f"that differ can make a right model fail. Unless it is itself an outcome, add "
        f"{option}{joint}{shlex.quote(found.term)}"
    )


def _term_tests(fit: FitResult) -> list[str]:
    if not isinstance(fit, RegressionFit) or fit.terms.empty:
        return []
    table = frames.terms(fit).to_string(index=False).splitlines()
    return ["\n  ".join(["Dropping each covariate from both means", *table])]


def _as_text(
    result: GofResult, level: float, found: Diagnostics | None, comparison: Comparison | None
) -> str:
    verdict = prose.verdict(result, level)
    parts = [
        f"{verdict.headline}\n{verdict.meaning}\n{prose.monte_carlo(result, level)}",
        result.describe(level)
        + f"\n  overall p-value = {result.overall_pvalue:.4g}"
        + f"\n  combined p-value (seven weights) = {result.combined_pvalue:.4g}"
        + f"\n{prose.CHOOSE_FIRST}",
        *_term_tests(result.fit_result),
        *([repr(found)] if found else []),
        *([comparison.describe(level)] if comparison else []),
        *(["To see what fits better, add --models all."] * (verdict.rejected and not comparison)),
    ]
    return "\n\n".join(parts)


def _as_json(
    result: GofResult, level: float, found: Diagnostics | None, comparison: Comparison | None
) -> str:
    content = saved.record(result, level)
    if isinstance(fit := result.fit_result, RegressionFit):
        content["terms"] = saved.records(fit.terms)
    if found:
        content["diagnostics"] = saved.diagnostics_record(found)
    if comparison:
        content["comparison"] = saved.comparison_record(comparison, level)
    return saved.dumps(content)


def _write(path: Path, content: Callable[[], str], source: Path) -> None:
    if os.path.exists(path) and os.path.exists(source) and path.samefile(source):
        raise InputError(f"Writing {path} would overwrite the data. Name another file.")
    write_file(path, content())
