"""The dashboard goes on, and says so once, when Streamlit's or Plotly's internals change."""

import asyncio
import json
import re
import sys
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from weakref import WeakSet

import plotly.graph_objects as go
import plotly.tools
import pytest
import streamlit as st
from streamlit import env_util, net_util
from streamlit.proto.BackMsg_pb2 import BackMsg

from bhgof.cli import main
from bhgof.dashboard import internals
from bhgof.dashboard.serving import release, server
from tests.apptest import start
from tests.browser import PATIENCE, ROOT


@pytest.fixture(autouse=True)
def logged(caplog):
    internals.report.cache_clear()
    return lambda: [record.getMessage() for record in caplog.records if record.name == "bhgof"]


def run(coroutine):
    # Playwright may have left an event loop running in this thread.
    with ThreadPoolExecutor() as other_thread:
        other_thread.submit(asyncio.run, coroutine).result()


def test_no_other_module_reaches_inside_streamlit_or_plotly():
    public = r"\.errors|\.delta_generator import DeltaGenerator| as st"
    inside = rf"(from|import) (streamlit(?!{public})|plotly\.(_|base|tools|utils))|st\.runtime"
    files = [ROOT / "app.py", *ROOT.glob("bhgof/**/*.py"), *ROOT.glob("pages/*.py")]
    assert [file for file in files if re.search(inside, file.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize("gone", [None, "function", "module"])
def test_the_command_starts_without_the_address_lookup(gone, monkeypatch, logged):
    started = []
    monkeypatch.setattr("runpy.run_module", lambda name, **_: started.append(name))
    monkeypatch.setattr(net_util, "get_external_ip", lambda: "looked up")
    if gone == "function":
        monkeypatch.delattr(net_util, "get_external_ip")
    elif gone == "module":
        monkeypatch.setitem(sys.modules, "streamlit.net_util", None)
    assert main(["--no-browser"]) == main(["--no-browser"]) == 0
    assert started == ["streamlit"] * 2
    assert ["public address" in line for line in logged()] == [True] * bool(gone)
    assert gone or net_util.get_external_ip() is None


def test_the_console_check_is_skipped_where_it_is_found(monkeypatch, logged):
    monkeypatch.setattr(env_util, "is_repl", lambda: "checked")
    internals.skip_console_check()
    assert env_util.is_repl() is False and logged() == []
    monkeypatch.delattr(env_util, "is_repl")
    internals.skip_console_check()
    assert ["first page" in line for line in logged()] == [True]


@pytest.mark.parametrize(
    ("options", "address"),
    [
        ({"address": "0.0.0.0", "baseUrlPath": "/a/"}, "http://localhost:8600/a"),
        ({"address": "::1", "sslCertFile": "file"}, "https://[::1]:8600/"),
        (None, "http://localhost:8501/"),
    ],
)
def test_the_browser_opens_even_without_streamlits_options(options, address, monkeypatch, logged):
    known = {"port": 8600, "baseUrlPath": "", "sslCertFile": None} | options if options else {}
    monkeypatch.setattr(st, "get_option", lambda name: known[name.removeprefix("server.")])
    monkeypatch.setattr("webbrowser.open", (opened := []).append)
    server._open_browser()
    server._open_browser()
    assert opened == [address] * 2
    assert len(logged()) == (0 if options else 4)


#: Other ways in which Streamlit might come to read a figure.
READERS = {
    "properties": lambda figure: {"data": list(figure.data), "layout": figure.layout},
    "a copy": lambda figure: go.Figure(figure),
    "Plotly's own to_dict": go.Figure.to_dict,
}


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
def test_charts_are_drawn_when_a_true_figure_is_needed(read, monkeypatch, logged):
    def traces(app):
        charts = [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]
        return [[(one["type"], one.get("z"), one.get("y")) for one in c["data"]] for c in charts]

    usual = traces(start(B="99"))
    assert len(usual) >= 3 and logged() == []
    monkeypatch.setattr(
        plotly.tools,
        "return_figure_from_figure_or_data",
        lambda figure, **_: go.Figure(read(figure)).to_dict(),
    )
    assert traces(start(B="99")) == usual
    assert ["more slowly" in line for line in logged()] == [True]


def test_the_heartbeat_is_streamlits():
    assert BackMsg(app_heartbeat=True).SerializeToString() == internals.HEARTBEAT


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (None, None),
        ("fails", "did not answer"),
        ("silent", "did not answer"),
        ("keeps", "still in"),
    ],
)
def test_the_sweep_outlives_a_streamlit_that_has_changed(change, told, monkeypatch, logged):
    """Streamlit is imitated here; `test_serving` has the same sweep on a real server."""
    sessions, sweeps, kept = [], [], release._Marker()

    async def streamlit(scope, receive, send):
        sessions.append(dict(scope["headers"]))
        await send({"type": "websocket.accept"})
        while (message := await receive())["type"] != "websocket.disconnect":
            if change == "fails":
                raise AttributeError
            if message.get("bytes") and change != "silent":
                await send({"type": "websocket.send", "bytes": b"heard"})

    async def leave(*_):
        return {"type": "websocket.disconnect"}

    async def two_tabs_close():
        sweeper, deadline = asyncio.create_task(release.sweep()), time.monotonic() + PATIENCE / 1000
        for count in 1, 2:
            scope = {"type": "websocket", "headers": [(b"host", b"here"), (b"cookie", b"mine")]}
            await release.watch_tabs(streamlit)(scope, leave, leave)
            while len(sweeps) < count:
                assert not sweeper.done() and time.monotonic() < deadline
                await asyncio.sleep(0.01)
        sweeper.cancel()

    monkeypatch.setattr(st, "get_option", lambda name: 0)
    monkeypatch.setattr(internals, "_PATIENCE", 0.05)
    monkeypatch.setattr(release, "_CLOSED", deque())
    monkeypatch.setattr(release, "_MARKERS", WeakSet([kept] * (change == "keeps")))
    monkeypatch.setattr(release, "_collect", lambda: sweeps.append(True))
    run(two_tabs_close())
    assert sessions[1::2] == [{b"host": b"here"}] * 2
    assert [told in line for line in logged()] == [True] * bool(told)
