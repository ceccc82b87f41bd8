"""``bhgof table``, and the options of every command that reads a table."""

from __future__ import annotations

import argparse
import sys

from bhgof.cli.options import given
from bhgof.errors import InputError
from bhgof.export import saved
from bhgof.reading import LAYOUTS, ReadError, ReadOptions, read
from bhgof.reading.reader import load
from bhgof.settings import Settings
from bhgof.table import CountTable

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
    parser.add_argument(
        "file", metavar="FILE", help="text, a workbook, SPSS, Stata or saved JSON; - for stdin"
    )
    add = parser.add_argument_group(
        "reading the table", "Columns and sheets go by name, or by position from 1."
    ).add_argument
    add("--x", metavar="COLUMN", help="the first count, or a column of scores such as 2-1")
    add("--y", metavar="COLUMN", help="the second count")
    add("--count", metavar="COLUMN", help="how often each pair occurred")
    add("--layout", choices=list(LAYOUTS), help="what the file holds (default: detected)")
    add("--sheet", help="the sheet of a workbook (default: the first with a table)")
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether a list starts with names, or a two-way table has labels",
    )
    add("--swap", action="store_true", help="exchange X and Y")
    add("--open-as-exact", action="store_true", help="read a class such as 4+ as 4")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1250")
    add(
        "--delimiter",
        metavar="CHAR",
        type=lambda text: _DELIMITER_NAMES.get(text, text),
        help="what separates cells: a character, tab or space",
    )
    add("--decimal", metavar="MARK", choices=[".", ","], help="the decimal mark: . or ,")


def table_from(args: argparse.Namespace) -> tuple[CountTable, Settings]:
    """The table that the arguments name, with its settings if it is a saved analysis.

    How it was read is said on standard error.
    """
    data = load(getattr(sys.stdin, "buffer", sys.stdin) if args.file == "-" else args.file)
    options = ReadOptions(**given(args, ReadOptions))
    if saved.is_saved(data):
        table, settings = saved.restore(data)
        table = table.swapped() if options.swap else table
    else:
        try:
            table, settings = read(data, options).table, Settings()
        except ReadError as error:
            if error.option is None:
                raise
            flags = _FLAGS.get(error.option, "--" + error.option.replace("_", "-"))
            raise InputError(f"{error} (See {flags}.)") from None
    for note in table.notes:
        print(f"Note: {note}", file=sys.stderr)
    for warning in table.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return table, settings


def _run(args: argparse.Namespace) -> None:
    cells = table_from(args)[0].cells()
    print("x,y,count", *(f"{x},{y},{count}" for x, y, count in cells.tolist()), sep="\n")
