"""From a path to bytes, and from bytes to text with plain line ends."""

import codecs
import os
import re
from collections.abc import Iterator
from pathlib import Path

from tspd.errors import InputError
from tspd.formats.report import Guess, quoted

MAX_BYTES = 5 * 2**20
FilePath = str | os.PathLike[str]

# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_INVISIBLE = re.compile("[\ufeff\u200b]")
_BINARY = re.compile("[\x00-\x08\ud800-\udfff]")


def read_bytes(path: FilePath, limit: int) -> bytes:
    """At most one byte more than the limit, so that a huge file is refused unread."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
    except (TypeError, ValueError):
        raise InputError(f"{quoted(path)} is not the path of a file.") from None


def check_length(data: bytes | str, limit: int) -> None:
    if len(data) > limit:
        raise InputError(f"The file is larger than the limit of {limit // 2**20} MB.")


def decode(data: bytes | str, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed."""
    text, notes = (data, []) if isinstance(data, str) else _decode(data, encoding)
    text = _INVISIBLE.sub("", text).rstrip("\x00\x1a")
    if _BINARY.search(text):
        raise InputError("This is not a text file or an .xlsx workbook.")
    if not text or text.isspace():
        raise InputError("The file is empty.")
    return text.replace("\r\n", "\n").replace("\r", "\n"), notes


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, counted from 1 as an editor does."""
    lines = enumerate(text.split("\n"), start=1)
    return ((number, line) for number, line in lines if line and not line.isspace())


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    try:
        return data.decode(known or "utf-8"), []
    except LookupError:
        raise InputError(f"There is no text encoding {quoted(encoding)}.") from None
    except ValueError as error:
        if known:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"Line {line} is not valid {known} text.") from None
    page = _code_page(data)
    note = (
        f"The file is not UTF-8, so it was read in Windows code page {page[2:]}. "
        "If names look wrong, save it as UTF-8."
    )
    return data.decode(page, errors="replace"), [Guess(note)]


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators leave every other byte zero."""
    head = data[:4096].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 8 <= len(head):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(data: bytes) -> str:
    return "cp1252"
