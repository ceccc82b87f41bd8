"""Compressed files: gzip, bzip2, xz, and a zip archive of one file."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from typing import IO, Any

from bhgof.reading.formats import content
from bhgof.reading.options import ReadError
from bhgof.reading.wording import quoted

_STREAMS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_LITTER = re.compile(r"__MACOSX/.*|(?:.*/)?(?:\.DS_Store|Thumbs\.db|)")
# An R file in an archive is packed twice.
_DEEPEST = 2


def unpacked(data: bytes) -> bytes:
    """What the file holds; the file itself if it is not packed, or is a workbook."""
    for _ in range(_DEEPEST + 1):
        with content.refusing_damage("compressed file"):
            if (stream := _opened(data)) is None:
                return data
            with stream:
                data = stream.read(content.MAX_BYTES + 1)
        if len(data) > content.MAX_BYTES:
            raise ReadError(
                f"The file unpacks to more than the limit of {content.MAX_BYTES // 2**20} MB. "
                "Keep only the two columns of counts, or tabulate them first."
            )
        if data[257:262] == b"ustar":
            raise ReadError("The file is a tar archive. Unpack it first.")
    raise ReadError("The file is an archive within archives. Unpack it first.")


def _opened(data: bytes) -> IO[bytes] | None:
    for start, opener in _STREAMS.items():
        if re.match(start, data):
            return opener(io.BytesIO(data))
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = [name for name in archive.namelist() if not _LITTER.fullmatch(name)]
    if "content.xml" in names or "[Content_Types].xml" in names or "xl/workbook.xml" in names:
        return None
    if len(names) != 1:
        held = f"{len(names)} files: {quoted(names)}" if names else "no file"
        raise ReadError(f"The archive holds {held}. Unpack it, and take the one with the table.")
    # zipfile bounds what it unpacks in one step only for these methods.
    if archive.getinfo(names[0]).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ReadError("The archive is compressed by an unusual method. Unpack it first.")
    return archive.open(names[0])
