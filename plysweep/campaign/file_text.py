"""Reads files of a bounded size, in whichever encoding an editor or a spreadsheet chose."""

import codecs
import re
from pathlib import Path

from plysweep.campaign.problems import Problems
from plysweep.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\xe2-\xef][\x80-\xbf]{2}")


def read_bytes(path: Path, limit: int, if_missing: str) -> bytes:
    """The whole file. `if_missing` says what to do if it does not exist."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. {if_missing}") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot read the file ({reason}). Check the path") from None
    if len(data) > limit:
        raise InputError(f"{path}: the file is past the limit of {limit // 10**6} MB. Split it")
    return data


def decode(data: bytes, name: str, problems: Problems) -> str:
    """The tidied text of a file. `name` is what messages call it."""
    encoding = _marked_encoding(data)
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding or _UTF8_LETTER.search(data):  # damaged, or in another code page
                raise
            text = data.decode("cp1252")
            problems.warn(
                f"{name} is not UTF-8, and was read as Windows-1252. If names or labels look "
                "wrong, save it as UTF-8."
            )
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name}, line {line}: not readable as text. Save it as UTF-8") from None
    text = text.rstrip("\x1a\x00")  # the end-of-file mark and the padding of old programs
    if "\x00" in text:
        raise InputError(f"{name} is not a text file. Save it as text, in UTF-8")
    return tidy(text)


def tidy(text: str) -> str:
    """Text with plain line ends and spaces, so that what looks the same is the same."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " ")
    return text.replace("\ufeff", "").replace("\u200b", "")


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    return None
