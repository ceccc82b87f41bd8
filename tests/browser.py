"""A real server on loopback and a real Chromium, for tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

import bhgof

ROOT = Path(__file__).parents[1]
# Milliseconds. Only a failure waits this long.
PATIENCE = 90_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
#: Flags that spare the processor. They change how fast a page is, so benchmarks go without.
THRIFTY = [
    "--disable-gpu",
    "--disable-software-rasterizer",
    # All tabs run in one process, which compiles each of Streamlit's scripts once and keeps it.
    "--renderer-process-limit=1",
    "--js-flags=--no-script-streaming --no-flush-bytecode "
    # No tab lives long enough to repay an optimising compiler or frequent collections.
    "--max-opt=1 --min-semi-space-size=64 --initial-old-space-size=1000",
]
#: Another name for this machine, known only inside Chromium.
OTHER_NAME = "stats.test"
BHGOF = sys.executable, "-m", "bhgof", "--no-browser", "--port"
STREAMLIT = sys.executable, "-m", "streamlit", "run", "--server.headless=true"

expect.set_options(timeout=PATIENCE)


def chromium_path():
    first = os.environ.get("CHROMIUM", "chromium-headless-shell")
    names = first, "chromium", "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


def nginx_path():
    return shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def until(condition, pause=0.05):
    """Wait for something that another process does."""
    deadline = time.monotonic() + PATIENCE / 1000
    while not condition():
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(pause)


@contextmanager
def listening(command, port, **options):
    """Run a command until it accepts connections. Its process gains a ``log()``."""

    def accepts():
        if process.poll() is not None:
            raise RuntimeError(f"It stopped before it answered:\n{process.log()}")
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "log"), "wb") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, **options)
        process.log = lambda: Path(log.name).read_text(errors="replace")
        try:
            until(accepts)
            yield process
        finally:
            process.kill()
            process.wait()
            if "Traceback" in process.log():
                raise RuntimeError(process.log())


@contextmanager
def server(command=BHGOF, cwd=ROOT, port=None, **variables):
    """Run `command PORT` with these environment variables; yields its address and its process."""
    port = port or free_port()
    with listening([*command, str(port)], port, cwd=cwd, env=os.environ | variables) as process:
        yield f"http://127.0.0.1:{port}", process


#: For a test that is not about the queue: each further worker takes a second to start.
small_server = partial(server, BHGOF_WORKERS="1")


@contextmanager
def nginx(block, port, folder):
    """One nginx process that serves a ``server`` block and writes only inside `folder`."""
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    paths = "".join(f"{kind}_temp_path {folder / kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder / 'pid'}; events {{}}\n"
        f"http {{ access_log off; {paths}\n{block}}}"
    )
    with listening([nginx_path(), "-e", "stderr", "-c", folder / "nginx.conf"], port):
        yield


@contextmanager
def chromium(*flags):
    with sync_playwright() as playwright:
        args = [*QUIET, "--no-proxy-server", f"--host-resolver-rules=MAP {OTHER_NAME} 127.0.0.1"]
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=[*args, *flags])
        try:
            yield browser
        finally:
            browser.close()


def settle(page):
    """Wait until a page has its title, its script has ended and its charts are drawn."""
    page.wait_for_function(
        """() => {
            const busy = !document.querySelector('h1')
                || !document.querySelector('[data-test-script-state="notRunning"]')
                || document.querySelector('[data-testid="stSkeleton"], [data-stale="true"]')
                || [...document.querySelectorAll('[data-testid="stPlotlyChart"]')]
                    .some(chart => !chart.querySelector('.main-svg'));
            if (busy || !window.quietSince) window.quietSince = performance.now();
            const done = performance.now() - window.quietSince > 400;
            if (done) window.quietSince = 0;
            return done;
        }""",
        timeout=PATIENCE,
        polling=50,
    )


def shows(page, table, **settings):
    """Wait until the Test page shows the numbers that Python gives for this table."""
    result = bhgof.gof_test(table, **{"rng": bhgof.DEFAULT_SEED} | settings)
    values, crash = page.get_by_test_id("stMetricValue"), page.get_by_test_id("stException")
    for text in f"{result.pvalue:.3f}", f"{result.statistic:.3g}":
        expect(values.get_by_text(text, exact=True).or_(crash).first).to_be_visible()
        assert crash.count() == 0, crash.all_inner_texts()
    settle(page)


def is_sound(page):
    assert page.get_by_test_id("stException").count() == 0
    assert page.get_by_test_id("stAlertContentError").count() == 0
    assert page.get_by_role("dialog").count() == 0


def paste(page, text):
    page.get_by_text("Paste", exact=True).click()
    page.locator("textarea").fill(text)
    page.get_by_role("button", name="Read the table").click()
