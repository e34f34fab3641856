"""From a file's bytes to lines of text."""

import codecs
import re
from pathlib import Path

from chlorfem.errors import InputError
from chlorfem.tables.glossary import known_words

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
_WESTERN = ("cp1252", "mac_roman", "cp850")
_OTHERS = ("cp932", "euc_jp", "gb18030", "big5", "cp949", "cp1251", "koi8_r", "cp866", "cp1253")
_OUTSIDE_ASCII = re.compile(rb"[\x80-\xff]")


def read_bytes(path: Path, most: int) -> bytes:
    """The content of a file of at most `most` bytes."""
    try:
        if path.stat().st_size > most:
            raise InputError(f"is over the limit of {most / 1e6:g} MB. Keep only what is needed.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.") from None


def decode(raw: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends. The encoding of bytes that are not Unicode is worked out."""
    for start, problem in _NOT_TABLES:
        if raw.startswith(start):
            raise InputError(problem)
    try:
        text = _decoded(raw, encoding or unicode_form(raw))
    except (LookupError, TypeError, ValueError, AssertionError):
        if encoding:
            raise InputError(f'is not text in the encoding "{encoding}".', "encoding") from None
        text = raw.decode(_code_page(raw), errors="replace")
    text = text.rstrip("\x1a\x00")
    if _CONTROL.search(text, 0, 4096):
        raise InputError("is not a text file or a workbook. Save the table as CSV or .xlsx.")
    text = text.replace("\ufeff", "")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def legacy_encoding(raw: bytes) -> str:
    """The encoding that `decode` takes for bytes that are not Unicode, or else ""."""
    return "" if _reads_as(raw, unicode_form(raw)) else _code_page(raw)


def _code_page(raw: bytes) -> str:
    """The one in which most words are known, or else the likeliest by charset-normalizer.

    Its statistics mislead on a few words: it takes "T (°C)" for Chinese. So it is asked only
    where the bytes outside ASCII come in runs, as they do outside the Latin script.
    """
    first = _OUTSIDE_ASCII.search(raw)
    start = max(first.start() - 200, 0) if first else 0
    lines = raw[start : start + 20_000].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    damaged = sample.decode("utf-8", errors="replace")
    if 5 * damaged.count("\ufffd") < sum(not mark.isascii() for mark in damaged):
        return "utf-8"  # with a stray byte or two
    possible = [name for name in (*_WESTERN, *_OTHERS) if _reads_as(sample, name)]
    counts = {name: known_words(_decoded(sample, name)) for name in possible}
    if any(counts.values()):
        return max(counts, key=counts.__getitem__)
    if re.search(rb"[\x80-\xff]{3}", sample):
        import charset_normalizer

        if best := charset_normalizer.from_bytes(sample, cp_isolation=possible).best():
            return best.encoding
    return _WESTERN[0]


def _reads_as(raw: bytes, encoding: str) -> bool:
    try:
        _decoded(raw, encoding)
    except ValueError:
        return False
    return True


def _decoded(raw: bytes, encoding: str) -> str:
    """An incremental decoder lets a file end in the middle of a character."""
    return codecs.getincrementaldecoder(encoding)().decode(raw)


def unicode_form(raw: bytes) -> str:
    """The encoding that a byte-order mark or the pattern of zero bytes shows, or else UTF-8."""
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    even, odd = raw[:400:2].count(0), raw[1:400:2].count(0)
    if max(even, odd) > len(raw[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
