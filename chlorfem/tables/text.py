"""From a file's bytes to lines of text."""

import codecs
import re
from pathlib import Path

from chlorfem.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TABLES = (
    (b"\xd0\xcf\x11\xe0", "is an old or password-protected Excel file. Save it as .xlsx or CSV."),
    (b"\x1f\x8b", "is compressed. Unpack it first."),
    (b"%PDF", "is a PDF. Save the table as CSV or .xlsx."),
    (b"GRIB", "is a GRIB file. Convert it to NetCDF or CSV."),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_bytes(path: Path, most: int) -> bytes:
    """The content of a file of at most `most` bytes."""
    try:
        if path.stat().st_size > most:
            raise InputError(f"is over the limit of {most / 1e6:g} MB. Keep only what is needed.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.") from None


def decode(raw: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends. Unmarked bytes that are not Unicode are taken as Windows-1252."""
    for start, problem in _NOT_TABLES:
        if raw.startswith(start):
            raise InputError(problem)
    try:
        # An incremental decoder lets a file end in the middle of a character.
        text = codecs.getincrementaldecoder(encoding or unicode_form(raw))().decode(raw)
        text = text.rstrip("\x1a\x00")
    except (LookupError, TypeError, ValueError, AssertionError):
        if encoding:
            raise InputError(f'is not text in the encoding "{encoding}".', "encoding") from None
        text = raw.decode("cp1252", errors="replace").rstrip("\x1a\x00")
    if _CONTROL.search(text, 0, 4096):
        raise InputError("is not a text file or a workbook. Save the table as CSV or .xlsx.")
    text = text.replace("\ufeff", "")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def unicode_form(raw: bytes) -> str:
    """The encoding that a byte-order mark or the pattern of zero bytes shows, or else UTF-8."""
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    even, odd = raw[:400:2].count(0), raw[1:400:2].count(0)
    if max(even, odd) > len(raw[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
