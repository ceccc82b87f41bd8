"""A progress bar on standard error."""

import sys
import time

_WIDTH = 24


class ProgressBar:
    """Redraws in place on a terminal, and writes a line now and then anywhere else.

    Without a unit it shows a percentage.
    """

    def __init__(self, unit: str | None, *, delay: float = 0) -> None:
        self._unit, self._live = unit, sys.stderr.isatty()
        self._due = time.monotonic() + delay
        self._first: tuple[float, int] | None = None
        self._shown = False

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        began, done_before = self._first = self._first or (now, done)
        if now < self._due and not (done == total and self._shown):
            return
        if self._shown and done == done_before < total:
            return
        filled = _WIDTH * done // total
        amount = f"{done:,} of {total:,} {self._unit}" if self._unit else f"{done / total:.0%}"
        line = f"[{'#' * filled:-<{_WIDTH}}] {amount}"
        if done > done_before:
            left = round((now - began) * (total - done) / (done - done_before))
            line += f", {left // 60}:{left % 60:02d} left"
            self._due = now + (0.2 if self._live else 10)
        in_place = self._live and done < total
        print(line + "  " * self._live, end="\r" if in_place else "\n", file=sys.stderr, flush=True)
        self._shown = True
