"""Running the same code under an earlier bhgof. This needs a clone with its history."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT, RELEASE = Path(__file__).parents[1], "49b4bec"
_AROUND = """
import json, sys
import bhgof
given = json.load(sys.stdin)
{}
print(json.dumps([bhgof.__file__, answer]))
"""


@contextmanager
def unpacked(commit: str = RELEASE) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(["git", "archive", "-o", archive, commit, "bhgof"], cwd=ROOT, check=True)
        with tarfile.open(archive) as tar:
            tar.extractall(folder, filter="data")
        yield Path(folder)


def run(tree: Path, code: str, given: Any) -> Any:
    """The `answer` that the code works out from `given`, with the bhgof that is in `tree`."""
    output = subprocess.check_output(
        [sys.executable, "-c", _AROUND.format(code)],
        input=json.dumps(given),
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"},
        text=True,
    )
    source, answer = json.loads(output)
    assert Path(source).resolve().is_relative_to(tree.resolve())
    return answer
