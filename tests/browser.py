"""A real server on loopback and a real Chromium, for tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Milliseconds. Only a failure waits this long.
PATIENCE = 180_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def chromium_path():
    names = os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def server(command=(sys.executable, "-m", "bhgof", "--no-browser", "--port"), cwd=ROOT):
    """Run `command PORT` until it answers; yields its address and its process."""
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([*command, str(port)], cwd=cwd, stdout=log, stderr=log)
        try:
            for _ in range(PATIENCE // 100):
                try:
                    direct.open(f"{url}/_stcore/health", timeout=1).close()
                    break
                except OSError:
                    if process.poll() is not None:
                        raise RuntimeError("The server stopped before it answered.") from None
                    time.sleep(0.1)
            yield url, process
        finally:
            process.kill()
            process.wait()
            log.seek(0)
            if b"Traceback" in (output := log.read()):
                raise RuntimeError(output.decode(errors="replace"))


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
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
