"""What docs/serving.md promises, on real servers on loopback."""

import json
import re
import sys

import psutil
import pytest
from playwright.sync_api import expect

import bhgof
from bhgof.cli import main
from tests import browser
from tests.browser import (
    OTHER_NAME,
    ROOT,
    STREAMLIT,
    is_sound,
    paste,
    settle,
    shows,
    small_server,
    until,
)
from tests.dashboard import screen

PLAIN = *STREAMLIT, "app.py", "--server.port"
OWLS = "owls,voles,count\n0,0,34\n0,1,20\n1,0,17\n1,1,7\n3,0,2\n3,2,1\n"
TABLE = bhgof.CountTable([[34, 20, 0], [17, 7, 0], [0, 0, 0], [2, 0, 1]])


def upload(page, text=OWLS):
    page.get_by_text("Upload", exact=True).click()
    file = {"name": "owls.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.locator("input[type=file]").set_input_files(file)


@pytest.mark.parametrize(
    ("host", "theirs", "ours"),
    [("0.0.0.0", "", True), ("0.0.0.0", OTHER_NAME, False), ("127.0.0.1", "", False)],
)
def test_an_operators_host_names_are_not_overruled(host, theirs, ours, monkeypatch):
    calls = []
    monkeypatch.setattr("runpy.run_module", lambda *_, **__: calls.append(sys.argv))
    monkeypatch.setenv("STREAMLIT_SERVER_ALLOWED_HOSTS", theirs)
    assert main(["--host", host]) == 0
    assert [flag for flag in calls[0] if "allowedHosts" in flag] == [
        "--server.allowedHosts=*"
    ] * ours


def test_a_bad_number_of_workers_is_refused(monkeypatch, capsys):
    monkeypatch.setenv("BHGOF_WORKERS", "many")
    assert main(["--no-browser"]) == 2
    assert "BHGOF_WORKERS" in capsys.readouterr().err


def test_under_an_unknown_name_the_page_and_the_log_say_what_to_set(window):
    advice = f"STREAMLIT_SERVER_ALLOWED_HOSTS={OTHER_NAME}"
    # To judge a page of another origin, Streamlit would ask the system for a route to the internet.
    offline = "from streamlit import net_util; net_util.get_internal_ip = lambda: None"
    command = sys.executable, "-c", f"{offline}; from streamlit.web.cli import main; main()"
    with small_server((*command, *PLAIN[3:])) as (url, process), window.new_page() as page:
        assert page.goto(url.replace("127.0.0.1", OTHER_NAME)).status == 403
        assert advice in page.inner_text("body")
        assert advice in process.log()
        # The socket is refused too, whether under that name or from a page of that name.
        for address in url.replace("127.0.0.1", OTHER_NAME), url:
            assert not page.evaluate(
                """address => new Promise(opened => Object.assign(new WebSocket(address),
                    {onopen: () => opened(true), onerror: () => opened(false)}))""",
                address.replace("http", "ws") + "/_stcore/stream",
            )
        assert process.log().count(advice) == 1
        assert f"CORS_ALLOWED_ORIGINS=https://{OTHER_NAME}" in process.log()


def test_a_deep_link_as_the_first_request_to_plain_streamlit(visit, port):
    with small_server(PLAIN, port=port) as (address, _):
        page = visit(f"{address}/diagnostics?example=epilepsy&model=poisson")
        is_sound(page)
        assert "Epileptic seizures, n = 59. Model: Poisson." in page.inner_text("body")
        page.get_by_role("link", name="Test", exact=True).click()
        shows(page, bhgof.example("epilepsy"), model="poisson")


def test_behind_the_manuals_nginx(needs_nginx, visit, tmp_path):
    manual = (ROOT / "docs/serving.md").read_text(encoding="utf-8").split("## Behind nginx")[1]
    manual = manual.replace("stats.example.org", OTHER_NAME)
    variables = dict(re.findall(r"export (\w+)=(\S+)", manual))
    with small_server(**variables) as (inner, _):
        port = browser.free_port()
        block = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
        block = block.replace("listen 80", f"listen 127.0.0.1:{port}")
        with browser.nginx(block.replace("http://127.0.0.1:8501", inner), port, tmp_path):
            url = f"http://{OTHER_NAME}:{port}/hermite"
            page = visit(f"{url}/report?B=199")
            # Past the megabyte that nginx allows by default.
            upload(page, OWLS + "\n" * 1_100_000)
            expect(page.get_by_text("n = 81").first).to_be_visible()
            settle(page)
            with page.expect_download() as download:
                page.get_by_role("button", name="Analysis").click()
            assert json.loads(download.value.path().read_text())["n"] == TABLE.n
            page.get_by_role("link", name="Test", exact=True).click()
            shows(page, TABLE, n_resamples=199)
            page.reload()
            shows(page, TABLE, n_resamples=199)
            assert page.url.replace("/?", "?") == f"{url}?B=199"
            page.close()


def test_a_table_outlives_a_reload_and_a_restart_in_its_own_tab_alone(visit, port, accidents):
    received = []
    with small_server(port=port) as (url, process):
        page = visit(url)
        paste(page, OWLS)
        shows(page, TABLE)
        page.get_by_text("Swap X and Y").click()
        shows(page, TABLE.swapped())
        page.get_by_text("5, 1", exact=True).click()
        shows(page, TABLE.swapped(), a1=5)

        page.on("websocket", lambda socket: socket.on("framereceived", received.append))
        page.reload()
        shows(page, TABLE.swapped(), a1=5)
        assert page.url == f"{url}/?a1=5"
        assert page.locator("textarea").input_value() == OWLS
        assert b"owls" in b"".join(received) and b"First period" not in b"".join(received)
        page.get_by_text("1, 5", exact=True).click()
        shows(page, TABLE.swapped(), a2=5)

        other = visit(page.url)
        shows(other, accidents, a2=5)
        other.get_by_text("5, 1", exact=True).click()
        shows(other, accidents, a1=5)
        workers = psutil.Process(process.pid).children()
        screen.go(other, "Report")
        sessions = [session_of(page), session_of(other)]
    until(lambda: not any(map(is_running, workers)))
    assert workers

    with small_server(port=port):
        until(lambda: session_of(page) not in sessions and session_of(other) not in sessions)
        shows(page, TABLE.swapped(), a2=5)
        settle(other)
        assert json.loads(screen.download(other, "Analysis")[1])["a1"] == 5
        other.close()

        page.context.clear_cookies()
        page.reload()
        shows(page, TABLE.swapped(), a2=5)
        page.evaluate("sessionStorage.setItem('bhgof::table', '{\"table\": 7}')")
        page.reload()
        expect(page.get_by_text("could not be read back")).to_be_visible()
        page.close()


def session_of(page):
    return json.loads(page.evaluate("sessionStorage.getItem('bhgof::choices')"))["session"]


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_closed_tab_leaves_nothing_on_an_idle_server(visit, window, port):
    command = *STREAMLIT, "tests/watched_app.py", "--server.port"
    with small_server(command, port=port, STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="3") as (
        url,
        process,
    ):

        def alive():
            return window.request.get(f"{url}/alive").json()

        page = visit(url)
        upload(page)
        shows(page, TABLE)
        page.get_by_role("link", name="Report", exact=True).click()
        expect(page.get_by_role("button", name="Analysis")).to_be_visible()
        assert all(alive().values())
        page.close()
        # Each look goes through every object in the server.
        until(lambda: not any(alive().values()), pause=1)
        assert "A newer bhgof" not in process.log()
