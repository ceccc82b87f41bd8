"""``bhgof table``, and the options of every command that reads a table."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from bhgof.base.errors import InputError
from bhgof.cli.options import given
from bhgof.cli.streams import deliver
from bhgof.data.recording import TRUNCATIONS
from bhgof.data.table import CountTable
from bhgof.data.units import Units
from bhgof.export import saved
from bhgof.reading import LAYOUTS, ReadError, ReadOptions, load, read, units_in
from bhgof.testing.settings import Settings

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_FLAGS = {"x": "--x, --y, --count", "header": "--header, --no-header"}


def add_command(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = commands.add_parser(
        "table",
        help="print a table as it is read",
        description="Print the non-empty cells of a table as CSV: x,y,count.",
    )
    add_reading_options(parser)
    parser.set_defaults(run=_run)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a data file or a saved analysis; - for stdin")
    add = parser.add_argument_group(
        "reading the table", "Columns and sheets go by name, or by position from 1."
    ).add_argument
    add("--x", metavar="COLUMN", help="the first count, or a column of scores such as 2-1")
    add("--y", metavar="COLUMN", help="the second count")
    add("--count", metavar="COLUMN", help="how often each pair occurred")
    add("--layout", choices=list(LAYOUTS), help="what the file holds (default: detected)")
    add("--sheet", help="the sheet, or one of a file's tables (default: the first that reads)")
    add(
        "--where",
        metavar="COLUMN=VALUE",
        action="append",
        dest="conditions",
        help="use only these rows; repeat it for another column or another value",
    )
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether a list starts with names, or a two-way table has labels",
    )
    add("--swap", action="store_true", help="exchange X and Y")
    add(
        "--open-as-exact",
        action="store_true",
        help="read 4+ as exactly 4, not as a top class",
    )
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1250")
    add(
        "--delimiter",
        metavar="CHAR",
        type=lambda text: _DELIMITER_NAMES.get(text, text),
        help="what separates cells: a character, tab or space",
    )
    add("--decimal", metavar="MARK", choices=[".", ","], help="the decimal mark: . or ,")
    add = parser.add_argument_group("how the table was recorded").add_argument
    add("--top-x", type=int, metavar="K", help="X = K stands for K or more")
    add("--top-y", type=int, metavar="K", help="Y = K stands for K or more")
    add("--truncated", choices=list(TRUNCATIONS), help="which zeros cannot appear")


def data_from(
    args: argparse.Namespace, covariates: Sequence[str] = (), exposure: str | None = None
) -> tuple[CountTable, Units | None, Settings]:
    """The table that the arguments name, any rows behind it, and a saved analysis's settings.

    With covariates or an exposure, the file is read as `read_units` reads it. How it was read is
    said on standard error.
    """
    data = load(getattr(sys.stdin, "buffer", sys.stdin) if args.file == "-" else args.file)
    top = (args.top_x, args.top_y)
    options = ReadOptions(**given(args, ReadOptions), where=_where(args.conditions), top=top)
    units, settings, adjusted = None, Settings(), bool(covariates) or exposure is not None
    if saved.is_saved(data):
        stored, settings = saved.restore(data)
        if options.where or (adjusted and isinstance(stored, CountTable)):
            flag = "--where" if options.where else "--covariate" if covariates else "--exposure"
            held = "its table" if isinstance(stored, CountTable) else "the rows that it used"
            raise InputError(f"A saved analysis holds only {held}, so {flag} cannot apply.")
        stored = (stored.swapped() if options.swap else stored).recorded(top, options.truncated)
        if isinstance(stored, Units):
            units = stored.adjusted(covariates or stored.covariates, exposure or stored.exposure)
        table = stored if isinstance(stored, CountTable) else stored.table
    else:
        try:
            if adjusted:
                units = units_in(data, options, covariates, exposure)
                table = units.table
            else:
                reading = read(data, options)
                table, units = reading.table, reading.units()
        except ReadError as error:
            if error.option is None:
                raise
            flags = _FLAGS.get(error.option, "--" + error.option.replace("_", "-"))
            raise InputError(f"{error} (See {flags}.)") from None
    for note in table.notes:
        print(f"Note: {note}", file=sys.stderr)
    if table.recording:
        print(f"Note: {table.recording.describe(table.names)}", file=sys.stderr)
    for warning in table.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return table, units, settings


def _where(conditions: list[str] | None) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for condition in conditions or []:
        column, equals, value = condition.partition("=")
        if not equals or value.startswith("=") or column.endswith(("!", "<", ">")):
            raise InputError(f"--where takes COLUMN=VALUE, as in zone=north; got {condition!r}.")
        same = (name for name in where if name.casefold() == column.strip().casefold())
        where.setdefault(next(same, column.strip()), []).append(value)
    return where


def _run(args: argparse.Namespace) -> None:
    table = data_from(args)[0]
    label = table.recording.label
    rows = (f"{label(0, x)},{label(1, y)},{count}" for x, y, count in table.cells().tolist())
    deliver("\n".join(["x,y,count", *rows]))
    # The cells show neither a truncation nor a top class that no observation reaches.
    tops = zip("xy", table.top, table.counts.shape, strict=True)
    flags = [f"--top-{axis} {top}" for axis, top, size in tops if top and top >= size]
    flags += [f"--truncated {table.truncated}"] * bool(table.truncated)
    if flags:
        print(f"Note: To read these cells back, give {' '.join(flags)}.", file=sys.stderr)
