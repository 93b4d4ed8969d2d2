"""A file's bytes, and its text in whatever encoding it was saved."""

import codecs
import re
import stat
import unicodedata
from os import PathLike
from pathlib import Path

from cbtso.core import limits
from cbtso.core.errors import InputError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# What other code pages look like when they are read as Western text.
_NOT_WESTERN = re.compile(
    rb"""
    [\x80-\x9f\xa1-\xff]{4}  # a long run of accented letters or signs
    | (?<![A-Za-z\x80-\xff]) (?![\x84\x91\x93\xa1\xab\xbf])  # a whole word of them
      (?:[\x81-\x9f\xa1-\xff][\xc0-\xff] | [\x88-\x8c\xc0-\xff][\x80-\x9f\xa1-\xbf])
      [\x80-\xff]? (?![A-Za-z\x80-\xff])
    | [A-Za-z] [\x82\x84\x86-\x89\x8b\x93-\x95\x99\x9b\xa1-\xa9\xb3\xb9\xbc-\xbf] [a-z]  # a sign
    | [a-z] [\x8a\x8c\x8e\x9f] | [A-Z] [\x8a\x8c\x8e\x9f] [a-z]  # or a rare capital inside a word
    | [\x83\x88\x89\x98\xa3-\xa6\xa8\xac\xaf\xb8] [A-Za-z\xc0-\xff]  # a sign that starts no word
    | (?:[\x82-\x8b\x91-\x9b][\x40-\x7e]){2} (?<![\x84\x91-\x97].[\x91-\x97].)  # Shift JIS
    """,
    re.VERBOSE,
)
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5\xd0\xd1][\x80-\xbf]|[\xe1-\xe8][\x80-\xbf]{2}")
_SAVE_AS_UTF8 = "Save it with the encoding UTF-8 (in Excel: CSV UTF-8)."


def read_bytes(path: str | PathLike[str], most: int = limits.FILE_BYTES) -> bytes:
    try:
        details = Path(path).stat()
        too_large = stat.S_ISREG(details.st_mode) and details.st_size > most
        with Path(path).open("rb") as stream:
            data = b"" if too_large else stream.read(most + 1)  # a pipe has no size
    except (OSError, ValueError) as error:
        cause = f"cannot read the file: {getattr(error, 'strerror', error)}"
        raise InputError(Problem(cause, "Check the file's name and folder.", str(path))) from None
    if too_large or len(data) > most:
        cause = f"the file is larger than the limit of {most / limits.MEGABYTE:g} MB"
        raise InputError(Problem(cause, "Check that it is the right file.", str(path)))
    return data


def read_text(path: str | PathLike[str], most: int = limits.FILE_BYTES) -> str:
    """The text of a file of at most `most` bytes, with every line ending as a line feed."""
    return decoded(read_bytes(path, most), str(path))


def decoded(data: bytes, file: str) -> str:
    encoding = evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise _unreadable(f"this is damaged {encoding.upper()} text", file) from None
        _refuse_binary(data.decode("latin-1").removesuffix("\x1a"), file)
        text = _western(data, error.start, file)
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # old Windows tools end a file so
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    _refuse_binary(text, file)
    return unicodedata.normalize("NFC", text)  # macOS may store an accent apart from its letter


def evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _western(data: bytes, first_bad_byte: int, file: str) -> str:
    """Decode as Windows-1252.

    A file does not name its code page, so text that looks like another one is refused.
    """
    line = data.count(b"\n", 0, first_bad_byte) + 1
    if _UTF8_LETTER.search(data):
        raise _unreadable("the file mixes UTF-8 with another encoding", file, line)
    if found := _NOT_WESTERN.search(data) or re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        cause = "the encoding is neither UTF-8 nor Western Windows text"
        raise _unreadable(cause, file, data.count(b"\n", 0, found.start()) + 1)
    return data.decode("cp1252")


def _refuse_binary(text: str, file: str) -> None:
    if found := _CONTROL.search(text):
        cause = f"this is not a text file: it holds the control code {ord(found[0])}"
        raise _unreadable(cause, file, text.count("\n", 0, found.start()) + 1)


def _unreadable(cause: str, file: str, line: int | None = None) -> InputError:
    return InputError(Problem(cause, _SAVE_AS_UTF8, file, line))
