"""A study's folder: its design, and each finished chunk, so that a stopped study can resume.

A chunk is a ``.npy`` file with one line of text after the array, which `numpy.load` ignores. The
line names the NumPy that drew the chunk, and ends in a checksum of the design, the chunk's place in
the study and the rest of the file. Folders begun by bhgof 0.2 or earlier also hold plain arrays.
"""

import io
import json
import os
from collections import Counter
from contextlib import suppress
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bhgof._version import __version__
from bhgof.base import files
from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.base.lazy import lazy
from bhgof.studies.design import Chunk, Design
from bhgof.studies.simulate import TESTS

FORMAT = 2
# Format 1 has no recording in its design, and no overall test. Such a folder stays in format 1.
_TESTS = {1: TESTS[:-1], 2: TESTS}
_UNRECORDED = {"top": [None, None], "truncated": None}


class Computed(NamedTuple):
    """A chunk's p-values, and the version of NumPy that drew them, where that is known."""

    values: Floats
    numpy: str | None


class Folder:
    def __init__(self, path: str | os.PathLike[str], design: Design) -> None:
        self._path, self._replicates = Path(path), design.n_resamples
        #: The columns of this folder's chunks.
        self.tests = TESTS
        self._chunks, self._all_signed = design.chunks(), True
        self._design = wanted = json.loads(json.dumps(asdict(design)))
        manifest = self._path / "study.json"
        try:
            self._path.mkdir(parents=True, exist_ok=True)
            if manifest.exists():
                self._check(manifest.read_bytes(), wanted)
            elif any(file.suffix != files.PARTIAL for file in self._path.iterdir()):
                raise InputError(f"The folder {path} holds other files. Name a new or empty one.")
            else:
                record = {
                    "format": FORMAT,
                    "version": __version__,
                    "numpy": np.__version__,
                    "checksums": True,
                    "design": wanted,
                }
                files.write_whole(manifest, json.dumps(record, indent=1).encode())
        except OSError as error:
            raise InputError(f"Cannot use the folder {path}: {error.strerror}.") from None

    def load(self, chunk: Chunk) -> Computed | None:
        """A saved chunk, or None where it is missing or damaged and must be computed."""
        try:
            content = self._file(chunk).read_bytes()
        except OSError:
            return None
        # The design fixes the shape, so of the header only its length is needed.
        rows, columns = chunk.stop - chunk.first, len(self.tests)
        start = 10 + int.from_bytes(content[8:10], "little")
        end = start + 8 * rows * columns
        if len(content) < end or not content.startswith(b"\x93NUMPY"):
            return None
        values = np.frombuffer(content[start:end], "<f8").reshape(rows, columns)
        if len(content) == end:
            return Computed(values, None) if self._is_plausible(content, values) else None
        numpy = content[end:].partition(b" sha256 ")[0].removeprefix(b"numpy ")
        if content != self._signed(chunk, content[:end], numpy):
            return None
        return Computed(values, numpy.decode())

    def save(self, chunk: Chunk, computed: Computed) -> None:
        buffer = io.BytesIO()
        np.save(buffer, np.ascontiguousarray(computed.values[:, : len(self.tests)], "<f8"))
        content = self._signed(chunk, buffer.getvalue(), str(computed.numpy).encode())
        try:
            files.write_whole(self._file(chunk), content)
        except OSError as error:
            raise InputError(f"Cannot write to {self._path}: {error.strerror}.") from None

    def _signed(self, chunk: Chunk, array: bytes, numpy: bytes) -> bytes:
        """A chunk's whole file: the array, then the line with NumPy's version and the checksum."""
        content = array + b"numpy " + numpy
        place = json.dumps([self._design, *chunk], sort_keys=True).encode()
        return content + b" sha256 " + sha256(place + content).hexdigest().encode() + b"\n"

    def _is_plausible(self, content: bytes, values: Floats) -> bool:
        """Whether to trust a chunk without a checksum, which only an older folder may hold."""
        if self._all_signed or self._copies[sha256(content).digest()] > 1:
            return False
        # Every p-value is one of 1/(B + 1), …, 1, which damaged bytes hardly ever are.
        possible = np.arange(1, self._replicates + 2) / (self._replicates + 1)
        return bool(np.isin(values, possible).all())

    @lazy
    def _copies(self) -> Counter[bytes]:
        """How many files have each content. Of two that are equal, one may be a stray copy."""
        copies: Counter[bytes] = Counter()
        for chunk in self._chunks:
            with suppress(OSError):
                copies[sha256(self._file(chunk).read_bytes()).digest()] += 1
        return copies

    def _file(self, chunk: Chunk) -> Path:
        return self._path / f"setting{chunk.setting:03d}-run{chunk.first:07d}.npy"

    def _check(self, manifest: bytes, wanted: dict[str, object]) -> None:
        try:
            record = json.loads(manifest)
            if record["format"] > FORMAT:
                raise InputError(
                    f"The folder {self._path} is from a newer bhgof. Upgrade to use it."
                )
            self.tests, stored = _TESTS[record["format"]], _UNRECORDED | record["design"]
            # Checksums cover the design as it is stored, whatever a later release adds to `Design`.
            self._design, self._all_signed = record["design"], "checksums" in record
            differing = [key for key in wanted if stored[key] != wanted[key]]
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
            raise InputError(f"Cannot read study.json in the folder {self._path}.") from None
        if differing:
            names = ", ".join("laws or n" if key == "settings" else key for key in differing)
            raise InputError(
                f"The folder {self._path} holds a study with other settings ({names}). "
                "Repeat the settings in its study.json, or name another folder."
            )
