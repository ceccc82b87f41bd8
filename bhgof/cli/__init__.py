"""The command line. Each module adds one command and sets ``run`` to its function."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr

from bhgof._version import __version__
from bhgof.base import imports
from bhgof.base.errors import InputError
from bhgof.cli import serve, streams

_COMMANDS = {
    "test": "test a table",
    "table": "print a table as it is read",
    "study": "simulate the test's level or power",
}


def main(argv: Sequence[str] | None = None) -> int:
    with redirect_stderr(streams.forgiving_stderr()):
        try:
            args = _parser(sys.argv[1:] if argv is None else argv).parse_args(argv)
            args.run(args)
        except InputError as error:
            print(f"bhgof: {error}", file=sys.stderr)
            return 2
        except KeyboardInterrupt as stop:
            print("\nbhgof: stopped.", *stop.args, file=sys.stderr)
            return 130
    return 0


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bhgof",
        description="Test whether paired counts follow the bivariate Hermite distribution. "
        "With no command, start the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"bhgof {__version__}")
    serve.add_options(parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        # A command's module loads the numerical libraries, which a list of commands can do without.
        if name in argv:
            imports.load(f"bhgof.cli.{name}").add_command(commands)
        else:
            commands.add_parser(name, help=summary)
    return parser
