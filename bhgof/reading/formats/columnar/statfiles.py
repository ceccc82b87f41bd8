"""SPSS, Stata and SAS data files."""

import io
import re
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from bhgof.reading.formats import records
from bhgof.reading.formats.content import Content, check_unpacked, refusing_damage
from bhgof.reading.grid import MAX_CELLS, Grid, check_size
from bhgof.reading.options import ReadError, ReadOptions

_SPSS = (b"$FL2", b"$FL3")
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
_SAS = bytes(12) + bytes.fromhex("c2ea8160b31411cf")


def recognises(data: bytes) -> bool:
    return data.startswith((*_SPSS, _SAS)) or bool(_STATA.match(data))


def content(data: bytes, options: ReadOptions) -> Content:
    read = _spss if data.startswith(_SPSS) else _sas if data.startswith(_SAS) else _stata
    return Content.of(read(data))


def _stata(data: bytes) -> Grid:
    def read(**options: Any) -> Any:
        return pd.read_stata(io.BytesIO(data), **options)

    with refusing_damage("Stata file"), warnings.catch_warnings(action="ignore"):
        try:
            frame = read(convert_categoricals=False)
        except (ValueError, OverflowError):  # A date out of range.
            frame = read(convert_categoricals=False, convert_dates=False)
        check_size(*frame.shape)
        with read(iterator=True) as reader:
            labels = reader.value_labels()
        # Sets of labels have names of their own. pandas shows whose they are only by applying
        # them, which it refuses to do if two values share a label.
        with suppress(ValueError):
            for name, shown in read(convert_dates=False).items() if labels else ():
                pairs = set(zip(frame[name], shown, strict=True)) if hasattr(shown, "cat") else ()
                labels[name] = {value: text for value, text in pairs if isinstance(text, str)}
    return records.grid(frame.items(), labels)


def _sas(data: bytes) -> Grid:
    with (
        refusing_damage("SAS file"),
        pd.read_sas(io.BytesIO(data), format="sas7bdat", iterator=True) as reader,
    ):
        check_size(reader.row_count, reader.column_count)
        check_unpacked(reader.row_count * reader.row_length, "SAS file")
        frame = reader.read()
        if len(frame) < reader.row_count:
            raise ValueError(f"it has {len(frame):,} of its {reader.row_count:,} rows")
    return records.grid(frame.items())


def _spss(data: bytes) -> Grid:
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
    return records.grid(frame.items(), meta.variable_value_labels)
