"""A browser's page, as a person reads it and works it: by the labels of its controls."""

from playwright.sync_api import expect

from tests.browser import settle, until

#: Each page's title, with the menu that holds it.
MENUS = {
    **dict.fromkeys(
        ["Test", "Weights", "Diagnostics", "Models", "Covariates", "Predict", "Report"]
    ),
    **dict.fromkeys(["Step by step", "The line-up", "The distribution", "Examples"], "Learn"),
    **dict.fromkeys(["Level and power", "The paper's study"], "Simulate"),
}

_CONTROLS = """() => {
    const found = {}, all = (within, what) => [...within.querySelectorAll(what)];
    const each = (kind, read) => all(document, `[data-testid="${kind}"]`).forEach(box => {
        const field = box.querySelector('input, textarea, [role=radiogroup], [role=toolbar]');
        if (box.checkVisibility()) found[field.getAttribute('aria-label')] = read(field, box);
    });
    each('stSelectbox', field => field.value);
    each('stTextInput', field => field.value);
    each('stTextArea', field => field.value);
    each('stNumberInput', field => Number(field.value));
    each('stCheckbox', field => field.checked);
    each('stSlider', (_, box) =>
        Number(box.querySelector('[data-testid=stSliderThumbValue]').innerText));
    each('stButtonGroup', field => field.querySelector('[data-selected]')?.innerText.trim() ?? '');
    each('stRadio', field => field.querySelector(':checked').closest('label').innerText.trim());
    each('stMultiSelect', (_, box) => all(box, '[data-tag]').map(tag => tag.innerText.trim()));
    return found;
}"""


def controls(page):
    """What every visible control shows, by its label."""
    return page.evaluate(_CONTROLS)


def text(page):
    return page.get_by_test_id("stMain").inner_text()


def go(page, title):
    if menu := MENUS[title]:
        page.get_by_test_id("stTopNavSection").get_by_text(menu, exact=True).last.click()
    page.get_by_role("menuitem" if menu else "link", name=title, exact=True).click()
    expect(page).to_have_title(f"{title} · bhgof")
    settle(page)


def press(page, label):
    page.get_by_role("button", name=label).first.click()
    settle(page)


def pick(page, group, option):
    """Click a pill or a segment."""
    page.get_by_label(group, exact=True).get_by_text(option, exact=True).click()
    settle(page)


def toggle(page, label):
    page.get_by_test_id("stCheckbox").get_by_text(label, exact=True).click()
    settle(page)


def select(page, label, option, keyboard=False):
    box = page.get_by_role("combobox", name=label, exact=True)
    box.click()
    if keyboard or not page.get_by_role("option", name=option, exact=True).count():
        box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    if box.get_attribute("aria-expanded") == "true":
        box.blur()
    settle(page)


def enter(page, label, value, key="Enter"):
    """Type a number. Without a `key`, the cursor stays in the box and nothing is sent yet."""
    page.get_by_role("spinbutton", name=label).fill(str(value))
    if key:
        page.keyboard.press(key)
        settle(page)


def paste(page, words):
    if not page.locator("textarea").count():
        pick(page, "Data", "Paste")
    page.locator("textarea").fill(words)
    press(page, "Read the table")


def upload(page, name, words):
    if not page.locator("input[type=file]").count():
        pick(page, "Data", "Upload")
    file = {"name": name, "mimeType": "text/csv", "buffer": words.encode()}
    with page.expect_response(lambda response: response.request.method == "PUT"):
        page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_test_id("stMain")).to_contain_text(name)
    settle(page)


def declare(page, label, option):
    press(page, "Top class or missing zeros")
    select(page, label, option)


def close_popover(page):
    if page.get_by_test_id("stPopoverBody").count():
        page.get_by_role("heading", level=1).dispatch_event("click")
        page.keyboard.press("Escape")
        expect(page.get_by_test_id("stPopoverBody")).to_have_count(0)
        settle(page)


def grid_cell(page, x, y):
    """Put the cursor in a cell of the grid."""
    page.locator(".dvn-scroller").first.click(position={"x": 100 + 64 * y, "y": 50 + 28 * x})


def type_in_grid(page, x, y, words):
    editor = page.locator("#portal textarea")

    def opens():
        """The grid takes a moment to notice a click, and a second click opens the cell too."""
        grid_cell(page, x, y)
        page.wait_for_timeout(300)
        if not editor.count():
            page.keyboard.press("Enter")
            page.wait_for_timeout(700)
        return editor.count()

    until(opens)
    editor.fill(words)
    page.keyboard.press("Enter")
    settle(page)


def download(page, label):
    """The name and the text of the file that a button gives."""
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.suggested_filename, started.value.path().read_text(encoding="utf-8")
