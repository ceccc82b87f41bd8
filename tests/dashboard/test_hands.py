"""Quick hands, projectors and phones, in real Chromium."""

import json
from contextlib import closing

from playwright.sync_api import expect

from tests.browser import settle, shows, until
from tests.dashboard import screen


def test_controls_keep_their_values_under_quick_hands(url, visit, accidents):
    page = visit(url)
    first = screen.controls(page)
    del first["Show the limit law"]
    screen.go(page, "Weights")
    assert screen.controls(page) == first
    assert (first["Replicates B"], first["Level"], first["Weight exponent a₁"]) == (999, "5%", 1)

    screen.go(page, "Test")
    screen.pick(page, "The paper's pairs", "1, 0")
    screen.pick(page, "The paper's pairs", "1, 1")
    page.get_by_role("slider").first.focus()
    for _ in range(5):
        page.keyboard.down("ArrowRight")
        page.wait_for_timeout(30)
    page.keyboard.up("ArrowRight")
    shows(page, accidents, a1=1.5)
    assert screen.controls(page)["Weight exponent a₁"] == 1.5


def test_a_swapped_table_is_downloaded_as_just_typed_and_restored_by_its_own_names(url, visit):
    page = visit(f"{url}/report?B=99")
    screen.upload(page, "birds.csv", "owls,voles,count\n0,0,34\n0,1,20\n1,0,17\n1,1,7\n3,0,2\n")
    screen.toggle(page, "Swap X and Y")
    name, report = screen.download(page, "Report")
    assert name == "bhgof-birds-hermite-report.html"
    assert "Data: birds.csv." in report and "X is voles and Y is owls." in report
    assert "X from &quot;voles&quot;" in report and "X from &quot;owls&quot;" not in report

    screen.enter(page, "Replicates B", 119, key=None)
    saved = screen.download(page, "Analysis")[1]
    assert json.loads(saved)["n_resamples"] == 119
    screen.go(page, "Test")
    screen.upload(page, "saved.json", saved)
    assert 'X from "voles"' in screen.text(page)

    page.goto("about:blank")
    page.set_viewport_size({"width": 390, "height": 800})
    page.set_content(report)
    expect(page.locator(".main-svg").last).to_be_attached()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_projector_shows_whole_formulas_and_all_maps(url, visit):
    page = visit(f"{url}/walkthrough?model=hermite-five&B=99")
    page.set_viewport_size({"width": 1024, "height": 768})
    for step in "3 · Two pgfs", "4 · V", "7 · p-value":
        screen.pick(page, "Step", step)
        formulas = page.locator(".katex-display")
        hidden = formulas.evaluate_all("all => all.map(f => f.scrollWidth - f.clientWidth)")
        assert max(hidden) <= 2

    page.set_viewport_size({"width": 1280, "height": 720})
    screen.go(page, "The line-up")
    chart = page.locator(".st-key-chart-line-up").bounding_box()
    assert chart["y"] + chart["height"] <= 720
    page.mouse.click(chart["x"] + 0.3 * chart["width"], chart["y"] + 0.9 * chart["height"])
    expect(page.get_by_role("combobox", name="The odd one out")).to_have_value("17")


def test_on_a_phone_a_tap_opens_its_own_dot_and_a_swipe_scrolls(url, chromium):
    size = {"width": 390, "height": 800}
    with closing(chromium.new_context(viewport=size, has_touch=True, is_mobile=True)) as phone:
        page = phone.new_page()
        page.goto(f"{url}/walkthrough")
        settle(page)
        screen.pick(page, "Step", "6 · Many")
        screen.press(page, "Add 10")
        dots = page.locator(".st-key-chart-dots .scatterlayer .trace").first.locator(".point")
        main, chart = page.get_by_test_id("stMain"), page.locator(".st-key-chart-dots")
        chart.evaluate("chart => chart.scrollIntoView({block: 'center'})")
        for number in 3, 8:
            dots.nth(number - 1).tap(force=True)
            expect(page.get_by_text(f"Replicate {number} refits")).to_be_attached()
            settle(page)
        expect(page.locator(".modebar").first).to_be_hidden()

        before, box = main.evaluate("main => main.scrollTop"), chart.bounding_box()
        touch, y = phone.new_cdp_session(page), box["y"] + box["height"] / 2
        for kind, up in ("touchStart", 0), *(("touchMove", 30 * i) for i in range(1, 5)):
            points = [{"x": 200, "y": y - up}]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        until(lambda: main.evaluate("main => main.scrollTop") > before + 50)


def test_back_passes_a_page_once_that_a_button_led_away_from(url, visit):
    page = visit(f"{url}/report?B=99")
    screen.go(page, "The distribution")
    screen.press(page, "Draw a sample and test it")
    expect(page).to_have_title("Test · bhgof")
    for title in "The distribution", "Report":
        page.go_back()
        expect(page).to_have_title(f"{title} · bhgof")
        settle(page)


def test_a_number_typed_just_before_a_change_of_page_goes_along(url, visit, accidents):
    page = visit(f"{url}/report?B=99")
    screen.enter(page, "Seed", 7, key=None)
    # Streamlit 1.68 ignores a click as quick as this first one.
    page.get_by_role("link", name="Test", exact=True).click()
    settle(page)
    screen.go(page, "Test")
    shows(page, accidents, n_resamples=99, rng=7)
