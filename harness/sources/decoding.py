"""From a path to bytes, and from bytes to text.

Text may be UTF-8 or UTF-16 with or without a byte-order mark, UTF-32 with one, or cp1252, and may
have any line ends. A gzip file may unpack to at most ``MAX_UNPACKED_BYTES``.
"""

import codecs
import gzip
import io
import re
import zlib
from os import PathLike
from pathlib import Path

from harness.errors import InputError
from harness.problem.instance import MAX_CELLS

GZIP_MAGIC = b"\x1f\x8b"
MAX_UNPACKED_BYTES = MAX_CELLS

# The UTF-32 marks come first because one of them starts with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def read_text(path: str | PathLike[str]) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or cp1252, with ``\\n`` as its line end."""
    try:
        return decode(read_bytes(Path(path)))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError("this is a directory, not a file")
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError("no such file") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def unpacked(data: bytes) -> bytes:
    """The content of a gzip file. Its size is measured piece by piece before any of it is kept."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            size = 0
            while piece := stream.read(1 << 20):
                size += len(piece)
                if size > MAX_UNPACKED_BYTES:
                    limit = f"{MAX_UNPACKED_BYTES:,} bytes"
                    raise InputError(f"this gzip file unpacks to more than the limit of {limit}")
            stream.seek(0)
            return stream.read(size)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"this compressed file is damaged or cut short ({error})") from None


def decode(data: bytes) -> str:
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            continue
        # Ctrl-Z is how DOS ends a file.
        text = text.replace("\ufeff", "").rstrip("\x1a")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if found := _CONTROL.search(text):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f"line {line}: this is a binary file, not text ({found[0]!r})")
        return text
    raise InputError(f"line {line}: this is a binary file, or damaged {encoding.upper()} text")


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return (encoding,)
    # UTF-16 without a mark: the high byte of most characters is zero.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if 4 * abs(even - odd) > min(len(data), 4096):
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "cp1252", "latin-1")
