"""``bhgof`` with no command: the dashboard."""

import argparse
import os
import runpy
import signal
import sys
from pathlib import Path

from bhgof.base import imports

_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--port",
        type=int,
        metavar="N",
        help="the dashboard's port (default 8501, or the next free)",
    )
    add("--host", default=_LOOPBACK[0], metavar="H", help="where to listen (default %(default)s)")
    add("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=run)


def app_script() -> Path:
    """``app.py``: inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_app" / "app.py"
    return installed if installed.exists() else package.parent / "app.py"


def run(args: argparse.Namespace) -> None:
    imports.load("bhgof.dashboard.internals").forbid_address_lookup()
    from bhgof.base import checks
    from bhgof.dashboard.computing import jobs

    jobs.worker_count()  # Refuses a bad setting before the server starts.
    options = {"server.address": args.host}
    if args.port is not None:
        options["server.port"] = checks.whole_number(args.port, "The port", 1, 65535)
    if args.no_browser:
        options["server.headless"] = "true"
    if args.host not in _LOOPBACK:
        # Visitors may know this machine by any name. A flag would outrank the operator's own list.
        if not os.environ.get("STREAMLIT_SERVER_ALLOWED_HOSTS", "").strip():
            options["server.allowedHosts"] = "*"
        print("Anyone who can reach this address can use the dashboard.", file=sys.stderr)
    flags = [f"--{name}={value}" for name, value in options.items()]
    # The server raises these signals again once it has shut down. Being asked to stop is no fault.
    stops = signal.SIGINT, signal.SIGTERM
    handlers = [signal.signal(stop, lambda *_: sys.exit(0)) for stop in stops]
    arguments, sys.argv = sys.argv, ["streamlit", "run", str(app_script()), *flags]
    try:
        # The same as "python -m streamlit", but in this process.
        runpy.run_module("streamlit", run_name="__main__")
    finally:
        sys.argv = arguments
        for stop, handler in zip(stops, handlers, strict=True):
            signal.signal(stop, handler)
