"""Reading and writing bytes safely, and finding the files that ship with the package."""

import codecs
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from elrp.errors import InputError

MOST_BYTES = 400_000_000
MOST_PLACES = 5_000  # a cost matrix of this side takes 200 MB
MOST_PERIODS = 1_000

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the course inside the package; a checkout has it alongside.
COURSE = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
INSTANCES, NOTEBOOKS = COURSE / "instances", COURSE / "notebooks"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name before any complaint about it, the operating system's included."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except OSError as error:
        raise InputError(f"{source}: {error.strerror or error}") from None


def read_bytes(path: Path) -> bytes:
    """The file's content, unless it is too large."""
    with path.open("rb") as file:
        too_large = os.fstat(file.fileno()).st_size > MOST_BYTES
        content = b"" if too_large else file.read(MOST_BYTES + 1)
    if too_large or len(content) > MOST_BYTES:
        raise InputError(f"the file is over the limit of {MOST_BYTES // 10**6} MB")
    return content


def decode(content: bytes) -> str:
    """Text from UTF-8 or UTF-16, with or without a mark, or else from Windows-1252."""
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:200]:  # UTF-16 pads each Latin letter with a zero
        is_little = content[1:200:2].count(0) > content[0:200:2].count(0)
        encodings = ["utf-16-le" if is_little else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            # Read as Windows-1252, the UTF-8 part would turn "Girón" into "GirÃ³n".
            if encoding == "utf-8" and re.search(rb"[\xc2\xc3][\xa1-\xbf]", content):
                line = content.count(b"\n", 0, error.start) + 1
                raise InputError(f"line {line} is not UTF-8, though other lines are") from None
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a")
    raise InputError("this is not text in UTF-8, UTF-16 or Windows-1252")


def require_size(places: int, periods: int = 1) -> None:
    """Refuse an instance that is over the limits, before its matrices are made."""
    for count, most, what in ((places, MOST_PLACES, "places"), (periods, MOST_PERIODS, "periods")):
        if count > most:
            raise InputError(f"{count:,} {what} are over the limit of {most:,}")


def write_whole(path: Path, content: str | bytes) -> None:
    """Write a file completely or not at all: what was there stays until the new one is ready."""
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with draft.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
