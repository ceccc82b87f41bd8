"""SPSS and Stata data files. Values are read, not their labels."""

import io
import re
import tempfile
from itertools import chain
from pathlib import Path

import pandas as pd

from bhgof.reading.grid import MAX_CELLS, Grid, check_size
from bhgof.reading.options import ReadError
from bhgof.reading.workbooks import as_text, refusing_damage

_SPSS = (b"$FL2", b"$FL3")
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")


def is_stat_file(data: bytes) -> bool:
    return data.startswith(_SPSS) or bool(_STATA.match(data))


def grid(data: bytes) -> Grid:
    """The variable names as row 0, then the cases."""
    frame = _spss(data) if data.startswith(_SPSS) else _stata(data)
    cases = (list(map(as_text, case)) for case in frame.itertuples(index=False, name=None))
    return Grid.of(enumerate(chain([list(map(str, frame.columns))], cases)), "records")


def _stata(data: bytes) -> pd.DataFrame:
    with refusing_damage("Stata file"):
        return pd.read_stata(io.BytesIO(data), convert_categoricals=False, convert_dates=False)


def _spss(data: bytes) -> pd.DataFrame:
    try:
        import pyreadstat
    except ImportError:
        raise ReadError(
            "Reading an SPSS file needs pyreadstat: run pip install pyreadstat, or save the data "
            "as CSV."
        ) from None
    with tempfile.TemporaryDirectory() as folder, refusing_damage("SPSS file"):
        path = Path(folder, "data.sav")
        path.write_bytes(data)
        _, meta = pyreadstat.read_sav(str(path), metadataonly=True)
        width = meta.number_columns or 1
        check_size(meta.number_rows or 0, width)
        # The header need not state the number of cases.
        frame = pd.DataFrame(pyreadstat.read_sav(str(path), row_limit=MAX_CELLS // width + 1)[0])
        check_size(len(frame), width)
        return frame
