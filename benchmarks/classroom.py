"""A lecture hall on loopback: visitors' waits beside a bare Streamlit page, and the memory.

python -m benchmarks.classroom [--visitors N] [--rounds N] [--long N] [--without MECHANISM]

The visitors speak Streamlit's protocol directly. So many browsers on one machine would measure
their own drawing, not the server. Every round has new visitors, each with a table of their own.

With --without, the comparison is not with the bare page but with a second bhgof that lacks one
mechanism. Pre-emption acts only when long requests hold all three workers, so give it --long 3.
"""

import argparse
import asyncio
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

import bhgof
from benchmarks.slider import TRIVIAL
from tests.browser import BHGOF, server

FINISHED = ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
LAW = bhgof.fit(bhgof.example()).distribution
#: Each action, and the one on the bare page that it is measured against.
ACTIONS = {
    "Open an example": "bare open",
    "Open one not yet computed": "bare open",
    "Paste a table of their own": "bare open",
    "Move a slider on it": "bare slide",
    "Move a slider on an example": "bare slide",
    "Paste during long requests": "bare open",
}
#: The code that switches each mechanism off in a server.
WITHOUT = {
    "easing": "jobs._Worker.ease = nothing",
    # A job that holds a worker for good had better not be slowed as well.
    "preemption": "jobs.Queue._preempt = jobs._Worker.ease = nothing",
    "turns": "turns._take = nothing",
}
LAUNCHER = """
from bhgof.cli import main
from bhgof.dashboard.computing import jobs
from bhgof.dashboard.computing import turns
nothing = lambda *_: None
{}
main()
"""


class Visitor:
    def __init__(self, socket: Any, number: int) -> None:
        self._socket, self._number = socket, number
        self._widgets: dict[str, tuple[str, str]] = {}
        self._shown: dict[str, str] = {}
        self._table, self._a1 = bhgof.example(), 1.0

    async def open(self, query: str = "") -> float:
        self._query = query
        return await self._rerun()

    async def choose_paste(self) -> float:
        return await self._rerun("source", string_array_value={"data": ["Paste"]})

    def prepare(self, batch: int) -> None:
        self._table = bhgof.CountTable.from_pairs(*LAW.rvs(700, 1000 * self._number + batch).T)
        self._text = "x,y,count\n" + "\n".join(f"{x},{y},{n}" for x, y, n in self._table.cells())

    async def paste(self) -> float:
        return await self._rerun("pasted", string_value=self._text)

    async def slide(self, key: str = "a1") -> float:
        # Each to a place of their own, so that little can be shared.
        self._a1 = round(1.1 + self._number % 89 / 10, 1)
        return await self._rerun(key, double_array_value={"data": [self._a1]})

    def check(self) -> None:
        """The screen shows V for this visitor's own table and weight."""
        law = bhgof.fit(self._table).distribution
        assert self._shown["V"] == f"{bhgof.statistic(self._table, law, a1=self._a1):.3g}"

    async def _rerun(self, key: str = "", **value: Any) -> float:
        request, began = BackMsg(), time.monotonic()
        request.rerun_script.query_string = self._query
        if key:
            widget, request.rerun_script.fragment_id = self._widgets[key]
            request.rerun_script.widget_states.widgets.add(id=widget, **value)
        await self._socket.send(request.SerializeToString())
        async with asyncio.timeout(180):
            while True:
                reply = ForwardMsg.FromString(await self._socket.recv())
                if reply.HasField("script_finished") and reply.script_finished in FINISHED:
                    return time.monotonic() - began
                if kind := reply.delta.new_element.WhichOneof("type"):
                    element = getattr(reply.delta.new_element, kind)
                    assert kind != "exception", element
                    if kind == "metric":
                        self._shown[element.label] = element.body
                    elif widget := getattr(element, "id", ""):
                        name = widget.split("-", 2)[-1].partition("--")[0]
                        self._widgets[name] = widget, reply.delta.fragment_id


@asynccontextmanager
async def arriving(url: str, size: int, first: int = 0) -> AsyncIterator[list[Visitor]]:
    address = f"ws{url.removeprefix('http')}/_stcore/stream"
    sockets = [
        await connect(address, proxy=None, max_size=None, open_timeout=120) for _ in range(size)
    ]
    try:
        yield [Visitor(socket, first + index) for index, socket in enumerate(sockets)]
    finally:
        await asyncio.gather(*(socket.close() for socket in sockets))


