"""Make the manual's pictures by doing what the tutorial says, in Chromium.

python -m docs.pictures

It also prints the text of each screen, against which the tutorial's numbers can be checked.
"""

from pathlib import Path

from playwright.sync_api import Page

from tests import browser
from tests.dashboard import screen

HERE = Path(__file__).parent
FILE = HERE.parent / "bhgof/teaching/tables/rows-epilepsy-trial.csv"


def picture(page: Page, name: str, height: int) -> None:
    page.set_viewport_size({"width": 1280, "height": height})
    page.mouse.move(0, 0)
    browser.settle(page)
    page.screenshot(path=HERE / f"{name}.png")
    print(f"--- {name}", " ".join(screen.text(page).split())[:1500], sep="\n")


def tutorial(page: Page) -> None:
    screen.upload(page, FILE.name, FILE.read_text())
    screen.select(page, "X", "weeks_1_2")
    screen.select(page, "Y", "weeks_3_4")
    picture(page, "tutorial/table", 570)
    page.get_by_text("The file and its table").click()
    picture(page, "tutorial/test", 900)
    screen.go(page, "Diagnostics")
    picture(page, "tutorial/reason", 860)
    screen.go(page, "Test")
    screen.press(page, "Adjust for baseline")
    screen.press(page, "Logs, squares, interactions")
    screen.pick(page, "baseline", "Log")
    screen.close_popover(page)
    screen.select(page, "Adjust for", "treatment")
    page.get_by_text("The file and its table").click()
    picture(page, "tutorial/adjusted", 800)
    screen.go(page, "Models")
    picture(page, "tutorial/model", 720)
    screen.press(page, "Use this model")
    screen.go(page, "Covariates")
    picture(page, "tutorial/covariates", 960)
    screen.go(page, "Predict")
    screen.enter(page, "Event: number", 20)
    picture(page, "tutorial/prediction", 900)
    screen.pick(page, "Answer for", "One unit")
    screen.enter(page, "baseline", 40)
    for treatment in "placebo", "progabide":
        screen.select(page, "treatment", treatment)
        print(treatment, page.get_by_test_id("stAlert").first.inner_text())
    screen.go(page, "Report")
    picture(page, "tutorial/report", 720)
    print(screen.download(page, "Report")[0])


def main() -> None:
    with browser.server() as (url, _), browser.chromium() as chromium:
        page = chromium.new_page(viewport={"width": 1280, "height": 900})
        page.goto(url)
        picture(page, "screenshot", 1180)
        screen.enter(page, "Replicates B", 199)
        tutorial(page)


if __name__ == "__main__":
    main()
