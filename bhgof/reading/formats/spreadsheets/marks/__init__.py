"""What a workbook's library does not tell: errors, formulas without a value, and how cells look.

The library holds each sheet as a full rectangle, so the same pass applies the limit on its size.
"""

import io
import zipfile

from bhgof.reading.formats.content import check_unpacked
from bhgof.reading.formats.spreadsheets.marks import ods, xls, xlsx
from bhgof.reading.formats.spreadsheets.marks.record import Marks


def of_sheets(data: bytes) -> list[Marks]:
    """The marks of each sheet, in the workbook's order."""
    if not data.startswith(b"PK"):
        return xls.of_sheets(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), "workbook")
        if "content.xml" in archive.namelist():
            return ods.of_sheets(archive.read("content.xml"))
        return xlsx.of_sheets(archive)
