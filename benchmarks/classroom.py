"""Many visitors at once, on loopback: their waits and the server's memory.

python -m benchmarks.classroom [--visitors N]

The visitors speak Streamlit's protocol directly. So many browsers on one machine would measure
their own drawing, not the server.
"""

import argparse
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

import bhgof
from tests.browser import server

FINISHED = ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY


class Visitor:
    """Opens the dashboard, pastes a table of their own, and moves a slider."""

    def __init__(self, socket: Any, seed: int) -> None:
        self._socket = socket
        self._widgets: dict[str, tuple[str, str]] = {}
        self._metrics: dict[str, str] = {}
        law = bhgof.fit(bhgof.example()).distribution
        self._table = bhgof.CountTable.from_pairs(*law.rvs(700, seed).T)
        self._result = bhgof.gof_test(self._table, rng=bhgof.DEFAULT_SEED)

    def open(self) -> float:
        return self._rerun()

    def choose_paste(self) -> float:
        return self._rerun("source", string_array_value={"data": ["Paste"]})

    def paste(self) -> float:
        rows = "\n".join(f"{x},{y},{count}" for x, y, count in self._table.cells())
        wait = self._rerun("pasted", string_value=f"x,y,count\n{rows}")
        assert self._metrics["V"] == f"{self._result.statistic:.3g}"
        return wait

    def slide(self) -> float:
        wait = self._rerun("a1", double_array_value={"data": [4.0]})
        assert self._metrics["V"] == f"{self._result.reweight(a1=4).statistic:.3g}"
        return wait

    def _rerun(self, key: str = "", **value: Any) -> float:
        request, began = BackMsg(), time.monotonic()
        request.rerun_script.SetInParent()
        if key:
            widget, request.rerun_script.fragment_id = self._widgets[key]
            request.rerun_script.widget_states.widgets.add(id=widget, **value)
        self._socket.send(request.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(self._socket.recv(timeout=120))
            if reply.HasField("script_finished") and reply.script_finished in FINISHED:
                return time.monotonic() - began
            if kind := reply.delta.new_element.WhichOneof("type"):
                element = getattr(reply.delta.new_element, kind)
                if kind == "metric":
                    self._metrics[element.label] = element.body
                elif widget := getattr(element, "id", ""):
                    self._widgets[widget.split("-", 2)[-1]] = widget, reply.delta.fragment_id


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=20)
    size = parser.parse_args().visitors
    with server() as (url, process), ExitStack() as sockets, ThreadPoolExecutor(size) as pool:
        address = f"ws{url.removeprefix('http')}/_stcore/stream"
        visitors = [
            Visitor(sockets.enter_context(connect(address, proxy=None, max_size=None)), seed)
            for seed in range(size + 2)
        ]
        # The first visitor only warms the server up.
        for group in visitors[:1], visitors[1:2], visitors[2:]:
            for action in Visitor.open, Visitor.choose_paste, Visitor.paste, Visitor.slide:
                waits = list(pool.map(action, group))
                memory = psutil.Process(process.pid).memory_info().rss / 2**20
                if group[0] is not visitors[0] and action is not Visitor.choose_paste:
                    print(
                        f"{len(group)} at once, {action.__name__}: median "
                        f"{statistics.median(waits):.2f} s, longest {max(waits):.2f} s; "
                        f"server memory {memory:.0f} MB"
                    )


if __name__ == "__main__":
    main()
