"""A small file cannot stand for more than the limits allow, in any format."""

import bz2
import gzip
import io
import json
import lzma
import struct
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from bhgof.reading import ReadError
from bhgof.reading.formats import content
from bhgof.reading.formats.r import rdata
from tests.reading.support import FIXTURES, reading, saved

TOOLS = FIXTURES / "tools"


def zipped(*files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, data in enumerate(files):
            archive.writestr(f"{number}.csv", data)
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_unpacked_size(pack, monkeypatch):
    data = pack(b"0,1\n" * 1000)
    assert reading(data).table.n == 1000
    monkeypatch.setattr(content, "MAX_BYTES", 3999)
    with pytest.raises(ReadError, match="unpacks to more"):
        reading(data)


def test_archives_of_several_files_or_of_archives():
    with pytest.raises(ReadError, match=r'2 files: "0\.csv" and "1\.csv"'):
        reading(zipped(b"0,1", b"1,1"))
    assert reading(zipped((TOOLS / "frame.rds").read_bytes())).table.n == 73
    with pytest.raises(ReadError, match="within archives"):
        reading(zipped(zipped(zipped(b"0,1"))))


def test_parquet(monkeypatch):
    nulls = pa.nulls(16_000_000)
    with pytest.raises(ReadError, match="30,000,000 cells"):
        reading(saved(lambda file: pq.write_table(pa.table({"a": nulls, "b": nulls}), file)))
    monkeypatch.setattr(content, "MAX_UNPACKED_BYTES", 50)
    with pytest.raises(ReadError, match="unpacks"):
        reading((FIXTURES / "field" / "pairs.parquet").read_bytes())


def test_r(monkeypatch):
    """R stores the column 1:73 as its length, its start and its step."""
    endless = (
        (TOOLS / "sequence.rds")
        .read_bytes()
        .replace(struct.pack(">3d", 73, 1, 1), struct.pack(">3d", 2e9, 1, 1))
    )
    with pytest.raises(ReadError, match="30,000,000 cells"):
        reading(endless)
    monkeypatch.setattr(rdata, "MAX_TEXTS", 70)
    with pytest.raises(ReadError, match="70 texts"):
        reading((TOOLS / "frame.rds").read_bytes())


def test_sas():
    data = (TOOLS / "pairs.sas7bdat").read_bytes()
    rows = struct.pack("<q", 73)
    with pytest.raises(ReadError, match="30,000,000 cells"):
        reading(data.replace(rows, struct.pack("<q", 10**9), 1))
    with pytest.raises(ReadError, match="damaged"):
        reading(data[:-3000])


def test_html_spans_and_json_keys():
    with pytest.raises(ReadError, match="10,000,000 cells"):
        reading("<table><tr><td colspan=9999>" + "<tr>" * 2000)
    with pytest.raises(ReadError, match="30,000,000 cells"):
        reading(json.dumps([{f"k{i}": 1} for i in range(6000)]))
    with pytest.raises(ReadError, match="damaged"):
        reading('{"a":' * 100_000)
