"""The command line. Each module adds one command and sets ``run`` to its function."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from bhgof._version import __version__
from bhgof.cli import serve
from bhgof.errors import InputError

_COMMANDS = {
    "test": "test a table",
    "table": "print a table as it is read",
    "study": "simulate the test's level or power",
}


def main(argv: Sequence[str] | None = None) -> int:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            # A legacy code page lacks the Greek letters.
            stream.reconfigure(errors="backslashreplace")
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
        if name in (sys.argv[1:] if argv is None else argv):
            import_module(f"bhgof.cli.{name}").add_command(commands)
        else:
            commands.add_parser(name, help=summary)
    args = parser.parse_args(argv)
    try:
        args.run(args)
        sys.stdout.flush()
    except InputError as error:
        print(f"bhgof: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nbhgof: stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader has gone, as `head` does. Keep Python's last flush from failing too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
