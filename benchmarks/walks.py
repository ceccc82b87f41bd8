"""Many random walks through the dashboard in Chromium, each checked after every step.

python -m benchmarks.walks [--walks N] [--steps N] [--seed N] [--url ADDRESS]

Without an address it starts a server of its own. The exit status is 1 if a walk found a fault.
"""

import argparse
import sys
import time
from collections import Counter
from contextlib import nullcontext

from playwright.sync_api import Error

from tests import browser
from tests.dashboard.walk import Walk


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--walks", type=int, default=20)
    parser.add_argument("--steps", type=int, default=25)
    parser.add_argument("--seed", type=int, default=int(time.time()), help="of the first walk")
    parser.add_argument("--url", help="a dashboard of your own that is already running")
    args = parser.parse_args()
    failed, taken = 0, Counter[str]()
    server = nullcontext((args.url, None)) if args.url else browser.small_server()
    with server as (url, _), browser.chromium(*browser.THRIFTY) as chromium:
        window = chromium.new_context(viewport={"width": 1400, "height": 1000})
        for seed in range(args.seed, args.seed + args.walks):
            with window.new_page() as page:
                walk = Walk(page, url, seed)
                try:
                    walk.run(args.steps)
                    print(f"Seed {seed}: nothing found.", flush=True)
                except (AssertionError, Error) as fault:
                    failed += 1
                    print(f"Seed {seed}: {fault}", *walk.log, sep="\n  ", flush=True)
                taken.update(line.split(": ")[1].split()[0] for line in walk.log[1:])
    print(", ".join(f"{name} {count}" for name, count in taken.most_common()))
    print(f"{failed} of {args.walks} walks of {args.steps} steps found a fault.")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
