"""A study's folder: its design, and each finished chunk, so that a stopped study can resume."""

import io
import json
import os
from dataclasses import asdict
from pathlib import Path
from tokenize import TokenError

import numpy as np

from bhgof._version import __version__
from bhgof.base import files
from bhgof.base.arrays import Floats
from bhgof.base.errors import InputError
from bhgof.studies.design import Chunk, Design
from bhgof.studies.simulate import TESTS

FORMAT = 2
# Format 1 has no recording in its design, and no overall test. Such a folder stays in format 1.
_TESTS = {1: TESTS[:-1], 2: TESTS}
_UNRECORDED = {"top": [None, None], "truncated": None}


class Folder:
    def __init__(self, path: str | os.PathLike[str], design: Design) -> None:
        self._path, self._replicates = Path(path), design.n_resamples
        #: The columns of this folder's chunks.
        self.tests = TESTS
        wanted = json.loads(json.dumps(asdict(design)))
        manifest = self._path / "study.json"
        try:
            self._path.mkdir(parents=True, exist_ok=True)
            if manifest.exists():
                self._check(manifest.read_bytes(), wanted)
            elif any(file.suffix != files.PARTIAL for file in self._path.iterdir()):
                raise InputError(f"The folder {path} holds other files. Name a new or empty one.")
            else:
                record = {"format": FORMAT, "version": __version__, "design": wanted}
                files.write_whole(manifest, json.dumps(record, indent=1).encode())
        except OSError as error:
            raise InputError(f"Cannot use the folder {path}: {error.strerror}.") from None

    def load(self, chunk: Chunk) -> Floats | None:
        """The chunk's p-values, or None where it is missing or damaged and must be computed."""
        try:
            values = np.load(self._file(chunk))
        except (OSError, ValueError, EOFError, SyntaxError, TokenError, MemoryError):
            return None
        shape = chunk.stop - chunk.first, len(self.tests)
        if not isinstance(values, np.ndarray) or (values.shape, values.dtype) != (shape, float):
            return None
        # Every p-value is one of 1/(B + 1), …, 1, which damaged bytes hardly ever are.
        possible = np.arange(1, self._replicates + 2) / (self._replicates + 1)
        return values if np.isin(values, possible).all() else None

    def save(self, chunk: Chunk, values: Floats) -> None:
        buffer = io.BytesIO()
        np.save(buffer, values[:, : len(self.tests)])
        try:
            files.write_whole(self._file(chunk), buffer.getvalue())
        except OSError as error:
            raise InputError(f"Cannot write to {self._path}: {error.strerror}.") from None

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
            differing = [key for key in wanted if stored[key] != wanted[key]]
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
            raise InputError(f"Cannot read study.json in the folder {self._path}.") from None
        if differing:
            names = ", ".join("laws or n" if key == "settings" else key for key in differing)
            raise InputError(
                f"The folder {self._path} holds a study with other settings ({names}). "
                "Repeat the settings in its study.json, or name another folder."
            )
