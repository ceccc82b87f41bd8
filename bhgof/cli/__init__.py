"""The command line. Each module adds one command and sets ``run`` to its function."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from bhgof._version import __version__
from bhgof.cli import serve, study, table, test
from bhgof.errors import InputError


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
    for command in test, table, study:
        command.add_command(commands)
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
