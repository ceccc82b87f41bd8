"""Writing a file so that nobody ever finds half of it."""

import os
from contextlib import suppress
from pathlib import Path

#: The end of the name of a file that is still being written.
PARTIAL = ".partial"


def write_whole(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, whenever the process is killed or the disk fills."""
    partial = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")
    try:
        with partial.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            partial.chmod(path.stat().st_mode)
        partial.replace(path)
    finally:
        with suppress(OSError):
            partial.unlink()
