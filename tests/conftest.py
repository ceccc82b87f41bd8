import os
import sys

import pytest

import bhgof
from tests import browser as tools


@pytest.fixture(autouse=True)
def main_module():
    """AppTest leaves the app as __main__, which every process spawned later would then run."""
    main = sys.modules["__main__"]
    yield
    sys.modules["__main__"] = main


@pytest.fixture(scope="session")
def accidents():
    return bhgof.example("accidents")


@pytest.fixture(scope="session")
def result(accidents):
    return bhgof.gof_test(accidents, rng=bhgof.DEFAULT_SEED)


@pytest.fixture(scope="module")
def chromium():
    if tools.chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed.")
    with tools.chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def window(chromium):
    """Every tab is a visitor of its own; sharing the browser's cache only saves loading time."""
    return chromium.new_context(viewport={"width": 1400, "height": 1000})


@pytest.fixture
def visit(window):
    """Opens an address as a new visitor. Any script error or outside request fails the test."""
    pages, faults = [], []

    def open_page(address):
        page = window.new_page()
        page.set_default_timeout(tools.PATIENCE)
        inside = ("/".join(address.split("/")[:3]), "data:", "blob:")
        page.on("request", lambda r: r.url.startswith(inside) or faults.append(r.url))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(address)
        tools.settle(page)
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []
