"""Reading and writing bytes safely, and finding the files that ship with the package."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from elrp.errors import InputError
from elrp.files.encodings import decode_together
from elrp.language import tr, tr_noop

MOST_BYTES = 400_000_000
MOST_PLACES = 5_000  # a cost matrix of this side takes 200 MB
MOST_PERIODS = 1_000
OLD_EXCEL = b"\xd0\xcf\x11\xe0"  # how an .xls file begins
SYSTEM_ERRORS: dict[int | None, str] = {  # the common ones, which the system words in English
    errno.ENOENT: tr_noop("No such file or directory"),
    errno.EACCES: tr_noop("Permission denied"),
    errno.EPERM: tr_noop("Operation not permitted"),
    errno.EISDIR: tr_noop("Is a directory"),
    errno.ENOTDIR: tr_noop("Not a directory"),
    errno.EEXIST: tr_noop("File exists"),
    errno.ENAMETOOLONG: tr_noop("File name too long"),
    errno.ENOSPC: tr_noop("No space left on device"),
    errno.EROFS: tr_noop("Read-only file system"),
}

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the course inside the package; a checkout has it alongside.
COURSE = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
INSTANCES = COURSE / "instances"
NOTEBOOKS = COURSE / "notebooks"


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name before any complaint about it, the operating system's included."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except OSError as error:
        known = SYSTEM_ERRORS.get(error.errno)
        cause = tr(known) if known else error.strerror or error
        raise InputError(f"{source}: {cause}") from None


def read_bytes(path: Path) -> bytes:
    """The file's content, unless it is too large."""
    with path.open("rb") as file:
        too_large = os.fstat(file.fileno()).st_size > MOST_BYTES
        content = b"" if too_large else file.read(MOST_BYTES + 1)
    if too_large or len(content) > MOST_BYTES:
        raise InputError(tr("the file is over the limit of {most} MB", most=MOST_BYTES // 10**6))
    return content


def is_workbook(content: bytes) -> bool:
    """Whether a file begins as .xlsx, .ods and .xls files do."""
    return content.startswith((b"PK", OLD_EXCEL))


def decode(content: bytes) -> str:
    """A file's text, for files in which a wrong guess at a code page cannot pass unseen."""
    (decoded,) = decode_together([content])
    if decoded.failure:
        raise InputError(decoded.failure)
    return decoded.text


def require_size(places: int, periods: int = 1) -> None:
    """Refuse an instance that is over the limits, before its matrices are made."""
    for count, most, message in (
        (places, MOST_PLACES, tr_noop("{count:,} places are over the limit of {most:,}")),
        (periods, MOST_PERIODS, tr_noop("{count:,} periods are over the limit of {most:,}")),
    ):
        if count > most:
            raise InputError(tr(message, count=count, most=most))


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
