"""Standard output and error, such that the failure of one loses no work."""

import io
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

from bhgof.base import files
from bhgof.base.errors import InputError


class _Forgiving:
    """Notes and progress are not worth stopping for, so what cannot be written is dropped."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError:
            _discard(self._stream)
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def forgiving_stderr() -> Any:
    """A stand-in for standard error, which may be closed, full or gone."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            # A legacy code page lacks the Greek letters.
            stream.reconfigure(errors="backslashreplace")
    # Without one, `print` would send notes to standard output, into the middle of the results.
    return _Forgiving(sys.stderr) if sys.stderr else io.StringIO()


def deliver(result: str) -> None:
    """Print a result. A reader that has gone, as `head` does, has had all that it wanted."""
    try:
        if sys.stdout is None:
            raise OSError(0, "it is closed")
        print(result, flush=True)
    except OSError as error:
        _discard(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            print(result, file=sys.stderr)
            raise InputError(
                f"Cannot write to standard output: {error.strerror}. The result is above instead."
            ) from None


def write_file(path: Path, content: str) -> None:
    """Write a file whole. If that fails, an older one of the same name stays as it was."""
    try:
        in_place = path.is_symlink() or (path.exists() and not path.is_file())
        if in_place or not os.access(path.parent, os.W_OK):
            path.write_bytes(content.encode())
        else:
            files.write_whole(path, content.encode())
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _discard(stream: TextIO | None) -> None:
    """Send the rest to nowhere, so that Python's last flush does not fail too."""
    with suppress(OSError, AttributeError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())  # type: ignore[union-attr]
