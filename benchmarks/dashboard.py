"""The dashboard in Chromium: slider to repaint, and a class of visitors at once.

python -m benchmarks.dashboard [--visitors N]
"""

import argparse
import statistics
import sys
import time
from typing import Any

import psutil

import bhgof
from tests.browser import chromium, server, settle

TRIVIAL = (
    *(sys.executable, "-m", "streamlit", "run", "benchmarks/trivial_page.py"),
    *("--server.headless=true", "--server.port"),
)
# From letting go of the slider to the frame after the last change inside any chart.
WATCH = """() => {
    const start = () => { window.began = performance.now(); window.drawn = 0 };
    addEventListener('pointerup', start, true);
    new MutationObserver(changes => {
        if (changes.some(change => change.target.closest?.('.main-svg')))
            requestAnimationFrame(() => window.drawn = performance.now());
    }).observe(document.body, {subtree: true, childList: true, attributes: true});
}"""
# From a start time that all visitors share, to the sight of each one's own V.
CLICK_AT = """([when, expected]) => {
    window.waited = null;
    setTimeout(() => {
        document.querySelector('textarea').blur();
        [...document.querySelectorAll('button')].find(b => b.innerText == expected.button).click();
        const timer = setInterval(() => {
            const shown = document.querySelectorAll('[data-testid=stMetricValue]')[1];
            if (shown?.textContent == expected.v) {
                window.waited = Date.now() - when;
                clearInterval(timer);
            }
        }, 25);
    }, when - Date.now());
}"""


def drag(page: Any, step: int) -> float:
    box = page.get_by_role("slider").first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + (70 if step % 2 == 0 else -62), y)
    page.mouse.up()
    page.wait_for_function("window.drawn && performance.now() - window.drawn > 500", polling=100)
    return float(page.evaluate("window.drawn - window.began"))


def repaint(browser: Any) -> None:
    with server() as (product, _), server(TRIVIAL) as (trivial, _):
        for name, path, charts in ("Test", "", 1), ("Weights", "weights", 4):
            pages = [browser.new_page(viewport={"width": 1400, "height": 1300}) for _ in range(2)]
            for page, url in zip(
                pages, (f"{product}/{path}", f"{trivial}?charts={charts}"), strict=True
            ):
                page.goto(url)
                settle(page)
                page.evaluate(WATCH)
            times = [[drag(page, step) for page in pages] for step in range(24)]
            ours, theirs = map(statistics.median, zip(*times[3:], strict=True))
            print(
                f"{name} page, {charts} redrawn: {ours:.0f} ms against {theirs:.0f} ms, "
                f"ratio {ours / theirs:.2f}"
            )
            for page in pages:
                page.close()


def classroom(browser: Any, visitors: int) -> None:
    law = bhgof.fit(bhgof.example()).distribution
    tables = [bhgof.CountTable.from_pairs(*law.rvs(700, seed).T) for seed in range(visitors)]
    results = [bhgof.gof_test(table, rng=bhgof.DEFAULT_SEED) for table in tables]
    with server() as (url, process):
        served, pages = psutil.Process(process.pid), []
        for table in tables:
            page = browser.new_page(viewport={"width": 1100, "height": 600})
            page.goto(url)
            page.get_by_text("Paste", exact=True).click(timeout=120_000)
            settle(page)
            rows = "\n".join(f"{x},{y},{count}" for x, y, count in table.cells())
            page.locator("textarea").fill(f"x,y,count\n{rows}")
            pages.append(page)
            if len(pages) == 1:
                print(f"Server memory with one visitor: {served.memory_info().rss / 2**20:.0f} MB")

        for action, button, weight in (
            ("test a table", "Read the table", (1, 1)),
            ("change the weight", "5, 1", (5, 1)),
        ):
            when, before = 1000 * time.time() + 200 * visitors, sum(served.cpu_times()[:2])
            for page, result in zip(pages, results, strict=True):
                v = f"{result.reweight(*weight).statistic:.3g}"
                page.evaluate(CLICK_AT, [when, {"button": button, "v": v}])
            waits = [
                page.wait_for_function("window.waited", polling=200, timeout=120_000).json_value()
                / 1000
                for page in pages
            ]
            time.sleep(5)
            print(
                f"{visitors} visitors {action} at once: "
                f"median wait {statistics.median(waits):.1f} s, "
                f"longest {max(waits):.1f} s; server processor time "
                f"{sum(served.cpu_times()[:2]) - before:.1f} s, "
                f"memory {served.memory_info().rss / 2**20:.0f} MB"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=20)
    count = parser.parse_args().visitors
    with chromium() as opened:
        repaint(opened)
        if count:
            classroom(opened, count)
