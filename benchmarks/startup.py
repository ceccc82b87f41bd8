"""From typing ``bhgof`` to the first chart in Chromium, beside a bare page of three charts.

python -m benchmarks.startup [--rounds N]

Each start is a new server and a browser window with an empty cache, which asks for the page as soon
as the server listens. The two take turns, so that a change in the machine's speed touches both.
"""

import argparse
import compileall
import statistics
import time
from typing import Any

from benchmarks.slider import TRIVIAL
from tests.browser import BHGOF, PATIENCE, ROOT, chromium, server

CHART = """() => document.querySelector('[data-testid="stPlotlyChart"] .main-svg')"""


def first_chart(browser: Any, command: tuple[str, ...], query: str = "") -> float:
    with browser.new_context(viewport={"width": 1400, "height": 1000}) as window:
        page = window.new_page()
        began = time.monotonic()
        with server(command) as (url, _):
            page.goto(url + query, wait_until="commit")
            page.wait_for_function(CHART, timeout=PATIENCE, polling=20)
            return time.monotonic() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    compileall.compile_dir(ROOT / "bhgof", quiet=2)  # As any first start does.
    with chromium() as browser:
        # The first round only fills the system's file cache.
        _, *rounds = (
            (first_chart(browser, BHGOF), first_chart(browser, TRIVIAL, "?charts=3"))
            for _ in range(parser.parse_args().rounds + 1)
        )
    product, bare = map(statistics.median, zip(*rounds, strict=True))
    ratios = sorted(ours / theirs for ours, theirs in rounds)
    print(f"To the first chart: bhgof {product:.2f} s, the bare page {bare:.2f} s")
    print(f"{statistics.median(ratios):.2f} times as long ({ratios[0]:.2f} to {ratios[-1]:.2f})")


if __name__ == "__main__":
    main()
