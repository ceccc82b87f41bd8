"""Bytes to grids of cells, one module a format. The format is found from the content."""

from dataclasses import replace

from bhgof.reading.formats import packed
from bhgof.reading.formats.columnar import parquet, statfiles
from bhgof.reading.formats.content import MAX_BYTES, Content
from bhgof.reading.formats.decode import decode, normalise
from bhgof.reading.formats.plain import text
from bhgof.reading.formats.r import rcode, rdata
from bhgof.reading.formats.spreadsheets import workbooks
from bhgof.reading.formats.web import html, json
from bhgof.reading.options import ReadError, ReadOptions

_OTHERS = {
    b"%PDF": "a PDF. Copy the table out of it and paste it",
    b"\x89PNG": "a picture. Type the table in",
    b"\xff\xd8\xff": "a picture. Type the table in",
    b"ARROW1": "in Arrow's Feather format. Save the table as Parquet or CSV",
    b"HEADER RECORD*": "a SAS transport file. Save the table as sas7bdat or CSV",
    b"7z\xbc\xaf": "a 7z archive. Unpack it first",
    b"Rar!\x1a": "a RAR archive. Unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it first",
}


def content_of(data: bytes | str, options: ReadOptions) -> Content:
    if len(data) > MAX_BYTES:
        raise ReadError(
            f"The file is larger than the limit of {MAX_BYTES // 2**20} MB. Keep only the two "
            "columns of counts, or tabulate them first."
        )
    if isinstance(data, str):
        return _of_text(data, options)
    data = packed.unpacked(data)
    for binary in (workbooks, statfiles, rdata, parquet):
        if binary.recognises(data):
            return binary.content(data, options)
    for start, description in _OTHERS.items():
        if data.startswith(start):
            raise ReadError(f"The file is {description}.")
    decoded, encoding, notes = decode(data, options.encoding)
    return replace(_of_text(decoded, options), encoding=encoding, notes=notes)


def _of_text(decoded: str, options: ReadOptions) -> Content:
    if options.delimiter is None:
        for marked_up in (json, html, rcode):
            if found := marked_up.content(decoded.lstrip("\ufeff"), options):
                return found
    return text.content(normalise(decoded), options)
