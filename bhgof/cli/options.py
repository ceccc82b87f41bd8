"""Options that several commands share."""

import argparse
from dataclasses import fields
from typing import Any

from bhgof.fitting.families import MODELS
from bhgof.testing.gof import DEFAULT_SEED


def add_bootstrap_options(parser: argparse.ArgumentParser, n_resamples: int) -> None:
    add = parser.add_argument
    add("--model", metavar="M", help=f"the null model: {', '.join(MODELS)} (default hermite)")
    add("-B", dest="n_resamples", type=int, metavar="N", help=f"replicates (default {n_resamples})")
    add("--seed", type=int, metavar="N", help=f"the random seed (default {DEFAULT_SEED})")
    add("--json", action="store_true", help="print the result as JSON")


def given(args: argparse.Namespace, record: type) -> dict[str, Any]:
    """The fields of a dataclass that the command line sets."""
    values = {field.name: getattr(args, field.name, None) for field in fields(record)}
    return {name: value for name, value in values.items() if value is not None}
