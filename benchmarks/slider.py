"""From a slider's release to the repaint in Chromium, beside a trivial Streamlit page.

python -m benchmarks.slider
"""

import statistics
from typing import Any

from tests.browser import STREAMLIT, chromium, server, settle

TRIVIAL = *STREAMLIT, "benchmarks/trivial_page.py", "--server.port"
# From letting go of the slider to the frame after the last change inside any chart.
WATCH = """() => {
    const start = () => { window.began = performance.now(); window.drawn = 0 };
    addEventListener('pointerup', start, true);
    new MutationObserver(changes => {
        if (changes.some(change => change.target.closest?.('.main-svg')))
            requestAnimationFrame(() => window.drawn = performance.now());
    }).observe(document.body, {subtree: true, childList: true, attributes: true});
}"""


def drag(page: Any, step: int) -> float:
    box = page.get_by_test_id("stSliderThumbValue").first.locator("..").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + (70 if step % 2 == 0 else -62), y)
    page.mouse.up()
    page.wait_for_function("window.drawn && performance.now() - window.drawn > 500", polling=100)
    return float(page.evaluate("window.drawn - window.began"))


def main() -> None:
    with server() as (product, _), server(TRIVIAL) as (trivial, _), chromium() as browser:
        urls = {
            "Test page (3 charts, 1 redrawn)": product,
            "Weights page (4 charts, 3 redrawn)": f"{product}/weights",
            **{f"trivial page, {n} redrawn": f"{trivial}?charts={n}" for n in (1, 3, 4)},
        }
        pages = [browser.new_page(viewport={"width": 1400, "height": 1300}) for _ in urls]
        for page, url in zip(pages, urls.values(), strict=True):
            page.goto(url)
            settle(page)
            page.evaluate(WATCH)
        # In turns, so that a change in the machine's speed touches every page alike.
        turns = [[drag(page, step) for page in pages] for step in range(9)]
    test, weights, one, three, four = times = list(
        map(statistics.median, zip(*turns[2:], strict=True))
    )
    for name, time in zip(urls, times, strict=True):
        print(f"{name}: {time:.0f} ms")
    print(f"Against as many charts as the page has: {test / three:.2f} and {weights / four:.2f}")
    print(f"Against as many as it redraws: {test / one:.2f} and {weights / three:.2f}")


if __name__ == "__main__":
    main()