async def one_round(
    product: str, bare: str | None, size: int, turn: int, n_long: int
) -> dict[str, list[float]]:
    """Every visitor's wait for each action, while `n_long` long requests run during the last."""
    waits: dict[str, list[float]] = {}

    async def together(name: str, act: Callable[[Visitor], Awaitable[float]]) -> None:
        await asyncio.sleep(0.3)
        waits[name] = await asyncio.gather(*map(act, visitors))

    async def checked(name: str, act: Callable[[Visitor], Awaitable[float]]) -> None:
        await together(name, act)
        for visitor in visitors:
            visitor.check()

    async def paste(name: str) -> None:
        for visitor in visitors:
            visitor.prepare(len(waits))
        await checked(name, Visitor.paste)

    if bare:
        async with arriving(bare, size) as visitors:
            await together("bare open", lambda visitor: visitor.open("charts=3"))
            await together("bare slide", lambda visitor: visitor.slide("a"))
    async with arriving(product, size) as visitors:
        await checked("Open one not yet computed", lambda visitor: visitor.open(f"seed={turn + 2}"))
        await checked("Move a slider on an example", Visitor.slide)
    async with arriving(product, size, turn * size) as visitors:
        await checked("Open an example", Visitor.open)
        await together("choose", Visitor.choose_paste)
        await paste("Paste a table of their own")
        await checked("Move a slider on it", Visitor.slide)
        async with arriving(product, n_long) as greedy:
            long = [
                asyncio.create_task(
                    visitor.open(f"B=99999&model=neyman-a&seed={n_long * turn + index}")
                )
                for index, visitor in enumerate(greedy)
            ]
            await asyncio.sleep(1.5)
            await paste("Paste during long requests")
            assert not bare or size < 100 or not any(task.done() for task in long), "Too short."
            for task in long:
                task.cancel()
    return waits


async def watch_memory(pid: int, peak: list[float]) -> None:
    """The server with its workers: their resident memory added up, and with libraries once."""
    while True:
        with suppress(psutil.Error):
            family = [psutil.Process(pid), *psutil.Process(pid).children()]
            sizes = [one.memory_info() for one in family]
            total = sum(size.rss for size in sizes)
            again = sum(getattr(size, "shared", 0) for size in sizes[1:])
            peak[:] = max(peak, [total / 2**20, (total - again) / 2**20])
        await asyncio.sleep(0.25)


async def measure(product: str, bare: str, pid: int, size: int, rounds: int, n_long: int) -> None:
    peak, medians, longest = [0.0, 0.0], defaultdict(list), defaultdict(list)
    watcher = asyncio.create_task(watch_memory(pid, peak))
    await one_round(product, bare, 3, rounds, 0)  # Only warms both servers up.
    for turn in range(rounds):
        for name, waits in (await one_round(product, bare, size, turn, n_long)).items():
            medians[name].append(statistics.median(waits))
            longest[name].append(max(waits))
    watcher.cancel()

    print(f"{size} visitors at once: the median wait, as the median of {rounds} rounds")
    for name in "bare open", "bare slide", *ACTIONS:
        wait, most = statistics.median(medians[name]), statistics.median(longest[name])
        line = f"  {name}: {wait:.2f} s (longest {most:.2f} s)"
        if name in ACTIONS:
            ratios = sorted(
                a / b for a, b in zip(medians[name], medians[ACTIONS[name]], strict=True)
            )
            line += f", {statistics.median(ratios):.1f} times the {ACTIONS[name]}"
            line += f" ({ratios[0]:.1f} to {ratios[-1]:.1f})"
        print(line)
    print(
        f"Peak memory of the server with its workers: {peak[0]:.0f} MB, "
        f"or {peak[1]:.0f} MB with the libraries that they share counted once"
    )


async def compare(whole: str, lacking: str, size: int, rounds: int, n_long: int) -> None:
    medians: dict[tuple[str, str], list[float]] = defaultdict(list)
    for url in whole, lacking:
        await one_round(url, None, 3, rounds, 0)
    for turn in range(rounds):
        for url in (lacking, whole) if turn % 2 else (whole, lacking):
            for name, waits in (await one_round(url, None, size, turn, n_long)).items():
                medians[url, name].append(statistics.median(waits))

    print(f"{size} visitors at once: the median wait with the mechanism and without it")
    for name in ACTIONS:
        ours, theirs = medians[whole, name], medians[lacking, name]
        ratios = sorted(a / b for a, b in zip(ours, theirs, strict=True))
        print(
            f"  {name}: {statistics.median(ours):.2f} s and {statistics.median(theirs):.2f} s, "
            f"{statistics.median(ratios):.2f} times as long ({ratios[0]:.2f} to {ratios[-1]:.2f})"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=100)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--long", type=int, default=2, help="how many long requests")
    parser.add_argument("--without", choices=WITHOUT)
    args = parser.parse_args()
    sizes = args.visitors, args.rounds, args.long
    with server() as (product, process):
        if args.without:
            command = sys.executable, "-c", LAUNCHER.format(WITHOUT[args.without]), *BHGOF[3:]
            with server(command) as (lacking, _):
                asyncio.run(compare(product, lacking, *sizes))
        else:
            with server(TRIVIAL) as (bare, _):
                asyncio.run(measure(product, bare, process.pid, *sizes))


if __name__ == "__main__":
    main()
