"""Bytes to text."""

import codecs
import re

from bhgof.reading.options import ReadError
from bhgof.reading.wording import quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
_ODD_SPACE = "[\u00a0\u2000-\u200a\u202f\u3000]"


def decode(data: bytes, encoding: str | None) -> tuple[str, str, tuple[str, ...]]:
    """The text, the encoding it was read in, and a note if that was a guess."""
    encoding = encoding or _unicode_form(data)
    if encoding is None:
        encoding = _code_page(data)
        note = (
            f"The file is not UTF-8 and was read as {encoding}. If names look wrong, set the "
            "encoding."
        )
        return data.decode(encoding, errors="replace"), encoding, (note,)
    try:
        return data.decode(encoding), encoding, ()
    except LookupError:
        raise ReadError(f"{quote(encoding)} is not a known text encoding.", "encoding") from None
    except ValueError:
        raise ReadError(
            f"The file is not valid {quote(encoding)} text. Set the encoding it was saved in.",
            "encoding",
        ) from None


def normalise(text: str) -> str:
    """Give the text one kind of line end and of space, and no invisible marks."""
    text = text.rstrip("\x00\x1a")
    if text.count("\x00") > 1 + len(text) // 1000:
        raise ReadError(
            "The file is not text, a workbook, Parquet, or a data file of R, SPSS, Stata or SAS. "
            "Save the table as CSV or xlsx."
        )
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\x00", "\ufffd").replace("\f", "").replace("\v", "\n")
    if text.isascii():
        return text
    text = re.sub("[\ufeff\u200b-\u200f\u2060\u202a-\u202e]", "", text)
    text = re.sub("[\x85\u2028\u2029]", "\n", text)
    # A no-break space that groups thousands must survive the splitting at spaces.
    text = re.sub(rf"(?<=\d){_ODD_SPACE}(?=\d{{3}}(?!\d))", "'", text)
    text = re.sub(_ODD_SPACE, " ", text)
    for typed, plain in zip("，；．“”", ',;.""', strict=True):
        text = text.replace(typed, plain)
    return text


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Western European, unless whole words lie outside ASCII, as in other scripts."""
    words = re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff]{4}[A-Za-z\x80-\xff]*", data[:4096])
    if not words or b"\x83\x83\x83" in data[:4096]:  # SAS draws its rules with this letter.
        return "cp1252"
    from charset_normalizer import from_bytes

    match = from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS).best()
    return match.encoding if match else "cp1252"
