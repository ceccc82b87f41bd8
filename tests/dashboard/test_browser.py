"""The dashboard in real Chromium."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

import bhgof
from tests.browser import ROOT, is_sound, paste, settle, shows
from tests.dashboard import screen
from tests.reading.support import FIXTURES
from tests.reference import listed

PAGES = ["" if path.stem == "test" else path.stem for path in sorted(ROOT.glob("pages/*.py"))]
# The same for every page, so that the server computes each result once.
LINK = "?example=hospital&B=99"
PASTED = "\t0\t1\t2\n0\t34\t20\t4\n1\t17\t7\t\n3\t2\t\t1"
PASTED_TABLE = bhgof.CountTable([[34, 20, 4], [17, 7, 0], [0, 0, 0], [2, 0, 1]])


def test_paste_upload_and_tune(url, visit):
    page = visit(url)
    paste(page, PASTED)
    shows(page, PASTED_TABLE)

    page.get_by_text("Upload", exact=True).click()
    page.locator("input[type=file]").set_input_files(
        ROOT / "bhgof/teaching/tables/example-pairs.csv"
    )
    uploaded = bhgof.example("pairs")
    shows(page, uploaded)
    page.get_by_role("slider").first.press("ArrowRight")
    shows(page, uploaded, a1=1.1)
    page.get_by_role("spinbutton", name="Replicates B").fill("299")
    page.keyboard.press("Enter")
    shows(page, uploaded, a1=1.1, n_resamples=299)
    assert page.url == f"{url}/?a1=1.1&B=299"

    page.get_by_role("link", name="Report", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Analysis").click()
    saved = json.loads(download.value.path().read_text())
    assert (saved["n"], saved["a1"], saved["n_resamples"]) == (400, 1.1, 299)
    page.go_back()
    shows(page, uploaded, a1=1.1, n_resamples=299)
    assert page.url == f"{url}/?a1=1.1&B=299"


def test_a_top_class_from_paste_to_report(url, visit):
    file = FIXTURES / "open_ended.csv"
    page, table = visit(f"{url}/?B=199"), bhgof.read_table(file)
    paste(page, file.read_text(encoding="utf-8"))
    shows(page, table, n_resamples=199)
    top = f"{table.top[0]}+"
    expect(page.locator(".st-key-chart-observed .ytick").get_by_text(top)).to_be_visible()

    page.get_by_role("link", name="Report", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").click()
    report = download.value.path().read_text(encoding="utf-8").split("<body>")[1]
    result = bhgof.gof_test(table, n_resamples=199, rng=1)
    for words in f"p = {result.pvalue:.3f}", f"ends in the class {top}", "Means, as recorded":
        assert words in report


def test_a_click_on_a_dot_shows_that_replicate(url, visit, result):
    page = visit(f"{url}/walkthrough")
    learn, simulate = page.get_by_test_id("stTopNavSection").all()
    expect(simulate).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    expect(learn).not_to_have_css("background-color", "rgba(0, 0, 0, 0)")
    page.get_by_text("6 · Many").click()
    page.get_by_role("button", name="Add 10", exact=True).click()
    expect(page.get_by_text("Replicate 11 refits")).to_be_visible()
    settle(page)
    page.locator(".scatterlayer .trace").first.locator(".point").nth(4).click(force=True)
    caption = page.get_by_text("Replicate 5 refits")
    expect(caption).to_contain_text(f"V* = {result.null_distribution[4]:.3g}")


@pytest.mark.parametrize("name", PAGES)
def test_every_page_by_deep_link(url, visit, name):
    page = visit(f"{url}/{name}{LINK}")
    is_sound(page)
    assert page.url == f"{url}/{name}{LINK}"
    assert page.locator(".js-plotly-plot, code, .st-key-open-roads").count() > 0


def test_every_page_from_the_navigation(url, visit):
    page, seen = visit(f"{url}/{LINK}"), set()
    groups = {
        None: ["Weights", "Diagnostics", "Models", "Covariates", "Predict", "Report", "Test"],
        "Learn": ["Step by step", "The line-up", "The distribution", "Examples"],
        "Simulate": ["Level and power", "The paper's study"],
    }
    for group, titles in groups.items():
        for title in titles:
            if group:
                page.get_by_text(group, exact=True).last.click()
            page.get_by_role("menuitem" if group else "link", name=title, exact=True).click()
            expect(page).to_have_title(f"{title} · bhgof")
            settle(page)
            is_sound(page)
            seen.add(page.url.removeprefix(f"{url}/"))
    assert seen == {name + LINK for name in PAGES}


def test_visitors_see_only_their_own_results(url, visit):
    tables = [bhgof.CountTable([[30 + 9 * i, 12], [8, 5 + i], [1, 3]]) for i in range(3)]
    pages = [visit(url) for _ in tables]
    for page, table in zip(pages, tables, strict=True):
        paste(page, listed(table))
    for page in pages:
        page.get_by_text("5, 1", exact=True).click()
    for page, table in zip(pages, tables, strict=True):
        shows(page, table, a1=5)
    shows(visit(url), bhgof.example())


def test_names_stay_text(url, visit):
    names = "![a](/a.png) **b** :red[c] www.d.test", "<b>e</b> $f$ :smile: g@h.test ->"
    page = visit(url)
    paste(page, "\t".join(names) + "\n" + "0\t0\n" * 30 + "9\t8\n" * 5)
    expect(page.get_by_text("n = 35").first).to_be_visible()
    for title in "Test", "Diagnostics":
        page.get_by_role("link", name=title, exact=True).click()
        expect(page).to_have_title(f"{title} · bhgof")
        settle(page)
        main = page.get_by_test_id("stMain")
        words = " ".join(
            main.get_by_test_id(
                "stCaptionContainer" if title == "Test" else "stAlert"
            ).all_inner_texts()
        )
        assert all(name in words for name in names)
        assert main.locator("img, .katex, a[href*='.test']").count() == 0
        assert main.locator(".xtitle, .ytitle", has_text=names[0]).count() > 0


def test_the_lab_runs_what_was_just_typed_and_stops_and_resumes(url, visit):
    page = visit(f"{url}/lab?n=15")
    expect(page.get_by_text("200 samples of n = 15 ")).to_be_visible()
    screen.enter(page, "Runs", 20)
    expect(page.get_by_text("samples of n")).to_have_count(0)
    screen.enter(page, "Sample size n", 120, key=None)
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.get_by_text("20 samples of n = 120 ")).to_be_visible()
    settle(page)
    page.reload()
    expect(page.get_by_text("20 samples of n = 120 ")).to_be_visible()
    expect(page).to_have_url(f"{url}/lab?n=120")

    screen.enter(page, "Runs", 5000)
    for _ in range(2):
        page.get_by_role("button", name="Run", exact=True).click()
        expect(page.get_by_text("Running:")).to_be_visible()
        page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
        expect(page.get_by_text("Stopped:")).to_be_visible()
        settle(page)
    is_sound(page)


def test_exact_values_are_right_each_time_that_they_are_opened(url, visit, accidents):
    page = visit(url)
    opener, box = page.get_by_text("Type exact values"), page.get_by_role("spinbutton", name="a₂")
    opener.click()
    box.fill("20")
    box.press("Enter")
    shows(page, accidents, a2=20)
    page.keyboard.press("Escape")
    settle(page)
    opener.click()
    expect(box).to_have_value("20")


def test_long_work_shows_progress_and_gives_way_to_a_new_setting(url, visit, accidents):
    page = visit(url)
    size = page.get_by_role("spinbutton", name="Replicates B")
    size.fill("99999")
    size.press("Enter")
    expect(page.get_by_text("Drawing and refitting replicates")).to_be_visible()
    size.fill("199")
    size.press("Enter")
    shows(page, accidents, n_resamples=199)
    assert page.get_by_role("progressbar").count() == 0


def test_questions_keep_the_settings_and_names_stay_text(url, visit, accidents):
    page = visit(f"{url}/?a1=2&B=199")
    name = "![a](a.png) **n** www.d.test"
    paste(page, f"a\tb\t{name}\n0\t0\t34\n0\t1\t20\n1\t0\t17\n2\t2\t4")
    main = page.get_by_test_id("stMain")
    expect(main.get_by_role("button", name=name)).to_be_visible()
    settle(page)
    assert main.locator("img, a[href*='.test'], [data-testid=stMetric]").count() == 0
    page.get_by_role("button", name="Back to").last.click()
    shows(page, accidents, a1=2, n_resamples=199)

    page.get_by_text("Upload", exact=True).click()
    page.locator("input[type=file]").set_input_files(FIXTURES / "tools" / "several.rda")
    page.get_by_role("button", name='object "first" (n = 20)').click()
    first = bhgof.read_table(FIXTURES / "tools" / "several.rda", sheet="first")
    shows(page, first, a1=2, n_resamples=199)


def test_a_correction_in_the_grid(url, visit, accidents):
    page = visit(url)
    page.get_by_text("Edit", exact=True).click()
    settle(page)
    screen.type_in_grid(page, 0, 0, "150")
    counts = accidents.counts.copy()
    counts[0, 0] = 150
    shows(page, bhgof.CountTable(counts))
    # The cursor has moved down, and is still in the grid.
    page.keyboard.type("9")
    expect(page.locator("#portal textarea")).to_have_value("9")
    page.keyboard.press("Enter")
    counts[1, 0] = 9
    shows(page, bhgof.CountTable(counts))

    screen.press(page, "Start empty")
    assert "p-value" not in screen.text(page)
    block = 1 + np.add.outer(range(9), range(9)) % 4
    copied = "\n".join("\t".join(map(str, row)) for row in block)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", copied)
    screen.grid_cell(page, 0, 0)
    page.keyboard.press("Control+V")
    shows(page, bhgof.CountTable(block))
