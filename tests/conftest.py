import compileall
import gc
import os
import sys

import pytest

import bhgof
from tests import browser as tools

LONGEST_FIRST = [
    "browser",
    "walk",
    "hands",
    "serving",
    "studies",
    "breakage",
    "install",
    "dashboard",
]


def pytest_configure():
    # The tests fill the cores already, and idle BLAS threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Where Python writes no bytecode, each process that a test starts would compile all of it.
    compileall.compile_dir(tools.ROOT / "bhgof", quiet=2)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The libraries that load now stay to the end, so the garbage collector need not visit them."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


def pytest_collection_modifyitems(items):
    """The long files start first, so that the short ones fill the gaps at the end."""
    rank = {f"test_{name}.py": place for place, name in enumerate(LONGEST_FIRST)}
    items.sort(key=lambda item: rank.get(item.path.name, len(rank)))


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


def require(path, name):
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed.")


@pytest.fixture
def needs_nginx():
    require(tools.nginx_path(), "nginx")


@pytest.fixture(scope="session")
def chromium():
    require(tools.chromium_path(), "Chromium")
    with tools.chromium(*tools.THRIFTY) as browser:
        yield browser


@pytest.fixture(scope="session")
def window(chromium):
    """Every tab is a visitor of its own; sharing the browser's cache only saves loading time."""
    window = chromium.new_context(viewport={"width": 1400, "height": 1000}, reduced_motion="reduce")
    window.set_default_timeout(tools.PATIENCE)
    # A blank tab keeps the tabs' process, and the scripts that it has compiled, between tests.
    window.new_page()
    return window


@pytest.fixture(scope="module")
def url(chromium, port):
    """The address of a server that a file's tests share."""
    with tools.server(port=port) as (address, _):
        yield address


@pytest.fixture(scope="session")
def port():
    """For one server after another: at one address, the browser's cache serves all."""
    return tools.free_port()


@pytest.fixture
def visit(window):
    """Opens an address as a new visitor. Any script error or outside request fails the test."""
    pages, faults = [], []

    def open_page(address):
        page = window.new_page()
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
